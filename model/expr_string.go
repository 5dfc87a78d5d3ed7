package model

import (
	"strconv"
	"strings"
)

var infix = map[Op]struct {
	symbol  string
	binding int
}{
	OpOr: {"or", 1}, OpAnd: {"and", 2},
	OpEqual: {"==", 3}, OpNotEqual: {"!=", 3}, OpLess: {"<", 3}, OpLessOrEqual: {"<=", 3},
	OpGreater: {">", 3}, OpGreaterOrEqual: {">=", 3}, OpContains: {"contains", 3},
	OpAdd: {"+", 4}, OpSubtract: {"-", 4}, OpMultiply: {"*", 5}, OpDivide: {"/", 5}, OpRemainder: {"%", 5},
}

var opWords = map[Op]string{
	OpEventValue: "event.value", OpEventPrevious: "event.previous", OpEventDevice: "event.device",
	OpNow: "now", OpTimeOfDay: "time_of_day", OpTimerPending: "pending",
	OpMin: "min", OpMax: "max", OpAbs: "abs", OpFloor: "floor", OpIf: "if",
}

// String returns the expression in a notation common to all languages.
func (e *Expr) String() string { return e.text(0) }

func (e *Expr) text(outer int) string {
	if e == nil {
		return "true"
	}
	if op, ok := infix[e.Op]; ok {
		s := e.argsText(" "+op.symbol+" ", op.binding)
		if op.binding <= outer {
			return "(" + s + ")"
		}
		return s
	}
	switch e.Op {
	case OpUnknown:
		return "unknown(" + e.Name + ")"
	case OpConst:
		if e.Value.Kind == TextValue && (e.Value.Text == "" || strings.ContainsAny(e.Value.Text, " \t\n\"()")) {
			return strconv.Quote(e.Value.Text)
		}
		return e.Value.String()
	case OpState:
		return e.Ref.String()
	case OpVariable, OpSetting:
		return ShortName(e.Name)
	case OpSinceChange:
		return "seconds_since_change(" + e.Ref.String() + ")"
	case OpNot:
		return "not " + e.Args[0].text(5)
	case OpInUnit:
		return e.Args[0].text(5) + " in " + e.Value.Unit.Symbol()
	}
	if len(e.Args) == 0 {
		return opWords[e.Op]
	}
	return opWords[e.Op] + "(" + e.argsText(", ", 0) + ")"
}

func (e *Expr) argsText(separator string, binding int) string {
	parts := make([]string, len(e.Args))
	for i, arg := range e.Args {
		parts[i] = arg.text(binding)
	}
	return strings.Join(parts, separator)
}
