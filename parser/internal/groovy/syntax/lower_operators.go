package syntax

import (
	"strings"

	"github.com/antlr4-go/antlr/v4"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
)

// The two loosest ranks group to the right; all others to the left.
const (
	assignRank = iota + 1
	ternaryRank
)

type operator struct {
	rank int
	op   ast.Operator
}

// operators ranks the binary operators. Any other is an assignment.
var operators = map[string]operator{
	"?": {rank: ternaryRank}, "?:": {ternaryRank, ast.IfFalse},
	"||": {3, ast.Or}, "&&": {4, ast.And},
	"|": {rank: 5}, "^": {rank: 6}, "&": {rank: 7},
	"=~": {rank: 8}, "==~": {rank: 8},
	"==": {9, ast.Equal}, "===": {9, ast.Equal}, "!=": {9, ast.NotEqual}, "!==": {9, ast.NotEqual}, "<=>": {rank: 9},
	"<": {10, ast.Less}, "<=": {10, ast.LessOrEqual}, ">": {10, ast.Greater}, ">=": {10, ast.GreaterOrEqual},
	"in": {10, ast.In}, "instanceof": {10, ast.InstanceOf}, "as": {rank: 10},
	"<<": {11, ast.Append}, ">>": {rank: 11}, ">>>": {rank: 11}, "..": {11, ast.Range}, "..<": {11, ast.RangeUntil},
	"+": {12, ast.Add}, "-": {12, ast.Subtract},
	"*": {13, ast.Multiply}, "/": {13, ast.Divide}, "%": {13, ast.Remainder},
	"**": {14, ast.Power},
}

func (l *lowerer) expression(rule antlr.Tree) ast.Node {
	rest := chain(rule)
	return l.climb(&rest, assignRank)
}

// climb takes from rest an operand and the operators of at least that rank.
func (l *lowerer) climb(rest *[]antlr.Tree, lowest int) ast.Node {
	take := func() antlr.Tree {
		next := (*rest)[0]
		*rest = (*rest)[1:]
		return next
	}
	left := l.operand(take())
	for len(*rest) > 0 {
		t := leaf((*rest)[0])
		symbol := l.textOf(t)
		o := operators[symbol]
		if max(o.rank, assignRank) < lowest {
			break
		}
		take()
		at := ast.At(left.Position())
		switch {
		case t.kind == tAs:
			left = &ast.Cast{At: at, Value: left, Type: simpleType(l.textOf(leaf(take())))}
		case t.kind == tInstanceOf:
			left = &ast.Binary{At: at, Op: o.op, Left: left, Right: text(at, simpleType(l.textOf(leaf(take()))))}
		case t.kind == tQuestion:
			then := l.expression(take())
			take()
			left = &ast.If{At: at, Condition: left, Then: then, Else: l.climb(rest, assignRank)}
		case symbol == "==~":
			left = &ast.Call{At: at, Target: left, Name: "matches", Args: []ast.Node{l.climb(rest, o.rank+1)}}
		case o.rank == 0:
			left = assignment(left, symbol, l.climb(rest, assignRank))
		case o.rank == ternaryRank:
			left = &ast.Binary{At: at, Op: o.op, Left: left, Right: l.climb(rest, ternaryRank)}
		default:
			left = binary(o.op, left, l.climb(rest, o.rank+1))
		}
	}
	return left
}

// binary joins two operands. A size that is only compared with nothing becomes
// a test of the collection itself, which can be settled without counting.
func binary(op ast.Operator, left, right ast.Node) ast.Node {
	at := ast.At(left.Position())
	size, isCall := left.(*ast.Call)
	bound, isLiteral := right.(*ast.Literal)
	if isCall && isLiteral && size.Name == "size" && size.Target != nil {
		empty := &ast.Unary{At: at, Op: ast.Not, Operand: size.Target}
		zero, one := bound.Value == model.Number(0), bound.Value == model.Number(1)
		switch {
		case zero && op == ast.Equal, one && op == ast.Less:
			return empty
		case zero && (op == ast.Greater || op == ast.NotEqual), one && op == ast.GreaterOrEqual:
			return &ast.Unary{At: at, Op: ast.Not, Operand: empty}
		}
	}
	return &ast.Binary{At: at, Op: op, Left: left, Right: right}
}

func assignment(target ast.Node, symbol string, value ast.Node) ast.Node {
	at := ast.At(target.Position())
	switch target := target.(type) {
	case *ast.Name, *ast.Member, *ast.Index:
		if symbol != "=" {
			value = &ast.Binary{At: at, Op: operators[strings.TrimSuffix(symbol, "=")].op, Left: reread(target), Right: value}
		}
		return &ast.Assign{At: at, Target: target, Value: value}
	case *ast.List:
		body := []ast.Node{&ast.Declare{At: at, Name: wholeList, Value: value}}
		for i, item := range target.Items {
			body = append(body, assignment(item, "=", element(at, i)))
		}
		return &ast.Block{At: at, Body: body}
	}
	return &ast.Binary{At: at, Op: ast.Other, Left: target, Right: value}
}

// reread returns the node that reads the old value of target in x += y. Sharing
// a target that holds an assignment itself would double the tree at each level.
func reread(target ast.Node) ast.Node {
	plain := true
	ast.Walk(target, func(n ast.Node) bool {
		_, assigns := n.(*ast.Assign)
		plain = plain && !assigns
		return plain
	})
	if plain {
		return target
	}
	return &ast.Unknown{At: ast.At(target.Position()), What: ast.Sketch(target)}
}

// step lowers ++x or --x.
func step(target ast.Node, symbol string) ast.Node {
	return assignment(target, symbol[:1]+"=", &ast.Literal{At: ast.At(target.Position()), Value: model.Number(1)})
}

// stepAfter lowers x++ or x--, which are worth the old value.
func stepAfter(target ast.Node, symbol string) ast.Node {
	at, undo := ast.At(target.Position()), ast.Subtract
	if symbol == "--" {
		undo = ast.Add
	}
	return &ast.Binary{At: at, Op: undo, Left: step(target, symbol), Right: &ast.Literal{At: at, Value: model.Number(1)}}
}

func (l *lowerer) prefixed(t *token, operand ast.Node) ast.Node {
	at := l.at(t)
	switch symbol := l.textOf(t); symbol {
	case "!":
		return &ast.Unary{At: at, Op: ast.Not, Operand: operand}
	case "-":
		return &ast.Unary{At: at, Op: ast.Negate, Operand: operand}
	case "~":
		return &ast.Unary{At: at, Op: ast.Other, Operand: operand}
	case "+":
		return operand
	case "++", "--":
		return step(operand, symbol)
	default:
		return &ast.Cast{At: at, Value: operand, Type: simpleType(strings.Trim(symbol, "() \t"))}
	}
}
