package flow

import (
	"cmp"
	"math"
	"slices"

	"github.com/iotseer/iotseer/model"
)

// bareNumber returns a constant number that has no unit.
func bareNumber(e *model.Expr) (float64, bool) {
	return e.Value.Number, isConst(e) && e.Value.Kind == model.NumberValue && e.Value.Unit == ""
}

func (t *terms) arithmetic(op model.Op, args []*model.Expr) *model.Expr {
	if len(args) > 2 {
		return t.arithmetic(op, append([]*model.Expr{t.arithmetic(op, args[:2])}, args[2:]...))
	}
	a, b := args[0], args[len(args)-1]
	if isConst(a) && isConst(b) {
		if result := foldArithmetic(op, numeric(a.Value), numeric(b.Value)); result.Known() {
			return t.constant(result)
		}
		return t.unknown("arithmetic on something that is not a number", t.at)
	}
	if op == model.OpFloor && a.Op == model.OpFloor {
		return a
	}
	written := t.raw(op, args...)
	if !isSum(written) {
		return written
	}
	var s sum
	s.add(written, 1)
	parts := len(s.parts)
	cancelled := len(s.nonzero()) < parts
	if collected := t.ofSum(&s); cancelled || t.size(collected) < t.size(written) {
		return collected
	}
	return written
}

func foldArithmetic(op model.Op, a, b model.Value) model.Value {
	if a.Kind != model.NumberValue || b.Kind != model.NumberValue {
		return model.Value{}
	}
	result := model.Value{Kind: model.NumberValue, Unit: cmp.Or(a.Unit, b.Unit)}
	switch x, y := a.Number, b.Number; op {
	case model.OpAdd:
		result.Number = x + y
	case model.OpSubtract:
		result.Number = x - y
	case model.OpMultiply:
		result.Number = x * y
	case model.OpDivide:
		result.Number = x / y
	case model.OpRemainder:
		result.Number = math.Mod(x, y)
	case model.OpMin:
		result.Number = min(x, y)
	case model.OpMax:
		result.Number = max(x, y)
	case model.OpAbs:
		result.Number = math.Abs(x)
	default:
		result.Number = math.Floor(x)
	}
	return result
}

// sum is a constant plus multiples of expressions.
type sum struct {
	parts    []multiple
	constant float64
}

type multiple struct {
	expr   *model.Expr
	factor float64
}

// isSum reports whether e adds, subtracts, or scales by a constant.
func isSum(e *model.Expr) bool {
	switch e.Op {
	case model.OpAdd, model.OpSubtract:
		return true
	case model.OpMultiply, model.OpDivide:
		_, left := bareNumber(e.Args[0])
		n, right := bareNumber(e.Args[1])
		return e.Op == model.OpMultiply && (left || right) || right && n != 0
	}
	return false
}

// add adds factor times e.
func (s *sum) add(e *model.Expr, factor float64) {
	if n, ok := bareNumber(e); ok {
		s.constant += factor * n
		return
	}
	if !isSum(e) {
		if i := slices.IndexFunc(s.parts, func(m multiple) bool { return m.expr == e }); i >= 0 {
			s.parts[i].factor += factor
		} else {
			s.parts = append(s.parts, multiple{e, factor})
		}
		return
	}
	a, b := e.Args[0], e.Args[1]
	switch n, scaled := bareNumber(b); {
	case e.Op == model.OpAdd:
		s.add(a, factor)
		s.add(b, factor)
	case e.Op == model.OpSubtract:
		s.add(a, factor)
		s.add(b, -factor)
	case e.Op == model.OpDivide:
		s.add(a, factor/n)
	case scaled:
		s.add(a, factor*n)
	default:
		s.add(b, factor*a.Value.Number)
	}
}

// nonzero drops the parts that have cancelled, and returns the rest.
func (s *sum) nonzero() []multiple {
	const roundingError = 1e-12
	s.parts = slices.DeleteFunc(s.parts, func(m multiple) bool { return math.Abs(m.factor) < roundingError })
	return s.parts
}

func (t *terms) ofSum(s *sum) *model.Expr {
	var total *model.Expr
	include := func(e *model.Expr, negative bool) {
		switch {
		case total == nil && negative:
			total = t.raw(model.OpSubtract, t.number(s.constant), e)
			s.constant = 0
		case total == nil:
			total = e
		case negative:
			total = t.raw(model.OpSubtract, total, e)
		default:
			total = t.raw(model.OpAdd, total, e)
		}
	}
	for _, part := range s.nonzero() {
		e := part.expr
		if factor := math.Abs(part.factor); factor != 1 {
			e = t.raw(model.OpMultiply, e, t.number(factor))
		}
		include(e, part.factor < 0)
	}
	if total == nil {
		return t.number(s.constant)
	}
	if s.constant != 0 {
		include(t.number(math.Abs(s.constant)), s.constant < 0)
	}
	return total
}
