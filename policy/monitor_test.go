package policy

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func mustParse(t testing.TB, text string) *Formula {
	t.Helper()
	f, err := Parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return f
}

func marginsOf(f *Formula, signals map[string][]float64) [][]float64 {
	var margins [][]float64
	for _, atom := range f.Atoms() {
		var column []float64
		for _, x := range signals[atom.Signal] {
			column = append(column, atom.Margin(x))
		}
		margins = append(margins, column)
	}
	return margins
}

// The expected values were computed by S-TaLiRo's dp_taliro.
func TestMonitorAgreesWithSTaLiRo(t *testing.T) {
	data, err := os.ReadFile("testdata/mtl-cases.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	cases := 0
	for line := range strings.Lines(string(data)) {
		var c struct {
			Formula    string
			Time       []float64
			Signals    map[string][]float64
			Robustness json.RawMessage
		}
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		want, err := strconv.ParseFloat(strings.Trim(string(c.Robustness), `"`), 64)
		if err != nil {
			t.Fatal(err)
		}
		f := mustParse(t, c.Formula)
		if got := f.NewMonitor().Robustness(c.Time, marginsOf(f, c.Signals)); got != want {
			t.Errorf("%s: got %v, want %v", c.Formula, got, want)
		}
		cases++
	}
	if cases != 280 {
		t.Errorf("read %d cases, want 280", cases)
	}
}

// direct evaluates the definition of robustness at sample i.
func direct(n *node, timesS []float64, margins [][]float64, i int) float64 {
	at := func(n *node, j int) float64 { return direct(n, timesS, margins, j) }
	switch n.op {
	case opAtom:
		return margins[n.atom][i]
	case opTrue:
		return math.Inf(1)
	case opNot:
		return -at(n.left, i)
	case opAnd:
		return min(at(n.left, i), at(n.right, i))
	case opOr:
		return max(at(n.left, i), at(n.right, i))
	case opImplies:
		return max(-at(n.left, i), at(n.right, i))
	case opNext:
		if i+1 == len(timesS) {
			return math.Inf(-1)
		}
		return at(n.left, i+1)
	}
	lowest, highest, before := math.Inf(1), math.Inf(-1), math.Inf(1)
	for j := i; j < len(timesS); j++ {
		x := at(n.left, j)
		if gap := timesS[j] - timesS[i]; gap >= n.window.fromS && gap <= n.window.toS {
			if n.op == opUntil {
				highest = max(highest, min(before, at(n.right, j)))
			} else {
				lowest, highest = min(lowest, x), max(highest, x)
			}
		}
		before = min(before, x)
	}
	if n.op == opAlways {
		return lowest
	}
	return highest
}

func drawFormula(t *rapid.T, depth int) string {
	if depth == 0 {
		return rapid.SampledFrom([]string{"a > 0", "b <= 1", "c >= -2", "a == 1", "true"}).Draw(t, "atom")
	}
	op := rapid.SampledFrom([]string{"until", "always", "eventually", "not", "next", "and", "or", "->"}).Draw(t, "operator")
	bounds := ""
	if slices.Contains([]string{"until", "always", "eventually"}, op) {
		bounds = rapid.SampledFrom([]string{"[0,3]", "[1,4]", "", "[0,0]", "[2,2]", "[3,12]", "[2,inf]"}).Draw(t, "bounds")
	}
	text := op + bounds + " (" + drawFormula(t, depth-1) + ")"
	if slices.Contains([]string{"until", "and", "or", "->"}, op) {
		text = "(" + drawFormula(t, rapid.IntRange(0, depth-1).Draw(t, "depth")) + ") " + text
	}
	return text
}

func TestMonitorAgreesWithTheDefinition(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000"} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			if err := flag.Set(name, value); err != nil {
				t.Fatal(err)
			}
		}
	}
	rapid.Check(t, func(rt *rapid.T) {
		f := mustParse(t, drawFormula(rt, rapid.IntRange(1, 3).Draw(rt, "depth")))
		var timesS []float64
		signals, now := map[string][]float64{}, 0
		for range rapid.IntRange(1, 16).Draw(rt, "samples") {
			now += rapid.IntRange(0, 4).Draw(rt, "gap")
			timesS = append(timesS, float64(now))
			for _, name := range []string{"a", "b", "c"} {
				signals[name] = append(signals[name], float64(rapid.IntRange(-5, 5).Draw(rt, name)))
			}
		}
		monitor, margins, pristine := f.NewMonitor(), marginsOf(f, signals), marginsOf(f, signals)
		for i := range timesS {
			if got, want := monitor.Robustness(timesS[i:], margins), direct(f.root, timesS, pristine, i); got != want {
				rt.Fatalf("from sample %d: got %v, want %v", i, got, want)
			}
			for atom := range margins {
				margins[atom] = margins[atom][1:]
			}
		}
	})
}

func TestWindowsAllowForRounding(t *testing.T) {
	monitor := mustParse(t, "eventually[300ms,300ms] a").NewMonitor()
	if got := monitor.Robustness([]float64{0.1, 0.4}, [][]float64{{-1, 1}}); got != 1 {
		t.Errorf("got %v, want the sample 0.3 s after the first to count", got)
	}
}

func TestWithinSparesADeadlineThatTheTraceCutsShort(t *testing.T) {
	f := mustParse(t, "always (smoke -> eventually[0s,10s] alarm)")
	timesS, margins := []float64{0, 50, 55}, [][]float64{{-1, -1, 1}, {-1, -1, -1}}
	if got := f.Within(50).NewMonitor().Robustness(timesS, margins); got != 1 {
		t.Errorf("within 50 s: got %v, want 1", got)
	}
	if got := f.NewMonitor().Robustness(timesS, margins); got != -1 {
		t.Errorf("unbounded: got %v, want -1", got)
	}
}

// noise returns samples about a second apart, with margins drawn at random.
func noise(samples int) (timesS []float64, margins [][]float64) {
	random := rand.New(rand.NewPCG(1, 2))
	margins = make([][]float64, 2)
	for i := range samples {
		timesS = append(timesS, float64(i)+random.Float64()/2)
		for atom := range margins {
			margins[atom] = append(margins[atom], random.NormFloat64())
		}
	}
	return timesS, margins
}

func TestWarmMonitorDoesNotAllocate(t *testing.T) {
	monitor := mustParse(t, "always (a -> (not b until[1s,9s] next eventually[0s,5s] a) and true)").NewMonitor()
	timesS, margins := noise(200)
	if n := testing.AllocsPerRun(10, func() { monitor.Robustness(timesS, margins) }); n != 0 {
		t.Errorf("got %v allocations a run, want none", n)
	}
}

func BenchmarkMonitor(b *testing.B) {
	timesS, margins := noise(20_000)
	for _, c := range []struct {
		name, formula string
		operators     int
	}{
		{"always", "always[0s,%ds] a", 1},
		{"until", "a until[0s,%ds] b", 1},
		{"late-until", "a until[1s,%ds] b", 1},
		{"response", "always (a -> eventually[0s,%ds] b)", 3},
	} {
		for _, windowS := range []int{10, 1000} {
			b.Run(fmt.Sprintf("%s/%ds", c.name, windowS), func(b *testing.B) {
				monitor := mustParse(b, fmt.Sprintf(c.formula, windowS)).NewMonitor()
				monitor.Robustness(timesS, margins)
				b.ReportAllocs()
				for b.Loop() {
					monitor.Robustness(timesS, margins)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(timesS)*c.operators), "ns/sample/operator")
			})
		}
	}
}
