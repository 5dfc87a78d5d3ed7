package falsify

import (
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
	"github.com/iotseer/iotseer/policy"
)

const (
	loopPolicy = "DC3"
	// largeLoop is the number of rules past which all of a loop's items make one finding.
	largeLoop = 8
)

// loop is rules that may keep setting each other off, and the command at which to watch them.
type loop struct {
	watched target
	rules   []*sim.Rule
	// windowS is the longest pause between two changes that still counts as
	// flicker: the policy's, plus the wait for a slow sensor's report.
	windowS float64
}

// loopQuests lists the quests of DC3.
func (c *census) loopQuests() []*quest {
	list := c.newList()
	if len(c.net.Rules) > 0 {
		c.applies(loopPolicy)
	}
	builtin, _ := policy.Lookup(loopPolicy)
	for _, rules := range c.cycles() {
		windowS := builtin.WithinS + slowestReportS(rules)
		for _, r := range rules {
			for _, command := range r.Commands {
				if command.Kind > model.Update || r.App.Implicit {
					continue
				}
				l := &loop{watchedTarget(command), rules, windowS}
				for _, g := range c.kicks(l) {
					g.loop, g.severity = l, builtin.Severity
					if len(rules) > largeLoop && !command.Moves() {
						list.add(g, nil, loopPolicy, "", rules[0].App.Name)
					} else {
						list.add(g, command.Cell.Device, loopPolicy, command.Cell.Device.Name, r.App.Name)
					}
				}
			}
		}
	}
	return list.done()
}

// watchedTarget prefers switching on, so that a loop is reported once.
func watchedTarget(c *sim.Command) target {
	targets := targetsOf(c)
	return targets[len(targets)-1]
}

// kicks returns the ways to set a loop going.
func (c *census) kicks(l *loop) []goal {
	watched := l.watched.command
	inLoop := func(w *sim.Command) bool { return slices.Contains(l.rules, w.Rule) }
	var goals []goal
	if refires(watched, l.rules) {
		goals = c.directGoals(l.watched)
	}
	if l.watched.state == "" || l.watched.state == model.Idle {
		return goals
	}
	d := watched.Cell.Device
	undone := d.RunsFor > 0 && !d.Travels && d.RunsFor.Seconds() <= l.windowS
	var felt []goal
	for _, w := range slices.DeleteFunc(d.Writers(), func(w *sim.Command) bool { return !inLoop(w) }) {
		for _, t := range targetsOf(w) {
			ways := c.loopWays(t, l.rules)
			if t == l.watched && len(ways) == 0 {
				return goals
			}
			if t.state != l.watched.state || t == l.watched {
				felt = append(felt, ways...)
				undone = undone || t != l.watched && len(ways) > 0
			}
		}
	}
	if !undone {
		return goals
	}
	return append(felt, goals...)
}

// refires reports whether the command may start a rule of the loop with no device changing its state.
func refires(c *sim.Command, rules []*sim.Rule) bool {
	return slices.ContainsFunc(followers(c), func(t *sim.Trigger) bool {
		return slices.Contains(rules, t.Rule) && !t.Latched() && (!c.Moves() || t.Kind != model.Changed)
	})
}

// loopWays returns the ways to a target from a cell, or from the effect of a device that the rules operate.
func (c *census) loopWays(t target, rules []*sim.Rule) []goal {
	var goals []goal
	for _, r := range routesTo(t.command, map[*sim.Command]bool{}) {
		r = r.ending(t.state)
		for _, g := range c.airGoals(r) {
			g.air.links = slices.DeleteFunc(slices.Clone(g.air.links), func(l *sim.Link) bool {
				return !slices.ContainsFunc(l.Device.Writers(), func(w *sim.Command) bool { return slices.Contains(rules, w.Rule) })
			})
			if len(g.air.links) > 0 && g.air.class <= sim.Alone {
				goals = append(goals, g)
			}
		}
		if r.entry().Cell != nil && !r.entry().Latched() && (len(leaders(r.entry())) > 0 || r.hearsOwnDevice()) && c.passable(r, &facts{}, nil) {
			goals = append(goals, goal{route: r})
		}
	}
	return goals
}

// hearsOwnDevice reports whether any change of a number starts the route, and its own device changes that number.
func (r route) hearsOwnDevice() bool {
	sensor := r.sensor()
	if r.entry().Cell.Role != model.Reading || !sensor.Instant() || r.entry().To.Known() {
		return false
	}
	f := facts{sensor: sensor, event: r.entry().Cell}
	tested := slices.ContainsFunc(r.hops, func(h hop) bool {
		terms := h.conditions()
		return slices.ContainsFunc(terms[:], f.mentions)
	})
	return !tested && slices.ContainsFunc(sensor.Links, func(l *sim.Link) bool { return l.Device == r.harm().Cell.Device })
}

func slowestReportS(rules []*sim.Rule) float64 {
	var slowestS float64
	for _, r := range rules {
		for _, t := range r.Triggers {
			if sensor := t.Cell.Sensor(); sensor != nil && sensor.Instant() {
				slowestS = max(slowestS, sensor.PeriodS+t.Every.Seconds())
			}
		}
	}
	return slowestS
}

// cycles returns each largest set of rules in which every one can set off every other.
func (c *census) cycles() [][]*sim.Rule {
	rules := len(c.net.Rules)
	var edges [][2]int
	edge := func(from, to int) { edges = append(edges, [2]int{from, to}) }
	// Nodes: rules, then devices, then a node after each rule, so that one may follow itself.
	after := rules + len(c.net.Devices)
	for _, r := range c.net.Rules {
		edge(r.Index, after+r.Index)
		for _, command := range r.Commands {
			for _, t := range followers(command) {
				if !t.Latched() {
					edge(after+r.Index, t.Rule.Index)
				}
			}
			if command.Moves() || command.Cell != nil && command.Cell.Role == model.Setpoint {
				edge(r.Index, rules+command.Cell.Device.Index)
			}
		}
	}
	for _, sensor := range c.net.Sensors {
		for _, t := range triggersOn(sensor) {
			edge(rules+sensor.Device.Index, t.Rule.Index)
		}
		for _, link := range sensor.Links {
			edge(rules+link.Device.Index, rules+sensor.Device.Index)
		}
	}
	g := simple.NewDirectedGraph()
	for _, e := range withoutDeadEnds(edges, after+rules) {
		g.SetEdge(simple.Edge{F: simple.Node(e[0]), T: simple.Node(e[1])})
	}
	var cycles [][]*sim.Rule
	for _, component := range topo.TarjanSCC(g) {
		var members []*sim.Rule
		for _, node := range component {
			if id := int(node.ID()); id < rules && len(component) > 1 {
				members = append(members, c.net.Rules[id])
			}
		}
		if len(members) > 0 {
			slices.SortFunc(members, func(a, b *sim.Rule) int { return a.Index - b.Index })
			cycles = append(cycles, members)
		}
	}
	slices.SortFunc(cycles, func(a, b []*sim.Rule) int { return a[0].Index - b[0].Index })
	return cycles
}

// withoutDeadEnds drops edges that plainly lie on no cycle, which in most homes is nearly all.
func withoutDeadEnds(edges [][2]int, nodes int) [][2]int {
	const passes = 8
	for range passes {
		entered, left := make([]bool, nodes), make([]bool, nodes)
		for _, e := range edges {
			left[e[0]], entered[e[1]] = true, true
		}
		edges = slices.DeleteFunc(edges, func(e [2]int) bool { return !entered[e[0]] || !left[e[1]] })
	}
	return edges
}
