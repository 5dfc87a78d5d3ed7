package model

// Op is the operation at a node of an [Expr].
type Op uint8

// Leaves. Times and durations are numbers of seconds.
const (
	OpUnknown       Op = iota // not understood; Name is the source text or a short description
	OpConst                   // Value
	OpState                   // the current value of Ref
	OpVariable                // the variable Name
	OpSetting                 // the app's input Name; binding replaces it
	OpEventValue              // the value that the triggering event carries
	OpEventPrevious           // the value before the triggering event
	OpEventDevice             // the triggering event's Ref.Device, as text
	OpNow                     // seconds since a midnight long ago
	OpTimeOfDay               // seconds since the last midnight
	OpSinceChange             // seconds since Ref last changed; very large if it has not

	// Operators over Args.

	OpTimerPending // whether the timer named by Args[0] is waiting to fire
	OpNot          // null, false, zero and empty text count as false
	OpAnd          // any number of Args
	OpOr           // any number of Args
	OpEqual
	OpNotEqual
	OpLess
	OpLessOrEqual
	OpGreater
	OpGreaterOrEqual
	OpAdd
	OpSubtract
	OpMultiply
	OpDivide
	OpRemainder
	OpMin
	OpMax
	OpAbs
	OpFloor
	OpContains // whether text Args[0] contains text Args[1]
	OpInUnit   // the temperature Args[0] as a bare number of the unit Value.Unit
	OpIf       // Args[1] if Args[0], else Args[2]
)

// Mirrored returns the comparison that says the same with its sides exchanged.
// Any other operation is returned as it is.
func (op Op) Mirrored() Op {
	switch op {
	case OpLess:
		return OpGreater
	case OpLessOrEqual:
		return OpGreaterOrEqual
	case OpGreater:
		return OpLess
	case OpGreaterOrEqual:
		return OpLessOrEqual
	}
	return op
}

// Expr is a side-effect-free expression over the state of the home. Nodes are
// immutable and may be shared. As a condition, nil is true.
type Expr struct {
	Op     Op
	Args   []*Expr
	Value  Value
	Ref    Ref
	Name   string
	Source Position // set on OpUnknown
}

// Const returns a constant.
func Const(v Value) *Expr { return &Expr{Op: OpConst, Value: v} }

// StateOf returns the current value of a point.
func StateOf(ref Ref) *Expr { return &Expr{Op: OpState, Ref: ref} }

// Unknown stands for source text whose value cannot be worked out.
func Unknown(what string, at Position) *Expr { return &Expr{Op: OpUnknown, Name: what, Source: at} }

// Apply returns op over args, as written.
func Apply(op Op, args ...*Expr) *Expr { return &Expr{Op: op, Args: args} }

// And returns the conjunction of the conditions, folding constants; nil when
// it is always true.
func And(conditions ...*Expr) *Expr { return join(OpAnd, true, conditions) }

// Or returns the disjunction of the conditions, folding constants; nil when
// it is always true.
func Or(conditions ...*Expr) *Expr { return join(OpOr, false, conditions) }

// Not returns the negation of a condition, folding constants; nil when it is
// always true.
func Not(condition *Expr) *Expr {
	if truth, ok := condition.Truth(); ok {
		return truthExpr(!truth)
	}
	if condition.Op == OpNot {
		return condition.Args[0]
	}
	return Apply(OpNot, condition)
}

// Truth returns the value of a constant condition; ok is false for any other.
func (e *Expr) Truth() (truth, ok bool) {
	if e == nil {
		return true, true
	}
	if e.Op != OpConst || !e.Value.Known() {
		return false, false
	}
	return e.Value.Number != 0 || e.Value.Text != "", true
}

// Walk calls visit on e and on every node below it.
func (e *Expr) Walk(visit func(*Expr)) {
	if e == nil {
		return
	}
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}

func truthExpr(truth bool) *Expr {
	if truth {
		return nil
	}
	return Const(Bool(false))
}

func join(op Op, neutral bool, conditions []*Expr) *Expr {
	var args []*Expr
	for _, c := range conditions {
		switch truth, constant := c.Truth(); {
		case constant && truth != neutral:
			return truthExpr(truth)
		case constant:
		case c.Op == op:
			args = append(args, c.Args...)
		default:
			args = append(args, c)
		}
	}
	switch len(args) {
	case 0:
		return truthExpr(neutral)
	case 1:
		return args[0]
	}
	return Apply(op, args...)
}
