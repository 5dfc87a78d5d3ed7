package flow

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
)

// terms builds simplified expressions. It makes each distinct expression once,
// so equal ones are the same pointer. Its methods take only expressions that
// it made, and never use nil for true.
type terms struct {
	byKey   map[termKey]*model.Expr
	numbers map[float64]*model.Expr // with texts, the commonest leaves, under keys that are quicker to hash
	texts   map[string]*model.Expr
	// byArgs holds the operators, under their Op and the serial numbers of their operands.
	byArgs map[string]*model.Expr
	key    []byte // reused to look into byArgs
	facts  map[*model.Expr]termFacts
	at     model.Position // what is being evaluated, for an expression that grows too large
}

// termKey identifies a leaf.
type termKey struct {
	op    model.Op
	value model.Value
	ref   model.Ref
	name  string
	slept *model.Expr // tells a reading after a sleep from the one before
}

type termFacts struct {
	serial uint32
	size   int32 // as a tree
	late   bool  // it reads the home after a sleep
}

func newTerms() *terms {
	t := &terms{byKey: map[termKey]*model.Expr{}, byArgs: map[string]*model.Expr{}, facts: map[*model.Expr]termFacts{}}
	t.numbers, t.texts = map[float64]*model.Expr{}, map[string]*model.Expr{}
	for _, e := range []*model.Expr{nullExpr, trueExpr, falseExpr} {
		t.byKey[termKey{op: model.OpConst, value: e.Value}] = t.adopt(e, 1, false)
	}
	return t
}

func (t *terms) adopt(e *model.Expr, size int, late bool) *model.Expr {
	t.facts[e] = termFacts{serial: uint32(len(t.facts)), size: int32(size), late: late}
	return e
}

func (t *terms) size(e *model.Expr) int { return int(t.facts[e].size) }

// intern returns t's own form of any expression, as read after sleeping that
// long; slept is nil before any sleep.
func (t *terms) intern(e, slept *model.Expr) *model.Expr {
	if e == nil {
		return trueExpr
	}
	if _, own := t.facts[e]; own {
		return e
	}
	switch e.Op {
	case model.OpUnknown:
		return t.adopt(e, 1, false)
	case model.OpConst:
		return t.constant(e.Value)
	case model.OpState, model.OpVariable, model.OpTimeOfDay, model.OpSinceChange:
		return t.node(model.Expr{Op: e.Op, Ref: e.Ref, Name: e.Name}, slept)
	}
	if len(e.Args) == 0 && e.Op < model.OpTimerPending {
		return t.node(*e, nil)
	}
	args := make([]*model.Expr, len(e.Args))
	for i, arg := range e.Args {
		args[i] = t.intern(arg, slept)
	}
	switch e.Op {
	case model.OpTimerPending:
		return t.node(model.Expr{Op: e.Op, Args: args}, slept)
	case model.OpInUnit:
		return t.inUnit(args[0], e.Value.Unit)
	}
	return t.apply(e.Op, args...)
}

// node returns the expression as written.
func (t *terms) node(e model.Expr, slept *model.Expr) *model.Expr {
	if len(e.Args) == 0 {
		return t.leaf(e, slept)
	}
	return t.operator(e.Op, e.Value.Unit, e.Args, slept)
}

func (t *terms) operator(op model.Op, unit model.TemperatureUnit, args []*model.Expr, slept *model.Expr) *model.Expr {
	size, late := 1, slept != nil
	t.key = append(append(t.key[:0], byte(op)), unit...)
	for _, arg := range args {
		facts := t.facts[arg]
		size, late = size+int(facts.size), late || facts.late
		t.key = binary.LittleEndian.AppendUint32(t.key, facts.serial)
	}
	if slept != nil {
		t.key = binary.LittleEndian.AppendUint32(t.key, t.facts[slept].serial)
	}
	known := t.byArgs[string(t.key)]
	switch {
	case known != nil:
		return known
	case size > maxExprSize:
		known = t.unknown("an expression too large to follow", t.at)
	default:
		known = t.adopt(&model.Expr{Op: op, Value: model.Value{Unit: unit}, Args: make([]*model.Expr, len(args))}, size, late)
		copy(known.Args, args)
	}
	t.byArgs[string(t.key)] = known
	return known
}

func (t *terms) leaf(e model.Expr, slept *model.Expr) *model.Expr {
	key := termKey{e.Op, e.Value, e.Ref, e.Name, slept}
	known := t.byKey[key]
	if known == nil {
		known = t.adopt(&model.Expr{Op: e.Op, Value: e.Value, Ref: e.Ref, Name: e.Name}, 1, slept != nil)
		t.byKey[key] = known
	}
	return known
}

func (t *terms) raw(op model.Op, args ...*model.Expr) *model.Expr {
	return t.operator(op, "", args, nil)
}

func (t *terms) unknown(what string, at model.Position) *model.Expr {
	return t.adopt(model.Unknown(what, at), 1, false)
}

func (t *terms) constant(v model.Value) *model.Expr {
	switch {
	case !v.Known():
		return t.unknown("a value that is not given", t.at)
	case math.IsNaN(v.Number) || math.IsInf(v.Number, 0):
		return t.unknown("arithmetic with no finite result", t.at)
	case v.Kind == model.TextValue:
		return constantIn(t, t.texts, v.Text, v)
	case v.Kind == model.NumberValue && v.Unit == "":
		return constantIn(t, t.numbers, v.Number, v)
	}
	return t.node(model.Expr{Op: model.OpConst, Value: v}, nil)
}

func constantIn[Key comparable](t *terms, made map[Key]*model.Expr, key Key, v model.Value) *model.Expr {
	known := made[key]
	if known == nil {
		known = t.adopt(model.Const(v), 1, false)
		made[key] = known
	}
	return known
}

func (t *terms) number(n float64) *model.Expr { return t.constant(model.Number(n)) }

func boolExpr(b bool) *model.Expr {
	if b {
		return trueExpr
	}
	return falseExpr
}

func isConst(e *model.Expr) bool { return e.Op == model.OpConst }

func isBoolean(e *model.Expr) bool {
	return e.Op >= model.OpTimerPending && e.Op <= model.OpGreaterOrEqual || e.Op == model.OpContains ||
		isConst(e) && e.Value.Kind == model.BoolValue
}

// apply returns op over args, simplified.
func (t *terms) apply(op model.Op, args ...*model.Expr) *model.Expr {
	switch op {
	case model.OpNot:
		return t.not(args[0])
	case model.OpAnd, model.OpOr:
		return t.join(op, args)
	case model.OpIf:
		return t.ifElse(args[0], args[1], args[2])
	case model.OpEqual, model.OpNotEqual, model.OpLess, model.OpLessOrEqual, model.OpGreater, model.OpGreaterOrEqual:
		return t.compare(op, args[0], args[1])
	case model.OpContains:
		if isConst(args[0]) && isConst(args[1]) {
			return boolExpr(strings.Contains(args[0].Value.String(), args[1].Value.String()))
		}
	case model.OpAdd, model.OpSubtract, model.OpMultiply, model.OpDivide, model.OpRemainder,
		model.OpMin, model.OpMax, model.OpAbs, model.OpFloor:
		return t.arithmetic(op, args)
	}
	return t.raw(op, args...)
}

// truth returns e as a condition.
func (t *terms) truth(e *model.Expr) *model.Expr {
	if truth, constant := e.Truth(); constant {
		return boolExpr(truth)
	}
	if e.Op == model.OpIf && (isConst(e.Args[1]) || isConst(e.Args[2])) {
		return t.logicalIf(e.Args[0], t.truth(e.Args[1]), t.truth(e.Args[2]))
	}
	return e
}

func (t *terms) not(e *model.Expr) *model.Expr {
	switch e = t.truth(e); {
	case isConst(e):
		return boolExpr(e == falseExpr)
	case e.Op == model.OpNot:
		return e.Args[0]
	case testsOneValue(e) && e.Op == model.OpEqual:
		return t.raw(model.OpNotEqual, e.Args...)
	case testsOneValue(e):
		return t.raw(model.OpEqual, e.Args...)
	}
	return t.raw(model.OpNot, e)
}

// unequal returns a != b, given a == b. Over several devices that is not its negation.
func (t *terms) unequal(equal *model.Expr) *model.Expr {
	if equal.Op == model.OpEqual {
		return t.raw(model.OpNotEqual, equal.Args...)
	}
	return t.not(equal)
}

// testsOneValue reports whether e is == or != between single values. A point
// with an attribute may be bound to several devices, of which any may pass the
// test, and then both == and != can hold.
func testsOneValue(e *model.Expr) bool {
	return isEquality(e.Op) && e.Args[0].Ref.Attribute == "" && e.Args[1].Ref.Attribute == ""
}

func (t *terms) and(conditions ...*model.Expr) *model.Expr { return t.join(model.OpAnd, conditions) }
func (t *terms) or(conditions ...*model.Expr) *model.Expr  { return t.join(model.OpOr, conditions) }

func (t *terms) join(op model.Op, conditions []*model.Expr) *model.Expr {
	neutral, decisive := boolExpr(op == model.OpAnd), boolExpr(op != model.OpAnd)
	var room [16]*model.Expr
	args := room[:0]
	for _, condition := range conditions {
		parts := []*model.Expr{t.truth(condition)}
		if parts[0].Op == op {
			parts = parts[0].Args
		}
		for _, part := range parts {
			switch {
			case part == neutral || slices.Contains(args, part):
			case part == decisive || slices.ContainsFunc(args, func(arg *model.Expr) bool { return opposite(arg, part) }):
				return decisive
			case len(args) == maxExprSize:
				return t.raw(op, args...)
			default:
				args = append(args, part)
			}
		}
	}
	switch len(args) {
	case 0:
		return neutral
	case 1:
		return args[0]
	}
	return t.raw(op, args...)
}

// opposite reports whether one condition is plainly the negation of the other.
func opposite(a, b *model.Expr) bool {
	if a.Op != b.Op && testsOneValue(a) && testsOneValue(b) {
		return a.Args[0] == b.Args[0] && a.Args[1] == b.Args[1]
	}
	return a.Op == model.OpNot && a.Args[0] == b || b.Op == model.OpNot && b.Args[0] == a
}

func (t *terms) ifElse(condition, then, otherwise *model.Expr) *model.Expr {
	switch condition = t.truth(condition); {
	case condition == trueExpr || then == otherwise:
		return then
	case condition == falseExpr:
		return otherwise
	case isBoolean(then) && isBoolean(otherwise):
		return t.logicalIf(condition, then, otherwise)
	}
	return t.raw(model.OpIf, condition, then, otherwise)
}

func (t *terms) logicalIf(condition, then, otherwise *model.Expr) *model.Expr {
	switch {
	case then == otherwise:
		return then
	case then == trueExpr:
		return t.or(condition, otherwise)
	case then == falseExpr:
		return t.and(t.not(condition), otherwise)
	case otherwise == trueExpr:
		return t.or(t.not(condition), then)
	case otherwise == falseExpr:
		return t.and(condition, then)
	}
	return t.or(t.and(condition, then), t.and(t.not(condition), otherwise))
}

func (t *terms) inUnit(e *model.Expr, unit model.TemperatureUnit) *model.Expr {
	if !isConst(e) {
		return t.node(model.Expr{Op: model.OpInUnit, Args: []*model.Expr{e}, Value: model.Value{Unit: unit}}, nil)
	}
	if e.Value.Unit == "" {
		return e
	}
	return t.number(unit.FromC(e.Value.Unit.ToC(e.Value.Number)))
}
