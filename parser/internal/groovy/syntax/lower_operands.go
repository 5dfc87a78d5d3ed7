package syntax

import (
	"slices"

	"github.com/antlr4-go/antlr/v4"

	g "github.com/iotseer/iotseer/grammar/groovy"
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
)

// ComputedCall is the method to which target."$name"(args) is lowered. Its
// first argument is the name. As with any call, the target may be absent.
const ComputedCall = "(computed call)"

func text(at ast.At, s string) ast.Node { return &ast.Literal{At: at, Value: model.Text(s)} }

func (l *lowerer) operand(rule antlr.Tree) ast.Node {
	parts := chain(rule)
	start := 0
	for kind := kindOf(parts[0]); kind == tNot || kind == tSign || kind == tStep || kind == tCast; kind = kindOf(parts[start]) {
		start++
	}
	var node ast.Node
	suffixes := parts[start+1:]
	if t := leaf(parts[start]); t != nil && t.kind == tNew {
		node, suffixes = l.construction(t, suffixes)
	} else {
		node = l.primary(parts[start])
	}
	called := false // the last suffix was a call, to which a closure adds an argument
	for _, suffix := range suffixes {
		node, called = l.suffix(node, suffix.GetChildren(), called)
	}
	for _, prefix := range slices.Backward(parts[:start]) {
		node = l.prefixed(leaf(prefix), node)
	}
	return node
}

// construction lowers "new T(args)" and returns the suffixes that follow.
func (l *lowerer) construction(keyword *token, rest []antlr.Tree) (ast.Node, []antlr.Tree) {
	node := &ast.New{At: l.at(keyword), Type: simpleType(l.textOf(leaf(rest[0])))}
	if rest = rest[1:]; len(rest) > 0 && kindOf(rest[0].GetChild(0)) == tLParen {
		node.Args, rest = l.callArguments(rest[0].GetChild(1)), rest[1:]
	}
	return node, rest
}

func (l *lowerer) primary(tree antlr.Tree) ast.Node {
	switch rule := tree.(type) {
	case *g.TemplateContext:
		return l.template(rule)
	case *g.ClosureContext:
		return l.closure(rule)
	case *g.CollectionContext:
		return l.collection(rule)
	case *g.GroupContext:
		parts := chain(rule)
		if kindOf(parts[2]) == tComma {
			return &ast.List{At: l.startOf(rule), Items: l.expressions(rule)}
		}
		return l.commandCalls(l.expression(parts[1]), parts[2:len(parts)-1])
	}
	t := leaf(tree)
	if t.kind == tName {
		return &ast.Name{At: l.at(t), Name: l.textOf(t)}
	}
	return &ast.Literal{At: l.at(t), Value: literal(t.kind, l.textOf(t))}
}

func (l *lowerer) suffix(target ast.Node, parts []antlr.Tree, called bool) (node ast.Node, isCall bool) {
	at := ast.At(target.Position())
	switch kindOf(parts[0]) {
	case tDot:
		if kindOf(parts[1]) == tName {
			return member(target, l.textOf(leaf(parts[1]))), false
		}
		return keyed(target, l.primary(parts[1])), false
	case tLParen:
		return call(target, l.callArguments(parts[1])), true
	case tLBrack:
		keys := l.callArguments(parts[1])
		if len(keys) == 1 {
			return &ast.Index{At: at, Target: target, Key: keys[0]}, false
		}
		return &ast.Index{At: at, Target: target, Key: &ast.List{At: at, Items: keys}}, false
	case tStep:
		return stepAfter(target, l.textOf(leaf(parts[0]))), false
	}
	closure := l.closure(parts[0])
	if called {
		c := target.(*ast.Call)
		c.Args = append(c.Args, closure)
		return c, true
	}
	return call(target, []ast.Node{closure}), true
}

func isThis(node ast.Node) bool {
	name, ok := node.(*ast.Name)
	return ok && name.Name == "this"
}

func member(target ast.Node, name string) ast.Node {
	at := ast.At(target.Position())
	if isThis(target) {
		return &ast.Name{At: at, Name: name}
	}
	return &ast.Member{At: at, Target: target, Name: name}
}

// keyed lowers target."name", where the name may be computed. A computed name
// is wrapped in a Template, which tells it from a key in brackets.
func keyed(target, name ast.Node) ast.Node {
	if constant, ok := name.(*ast.Literal); ok {
		return member(target, constant.Value.String())
	}
	if _, ok := name.(*ast.Template); !ok {
		name = &ast.Template{At: ast.At(name.Position()), Parts: []ast.Node{name}}
	}
	return &ast.Index{At: ast.At(target.Position()), Target: target, Key: name}
}

func call(callee ast.Node, args []ast.Node) ast.Node {
	c := &ast.Call{At: ast.At(callee.Position()), Target: callee, Args: args}
	switch callee := callee.(type) {
	case *ast.Name:
		c.Target, c.Name = nil, callee.Name
	case *ast.Literal:
		c.Target, c.Name = nil, callee.Value.String()
	case *ast.Member:
		c.Target, c.Name = callee.Target, callee.Name
	case *ast.Template:
		c.Target, c.Name, c.Args = nil, ComputedCall, append([]ast.Node{callee}, args...)
	case *ast.Index:
		if _, computed := callee.Key.(*ast.Template); computed {
			c.Target, c.Name, c.Args = callee.Target, ComputedCall, append([]ast.Node{callee.Key}, args...)
			if isThis(c.Target) {
				c.Target = nil
			}
		}
	}
	return c
}

func (l *lowerer) command(rule antlr.Tree) ast.Node {
	parts := chain(rule)
	return l.commandCalls(l.expression(parts[0]), parts[1:])
}

// commandCalls applies to head the argument lists that have no parentheses.
// parts holds a COMMAND token before each.
func (l *lowerer) commandCalls(head ast.Node, parts []antlr.Tree) ast.Node {
	if len(parts) == 0 {
		return head
	}
	if assign, ok := head.(*ast.Assign); ok {
		assign.Value = l.commandCalls(assign.Value, parts)
		return assign
	}
	for ; len(parts) > 0; parts = parts[2:] {
		args := l.callArguments(parts[1])
		switch head.(type) {
		case *ast.Name, *ast.Member, *ast.Index, *ast.Template:
			head = call(head, args)
		case nil:
			panic(fault{at: leaf(parts[0])})
		default:
			head = chained(head, args)
		}
	}
	return head
}

// chained lowers the word after a complete call: "take 2 of" reads take(2).of.
func chained(head ast.Node, words []ast.Node) ast.Node {
	switch word := words[0].(type) {
	case *ast.Name:
		if len(words) == 1 {
			return member(head, word.Name)
		}
	case *ast.Call:
		if len(words) == 1 && word.Target == nil {
			word.At, word.Target = ast.At(head.Position()), head
			return word
		}
	}
	return &ast.Block{At: ast.At(head.Position()), Body: append([]ast.Node{head}, words...)}
}

// callArguments returns the arguments of a call. As in Groovy, those that have
// names become one map, which comes first. tree is a closing bracket if there are none.
func (l *lowerer) callArguments(tree antlr.Tree) []ast.Node {
	items, entries := l.arguments(tree)
	if entries != nil {
		return slices.Insert(items, 0, ast.Node(&ast.Map{At: l.startOf(tree), Entries: entries}))
	}
	return items
}

func (l *lowerer) arguments(tree antlr.Tree) (items []ast.Node, entries []ast.Entry) {
	for _, argument := range tree.GetChildren() {
		switch parts := argument.GetChildren(); {
		case len(parts) == 0: // a comma
		case len(parts) == 1:
			items = append(items, l.expression(parts[0]))
		case leaf(parts[0]) == nil:
			entries = append(entries, ast.Entry{Key: l.key(parts[0]), Value: l.expression(parts[2])})
		case len(parts) == 2:
			items = append(items, l.expression(parts[1]))
		default:
			spread := &ast.Unknown{At: l.startOf(argument), What: "the keys of a spread map"}
			entries = append(entries, ast.Entry{Key: spread, Value: l.expression(parts[2])})
		}
	}
	return items, entries
}

// key lowers the key of an entry: a bare word is text, unless it is in parentheses.
func (l *lowerer) key(rule antlr.Tree) ast.Node {
	node := l.expression(rule)
	if name, ok := node.(*ast.Name); ok && name.At == l.startOf(rule) {
		return text(name.At, name.Name)
	}
	return node
}

func (l *lowerer) collection(rule antlr.Tree) ast.Node {
	inside := rule.GetChild(1)
	items, entries := l.arguments(inside)
	if entries != nil || kindOf(inside) == tColon {
		return &ast.Map{At: l.startOf(rule), Entries: entries}
	}
	return &ast.List{At: l.startOf(rule), Items: items}
}

func (l *lowerer) closure(rule antlr.Tree) ast.Node {
	parts := rule.GetChildren()
	node := &ast.Function{At: l.startOf(rule), Body: l.statements(parts[len(parts)-2])}
	switch {
	case kindOf(parts[0]) == tLBrace:
		node.Parameters = []ast.Parameter{{Name: "it"}}
	case leaf(parts[1]) == nil:
		node.Parameters = l.parameters(parts[1])
	}
	return node
}
