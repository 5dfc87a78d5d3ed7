package policy

import (
	"math"
	"slices"
)

type operator uint8

const (
	opAtom operator = iota
	opTrue
	opNot
	opAnd
	opOr
	opImplies
	opNext
	opAlways
	opEventually
	opUntil
)

// window is a closed interval of seconds after a sample.
type window struct{ fromS, toS float64 }

func forever() window { return window{0, math.Inf(1)} }

func (w window) endless() bool { return math.IsInf(w.toS, 1) }

// node is an operator over its operands. Nodes are immutable.
type node struct {
	op          operator
	left, right *node // a unary operator has only left
	window      window
	atom        int // index in Formula.atoms
}

// Formula is a parsed formula. It is immutable, and safe for concurrent use.
type Formula struct {
	root  *node
	atoms []Atom
}

// Atoms returns the distinct atoms, in order of first appearance.
func (f *Formula) Atoms() []Atom { return slices.Clone(f.atoms) }

// LookaheadS returns how far past a sample the formula's deadlines reach: the
// greatest sum of nested finite bounds.
func (f *Formula) LookaheadS() float64 { return f.root.lookaheadS() }

func (n *node) lookaheadS() float64 {
	if n == nil {
		return 0
	}
	own := n.window.toS
	if n.window.endless() {
		own = n.window.fromS
	}
	return own + max(n.left.lookaheadS(), n.right.lookaheadS())
}

// BoundsS returns the distinct bounds that are neither zero nor infinite, in
// rising order. A trace needs a sample that long after each change for a
// deadline to be seen to pass.
func (f *Formula) BoundsS() []float64 {
	bounds := f.root.appendBoundsS(nil)
	slices.Sort(bounds)
	return slices.Compact(bounds)
}

func (n *node) appendBoundsS(bounds []float64) []float64 {
	if n == nil {
		return bounds
	}
	if n.window.fromS > 0 {
		bounds = append(bounds, n.window.fromS)
	}
	if n.window.toS > 0 && !n.window.endless() {
		bounds = append(bounds, n.window.toS)
	}
	return n.right.appendBoundsS(n.left.appendBoundsS(bounds))
}

// Within returns the formula with each outermost unbounded always ending at
// seconds, so that a deadline is not failed merely because the trace ends
// before it. The atoms are the same.
func (f *Formula) Within(seconds float64) *Formula {
	return &Formula{root: f.root.within(seconds), atoms: f.atoms}
}

func (n *node) within(seconds float64) *node {
	bounded := *n
	switch {
	case n.op == opAlways && n.window.endless():
		bounded.window.toS = seconds
	case n.op == opAnd || n.op == opOr:
		bounded.left, bounded.right = n.left.within(seconds), n.right.within(seconds)
	case n.op == opImplies:
		bounded.right = n.right.within(seconds)
	}
	return &bounded
}
