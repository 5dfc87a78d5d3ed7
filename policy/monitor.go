package policy

import (
	"math"
	"slices"
)

// slackS absorbs rounding in times, so that a sample at 0.1 + 0.2 s lies in a
// window that ends at 0.3 s.
const slackS = 1e-9

// Monitor computes a formula's robustness in time linear in the trace, whatever
// its windows. It reuses its buffers, so each goroutine needs its own.
type Monitor struct {
	root    *node
	timesS  []float64
	margins [][]float64
	// levels holds one buffer for each operand that is waiting for its sibling.
	levels [][]float64
	spans  []span
	suffix []float64
}

// span is the samples from index from up to, but not including, index to.
type span struct{ from, to int32 }

// NewMonitor returns a monitor of the formula.
func (f *Formula) NewMonitor() *Monitor { return &Monitor{root: f.root} }

// Robustness returns the formula's robustness at the first sample, or +Inf if
// there is none. Times must not decrease; of samples at the same time, each
// sees only those after it. margins[i] holds, for each sample, the signed
// margin of atom i of [Formula.Atoms]; it is not changed.
func (m *Monitor) Robustness(timesS []float64, margins [][]float64) float64 {
	if len(timesS) == 0 {
		return math.Inf(1)
	}
	m.timesS, m.margins = timesS, margins
	m.spans, m.suffix = resize(m.spans, len(timesS)), resize(m.suffix, len(timesS))
	return m.evaluate(m.root, 0)[0] + 0 // adding zero turns −0 into 0
}

func resize[T any](buffer []T, n int) []T { return slices.Grow(buffer[:0], n)[:n] }

func (m *Monitor) buffer(level int) []float64 {
	for len(m.levels) <= level {
		m.levels = append(m.levels, nil)
	}
	m.levels[level] = resize(m.levels[level], len(m.timesS))
	return m.levels[level]
}

// evaluate returns n's robustness at every sample. It overwrites the buffers
// from level on, and its result is either that level's buffer or a margin.
func (m *Monitor) evaluate(n *node, level int) []float64 {
	if n.op == opAtom {
		return m.margins[n.atom][:len(m.timesS)]
	}
	out := m.buffer(level)
	if n.op == opTrue {
		for i := range out {
			out[i] = math.Inf(1)
		}
		return out
	}
	left := m.evaluate(n.left, level)
	switch n.op {
	case opNot:
		for i, x := range left {
			out[i] = -x
		}
	case opNext:
		copy(out, left[1:])
		out[len(out)-1] = math.Inf(-1)
	case opAlways:
		m.extreme(out, left, n.window, least)
	case opEventually:
		m.extreme(out, left, n.window, greatest)
	case opUntil:
		m.until(out, left, m.evaluate(n.right, level+1), n.window, level+2)
	default:
		connect(n.op, out, left, m.evaluate(n.right, level+1))
	}
	return out
}

func connect(op operator, out, left, right []float64) {
	left, right = left[:len(out)], right[:len(out)]
	switch op {
	case opAnd:
		for i := range out {
			out[i] = min(left[i], right[i])
		}
	case opOr:
		for i := range out {
			out[i] = max(left[i], right[i])
		}
	default:
		for i := range out {
			out[i] = -min(left[i], -right[i])
		}
	}
}

// Signs that turn a minimum into either extreme: max(x) = −min(−x).
const (
	least    = 1.0
	greatest = -1.0
)

// extreme sets out[i] to the least or greatest of in over sample i's window.
// out may be in.
func (m *Monitor) extreme(out, in []float64, w window, sign float64) {
	if w != forever() {
		m.findSpans(w)
		m.slide(out, in, sign)
		return
	}
	low := math.Inf(1)
	for i := len(in) - 1; i >= 0; i-- {
		if x := sign * in[i]; x < low {
			low = x
		}
		out[i] = sign * low
	}
}

// findSpans sets m.spans to the samples in each sample's window.
func (m *Monitor) findSpans(w window) {
	timesS, spans := m.timesS, m.spans[:len(m.timesS)]
	opensS, closesS := w.fromS-slackS, w.toS+slackS
	from, to := 0, 0
	for i, now := range timesS {
		from = max(from, i)
		for from < len(timesS) && timesS[from]-now < opensS {
			from++
		}
		to = max(to, from)
		for to < len(timesS) && timesS[to]-now <= closesS {
			to++
		}
		spans[i] = span{int32(from), int32(to)}
	}
}

// slide sets out[i] to the extreme of in over m.spans[i]; the spans only move
// forward, and none starts before its own sample, so out may be in.
//
// A span is split at a pivot. Minima from each sample up to the pivot are
// stored, and the minimum after it is kept running; when a span's start passes
// the pivot, the pivot jumps to the span's end. Each sample is so read at most
// twice, with fewer unpredictable branches than a monotonic queue takes.
func (m *Monitor) slide(out, in []float64, sign float64) {
	suffix := m.suffix
	var pivot, seen int32
	running := math.Inf(1)
	for i, s := range m.spans {
		if s.from == s.to {
			out[i] = sign * math.Inf(1)
			continue
		}
		if s.from >= pivot {
			low := math.Inf(1)
			for j := s.to - 1; j >= s.from; j-- {
				low = min(low, sign*in[j])
				suffix[j] = low
			}
			pivot, seen, running = s.to, s.to, math.Inf(1)
		}
		for ; seen < s.to; seen++ {
			running = min(running, sign*in[seen])
		}
		out[i] = sign * min(suffix[s.from], running)
	}
}

// until uses the identity that p until q holds within a window exactly when p
// holds up to the window, q holds somewhere in it, and the unbounded until
// holds at its first sample. out may be p.
func (m *Monitor) until(out, p, q []float64, w window, level int) {
	if w == forever() {
		unboundedUntil(out, p, q)
		return
	}
	unbounded, inWindow := m.buffer(level), m.buffer(level+1)
	unboundedUntil(unbounded, p, q)
	m.findSpans(w)
	m.slide(inWindow, q, greatest)
	for i, s := range m.spans {
		if s.from < s.to {
			inWindow[i] = min(inWindow[i], unbounded[s.from])
		}
		m.spans[i] = span{int32(i), s.from}
	}
	m.slide(out, p, least)
	connect(opAnd, out, out, inWindow)
}

func unboundedUntil(out, p, q []float64) {
	later := math.Inf(-1)
	for i := len(out) - 1; i >= 0; i-- {
		later = max(q[i], min(p[i], later))
		out[i] = later
	}
}
