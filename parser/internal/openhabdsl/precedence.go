package openhabdsl

import (
	"strings"

	"github.com/iotseer/iotseer/parser/internal/ast"
)

// operatorChain is operands with the operators between them, as written.
type operatorChain struct {
	operands  []ast.Node
	operators []string
}

// group takes from the chain the longest expression whose operators bind at least that tightly.
func (c *operatorChain) group(loosest int) ast.Node {
	left := c.operands[0]
	c.operands = c.operands[1:]
	for len(c.operators) > 0 {
		symbol := c.operators[0]
		_, binding := operator(symbol)
		if binding < loosest {
			break
		}
		c.operators = c.operators[1:]
		if binding != assignment {
			binding++ // all but assignments group to the left
		}
		left = binary(symbol, left, c.group(binding))
	}
	return left
}

// How tightly operators bind, loosest first.
const (
	assignment = iota
	disjunction
	conjunction
	equality
	relation
	otherOperator
	addition
	multiplication
)

func operator(symbol string) (op ast.Operator, binding int) {
	switch symbol {
	case "=", "+=", "-=", "*=", "/=", "%=":
		return ast.Other, assignment
	case "||":
		return ast.Or, disjunction
	case "&&":
		return ast.And, conjunction
	case "==", "===":
		return ast.Equal, equality
	case "!=", "!==":
		return ast.NotEqual, equality
	case "<":
		return ast.Less, relation
	case "<=":
		return ast.LessOrEqual, relation
	case ">":
		return ast.Greater, relation
	case ">=":
		return ast.GreaterOrEqual, relation
	case "->":
		return ast.Pair, otherOperator
	case "..":
		return ast.Range, otherOperator
	case "..<":
		return ast.RangeUntil, otherOperator
	case "?:":
		return ast.IfNull, otherOperator
	case "+":
		return ast.Add, addition
	case "-":
		return ast.Subtract, addition
	case "*":
		return ast.Multiply, multiplication
	case "/":
		return ast.Divide, multiplication
	case "%":
		return ast.Remainder, multiplication
	case "**":
		return ast.Power, multiplication
	}
	return ast.Other, otherOperator
}

func binary(symbol string, left, right ast.Node) ast.Node {
	at := ast.At(left.Position())
	switch op, binding := operator(symbol); {
	case symbol == "=":
		return &ast.Assign{At: at, Target: left, Value: right}
	case binding == assignment:
		if _, isName := left.(*ast.Name); !isName { // only a name can be read and written at no risk of running it twice
			return &ast.Assign{At: at, Target: left, Value: &ast.Binary{At: at, Op: ast.Other, Right: right}}
		}
		return &ast.Assign{At: at, Target: left, Value: binary(strings.TrimSuffix(symbol, "="), left, right)}
	case symbol == "=>":
		return &ast.Call{At: at, Target: right, Name: "apply", Args: []ast.Node{left}}
	default:
		return &ast.Binary{At: at, Op: op, Left: left, Right: right}
	}
}
