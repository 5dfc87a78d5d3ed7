package flow_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/iotseer/iotseer/model"
)

// machine is the state of a generated rule that is run directly.
type machine struct {
	values map[string]float64 // of items and variables
	sent   []float64
}

// code is a piece of a rule, with what it does when run. A statement gives 1 if it returns.
type code struct {
	text string
	run  func(*machine) float64
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

type generator struct{ *rapid.T }

func (g generator) below(n int) int { return rapid.IntRange(0, n-1).Draw(g.T, "") }

func (g generator) number(depth int) code {
	switch kind := g.below(3 + 3*min(depth, 1)); kind {
	case 0:
		n := float64(g.below(3))
		return code{fmt.Sprint(n), func(*machine) float64 { return n }}
	case 1, 2:
		name := []string{"A.state", "B.state", "C.state", "x", "y", "kept"}[g.below(6)]
		return code{name, func(m *machine) float64 { return m.values[strings.TrimSuffix(name, ".state")] }}
	case 3, 4:
		a, b, sign := g.number(depth-1), g.number(depth-1), float64(7-2*kind)
		return code{"(" + a.text + []string{" + ", " - "}[kind-3] + b.text + ")", func(m *machine) float64 { return a.run(m) + sign*b.run(m) }}
	}
	c, a, b := g.condition(depth-1), g.number(depth-1), g.number(depth-1)
	return code{fmt.Sprintf("[| if (%s) return %s; %s ].apply", c.text, a.text, b.text), either(c, a, b)}
}

func either(condition, then, otherwise code) func(*machine) float64 {
	return func(m *machine) float64 {
		if condition.run(m) != 0 {
			return then.run(m)
		}
		return otherwise.run(m)
	}
}

func (g generator) condition(depth int) code {
	kind := g.below(4 + 3*min(depth, 1))
	if kind < 4 {
		a, b := g.number(depth), g.number(0)
		return code{a.text + []string{" == ", " != ", " < ", " >= "}[kind] + b.text, func(m *machine) float64 {
			x, y := a.run(m), b.run(m)
			return truth([]bool{x == y, x != y, x < y, x >= y}[kind])
		}}
	}
	a, b := g.condition(depth-1), g.condition(depth-1)
	return code{fmt.Sprintf([]string{"(%s && %s)", "(%s || %s)", "!(%s || %s)"}[kind-4], a.text, b.text), func(m *machine) float64 {
		x, y := a.run(m), b.run(m)
		return []float64{min(x, y), max(x, y), 1 - max(x, y)}[kind-4]
	}}
}

func (g generator) block(depth int) code {
	var parts []code
	var text strings.Builder
	for range 1 + g.below(4) {
		parts = append(parts, g.statement(depth))
		text.WriteString(parts[len(parts)-1].text + ";\n")
	}
	return code{"{\n" + text.String() + "}", func(m *machine) float64 {
		return truth(slices.ContainsFunc(parts, func(c code) bool { return c.run(m) != 0 }))
	}}
}

func (g generator) statement(depth int) code {
	switch g.below(5 + 5*min(depth, 1)) {
	case 0, 1:
		v := g.number(1)
		return code{"Out.sendCommand(" + v.text + ")", func(m *machine) float64 { m.sent = append(m.sent, v.run(m)); return 0 }}
	case 2, 3:
		name, v := []string{"x", "y", "kept"}[g.below(3)], g.number(1)
		return code{name + " = " + v.text, func(m *machine) float64 { m.values[name] = v.run(m); return 0 }}
	case 4:
		c := g.condition(1)
		return code{"if (" + c.text + ") return", c.run}
	case 5:
		body := g.block(depth - 1)
		return code{"for (i : 1..2) " + body.text, func(m *machine) float64 {
			return truth(slices.ContainsFunc([]code{body, body}, func(c code) bool { return c.run(m) != 0 }))
		}}
	case 6:
		subject, a, b, c := g.number(0), g.block(depth-1), g.block(depth-1), g.block(depth-1)
		return code{fmt.Sprintf("switch %s { case 0: %s case 1: %s default: %s }", subject.text, a.text, b.text, c.text), func(m *machine) float64 {
			if arm, ok := map[float64]code{0: a, 1: b}[subject.run(m)]; ok {
				return arm.run(m)
			}
			return c.run(m)
		}}
	case 7:
		body, last := g.block(depth-1), g.block(0)
		return code{"try " + body.text + " finally " + last.text, func(m *machine) float64 { return max(body.run(m), last.run(m)) }}
	}
	c, a, b := g.condition(1), g.block(depth-1), g.block(depth-1)
	return code{"if (" + c.text + ") " + a.text + " else " + b.text, either(c, a, b)}
}

func evaluate(e *model.Expr, values map[string]float64) float64 {
	if e == nil {
		return 1
	}
	args := make([]float64, len(e.Args), len(e.Args)+3)
	for i, arg := range e.Args {
		args[i] = evaluate(arg, values)
	}
	a, b, c := args[:3][0], args[:3][1], args[:3][2]
	switch e.Op {
	case model.OpConst:
		return e.Value.Number
	case model.OpState, model.OpVariable:
		return values[e.Ref.Device+model.ShortName(e.Name)]
	case model.OpAnd:
		return slices.Min(args)
	case model.OpOr:
		return slices.Max(args)
	case model.OpIf:
		return a*b + (1-a)*c
	case model.OpAdd:
		return a + b
	case model.OpSubtract:
		return a - b
	case model.OpMultiply:
		return a * b
	}
	holds, known := map[model.Op]bool{
		model.OpNot: a == 0, model.OpEqual: a == b, model.OpNotEqual: a != b,
		model.OpLess: a < b, model.OpLessOrEqual: a <= b, model.OpGreater: a > b, model.OpGreaterOrEqual: a >= b,
	}[e.Op]
	if !known {
		panic("unexpected " + e.String())
	}
	return truth(holds)
}

// TestAnalysisAgreesWithRunningTheRule runs random rules directly, on each of 81
// states, and compares what they send and keep with what their commands say.
func TestAnalysisAgreesWithRunningTheRule(t *testing.T) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == seed.DefValue {
		if err := seed.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		body := generator{t}.block(2)
		source := inRule("var kept = 0", "var x = 0 var y = 1;\n"+body.text) + "\nrule \"s\" when Item T changed then Out.sendCommand(kept) kept = 0 end"
		app := analyse(t, source)[0]
		if len(app.Unread) > 0 {
			t.Skip("past a limit")
		}
		for n := range 81 {
			before := map[string]float64{"A": float64(n % 3), "B": float64(n / 3 % 3), "C": float64(n / 9 % 3), "kept": float64(n / 27), "y": 1}
			want := machine{values: maps.Clone(before)}
			body.run(&want)
			var sent []float64
			kept := before["kept"]
			for _, c := range app.Rules[0].Commands {
				switch {
				case evaluate(c.Guard, before) == 0:
				case c.Kind == model.Assign:
					kept = evaluate(c.Value, before)
				default:
					sent = append(sent, evaluate(c.Value, before))
				}
			}
			if !slices.Equal(sent, want.sent) || kept != want.values["kept"] {
				t.Fatalf("from %v it sends %v and keeps %v, but the analysis says %v and %v\n%s\n%q", before, want.sent, want.values["kept"], sent, kept, source, lines(app))
			}
		}
	})
}
