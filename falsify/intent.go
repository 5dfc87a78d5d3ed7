package falsify

import (
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
)

// mostUnplaced is how many devices of unknown room are tried as the cause of
// minor harm at one sensor. With more, the findings would be mostly chance pairings.
const mostUnplaced = 5

var intentPolicies = map[sim.Class]string{sim.Alone: "G1", sim.Together: "G2", sim.Tipped: "G3"}

// intentQuests lists the quests of G1, G2 and G3.
func (c *census) intentQuests() []*quest {
	list := c.newList()
	for _, policy := range intentPolicies {
		c.applies(policy)
	}
	for _, sensor := range c.net.Sensors {
		crowded := len(slices.DeleteFunc(slices.Clone(sensor.Links), placed)) > mostUnplaced
		for _, entry := range triggersOn(sensor) {
			for _, r := range c.onward[entry] {
				for _, air := range c.influences(r) {
					if policy, ok := intentPolicies[air.class]; ok {
						c.addIntent(list, policy, goal{route: r, start: throughAir, air: air, severity: r.risk()}, crowded)
					}
				}
			}
			if c.cut[entry] && len(c.onward[entry]) > 0 {
				for _, policy := range intentPolicies {
					c.applies(policy).Open = true
				}
			}
		}
	}
	return list.done()
}

func (c *census) addIntent(list *questList, policy string, g goal, crowded bool) {
	if slices.ContainsFunc(g.air.links, g.ownClatter) {
		c.applies(policy).Open = true
		if g.air.links = slices.DeleteFunc(slices.Clone(g.air.links), g.ownClatter); len(g.air.links) == 0 {
			return
		}
	}
	if crowded && g.severity == model.Low {
		c.applies(policy).Open = true
		if link := g.air.links[0]; g.air.class == sim.Alone && !placed(link) && !slices.Contains(c.report.Unplaced, link.Device) {
			c.report.Unplaced = append(c.report.Unplaced, link.Device)
		}
		g.air.links = slices.DeleteFunc(slices.Clone(g.air.links), func(l *sim.Link) bool { return !placed(l) })
		if len(g.air.links) == 0 {
			return
		}
	}
	names := []string{g.sensor().Device.Name, g.entry().Rule.App.Name}
	if g.air.class == sim.Alone {
		names = append(names, g.air.links[0].Device.Name)
	}
	list.add(g, nil, policy, names...)
}

// ownClatter reports whether the link is the brief sound of the very lock or
// blind that the route moves, from a distance that nobody gave. Every such rule
// would have this finding, and it opens nothing that a person had not just worked.
func (r route) ownClatter(l *sim.Link) bool {
	return l.Sensor.Channel == model.Sound && l.Device.Travels && !l.Distance.Known() && r.harm().Moves() && r.harm().Cell.Device == l.Device
}

// placed reports whether there is reason to think that the link's two ends share their air.
func placed(l *sim.Link) bool {
	return !slices.ContainsFunc(l.Given, func(p *sim.Param) bool { return p.Kind == sim.SameRoomParam && p.Typical == 0 })
}

// withoutRepeats drops violations that say no more than another: a sum that
// rests on a guess, where another guess makes one of its parts enough; a loop
// through a virtual item, where the same loop moves a device; and the end of an
// influence whose start already breaks the policy with the same command.
func withoutRepeats(all []*Violation) []*Violation {
	type influenceOn struct{ app, sensor, device string }
	keyOf := func(v *Violation, c sim.Cause) influenceOn {
		return influenceOn{v.App.Name, c.Link.Sensor.Device.Name, c.Link.Device.Name}
	}
	alone, looping := map[influenceOn]bool{}, map[string]bool{}
	type breach struct {
		influenceOn
		policy string
		device *sim.Device
	}
	broken := map[breach]bool{}
	for _, v := range all {
		if v.Policy == intentPolicies[sim.Alone] {
			alone[keyOf(v, v.Blame.Causes[0])] = true
			for _, policy := range v.Breaks {
				broken[breach{keyOf(v, v.Blame.Causes[0]), policy, v.Device}] = true
			}
		}
		if v.Policy == loopPolicy && v.Harm.Moves() {
			markApps(looping, v)
		}
	}
	return slices.DeleteFunc(all, func(v *Violation) bool {
		switch {
		case v.Policy == intentPolicies[sim.Together], v.Policy == intentPolicies[sim.Tipped]:
			return len(v.Needs) > 0 && slices.ContainsFunc(v.Blame.Causes, func(c sim.Cause) bool { return alone[keyOf(v, c)] })
		case v.Policy == loopPolicy && !v.Harm.Moves():
			defer markApps(looping, v)
			return looping[v.App.Name]
		case v.Blame.Class == sim.Ended:
			return slices.ContainsFunc(v.Blame.Causes, func(c sim.Cause) bool { return broken[breach{keyOf(v, c), v.Policy, v.Device}] })
		}
		return false
	})
}

func markApps(apps map[string]bool, v *Violation) {
	for _, step := range v.Chain {
		if step.Command != nil {
			apps[step.Command.Rule.App.Name] = true
		}
	}
}

// abilityQuests lists a quest for each act of an app.
func (c *census) abilityQuests(app string) []*quest {
	list := c.newList()
	for _, r := range c.net.Rules {
		for _, command := range r.Commands {
			if r.App.Name != app || !acts(command) {
				continue
			}
			name := ""
			if command.Cell != nil {
				name = command.Cell.Ref.String()
			}
			for _, t := range targetsOf(command) {
				for _, g := range c.directGoals(t) {
					g.start = unaided
					list.add(g, nil, "ability", app, name, string(t.state))
				}
			}
		}
	}
	return list.done()
}
