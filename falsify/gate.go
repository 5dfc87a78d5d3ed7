package falsify

import (
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
)

// A gate is what a route's conditions ask of a sensor that does not start it.
// A device's effect can open one, so that a schedule does harm, or shut one, so
// that a response never comes. Each is kept as a route of one hop, through a
// rule that only watches the sensor, so that it is bounded and planned like any other.

// gated returns the goal once for each sensor at which devices may make the
// route's conditions come out as wanted.
func (c *census) gated(g goal, want bool) []goal {
	var goals []goal
	for _, h := range g.hops {
		for _, cell := range h.command.Rule.Reads {
			asked := h.asksOf(cell)
			if asked == nil || g.startedBy(cell.Sensor()) {
				continue
			}
			if !want {
				asked = &sim.Term{Op: model.OpNot, Args: []*sim.Term{asked}}
			}
			if tripped := (facts{stances: []Stance{{cell.Device, model.Active}}}); !tripped.allow(asked, true) {
				continue
			}
			watch := h.command.Rule.Watch(cell, asked)
			for _, rising := range []bool{true, false} {
				gate := route{hops: []hop{{trigger: watch, command: watch.Rule.Commands[0]}}, rising: rising}
				if all := c.influences(gate); len(all) > 0 && all[0].class == sim.Intended {
					g.start, g.gate, g.air = pastGate, &gate, all[0]
					goals = append(goals, g)
				}
			}
		}
	}
	return goals
}

// asksOf returns those of the hop's conditions that test a sensor's cell, or nil.
func (h hop) asksOf(cell *sim.Cell) *sim.Term {
	if cell.Sensor() == nil || len(cell.Sensor().Links) == 0 {
		return nil
	}
	f, asked := facts{sensor: cell.Sensor()}, &sim.Term{Op: model.OpAnd}
	var gather func(*sim.Term)
	gather = func(t *sim.Term) {
		switch {
		case !f.mentions(t):
		case t.Op == model.OpAnd:
			for _, arg := range t.Args {
				gather(arg)
			}
		default:
			asked.Args = append(asked.Args, t)
		}
	}
	for _, t := range h.conditions() {
		gather(t)
	}
	if len(asked.Args) == 0 {
		return nil
	}
	return asked
}

// startedBy reports whether the sensor is among the triggers of the route's first rule.
func (r route) startedBy(sensor *sim.Sensor) bool {
	return slices.ContainsFunc(r.entry().Rule.Triggers, func(t *sim.Trigger) bool { return t.Cell.Sensor() == sensor })
}

// routine reports whether the route starts in the ordinary course of a day: by the clock, or as the mode changes.
func (r route) routine() bool {
	entry := r.entry()
	return entry.Kind == model.Scheduled && !entry.Polls || entry.Cell.HoldsState() && isMode(entry.Cell.Device.Kind)
}

// withheldAnswers returns the goals in which a device's effect keeps a rule from answering a call.
func (c *census) withheldAnswers(d duty, r route) []goal {
	if r.entry().Cell == nil || r.entry().Polls {
		return nil
	}
	g := d.goal(goal{route: r})
	g.premises, g.late = []Stance{{d.caller, d.call.state}}, true
	return c.gated(g, false)
}

// passGate plans for devices to bring the goal's gate about, and for its route to start once they have.
func (p *planner) passGate(g *goal) {
	entry := g.entry().Cell
	for _, premise := range g.premises {
		switch {
		case entry.HoldsState() && entry.Device == premise.Device: // the route's own event
		case g.late:
			cell := stateCell(premise.Device, premise.State)
			p.add(sim.Input{Cell: cell, Value: cell.Spell(premise.State)}, after)
		default:
			p.bringAbout(premise, g)
		}
	}
	p.aim(&goal{route: *g.gate}, g.air)
	p.pinned = append(p.pinned, g.gate.sensor().Cells...)
	if !p.provoke(g.route, after, true) {
		p.provoke(g.route, after, false)
	}
}

// swayed reports whether devices hold the goal's gate as it needs, and blames them for the step if so.
func (j *judge) swayed(step *sim.Step) bool {
	blame := j.sim.Sway(j.trial.goal.gate.entry())
	if blame.Class == sim.Intended {
		step.Blame = blame
	}
	return blame.Class == sim.Intended
}

// withoutCauses returns the trial's scenario with nobody starting the devices at its gate.
func (t *trial) withoutCauses() sim.Scenario {
	s := t.Clone()
	s.Inputs = slices.DeleteFunc(s.Inputs, func(in sim.Input) bool {
		return in.Cell != nil && in.Cell.Device != t.goal.premises[0].Device &&
			slices.ContainsFunc(t.goal.air.links, func(l *sim.Link) bool { return l.Device == in.Cell.Device })
	})
	return s
}
