package syntax

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
)

var symbols = map[ast.Operator]string{
	ast.Other: "?", ast.Not: "!", ast.Negate: "-", ast.And: "&&", ast.Or: "||", ast.Equal: "==", ast.Less: "<", ast.Greater: ">",
	ast.Add: "+", ast.Subtract: "-", ast.Multiply: "*", ast.Divide: "/", ast.IfFalse: "?:", ast.In: "in",
	ast.InstanceOf: "instanceof", ast.Range: "..", ast.Append: "<<",
}

func showAll(separator string, nodes ...ast.Node) string {
	parts := make([]string, len(nodes))
	for i, node := range nodes {
		parts[i] = show(node)
	}
	return strings.Join(parts, separator)
}

// show writes a tree as Groovy with nothing left implicit.
func show(node ast.Node) string {
	switch n := node.(type) {
	case nil:
		return "_"
	case *ast.Literal:
		if n.Value.Kind == model.TextValue {
			return strconv.Quote(n.Value.Text)
		}
	case *ast.Template:
		return "text(" + showAll(" ", n.Parts...) + ")"
	case *ast.List:
		return "[" + showAll(", ", n.Items...) + "]"
	case *ast.Map:
		var entries []string
		for _, e := range n.Entries {
			entries = append(entries, showAll(":", e.Key, e.Value))
		}
		return "map[" + strings.Join(entries, ", ") + "]"
	case *ast.Member:
		return show(n.Target) + "." + n.Name
	case *ast.Index:
		return show(n.Target) + "[" + show(n.Key) + "]"
	case *ast.Call:
		return strings.TrimPrefix(show(n.Target)+".", "_.") + n.Name + "(" + showAll(", ", n.Args...) + ")"
	case *ast.New:
		return "new " + n.Type + "(" + showAll(", ", n.Args...) + ")"
	case *ast.Cast:
		return "(" + show(n.Value) + " as " + n.Type + ")"
	case *ast.Unary:
		return symbols[n.Op] + show(n.Operand)
	case *ast.Binary:
		return "(" + showAll(" "+symbols[n.Op]+" ", n.Left, n.Right) + ")"
	case *ast.Assign:
		return showAll(" = ", n.Target, n.Value)
	case *ast.Declare:
		return "def " + strings.TrimSpace(n.Type+" "+n.Name) + " = " + show(n.Value)
	case *ast.Block:
		return "{" + showAll("; ", n.Body...) + "}"
	case *ast.If:
		return "if(" + showAll(", ", n.Condition, n.Then, n.Else) + ")"
	case *ast.Switch:
		s := "switch " + show(n.Subject)
		for _, c := range n.Cases {
			s += " case " + showAll(",", c.Tests...) + show(c.Body)
		}
		return s
	case *ast.ForEach:
		return "for(" + n.Name + ", " + showAll(", ", n.In, n.Body) + ")"
	case *ast.Loop:
		return "loop(" + showAll(", ", n.Condition, n.Body, n.Step) + ")"
	case *ast.Try:
		s := "try" + show(n.Body)
		for _, catch := range n.Catches {
			s += " catch" + show(catch)
		}
		return s + " finally" + show(n.Finally)
	case *ast.Jump:
		return []string{"return", "break", "continue", "throw"}[n.Kind] + " " + show(n.Value)
	case *ast.Function:
		var names []string
		for _, p := range n.Parameters {
			names = append(names, strings.TrimSuffix(p.Name+"="+show(p.Default), "=_"))
		}
		return n.Name + "<" + strings.Join(names, ",") + ">" + show(n.Body)
	}
	return ast.Sketch(node)
}

var readings = []struct{ source, want string }{
	// Where a statement ends.
	{"a\nb; c", "a; b; c"},
	{"a +\n b", "(a + b)"},
	{"a\n -b", "a; -b"},
	{"a\n  .b()\n  ?.c", "a.b().c"},
	{"a\n ? b\n : c", "if(a, b, c)"},
	{"f(a,\n b,\n)", "f(a, b)"},
	{"f(a,, b)", "f(a, b)"},
	{"return\na", "return _; a"},
	{"a \\\n + b", "(a + b)"},
	{"a // b\r\n/* c\n*/ d", "a; d"},
	{"if (a)\n b\nelse\n c\nd", "if(a, b, c); d"},
	{"if (a) b; else c", "if(a, b, c)"},
	{"if (a) if (b) c else d", "if(a, if(b, c, d), _)"},
	{"if (a);\nb", "if(a, {}, _); b"},
	{"i++\n++j", "(i = (i + 1) - 1); j = (j + 1)"},
	// Calls.
	{`input "a", "b", title: "c"`, `input(map["title":"c"], "a", "b")`},
	{`log.debug "a" + b`, `log.debug(("a" + b))`},
	{"x = f a, b", "x = f(a, b)"},
	{"def x = f a, b", "def x = f(a, b)"},
	{"turn left then right", "turn(left).then(right)"},
	{"f(a) { b }", "f(a, <it>{b})"},
	{"preferences\n{ b }", "preferences(<it>{b})"},
	{"a*.on()", "a.on()"},
	{"this.&f", "f"},
	{`a."b"()`, "a.b()"},
	{`a."$b"(1)`, "a.(computed call)(text(b), 1)"},
	{`"on$b"()`, `(computed call)(text("on" b))`},
	{`a[b]()`, "a[b].()"},
	{"f default: 1, in: a.class", `f(map["default":1, "in":a.class])`},
	// Closures and collections.
	{"f { a, Map<K, V> b = 1 ->\n c }", "f(<a,b=1>{c})"},
	{"f { -> c }", "f(<>{c})"},
	{"f { g { a -> b } }", "f(<it>{g(<a>{b})})"},
	{"[[:], [], [a: 1, (b): 2], [c ? d : e]]", `[map[], [], map["a":1, b:2], [if(c, d, e)]]`},
	{"action: [GET: 'f']", `map["GET":"f"]`},
	// Operators.
	{"a || b && !c == d + e * f", "(a || (b && (!c == (d + (e * f)))))"},
	{"a - b - c", "((a - b) - c)"},
	{"a = b ?: c ? d : e", "a = (b ?: if(c, d, e))"},
	{"a.b += 2", "a.b = (a.b + 2)"},
	{"a + b as int > c", "(((a + b) as int) > c)"},
	{"a instanceof java.util.List && b in 1..2", `((a instanceof "List") && (b in (1 .. 2)))`},
	{"(int) a / (B) - c", "(((a as int) / B) - c)"},
	{"a.size() > 0; a.size() == 0; a.size() > 1", "!!a; !a; (a.size() > 1)"},
	// Literals.
	{"[0x1F, 0b11, 010, 1_000L, 2.5d, 1e3, 09.5]", "[31, 3, 8, 1000, 2.5, 1000, 9.5]"},
	{`"a$b.c. ${d { "}" }} \$\"\u00b0"`, `text("a" b.c ". " d(<it>{"}"}) " $\"°")`},
	{"'''a'b\n''' + \"\"\"c\"d\n\"\"\"", `("a'b\n" + "c\"d\n")`},
	{`a = /\d\/$/; b = c / d / e; f(/=/)`, `a = "\\d/$"; b = ((c / d) / e); f("=")`},
	{"a = $/b/c$$d/$", `a = "b/c$d"`},
	{"température\u00a0= 1", "température = 1"},
	// Declarations.
	{"Map<String, List<Long>> a = 1, b", "def Map a = 1; def Map b = _"},
	{"a < b; A < b", "(a < b); (A < b)"},
	{"String[] a; c d", "def List a = _; c(d)"},
	{"@Field static final int A = 1", "def int A = 1"},
	{"def (a, b) = c", "def (list) = c; def a = (list)[0]; def b = (list)[1]"},
	{"import a.b.*\nnew a.B<C>(d).e", "new B(d).e"},
	{"private f(a, int b = 1) throws E\n{ c }", "f<a,b=1>{c}"},
	{"@Tag(a = 1)\nvoid f(String... a) {}", "f<a>{}"},
	{"#include a.b\nenum C { D, E }\nf()", "#include a.b; a class definition; f()"},
	// Control.
	{"for (a in b ?: c) d; for (E f : g) {}", "for(a, (b ?: c), d); for(f, g, {})"},
	{"for (int i = 0; i < n; ++i) a", "{def i = 0; loop((i < n), a, {i = (i + 1)})}"},
	{"outer: while (a) { break outer }", "loop(a, {break _}, _)"},
	{"switch (a) {\n case b ? 1 : 2:\n case 3: c; break\n default: d\n}", "switch a case if(b, 1, 2){} case 3{c; break _} case {d}"},
	{"try { a }\ncatch (B | C e) { d }\ncatch (e) {}\nfinally { f }", "try{a} catch<e>{d} catch<e>{} finally{f}"},
	{"synchronized (a) { b }", "{b}"},
	{"assert a : 'b'", "if(a, _, throw _)"},
}

func TestReadings(t *testing.T) {
	for _, tc := range readings {
		script := Parse("a.groovy", tc.source)
		nodes := script.Statements
		for _, method := range script.Methods {
			nodes = append(nodes, method)
		}
		if got := showAll("; ", nodes...); got != tc.want || len(script.Faults) > 0 {
			t.Errorf("%q\n got %s %v\nwant %s", tc.source, got, script.Faults, tc.want)
		}
	}
}

func TestColumnsCountCharacters(t *testing.T) {
	got := Parse("a.groovy", "/*\n*/ 'é°'; b").Statements[1].Position()
	if want := (model.Position{File: "a.groovy", Line: 2, Column: 10}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFaultCostsOneMethod(t *testing.T) {
	for _, tc := range []struct{ line, want string }{
		{"a = = 1", `3:7: syntax error: unexpected "="`},
		{"if (a { b }", `3:6: syntax error: "(" has no partner`},
		{"if (a) {", `2:14: syntax error: "{" has no partner`},
		{"a }", `4:1: syntax error: "}" has no partner`},
		{`a = "b`, `3:7: syntax error: "\"" has no partner`},
		{"a = 'b", `3:7: syntax error: unexpected "'"`},
		{"for (a) {}", "3:8: syntax error: a for loop needs"},
		{strings.Repeat("(", maxNesting) + "a" + strings.Repeat(")", maxNesting), "nested more than 200 deep"},
		{strings.Repeat("a + ", maxChain) + "a", "more than 1000 parts"},
		{strings.Repeat("if (a) ", 5*maxChain) + "a", "nested too deeply"},
	} {
		script := Parse("a.groovy", "def before() { a }\ndef broken() {\n  "+tc.line+"\n}\nvoid after() { b }\n")
		var got []string
		for _, method := range script.Methods {
			got = append(got, show(method))
		}
		if want := []string{"before<>{a}", "broken<>broken()", "after<>{b}"}; !slices.Equal(got, want) {
			t.Errorf("%.20q: got methods %q", tc.line, got)
		}
		if len(script.Faults) != 1 {
			t.Fatalf("%.20q: got faults %v", tc.line, script.Faults)
		}
		if f := script.Faults[0]; !strings.Contains(fmt.Sprint(f.Source, ": ", f.Reason), tc.want) || !f.HidesCommands {
			t.Errorf("%.20q: got %v, want %s", tc.line, f, tc.want)
		}
	}
}

func TestGivesUpOnNonsense(t *testing.T) {
	faults := Parse("a.groovy", strings.Repeat("a = = b\n", 1000)).Faults
	if len(faults) != maxFaults || !strings.Contains(faults[maxFaults-1].Reason, "the rest of the file") {
		t.Errorf("got %d faults, the last %v", len(faults), faults[len(faults)-1])
	}
}

func FuzzParse(f *testing.F) {
	for _, tc := range readings {
		f.Add(tc.source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		lines := strings.Count(source, "\n") + 1
		for _, fault := range Parse("a.groovy", source).Faults {
			if fault.Source.Line < 1 || fault.Source.Line > lines {
				t.Errorf("%v is outside the %d lines of the source", fault, lines)
			}
		}
	})
}
