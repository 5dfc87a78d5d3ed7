package syntax

import (
	"fmt"
	"strings"

	"github.com/antlr4-go/antlr/v4"

	g "github.com/iotseer/iotseer/grammar/groovy"
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
)

// lowerer turns parse trees into the shared tree.
type lowerer struct{ path, text string }

func (l *lowerer) textOf(t *token) string { return l.text[t.start:t.stop] }

func (l *lowerer) at(t *token) ast.At {
	return ast.At{File: l.path, Line: int(t.line), Column: int(t.column)}
}

func (l *lowerer) startOf(rule antlr.Tree) ast.At {
	return l.at(rule.(antlr.ParserRuleContext).GetStart().(*token))
}

// leaf returns the token of a terminal, or nil for a rule.
func leaf(tree antlr.Tree) *token {
	if terminal, ok := tree.(*antlr.TerminalNodeImpl); ok {
		return terminal.GetSymbol().(*token)
	}
	return nil
}

func kindOf(tree antlr.Tree) int {
	if t := leaf(tree); t != nil {
		return t.kind
	}
	return 0
}

// chain returns the children of a rule that lowers to a tree as deep as it is long.
func chain(rule antlr.Tree) []antlr.Tree {
	children := rule.GetChildren()
	if len(children) > 2*maxChain {
		start := rule.(antlr.ParserRuleContext).GetStart().(*token)
		panic(fault{start, fmt.Sprintf("an expression has more than %d parts", maxChain)})
	}
	return children
}

func (l *lowerer) statements(rule antlr.Tree) *ast.Block {
	block := &ast.Block{At: l.startOf(rule)}
	for _, child := range rule.GetChildren() {
		if leaf(child) == nil {
			block.Body = l.statement(block.Body, child)
		}
	}
	return block
}

func (l *lowerer) block(rule antlr.Tree) *ast.Block { return l.statements(rule.GetChild(1)) }

// body lowers a statement where the tree has room for one node.
func (l *lowerer) body(rule antlr.Tree) ast.Node {
	nodes := l.statement(nil, rule)
	if len(nodes) == 1 {
		return nodes[0]
	}
	return &ast.Block{At: l.startOf(rule), Body: nodes}
}

// statement appends the nodes of one statement to body.
func (l *lowerer) statement(body []ast.Node, rule antlr.Tree) []ast.Node {
	switch s := rule.(type) {
	case *g.EvaluationContext:
		return append(body, l.command(s.GetChild(0)))
	case *g.DeclarationContext:
		return l.declaration(body, s)
	case *g.LabelledContext:
		return l.statement(body, s.GetChild(1))
	case *g.DirectiveContext:
		switch t := leaf(s.GetChild(0)); t.kind {
		case tInclude:
			return append(body, &ast.Unknown{At: l.at(t), What: l.textOf(t), HidesCommands: true})
		case tTypeDefinition:
			return append(body, &ast.Unknown{At: l.at(t), What: "a class definition", HidesCommands: true})
		}
		return body
	}
	return append(body, l.control(rule))
}

func (l *lowerer) control(rule antlr.Tree) ast.Node {
	at, parts := l.startOf(rule), rule.GetChildren()
	switch s := rule.(type) {
	case *g.IfContext:
		node := &ast.If{At: at, Condition: l.expression(parts[2]), Then: l.body(parts[4])}
		if len(parts) > 6 {
			node.Else = l.body(parts[6])
		}
		return node
	case *g.SwitchContext:
		return l.switchStatement(s)
	case *g.ForContext:
		return l.forStatement(at, parts[2], l.body(parts[4]))
	case *g.WhileContext:
		return &ast.Loop{At: at, Condition: l.expression(parts[2]), Body: l.body(parts[4])}
	case *g.TryContext:
		return l.tryStatement(s)
	case *g.ReturnContext:
		node := &ast.Jump{At: at, Kind: ast.Return}
		if len(parts) > 1 {
			node.Value = l.command(parts[1])
		}
		return node
	case *g.ThrowContext:
		return &ast.Jump{At: at, Kind: ast.Throw, Value: l.expression(parts[1])}
	case *g.JumpContext:
		if kindOf(parts[0]) == tBreak {
			return &ast.Jump{At: at, Kind: ast.Break}
		}
		return &ast.Jump{At: at, Kind: ast.Continue}
	case *g.AssertContext:
		return &ast.If{At: at, Condition: l.expression(parts[1]), Else: &ast.Jump{At: at, Kind: ast.Throw}}
	}
	return l.block(parts[0])
}

func (l *lowerer) switchStatement(s *g.SwitchContext) ast.Node {
	node := &ast.Switch{At: l.startOf(s), Subject: l.expression(s.Expression()), FallsThrough: true}
	for _, arm := range s.AllArm() {
		c := ast.Case{Body: l.statements(arm.Statements())}
		if test := arm.Expression(); test != nil {
			c.Tests = []ast.Node{l.expression(test)}
		}
		node.Cases = append(node.Cases, c)
	}
	return node
}

func (l *lowerer) tryStatement(s *g.TryContext) ast.Node {
	blocks := s.AllBlock()
	node := &ast.Try{At: l.startOf(s), Body: l.block(blocks[0])}
	for _, clause := range s.AllCatchClause() {
		node.Catches = append(node.Catches, &ast.Function{
			At: l.startOf(clause), Parameters: []ast.Parameter{l.parameter(clause.Parameter())}, Body: l.block(clause.Block()),
		})
	}
	if len(blocks) > 1 {
		node.Finally = l.block(blocks[1])
	}
	return node
}

func (l *lowerer) forStatement(at ast.At, control antlr.Tree, body ast.Node) ast.Node {
	var clauses [3][]ast.Node
	clause, iterates := 0, false
	for _, part := range control.GetChildren() {
		switch kind := kindOf(part); kind {
		case tColon, tSemicolon:
			clause, iterates = clause+1, kind == tColon
		case 0:
			if _, single := part.(*g.ExpressionContext); single {
				clauses[clause] = []ast.Node{l.expression(part)}
			} else {
				clauses[clause] = l.expressions(part)
			}
		}
	}
	if name, ok := first(clauses[0]).(*ast.Name); ok && iterates {
		return &ast.ForEach{At: at, Name: name.Name, In: first(clauses[1]), Body: body}
	}
	if clause < 2 {
		panic(fault{control.(antlr.ParserRuleContext).GetStart().(*token), `a for loop needs "in" or two semicolons`})
	}
	for i, node := range clauses[0] {
		if assign, ok := node.(*ast.Assign); ok {
			if name, ok := assign.Target.(*ast.Name); ok {
				clauses[0][i] = &ast.Declare{At: assign.At, Name: name.Name, Value: assign.Value}
			}
		}
	}
	loop := &ast.Loop{At: at, Condition: first(clauses[1]), Body: body, Step: &ast.Block{At: at, Body: clauses[2]}}
	return &ast.Block{At: at, Body: append(clauses[0], loop)}
}

func first(nodes []ast.Node) ast.Node {
	if len(nodes) == 0 {
		return nil
	}
	return nodes[0]
}

// expressions lowers the children of a rule that lists expressions.
func (l *lowerer) expressions(rule antlr.Tree) []ast.Node {
	var nodes []ast.Node
	for _, child := range rule.GetChildren() {
		if leaf(child) == nil {
			nodes = append(nodes, l.expression(child))
		}
	}
	return nodes
}

func (l *lowerer) declaration(body []ast.Node, s *g.DeclarationContext) []ast.Node {
	parts := s.GetChildren()
	declared, typeName := parts[len(parts)-1], ""
	if t := leaf(parts[len(parts)-2]); t.kind == tType {
		typeName = simpleType(l.textOf(t))
	}
	if method, ok := declared.(*g.MethodContext); ok {
		return append(body, &ast.Function{
			At: l.startOf(s), Name: strings.Trim(l.textOf(leaf(method.GetChild(0))), "'"),
			Parameters: l.parameters(method.Parameters()), Body: l.block(method.Block()),
		})
	}
	parts = chain(declared)
	if kindOf(parts[0]) == tLParen {
		return l.multipleDeclaration(body, l.startOf(s), l.parameters(parts[1]), l.expression(parts[4]))
	}
	for i := 0; i < len(parts); i += 2 {
		variable := parts[i].GetChildren()
		node := &ast.Declare{At: l.at(leaf(variable[0])), Name: l.textOf(leaf(variable[0])), Type: typeName}
		if len(variable) > 1 {
			node.Value = l.expression(variable[2])
		}
		body = append(body, node)
		if i+1 < len(parts) && kindOf(parts[i+1]) == tCommand {
			node.Value = l.commandCalls(node.Value, parts[i+1:])
			break
		}
	}
	return body
}

// wholeList holds the right side of a multiple assignment. No script can spell it.
const wholeList = "(list)"

func element(at ast.At, i int) ast.Node {
	return &ast.Index{At: at, Target: &ast.Name{At: at, Name: wholeList}, Key: &ast.Literal{At: at, Value: model.Number(float64(i))}}
}

func (l *lowerer) multipleDeclaration(body []ast.Node, at ast.At, names []ast.Parameter, list ast.Node) []ast.Node {
	body = append(body, &ast.Declare{At: at, Name: wholeList, Value: list})
	for i, name := range names {
		body = append(body, &ast.Declare{At: at, Name: name.Name, Value: element(at, i)})
	}
	return body
}

func (l *lowerer) parameters(rule antlr.Tree) []ast.Parameter {
	if rule == nil {
		return nil
	}
	var list []ast.Parameter
	for _, child := range rule.GetChildren() {
		if leaf(child) == nil {
			list = append(list, l.parameter(child))
		}
	}
	return list
}

func (l *lowerer) parameter(rule antlr.Tree) (p ast.Parameter) {
	for _, part := range rule.GetChildren() {
		switch kindOf(part) {
		case tName:
			p.Name = l.textOf(leaf(part))
		case 0:
			p.Default = l.expression(part)
		}
	}
	return p
}

// simpleType drops a type's package and arguments. An array is a List.
func simpleType(text string) string {
	if strings.HasSuffix(text, "]") {
		return "List"
	}
	text, _, _ = strings.Cut(text, "<")
	return strings.TrimSpace(text[strings.LastIndexByte(text, '.')+1:])
}
