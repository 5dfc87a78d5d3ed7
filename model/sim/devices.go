package sim

import (
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/catalogue"
)

type deviceState struct {
	state      model.State
	level      float64
	moving     bool
	step       int // its latest change
	generation int32
}

func restingState(d *Device) deviceState { return deviceState{state: d.Rest(), step: NoStep} }

// State returns a device's state; for a mode with no known meaning it is empty.
func (s *Simulator) State(d *Device) model.State { return s.devices[d.Index].state }

// LastChange returns the step that last changed a device, or [NoStep].
func (s *Simulator) LastChange(d *Device) int { return s.devices[d.Index].step }

func (s *Simulator) input(in Input) {
	i := s.add(Step{Kind: InputStep, Parent: NoStep, Cell: in.Cell, Value: in.Value, Trigger: in.Trigger})
	switch sensor := in.Cell.Sensor(); {
	case in.Trigger != nil:
		s.tell(i)
		s.fire(in.Trigger, Occurrence{}, cause{step: i})
		return
	case sensor != nil:
		s.disturb(sensor, in, i)
	default:
		s.write(in.Cell, in.Value, i, true, in.Cell.HoldsState())
	}
	s.tell(i)
}

func (s *Simulator) execute(i issued, from cause) {
	c := i.command
	step := s.add(Step{Kind: CommandStep, Parent: from.step, Command: c, Cell: c.Cell, Value: i.value, Blame: i.blame})
	switch c.Kind {
	case model.Notify:
		s.Trace[step].Changed = true
	case model.Send, model.Update, model.Assign:
		if c.Kind != model.Send || i.value.Kind != model.NullValue { // a hub refuses a command with no value
			s.write(c.Cell, i.value, step, c.Kind == model.Send, c.Moves())
		}
	default:
		if timer := s.net.timers[i.value.Text]; timer != nil {
			s.setTimer(timer, i, cause{step, from.origin})
		}
	}
	s.tell(step)
}

func (s *Simulator) setTimer(timer *Timer, i issued, from cause) {
	if i.command.Kind != model.StartTimer {
		s.Trace[from.step].Changed = s.pending[timer.index] > 0
		s.timerGen[timer.index]++
		s.pending[timer.index] = 0
	}
	if i.command.Kind != model.CancelTimer {
		s.pending[timer.index]++
		s.started = append(s.started, timer.index)
		s.agenda.putOff(s.NowS+i.delayS, s.timerGen[timer.index], later{timer: timer, cause: from})
	}
}

// write gives a cell a value, and moves its device if it is to.
func (s *Simulator) write(cell *Cell, v model.Value, step int, commanded, moves bool) {
	if commanded && len(cell.Triggers) > 0 {
		s.events = append(s.events, event{Occurrence: Occurrence{cell, v, s.Get(cell)}, commanded: true, step: step})
	}
	if moves {
		s.operate(cell, v, step)
		return
	}
	if cell.Role == model.Setpoint {
		s.beforeChange(cell.Device)
	}
	s.Trace[step].Changed = !Same(s.Get(cell), v)
	if !commanded || !cell.NoAutoUpdate {
		s.publish(cell, v, step)
	}
	if d := cell.Device; cell.Role == model.Setpoint && commanded {
		if cell == d.setpointCell && d.idleAt.sign != 0 {
			state, changed := model.Active, s.Trace[step].Changed
			if v.Kind == model.NumberValue && d.idleAt.sign*(v.Number-d.idleAt.shown) <= 0 {
				state = model.Idle
			}
			s.operate(d.States[0], d.States[0].Spell(state), step)
			s.Trace[step].Changed = s.Trace[step].Changed || changed
		}
		s.afterChange(d, step)
	}
}

// publish sets a cell and tells the rules.
func (s *Simulator) publish(cell *Cell, v model.Value, step int) {
	previous := s.Get(cell)
	changed := !Same(previous, v)
	s.Set(cell, v)
	if changed {
		s.changedS[cell.Index] = s.NowS
	}
	if len(cell.Triggers) > 0 {
		s.events = append(s.events, event{Occurrence: Occurrence{cell, v, previous}, updated: true, changed: changed, step: step})
	}
}

// operate puts a device in the state that v means on one of its points, and has all of them report it.
func (s *Simulator) operate(cell *Cell, v model.Value, step int) {
	d, now := cell.Device, &s.devices[cell.Device.Index]
	state, level := cell.Meaning(v)
	if cell.brightens(v) {
		state, level, v = model.Active, min(now.level+0.1, 1), model.Null()
	}
	if state == "" && d.Entry.Class != catalogue.Mode {
		if cell.Role == model.Power && v.Kind == model.TextValue {
			s.publish(cell, v, step)
		}
		return
	}
	if state == model.Active && now.state == model.Active && v.Kind == model.TextValue {
		level = now.level // ON leaves a dimmed lamp as it is
	}
	changed := state != now.state || level != now.level
	s.Trace[step].State = state
	s.Trace[step].Changed = changed || s.raced(now.step, step)
	if changed {
		s.beforeChange(d)
		s.change(d, state, level, step)
		s.afterChange(d, step)
	}
	for _, other := range d.States {
		report := other.Spell(state)
		switch {
		case other.Role == model.Level:
			report = other.percent(level)
		case other == cell && (v.Kind != model.NumberValue || report.Kind == v.Kind), !report.Known():
			report = v
		}
		if other == cell || changed {
			s.publish(other, report, step)
		}
	}
}

// raced reports whether two commands come at one moment from different runs of
// rules, and the first did not lead to the second. A hub runs those in no fixed
// order, so either could be the one that counts.
func (s *Simulator) raced(earlier, step int) bool {
	if earlier == NoStep {
		return false
	}
	a, b := &s.Trace[earlier], &s.Trace[step]
	if a.Kind != CommandStep || b.Kind != CommandStep || a.TimeS != b.TimeS || a.Parent == b.Parent ||
		slices.ContainsFunc(b.Blame.Causes, func(c Cause) bool { return c.Step == earlier }) {
		return false
	}
	for step > a.Parent {
		step = s.Trace[step].Parent
	}
	return step != a.Parent
}

func (s *Simulator) change(d *Device, state model.State, level float64, step int) {
	now := &s.devices[d.Index]
	if now.step == NoStep {
		s.moved = append(s.moved, d.Index)
	}
	if d.Travels || state != now.state {
		now.generation++
		now.moving = d.Travels
		if runsS := d.RunsFor.Seconds(); d.Travels || runsS > 0 && state == model.Active {
			s.agenda.push(task{timeS: s.NowS + runsS, kind: stopTask, index: d.Index, generation: now.generation})
		}
	}
	now.state, now.level, now.step = state, level, step
}

// runOut ends a device's movement, or its run.
func (s *Simulator) runOut(d *Device, generation int32) {
	now := &s.devices[d.Index]
	switch {
	case now.generation != generation:
	case d.Travels:
		now.moving = false
		for _, link := range d.Links {
			if a := &s.airs[link.Sensor.Index]; a.inFocus && (link.moves || link.sound != nil) {
				a.latest = now.step
				s.sampleSoon(link.Sensor, a)
			}
		}
	default:
		cell := d.States[0]
		i := s.add(Step{Kind: StopStep, Parent: now.step, Cell: cell, Value: cell.Spell(model.Idle)})
		s.operate(cell, cell.Spell(model.Idle), i)
		s.tell(i)
	}
}
