package falsify

import (
	"slices"
	"sync"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/catalogue"
	"github.com/iotseer/iotseer/model/sim"
	"github.com/iotseer/iotseer/policy"
)

// clash is two states that a policy forbids together: an app brings about the
// first while the second holds.
type clash struct {
	policy        policy.Policy
	made, holding kindState
}

type kindState struct {
	kind  string
	state model.State
}

// clashes reads them off the built-in formulas that have no time limit, by
// trying each pair of atoms as the only true ones.
var clashes = sync.OnceValue(func() []clash {
	var all []clash
	for _, p := range policy.Builtins() {
		if p.WithinS > 0 || p.Severity == "" {
			continue
		}
		formula := builtinFormula(p)
		states := restlessStates(formula)
		for _, a := range states {
			for _, b := range states {
				if a.kind != b.kind && failsWith(formula, a, b) {
					all = append(all, clash{p, a, b})
				}
			}
		}
	}
	return all
})

func builtinFormula(p policy.Policy) *policy.Formula {
	formula, err := policy.Parse(p.Formula)
	if err != nil {
		panic(err) // package policy tests that each one parses
	}
	return formula
}

// restlessStates returns the states, other than those in which devices begin, that a formula is about.
func restlessStates(f *policy.Formula) []kindState {
	var states []kindState
	for _, atom := range f.Atoms() {
		state, _ := atom.State()
		if state == model.Idle {
			state = model.Active
		}
		if s := (kindState{atom.Signal, state}); !slices.Contains(states, s) {
			states = append(states, s)
		}
	}
	return states
}

func failsWith(f *policy.Formula, a, b kindState) bool {
	var margins [][]float64
	for _, atom := range f.Atoms() {
		now := model.Idle
		for _, s := range []kindState{a, b} {
			if s.kind == atom.Signal {
				now = s.state
			}
		}
		named, _ := atom.State()
		margins = append(margins, []float64{atom.Margin(oneIf(now == named))})
	}
	return f.NewMonitor().Robustness([]float64{0}, margins) < 0
}

func oneIf(truth bool) float64 {
	if truth {
		return 1
	}
	return 0
}

func isMode(kind string) bool { return kind == "mode" }

// climate reports whether the clash is heating against cooling. A person who
// runs both has chosen to, so automations must have started both.
func (k clash) climate() bool {
	return k.made.kind == "heater" && k.holding.kind == "ac" || k.made.kind == "ac" && k.holding.kind == "heater"
}

// severity is that of the riskier device, up to the policy's own.
func (k clash) severity() model.Severity {
	severity := model.Low
	for _, s := range []kindState{k.made, k.holding} {
		if kind, _ := catalogue.Lookup(s.kind); !isMode(s.kind) {
			severity = worse(severity, kind.Active.Risk)
		}
	}
	if severity.Rank() > k.policy.Severity.Rank() {
		return k.policy.Severity
	}
	return severity
}

// partners returns the devices that can clash with d. Two appliances do so only in one room.
func (c *census) partners(k clash, d *sim.Device) []*sim.Device {
	return slices.DeleteFunc(slices.Clone(c.kinds[k.holding.kind]), func(other *sim.Device) bool {
		near := isMode(d.Kind) || isMode(other.Kind) || d.Room == other.Room || d.Room == "" || other.Room == "" || d.Roams || other.Roams
		return !near || !other.Can(k.holding.state)
	})
}

// clashGoals returns the goal, once with each device that may clash with its target.
func (c *census) clashGoals(k clash, g goal) []goal {
	const mostPartners = 4
	physical := g.start == throughAir
	if isMode(k.made.kind) && !physical || k.climate() && (!physical || g.sensor().Channel != model.Temperature) {
		return nil // changing the mode with a lamp on is what people do
	}
	if !physical && k.severity() != model.High && isRequest(g.entry(), g.entry().Cell) && len(leaders(g.entry())) == 0 {
		return nil // someone asked for it
	}
	var goals []goal
	first := &facts{}
	if physical {
		first = c.airFacts(g.route, c.reaches[g.sensor()], nil)
	}
	for _, other := range c.partners(k, g.harm().Cell.Device) {
		g.premises, g.premisesByApp, g.severity = []Stance{{other, k.holding.state}}, k.climate(), k.severity()
		if !physical && g.harm().Regulates() {
			g.severity = model.Low // the radiator was following some setpoint anyway
		}
		switch {
		case len(goals) >= mostPartners || !c.passable(g.route, first, g.premises):
		case k.climate() && len(other.Writers()) == 0:
			c.applies(k.policy.ID).Open = true // no finding, but no proof either
		default:
			goals = append(goals, g)
		}
	}
	return goals
}

// clashQuests lists the quests of the policies that forbid two states together.
func (c *census) clashQuests() []*quest {
	list := c.newList()
	for _, k := range clashes() {
		for _, d := range c.kinds[k.made.kind] {
			if !d.Can(k.made.state) || !slices.ContainsFunc(c.kinds[k.holding.kind], func(o *sim.Device) bool { return o.Can(k.holding.state) }) {
				continue
			}
			c.applies(k.policy.ID)
			for _, t := range movers(d, k.made.state) {
				for _, way := range c.interactions(t) {
					for _, g := range c.clashGoals(k, way) {
						list.add(g, d, k.policy.ID, d.Name, g.breaker().Name)
					}
				}
			}
		}
	}
	return list.done()
}

// clashSequels lists the quests that ask whether a G finding also brings about a clash.
func (c *census) clashSequels(q *quest) []*quest {
	list := c.newList()
	for _, way := range q.goals {
		for _, k := range clashes() {
			if way.state == k.made.state && way.harm().Cell.Device.Kind == k.made.kind {
				for _, g := range c.clashGoals(k, way) {
					list.add(g, nil, k.policy.ID, q.key)
				}
			}
		}
	}
	return list.done()
}

// movers returns the commands that may put a device in a state.
func movers(d *sim.Device, state model.State) []target {
	var targets []target
	for _, w := range d.Writers() {
		if t := (target{w, state}); slices.Contains(targetsOf(w), t) {
			targets = append(targets, t)
		}
	}
	return targets
}
