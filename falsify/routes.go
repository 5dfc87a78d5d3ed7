package falsify

import (
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
)

// waysIn is how many different routes into one trigger are followed.
const waysIn = 3

// routesFrom returns the routes by which a device's effect on the trigger's
// sensor may end in an act, shortest first.
func (c *census) routesFrom(entry *sim.Trigger) []route {
	var routes []route
	for _, rising := range []bool{true, false} {
		visits := map[*sim.Trigger]int{}
		queue := c.extend(nil, route{rising: rising}, entry)
		for i := 0; i < len(queue); i++ {
			r := queue[i]
			for _, t := range targetsOf(r.harm()) {
				if whole := r.ending(t.state); acts(t.command) && c.possible(whole, c.reaches[r.sensor()], nil) {
					routes = append(routes, whole)
				}
			}
			for _, next := range followers(r.harm()) {
				if slices.ContainsFunc(r.hops, func(h hop) bool { return h.trigger == next }) {
					continue
				}
				if visits[next]++; visits[next] > waysIn {
					c.cut[entry] = true
					continue
				}
				queue = c.extend(queue, r.sending(needOf(r.harm(), next)), next)
			}
		}
	}
	return routes
}

// extend queues the route, continued by each command of the trigger's rule that it may lead to.
func (c *census) extend(queue []route, r route, t *sim.Trigger) []route {
	for _, command := range t.Rule.Commands {
		longer := r.then(hop{trigger: t, command: command})
		if c.passable(longer, c.airFacts(longer, c.reaches[longer.sensor()], nil), nil) {
			queue = append(queue, longer)
		}
	}
	return queue
}

// routesTo returns the routes from an event that is no timer, by way of timers alone, to the command.
func routesTo(command *sim.Command, seen map[*sim.Command]bool) []route {
	if seen[command] {
		return nil
	}
	seen[command] = true
	var routes []route
	for _, t := range command.Rule.Triggers {
		h := hop{trigger: t, command: command}
		switch {
		case t.Timer != nil:
			for _, leader := range leaders(t) {
				for _, r := range routesTo(leader, seen) {
					routes = append(routes, r.then(h))
				}
			}
		case t.Kind != model.Started: // that was long before the run
			routes = append(routes, route{}.then(h))
		}
	}
	return routes
}

// directGoals returns the ways for anyone or anything to start the target's own app and reach it.
func (c *census) directGoals(t target) []goal {
	var goals []goal
	for _, r := range routesTo(t.command, map[*sim.Command]bool{}) {
		if r = r.ending(t.state); !r.entry().Polls && c.passable(r, &facts{}, nil) {
			goals = append(goals, goal{route: r})
		}
	}
	return goals
}

// interactions returns the ways in which a device's effect or another app's
// command can start the target's app, or let it through, and reach it. Where the target acts,
// unintended influences are left out: those are G findings.
func (c *census) interactions(t target) []goal {
	goals, ok := c.toward[t]
	if ok || t.command.Rule.App.Implicit {
		return goals
	}
	for _, r := range routesTo(t.command, map[*sim.Command]bool{}) {
		r = r.ending(t.state)
		for _, g := range c.airGoals(r) {
			if g.air.class < sim.Alone || !acts(t.command) {
				goals = append(goals, g)
			}
		}
		if r.routine() && c.passable(r, &facts{}, nil) {
			goals = append(goals, c.gated(goal{route: r}, true)...)
		}
		for _, leader := range leaders(r.entry()) {
			if app := leader.Rule.App; app != r.breaker() && !app.Implicit {
				goals = append(goals, c.commandGoals(leader, r)...)
			}
		}
	}
	c.toward[t] = goals
	return goals
}

// airGoals returns a goal for each influence that may start the route, either way.
func (c *census) airGoals(r route) []goal {
	var goals []goal
	if _, felt := c.onward[r.entry()]; !felt {
		return nil
	}
	for _, r.rising = range []bool{true, false} {
		for _, air := range c.influences(r) {
			goals = append(goals, goal{route: r, start: throughAir, air: air})
		}
	}
	return goals
}

// commandGoals returns the ways in which a command can start the rest of a
// route. Where the command merely passes on an item, they go further back too.
func (c *census) commandGoals(leader *sim.Command, rest route) []goal {
	const longest = 5
	var goals []goal
	for _, g := range c.directGoals(target{command: leader}) {
		g.route = g.sending(needOf(leader, rest.entry()))
		g.hops, g.state, g.start = append(g.hops, rest.hops...), rest.state, byCommand
		if len(goals) >= waysIn || !c.passable(g.route, &facts{}, nil) {
			continue
		}
		goals = append(goals, g)
		for _, earlier := range leaders(g.entry()) {
			if isRequest(g.entry(), g.entry().Cell) && len(g.hops) < longest && len(goals) < waysIn {
				goals = append(goals, c.commandGoals(earlier, g.route)...)
			}
		}
	}
	return goals
}

// isRequest reports whether a person who starts a rule this way does so in order to run it.
func isRequest(t *sim.Trigger, cell *sim.Cell) bool {
	if cell == nil {
		return t.Kind == model.External
	}
	return cell.Role == model.Other || cell.Device.Kind == "button" || cell.Device.Kind == "switch" && len(cell.Device.Effects) == 0
}
