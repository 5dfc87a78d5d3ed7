// Package syntax reads Groovy 2.4 source into the shared syntax tree. Text
// passes through the generated lexer (scan.go), a pass that makes the tokens
// LL(1) (mark.go), the generated parser, and lowering (lower*.go).
package syntax

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/antlr4-go/antlr/v4"

	g "github.com/iotseer/iotseer/grammar/groovy"
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
)

// Limits past which a statement is refused.
const (
	maxNesting = 200  // brackets within brackets
	maxChain   = 1000 // operators, calls or else-ifs in a row
	maxFaults  = 50   // in one file; the rest of it is then given up
)

// Script is a file of Groovy.
type Script struct {
	// Methods holds the top-level methods. One with a syntax error is worth an unknown.
	Methods    []*ast.Function
	Statements []ast.Node
	Faults     []model.Unread
}

// Parse reads a script. A syntax error costs the top-level statement or method
// that holds it.
func Parse(path, text string) *Script {
	r := reader{lowerer: lowerer{path: path, text: text}, parser: g.NewGroovyParser(nil)}
	r.parser.SetErrorHandler(stopAtFault{antlr.NewDefaultErrorStrategy()})
	r.parser.GetInterpreter().SetPredictionMode(antlr.PredictionModeSLL)
	r.parser.AddParseListener(&r.depth)

	all := scan(text)
	if unmatched, _ := pair(all); unmatched == nil {
		r.read(all)
		return &r.script
	}
	for start := 0; start < len(all) && !r.givenUp(); {
		stop := start + 1
		for stop < len(all) && !r.startsSection(all[stop:]) {
			stop++
		}
		r.readSection(all[start:stop])
		start = stop
	}
	return &r.script
}

type reader struct {
	lowerer
	parser *g.GroovyParser
	depth  depthGuard
	script Script
}

// fault is the panic that abandons a statement.
type fault struct {
	at     *token
	reason string // empty if the token is simply out of place
}

// startsSection guesses, where brackets do not match, whether a new top-level
// statement starts here. It relies on those being written at the margin.
func (r *reader) startsSection(rest []token) bool {
	if rest[0].kind != tName || rest[0].column != 1 {
		return false
	}
	return slices.Contains([]string{"definition", "preferences", "mappings"}, r.textOf(&rest[0])) || r.methodName(rest) != ""
}

// methodName returns the name in the method heading that starts list, if one does.
func (r *reader) methodName(list []token) string {
	for i := range min(len(list), maxTypeTokens) {
		switch list[i].kind {
		case tMethodName:
			return r.textOf(&list[i])
		case tLParen:
			if i < 2 || list[i-1].kind != tName || list[i-2].kind == tDot {
				return ""
			}
			if keyword := keywords[r.textOf(&list[0])]; keyword != 0 && keyword != tModifier {
				return ""
			}
			return r.textOf(&list[i-1])
		case tName, tModifier, tType, tDot, tOperator, tComma:
		default:
			return ""
		}
	}
	return ""
}

func (r *reader) readSection(section []token) {
	switch unmatched, tooDeep := pair(section); {
	case unmatched == nil:
		r.read(section)
	case tooDeep:
		r.report(section, fault{unmatched, fmt.Sprintf("brackets are nested more than %d deep", maxNesting)})
	default:
		r.report(section, fault{unmatched, r.describe(unmatched) + " has no partner"})
	}
}

// read parses tokens whose brackets are paired.
func (r *reader) read(list []token) {
	m := marker{text: r.text, in: list, end: len(list)}
	for m.skipSeparators(); m.next < m.end && !r.givenUp(); {
		m.out = m.out[:0]
		m.statement()
		m.insert(tEOF)
		r.parseStatement(m.out)
	}
}

func (r *reader) parseStatement(list []token) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case fault:
			r.report(list, cause)
		default:
			panic(cause)
		}
	}()
	r.depth.rules = 0
	r.parser.SetError(nil)
	r.parser.SetTokenStream(&tokens{list: list})
	for _, node := range r.statement(nil, r.parser.TopLevel().GetChild(0)) {
		if method, ok := node.(*ast.Function); ok && method.Name != "" {
			r.script.Methods = append(r.script.Methods, method)
		} else {
			r.script.Statements = append(r.script.Statements, node)
		}
	}
}

func (r *reader) givenUp() bool { return len(r.script.Faults) >= maxFaults }

func (r *reader) report(statement []token, f fault) {
	if f.reason == "" {
		f.reason = "unexpected " + r.describe(f.at)
	}
	lost := "this statement"
	if name := r.methodName(statement); name != "" {
		lost = name + "()"
		at := r.at(&statement[0])
		r.script.Methods = append(r.script.Methods, &ast.Function{At: at, Name: name, Body: &ast.Unknown{At: at, What: lost}})
	}
	if len(r.script.Faults) == maxFaults-1 {
		lost = "the rest of the file"
	}
	r.script.Faults = append(r.script.Faults, model.Unread{
		Source:        r.at(f.at).Position(),
		Reason:        fmt.Sprintf("syntax error: %s, so %s was not read; correct it or copy the app from the hub again", f.reason, lost),
		HidesCommands: true,
	})
}

func (r *reader) describe(t *token) string {
	switch {
	case t.kind == g.GroovyLexerOPEN_COMMENT:
		return "comment that never ends"
	case t.kind == tStray && r.textOf(t) == "\n":
		return "end of the line inside a string"
	case t.kind == tCommand:
		return "word or value"
	case t.start == t.stop:
		return "end of the statement"
	}
	const longest = 20
	text := r.textOf(t)
	return strconv.Quote(string([]rune(text)[:min(longest, len([]rune(text)))]))
}

// stopAtFault is an error strategy that attempts no recovery.
type stopAtFault struct{ *antlr.DefaultErrorStrategy }

func (stopAtFault) Sync(antlr.Parser) {}

func (stopAtFault) ReportError(p antlr.Parser, _ antlr.RecognitionException) {
	panic(fault{at: p.GetCurrentToken().(*token)})
}

func (stopAtFault) RecoverInline(p antlr.Parser) antlr.Token {
	panic(fault{at: p.GetCurrentToken().(*token)})
}

// depthGuard stops the parser before it exhausts the stack.
type depthGuard struct {
	antlr.BaseParseTreeListener
	rules int
}

func (d *depthGuard) EnterEveryRule(rule antlr.ParserRuleContext) {
	const rulesPerBracket = 8
	if d.rules++; d.rules > maxChain+rulesPerBracket*maxNesting {
		panic(fault{rule.GetStart().(*token), "statements are nested too deeply"})
	}
}

func (d *depthGuard) ExitEveryRule(antlr.ParserRuleContext) { d.rules-- }
