package falsify

import (
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
)

// hop is a rule being started, and issuing one command.
type hop struct {
	trigger *sim.Trigger
	command *sim.Command
	sends   *sim.Term // what the route needs of the command's value
}

// route is a chain of hops through software alone: each command starts the next rule.
type route struct {
	hops   []hop
	state  model.State // in which the last command puts its device; empty if it moves none
	rising bool        // which way the sensor moves, if a device's effect starts the route
}

// target is a command, and the state in which it is to put its device.
type target struct {
	command *sim.Command
	state   model.State
}

func (h hop) conditions() [4]*sim.Term {
	return [...]*sim.Term{h.command.Rule.Condition, h.command.Guard, h.sends, h.command.Recheck}
}

func (r route) entry() *sim.Trigger { return r.hops[0].trigger }
func (r route) sensor() *sim.Sensor { return r.entry().Cell.Sensor() }
func (r route) harm() *sim.Command  { return r.hops[len(r.hops)-1].command }
func (r route) target() target      { return target{r.harm(), r.state} }
func (r route) then(h hop) route    { r.hops = append(slices.Clip(r.hops), h); return r }
func (r route) breaker() *model.App { return r.harm().Rule.App }
func (r route) reads(c *sim.Cell) bool {
	return slices.ContainsFunc(r.hops, func(h hop) bool { return slices.Contains(h.command.Rule.Reads, c) })
}

func (r route) delayed() bool {
	return slices.ContainsFunc(r.hops, func(h hop) bool { return h.command.Delay != nil })
}

// waitsThenReads reports whether the route may look at the device only after a wait that it can stop in.
func (r route) waitsThenReads(d *sim.Device) bool {
	waits := func(h hop) bool {
		delay := h.command.Delay
		return delay != nil && (delay.Op != model.OpConst || !delay.Value.Known() || delay.Value.Number > shortestRunS)
	}
	return slices.ContainsFunc(r.hops, waits) && slices.ContainsFunc(d.States, r.reads)
}

// startsWith reports whether the event that starts the route is a device's coming into the stance.
func (r route) startsWith(s Stance) bool {
	entry := r.entry()
	if !entry.Cell.HoldsState() || entry.Cell.Device != s.Device {
		return false
	}
	state, _ := entry.Cell.Meaning(entry.To)
	return state == s.State || !entry.To.Known() && s.Device.Meter != nil && s.State == model.Active
}

// remembers reports whether the route's first rule tests something that it also sets.
func (r route) remembers() bool {
	rule := r.entry().Rule
	return slices.ContainsFunc(rule.Commands, func(c *sim.Command) bool {
		return c.Kind >= model.StartTimer || !c.Cell.HoldsState() && slices.Contains(rule.Reads, c.Cell)
	})
}

// sending returns the route with a need on its last command's value.
func (r route) sending(need *sim.Term) route {
	r.hops = slices.Clone(r.hops)
	r.hops[len(r.hops)-1].sends = need
	return r
}

// ending returns the route with its last command giving a state.
func (r route) ending(state model.State) route {
	if r.state = state; state == "" {
		return r
	}
	return r.sending(r.harm().Gives(state))
}

// targetsOf returns a target for each state that the command may give.
func targetsOf(c *sim.Command) []target {
	if !c.Moves() && !c.Regulates() {
		return []target{{c, ""}}
	}
	var targets []target
	for _, state := range c.Cell.Device.Possible() {
		if (&facts{}).allow(c.Gives(state), true) {
			targets = append(targets, target{c, state})
		}
	}
	if len(targets) == 0 { // a mode with a name of the owner's own
		targets = []target{{c, ""}}
	}
	return targets
}

// acts reports whether the command changes a state or notifies someone, as
// opposed to keeping the rule's own books.
func acts(c *sim.Command) bool {
	switch {
	case c.Rule.App.Implicit:
		return false
	case c.Kind == model.Notify, c.Moves():
		return true
	case c.Kind == model.Send:
		return c.Cell.Sensor() == nil
	}
	return c.Kind == model.Update && c.Cell.Role == model.Other && c.Value.Op == model.OpConst && c.Value.Value.Kind == model.TextValue
}

// risk is the severity of the route's last command, when nobody meant it.
func (r route) risk() model.Severity {
	c, risk := r.harm(), model.Low
	switch {
	case r.state == model.Idle:
		risk = c.Cell.Device.Entry.Idle.Risk
	case c.Moves(), c.Kind == model.Send && c.Cell.Role == model.Setpoint:
		risk = c.Cell.Device.Entry.Active.Risk
	case c.Kind == model.Notify && r.raisesAlarm():
		risk = model.Medium
	}
	return worse(model.Low, risk)
}

// raisesAlarm reports whether a message at the end of the route would tell of a fire or an intruder.
func (r route) raisesAlarm() bool {
	if s := r.sensor(); s != nil && s.Channel == model.Smoke {
		return true
	}
	return slices.ContainsFunc(r.hops, func(h hop) bool {
		return slices.ContainsFunc(h.command.Rule.Reads, func(c *sim.Cell) bool {
			return c.HoldsState() && slices.Contains([]string{"mode", "alarm-state", "presence-sensor"}, c.Device.Kind)
		})
	})
}

// letsIn reports whether the route unlocks, opens or disarms something.
func (r route) letsIn() bool {
	if r.state == "" {
		return false
	}
	kind := r.harm().Cell.Device.Entry
	return kind.Entry && r.risk() == model.High || r.state == model.Active && kind.Active.Verb == "open"
}

// followers returns the triggers that a command can start.
func followers(c *sim.Command) []*sim.Trigger {
	var triggers []*sim.Trigger
	switch {
	case c.Kind == model.StartTimer, c.Kind == model.ResetTimer:
		for _, timer := range c.Timers {
			triggers = append(triggers, timer.Triggers...)
		}
	case c.Cell != nil:
		triggers = slices.Clone(c.Cell.Triggers)
	}
	if c.Moves() || c.Regulates() {
		for _, cell := range c.Cell.Device.States {
			if cell != c.Cell {
				triggers = append(triggers, cell.Triggers...)
			}
		}
	}
	return slices.DeleteFunc(triggers, func(t *sim.Trigger) bool { return !starts(c, t) })
}

// leaders undoes [followers].
func leaders(t *sim.Trigger) []*sim.Command {
	var commands []*sim.Command
	switch {
	case t.Timer != nil:
		commands = slices.Clone(t.Timer.Writers)
	case t.Cell.HoldsState():
		commands = t.Cell.Device.Writers()
	case t.Cell != nil:
		commands = slices.Clone(t.Cell.Writers)
	}
	return slices.DeleteFunc(commands, func(c *sim.Command) bool { return !starts(c, t) })
}

// starts reports whether a command on the trigger's timer, cell or device may start it.
func starts(c *sim.Command, t *sim.Trigger) bool {
	switch {
	case t.Timer != nil:
		return c.Kind != model.CancelTimer
	case t.Kind == model.Commanded && (c.Kind != model.Send || c.Cell != t.Cell), c.Cell != t.Cell && !c.Moves() && !c.Regulates():
		return false
	}
	return (&facts{}).allow(needOf(c, t), true)
}

// needOf returns what a trigger needs of the value of a command that starts it.
func needOf(c *sim.Command, t *sim.Trigger) *sim.Term {
	if t.Cell == nil || !t.To.Known() {
		return nil
	}
	if state, _ := t.Cell.Meaning(t.To); state != "" && c.Cell.HoldsState() {
		return c.Gives(state)
	}
	if c.Cell != t.Cell {
		return nil
	}
	return &sim.Term{Op: model.OpEqual, Args: []*sim.Term{c.Value, {Op: model.OpConst, Value: t.To}}}
}
