package policy

import (
	"math"
	"slices"
)

// slackS absorbs rounding in times, so that a sample at 0.1 + 0.2 s lies in a
// window that ends at 0.3 s.
const slackS = 1e-9

// rank is a float64 recoded as an integer of the same order. Robustness needs
// only minima, maxima and negation, which are much quicker on integers: the
// negation of rank r is ^r.
type rank int64

const (
	top    rank = 0x7FF << 52 // +Inf
	bottom      = ^top        // −Inf
)

func rankOf(x float64) rank { return rank(flipNegative(int64(math.Float64bits(x)))) }

func (r rank) float() float64 { return math.Float64frombits(uint64(flipNegative(int64(r)))) }

// flipNegative inverts the magnitude of a negative float's bits; it is its own inverse.
func flipNegative(bits int64) int64 { return bits ^ bits>>63&math.MaxInt64 }

// Monitor computes a formula's robustness in time linear in the trace, whatever
// its windows. It reuses its buffers, so each goroutine needs its own.
type Monitor struct {
	root    *node
	timesS  []float64
	margins [][]float64
	// levels holds one buffer for each operand that is waiting for its sibling.
	levels  [][]rank
	spans   []span
	outward []rank
}

// span is the samples from index from up to, but not including, index to.
type span struct{ from, to int32 }

// NewMonitor returns a monitor of the formula.
func (f *Formula) NewMonitor() *Monitor { return &Monitor{root: f.root} }

// Robustness returns the formula's robustness at the first sample, or +Inf if
// there is none. Times must not decrease; of samples at the same time, each
// sees only those after it. margins[i] holds, for each sample, the signed
// margin of atom i of [Formula.Atoms], never NaN; it is not changed.
func (m *Monitor) Robustness(timesS []float64, margins [][]float64) float64 {
	if len(timesS) == 0 {
		return math.Inf(1)
	}
	m.timesS, m.margins = timesS, margins
	m.spans, m.outward = resize(m.spans, len(timesS)), resize(m.outward, len(timesS))
	if robustness := m.evaluate(m.root, 0)[0].float(); robustness != 0 {
		return robustness
	}
	return 0 // never −0
}

func resize[T any](buffer []T, n int) []T { return slices.Grow(buffer[:0], n)[:n] }

func (m *Monitor) buffer(level int) []rank {
	for len(m.levels) <= level {
		m.levels = append(m.levels, nil)
	}
	m.levels[level] = resize(m.levels[level], len(m.timesS))
	return m.levels[level]
}

// evaluate returns n's robustness at every sample, in the buffer of that level.
// It overwrites the buffers of higher levels.
func (m *Monitor) evaluate(n *node, level int) []rank {
	if n.left == nil {
		return m.leaf(n, m.buffer(level))
	}
	values := m.evaluate(n.left, level)
	switch n.op {
	case opNot:
		for i, r := range values {
			values[i] = ^r
		}
	case opNext:
		copy(values, values[1:])
		values[len(values)-1] = bottom
	case opAlways:
		m.extreme(values, n.window, least)
	case opEventually:
		m.extreme(values, n.window, greatest)
	case opUntil:
		m.until(values, m.evaluate(n.right, level+1), m.buffer(level+2), n.window)
	default:
		connect(n.op, values, m.evaluate(n.right, level+1))
	}
	return values
}

func (m *Monitor) leaf(n *node, out []rank) []rank {
	if n.op == opTrue {
		for i := range out {
			out[i] = top
		}
		return out
	}
	for i, margin := range m.margins[n.atom][:len(out)] {
		out[i] = rankOf(margin)
	}
	return out
}

// connect leaves its result in left.
func connect(op operator, left, right []rank) {
	right = right[:len(left)]
	switch op {
	case opAnd:
		for i, r := range left {
			left[i] = min(r, right[i])
		}
	case opOr:
		for i, r := range left {
			left[i] = max(r, right[i])
		}
	default:
		for i, r := range left {
			left[i] = max(^r, right[i])
		}
	}
}

// Masks that turn a minimum into either extreme: max(x) = −min(−x).
const (
	least    rank = 0
	greatest rank = ^0
)

// extreme replaces each value with the least or greatest in its window.
func (m *Monitor) extreme(values []rank, w window, mask rank) {
	if w != forever() {
		m.findSpans(w)
		m.slide(values, mask)
		return
	}
	low := top
	for i := len(values) - 1; i >= 0; i-- {
		low = min(low, values[i]^mask)
		values[i] = low ^ mask
	}
}

// findSpans sets m.spans to the samples in each sample's window.
func (m *Monitor) findSpans(w window) {
	timesS, spans := m.timesS, m.spans[:len(m.timesS)]
	slack := max(slackS, math.Abs(timesS[len(timesS)-1])*0x1p-50) // large times round more coarsely
	opensS, closesS := w.fromS-slack, w.toS+slack
	from, to := 0, 0
	for i, now := range timesS {
		if opensS <= 0 {
			from = i
		} else {
			from = skipBefore(timesS, from+fewBefore(timesS[from:], now+opensS), now+opensS)
		}
		to = skipBefore(timesS, to+fewBefore(timesS[to:], now+closesS), now+closesS)
		spans[i] = span{int32(from), int32(to)}
	}
}

// fewBefore counts how many of the first two times are at or before limitS.
// It compiles without branches, where uneven sampling would make a loop
// mispredict at most samples.
func fewBefore(timesS []float64, limitS float64) int {
	var first, second int
	if len(timesS) >= 2 {
		if timesS[0] <= limitS {
			first = 1
		}
		if timesS[1] <= limitS {
			second = 1
		}
	}
	return first + second
}

// skipBefore returns the first index, from i on, whose time is past limitS.
func skipBefore(timesS []float64, i int, limitS float64) int {
	for i < len(timesS) && timesS[i] <= limitS {
		i++
	}
	return i
}

// slide replaces each value with the extreme over its span in m.spans. The
// spans only move forward, and none starts before its own sample.
//
// This is van Herk's method for spans of uneven length. The end of a span is
// taken as a pivot, and running minima are stored outward from it both ways.
// Each span that holds the pivot is then the lesser of those at its two ends.
// Each sample is read at most twice.
func (m *Monitor) slide(values []rank, mask rank) {
	spans, outward := m.spans, m.outward
	for i := 0; i < len(spans); {
		start, pivot := spans[i].from, spans[i].to
		if start >= pivot {
			values[i] = top ^ mask
			i++
			continue
		}
		end := i + 1
		for end < len(spans) && spans[end].from < pivot {
			end++
		}
		for j, low := pivot-1, top; j >= start; j-- {
			low = min(low, values[j]^mask)
			outward[j] = low
		}
		for j, low, last := pivot, top, spans[end-1].to; j < last; j++ {
			low = min(low, values[j]^mask)
			outward[j] = low
		}
		for ; i < end; i++ {
			values[i] = min(outward[spans[i].from], outward[spans[i].to-1]) ^ mask
		}
	}
}

// until leaves p until q in p. Within a window, that holds exactly when p holds
// up to the window, q holds somewhere in it, and the unbounded until holds at
// the window's first sample.
func (m *Monitor) until(p, q, unbounded []rank, w window) {
	later := bottom
	for i := len(p) - 1; i >= 0; i-- {
		later = max(q[i], min(p[i], later))
		unbounded[i] = later
	}
	if w == forever() {
		copy(p, unbounded)
		return
	}
	m.findSpans(w)
	m.slide(q, greatest)
	if w.fromS == 0 {
		copy(p, unbounded)
	} else {
		for i, s := range m.spans {
			if s.from < s.to {
				q[i] = min(q[i], unbounded[s.from])
			}
			m.spans[i] = span{int32(i), s.from}
		}
		m.slide(p, least)
	}
	connect(opAnd, p, q)
}
