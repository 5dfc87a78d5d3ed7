package falsify

import (
	"slices"
	"sync"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
	"github.com/iotseer/iotseer/policy"
)

// response is a policy by which one state must soon be answered by another.
type response struct {
	policy       policy.Policy
	formula      *policy.Formula
	call, answer kindState
}

var responses = sync.OnceValue(func() []response {
	var all []response
	for _, p := range policy.Builtins() {
		if p.WithinS == 0 || p.ID == loopPolicy {
			continue
		}
		formula := builtinFormula(p)
		side := func(i int) kindState {
			atom := formula.Atoms()[i]
			state, _ := atom.State()
			return kindState{atom.Signal, state}
		}
		all = append(all, response{p, formula, side(0), side(1)})
	}
	return all
})

// duty is a response between two devices, which may be one and the same.
type duty struct {
	response
	caller, answerer *sim.Device
}

func (c *census) duties() []duty {
	const mostCallers = 4
	var all []duty
	for _, r := range responses() {
		for _, answerer := range c.kinds[r.answer.kind] {
			callers := []*sim.Device{answerer}
			if r.call.kind != r.answer.kind {
				callers = slices.Clone(c.kinds[r.call.kind])
				slices.SortStableFunc(callers, func(a, b *sim.Device) int {
					return int(oneIf(c.answers(b, answerer)) - oneIf(c.answers(a, answerer)))
				})
			}
			for _, caller := range callers[:min(len(callers), mostCallers)] {
				all = append(all, duty{r, caller, answerer})
			}
		}
	}
	return all
}

// answers reports whether a rule that the caller starts operates the answerer.
func (c *census) answers(caller, answerer *sim.Device) bool {
	return slices.ContainsFunc(answerer.Writers(), func(w *sim.Command) bool {
		return slices.ContainsFunc(w.Rule.Triggers, func(t *sim.Trigger) bool { return t.Cell != nil && t.Cell.Device == caller })
	})
}

// spoilers returns the commands that can make the duty fail: those that undo
// the answer, and those that change what the rules which give it depend on.
func (d duty) spoilers() []target {
	undone := model.Idle
	if d.answer.state == model.Idle {
		undone = model.Active
	}
	targets := movers(d.answerer, undone)
	add := func(writers []*sim.Command, own route) {
		for _, w := range writers {
			if w.Cell != nil && (w.Cell.Device == d.answerer || w.Cell.Device == d.caller) || w == own.hops[0].command {
				continue
			}
			for _, t := range targetsOf(w) {
				if !slices.Contains(targets, t) {
					targets = append(targets, t)
				}
			}
		}
	}
	for _, t := range movers(d.answerer, d.answer.state) {
		for _, r := range routesTo(t.command, map[*sim.Command]bool{}) {
			for _, h := range r.hops {
				for _, cell := range h.command.Rule.Reads {
					add(cell.Writers, r)
				}
				if h.trigger.Timer != nil {
					add(slices.DeleteFunc(slices.Clone(h.trigger.Timer.Writers), func(w *sim.Command) bool { return w.Kind == model.StartTimer }), r)
				}
			}
		}
	}
	return targets
}

// goal returns the way to a spoiler as a goal of the duty.
func (d duty) goal(g goal) goal {
	g.formula = monitorStances(d.policy.ID, d.formula, d.caller, d.answerer)
	g.severity = d.policy.Severity
	g.blocks = g.state == "" || g.harm().Cell.Device != d.answerer
	if g.blocks || d.caller != d.answerer {
		g.premises = []Stance{{d.caller, d.call.state}}
	}
	return g
}

// responseQuests lists the quests of the policies that demand a timely answer.
func (c *census) responseQuests() []*quest {
	list := c.newList()
	for _, d := range c.duties() {
		effort := c.applies(d.policy.ID)
		// Nothing here shows that the answer comes at all, so no proof may suggest it.
		effort.Open = effort.Open || d.caller != d.answerer && len(movers(d.answerer, d.answer.state)) == 0
		for _, t := range d.spoilers() {
			c.spoiled[t] = append(c.spoiled[t], d)
			for _, way := range c.interactions(t) {
				list.add(d.goal(way), d.answerer, d.policy.ID, d.answerer.Name, way.breaker().Name)
			}
		}
		for _, g := range c.lateAnswers(d) {
			list.add(g, d.answerer, d.policy.ID, d.answerer.Name, g.breaker().Name)
		}
	}
	return list.done()
}

// lateAnswers returns the goals in which a device's effect makes the call, and
// the app that it sets off answers too late or not at all; or holds the answer back.
func (c *census) lateAnswers(d duty) []goal {
	var goals []goal
	for _, t := range movers(d.answerer, d.answer.state) {
		for _, r := range routesTo(t.command, map[*sim.Command]bool{}) {
			goals = append(goals, c.withheldAnswers(d, r.ending(t.state))...)
			if sensor := r.sensor(); sensor != nil && sensor.Device == d.caller && c.reaches[sensor].Detects {
				g := d.goal(goal{route: r.ending(t.state), start: throughAir, air: influence{sim.Intended, sensor.Links}})
				g.rising, g.premises, g.late = true, nil, true
				if r.delayed() || len(r.harm().Rule.Reads) > 0 {
					goals = append(goals, g)
				}
			}
		}
	}
	return goals
}

// responseSequels lists the quests that ask whether a G finding also spoils an answer.
func (c *census) responseSequels(q *quest) []*quest {
	list := c.newList()
	for _, way := range q.goals {
		for _, d := range c.spoiled[way.target()] {
			list.add(d.goal(way), nil, d.policy.ID, q.key)
		}
	}
	return list.done()
}
