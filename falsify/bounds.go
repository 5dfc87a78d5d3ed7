package falsify

import (
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
)

// reach bounds what the links can do to the sensor, at any timing and any value in range.
func (c *census) reach(sensor *sim.Sensor, links []*sim.Link) sim.Reach {
	return c.net.Reach(sensor, links, nil, c.options.HorizonS)
}

// influences returns those that may start the route.
func (c *census) influences(r route) []influence {
	sensor, entry := r.sensor(), r.entry()
	if !c.possible(r, c.reaches[sensor], nil) {
		return c.prompts(r)
	}
	var all []influence
	var intended, weak, opposed []*sim.Link
	for _, link := range sensor.Links {
		reach := c.reach(sensor, []*sim.Link{link})
		if pushes(reach, !r.rising) {
			opposed = append(opposed, link)
		}
		switch {
		case !pushes(reach, r.rising) && !c.options.Exhaustive:
		case entry.Intends(link):
			intended = append(intended, link)
		default:
			if c.possible(r, reach, link) {
				all = append(all, influence{sim.Alone, []*sim.Link{link}})
			}
			if c.options.Exhaustive || !surelyHeard(entry, link, reach) {
				weak = append(weak, link)
			}
		}
	}
	consider := func(class sim.Class, links []*sim.Link, enough bool) {
		if enough && c.possible(r, c.reach(sensor, links), nil) {
			all = append(all, influence{class, links})
		}
	}
	adds := sensor.Channel != model.Motion // any one movement is all that a sensor needs
	consider(sim.Together, weak, adds && len(weak) > 1)
	consider(sim.Tipped, slices.Concat(intended, weak), adds && len(intended) > 0 && len(weak) > 0)
	consider(sim.Intended, intended, len(intended) > 0)
	if len(opposed) > 0 {
		all = append(all, influence{sim.Ended, opposed})
	}
	return all
}

// prompts returns the influence that can start a route which any new reading would, if there is one.
func (c *census) prompts(r route) []influence {
	sensor, entry := r.sensor(), r.entry()
	if entry.Polls || entry.Cell.Role != model.Reading || !c.passable(r, c.airFacts(r, c.reaches[sensor], nil), nil) {
		return nil
	}
	if r.rising = !r.rising; c.possible(r, c.reaches[sensor], nil) {
		return nil // the reading does decide, by moving the other way
	}
	links := slices.DeleteFunc(slices.Clone(sensor.Links), func(l *sim.Link) bool {
		return !entry.Intends(l) || !pushes(c.reach(sensor, []*sim.Link{l}), !r.rising)
	})
	if len(links) == 0 {
		return nil
	}
	return []influence{{sim.Intended, links}}
}

func pushes(reach sim.Reach, up bool) bool { return up && reach.Rises || !up && reach.Falls }

// surelyHeard reports whether a sound is enough for a yes/no sensor whatever the unknowns are.
func surelyHeard(entry *sim.Trigger, link *sim.Link, reach sim.Reach) bool {
	sensor := link.Sensor
	return sensor.Channel == model.Sound && entry.Cell.HoldsState() && !entry.Polls && reach.Level.High > sensor.Threshold.High &&
		sensor.Ambient.Known() && !guessed(link)
}

// possible reports whether the route may be taken because its sensor moves
// within the reach. cause, if given, is the one device that moves it.
func (c *census) possible(r route, reach sim.Reach, cause *sim.Link) bool {
	if c.options.Exhaustive {
		return true
	}
	f, entry := c.airFacts(r, reach, cause), r.entry()
	if entry.Cell.HoldsState() && !reach.Detects || !c.passable(r, f, nil) || changesNothing(r, f) {
		return false
	}
	if entry.Cell.HoldsState() && !entry.Polls || entry.To.Known() {
		return true
	}
	f.stances, f.carries = nil, nil
	var tested, unread bool
	for _, h := range r.hops {
		for _, t := range h.conditions() {
			if f.swayed(t, true, r.rising) {
				return true
			}
			tested, unread = tested || f.mentions(t), unread || h == r.hops[0] && restsOnUnknown(t)
		}
		if !h.command.Cell.HoldsState() && f.mentions(h.command.Value) {
			return true
		}
	}
	return unread && !tested // what was not understood may be the test of the reading
}

func restsOnUnknown(t *sim.Term) bool {
	return t != nil && (t.Op == model.OpUnknown || slices.ContainsFunc(t.Args, restsOnUnknown))
}

// airFacts returns what is certain at the first hop of a route that its sensor starts.
func (c *census) airFacts(r route, reach sim.Reach, cause *sim.Link) *facts {
	entry, sensor := r.entry(), r.sensor()
	f := &facts{sensor: sensor, reading: reach.Reading, event: entry.Cell, unit: c.net.Home.TemperatureUnit}
	if entry.Polls {
		return f
	}
	if entry.Cell.HoldsState() {
		state := model.Idle
		if r.rising {
			state = model.Active
		}
		f.stances, f.carries = []Stance{{sensor.Device, state}}, []model.Value{entry.Cell.Spell(state)}
	}
	if cause != nil && sensor.Instant() && !cause.Flash && !cause.Device.Travels && !stoppedFirst(cause.Device, entry) {
		f.stances = append(f.stances, Stance{cause.Device, model.Active})
	}
	return f
}

// stoppedFirst reports whether another rule that answers a sensor at the same moment may stop the device first.
func stoppedFirst(d *sim.Device, entry *sim.Trigger) bool {
	return slices.ContainsFunc(d.Writers(), func(w *sim.Command) bool {
		return slices.ContainsFunc(w.Rule.Triggers, func(t *sim.Trigger) bool { return t != entry && t.Cell.Sensor() != nil }) &&
			(&facts{}).allow(w.Gives(model.Idle), true)
	})
}

// changesNothing reports whether the route at once puts a device in the state that it is sure to be in.
func changesNothing(r route, f *facts) bool {
	if r.state == "" || len(r.hops) > 1 || r.delayed() {
		return false
	}
	d := r.harm().Cell.Device
	return slices.Contains(f.stances, Stance{d, r.state}) &&
		!slices.ContainsFunc(d.States, func(c *sim.Cell) bool { return c.Role == model.Level }) &&
		!slices.ContainsFunc(r.harm().Rule.Commands, func(c *sim.Command) bool { return c != r.harm() && c.Cell == r.harm().Cell })
}

// passable reports whether every condition along the route may hold, given the
// facts at its first hop and the premises that hold as its last command acts.
func (c *census) passable(r route, first *facts, premises []Stance) bool {
	if c.options.Exhaustive {
		return true
	}
	for i, h := range r.hops {
		f := *first
		if i > 0 {
			f = facts{event: h.trigger.Cell, carries: carried(r.hops[i-1].command, h.trigger)}
		} else if f.carries == nil && h.trigger.Cell != nil && h.trigger.To.Known() && h.trigger.Cell.Role != model.Level {
			f.event, f.carries = h.trigger.Cell, []model.Value{h.trigger.To}
		} else if f.carries != nil && !acceptsFlip(h.trigger, f.carries[0]) {
			return false
		}
		var atLast facts
		if i == len(r.hops)-1 {
			atLast.stances = slices.DeleteFunc(slices.Clone(premises), func(s Stance) bool {
				return slices.ContainsFunc(s.Device.Writers(), func(w *sim.Command) bool { return w.Rule == h.command.Rule })
			})
		}
		if h.command.Delay == nil && h.command.Recheck == nil {
			f.stances = slices.Concat(f.stances, atLast.stances)
		}
		terms := h.conditions()
		if !f.allow(terms[0], true) || !f.allow(terms[1], true) || !f.allow(terms[2], true) || !atLast.allow(terms[3], true) {
			return false
		}
	}
	return true
}

// acceptsFlip reports whether the trigger fires when its yes/no sensor turns to the value.
func acceptsFlip(t *sim.Trigger, v model.Value) bool {
	return (!t.To.Known() || t.Cell.Matches(v, t.To)) && (!t.From.Known() || !t.Cell.Matches(v, t.From) || len(t.Cell.Writers) > 0)
}

// carried returns the value with which a command starts a trigger, or nil if that is not known.
func carried(c *sim.Command, t *sim.Trigger) []model.Value {
	if t.Cell == nil || t.Cell != c.Cell || t.Polls || c.Value.Op != model.OpConst || !c.Value.Value.Known() {
		return nil
	}
	v := c.Value.Value
	if meant, _ := c.Cell.Meaning(v); c.Moves() && (meant == "" || v.Kind != model.TextValue || c.Cell.Role == model.Level) {
		return nil
	}
	return []model.Value{v}
}
