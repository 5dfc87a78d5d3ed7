package flow

import (
	"cmp"
	"math"
	"strings"

	"github.com/iotseer/iotseer/model"
)

func isEquality(op model.Op) bool { return op == model.OpEqual || op == model.OpNotEqual }

// compare returns a comparison, with any constant on its right.
func (t *terms) compare(op model.Op, a, b *model.Expr) *model.Expr {
	switch {
	case isConst(a) && isConst(b):
		return boolExpr(compareConstants(op, a.Value, b.Value))
	case a == b:
		return boolExpr(ordered(op, 0))
	case isConst(a):
		return t.compare(op.Mirrored(), b, a)
	case !isConst(b):
		return t.compareSums(op, a, b)
	case a.Op == model.OpIf && (isConst(a.Args[1]) || isConst(a.Args[2])):
		return t.logicalIf(a.Args[0], t.compare(op, a.Args[1], b), t.compare(op, a.Args[2], b))
	case a.Op == model.OpInUnit && b.Value.Unit != "":
		return t.compare(op, a, t.inUnit(b, a.Value.Unit))
	case a.Op == model.OpInUnit && b == nullExpr:
		return t.compare(op, a.Args[0], b)
	case isEquality(op) && b == nullExpr && a.Op >= model.OpNow && a.Op != model.OpIf:
		return boolExpr(op == model.OpNotEqual) // times and the results of operators are never null
	case isEquality(op) && isBoolean(a) && isBoolean(b):
		if (op == model.OpEqual) == (b == trueExpr) {
			return a
		}
		return t.not(a)
	}
	if n, ok := bareNumber(b); ok && !isEquality(op) {
		return t.compareWithNumber(op, a, n)
	}
	return t.raw(op, a, b)
}

// compareWithNumber moves rounding and scaling to the constant's side, so that
// a threshold stands directly against the reading that it tests.
func (t *terms) compareWithNumber(op model.Op, a *model.Expr, n float64) *model.Expr {
	switch {
	case a.Op == model.OpFloor && (op == model.OpGreater || op == model.OpLessOrEqual):
		n = math.Floor(n) + 1
		if op == model.OpGreater {
			return t.compare(model.OpGreaterOrEqual, a.Args[0], t.number(n))
		}
		return t.compare(model.OpLess, a.Args[0], t.number(n))
	case a.Op == model.OpFloor:
		return t.compare(op, a.Args[0], t.number(math.Ceil(n)))
	case a.Op == model.OpDivide:
		if divisor, ok := bareNumber(a.Args[1]); ok && divisor > 0 {
			return t.compare(op, a.Args[0], t.number(n*divisor))
		}
	}
	return t.raw(op, a, t.number(n))
}

// compareSums cancels what two sides have in common, such as today's midnight.
func (t *terms) compareSums(op model.Op, a, b *model.Expr) *model.Expr {
	if isSum(a) || isSum(b) {
		var difference sum
		difference.add(a, 1)
		difference.add(b, -1)
		switch parts := difference.nonzero(); {
		case len(parts) == 0:
			return boolExpr(ordered(op, cmp.Compare(difference.constant, 0)))
		case len(parts) == 1 && parts[0].factor > 0:
			return t.compare(op, parts[0].expr, t.number(0-difference.constant/parts[0].factor))
		case len(parts) == 1:
			return t.compare(op.Mirrored(), parts[0].expr, t.number(0-difference.constant/parts[0].factor))
		}
	}
	return t.raw(op, a, b)
}

func compareConstants(op model.Op, a, b model.Value) bool {
	if a.Kind != b.Kind {
		a, b = numeric(a), numeric(b)
	}
	switch {
	case a.Kind == model.NumberValue && b.Kind == model.NumberValue:
		if a.Unit != "" && b.Unit != "" {
			return ordered(op, cmp.Compare(a.Unit.ToC(a.Number), b.Unit.ToC(b.Number)))
		}
		return ordered(op, cmp.Compare(a.Number, b.Number))
	case (a.Kind == model.NullValue) != (b.Kind == model.NullValue):
		return op == model.OpNotEqual
	}
	return ordered(op, strings.Compare(strings.ToLower(a.String()), strings.ToLower(b.String())))
}

// numeric returns text that spells a number as that number, and anything else unchanged.
func numeric(v model.Value) model.Value {
	if v.Kind == model.TextValue {
		return model.ParseValue(v.Text)
	}
	return v
}

// ordered reports whether op holds between two sides that compare as order.
func ordered(op model.Op, order int) bool {
	switch op {
	case model.OpEqual:
		return order == 0
	case model.OpNotEqual:
		return order != 0
	case model.OpLess:
		return order < 0
	case model.OpLessOrEqual:
		return order <= 0
	case model.OpGreater:
		return order > 0
	}
	return order >= 0
}
