package sim

import (
	"slices"
	"time"

	"github.com/iotseer/iotseer/model"
)

// slowestPollS is the longest schedule that still counts as watching what its rule reads.
const slowestPollS = 30 * 60

func (r *Rule) addPolls(schedule model.Event, watched func(*Cell) bool) {
	if schedule.Every <= 0 || schedule.Every.Seconds() > slowestPollS {
		return
	}
	for _, cell := range r.Reads {
		if watched(cell) {
			t := &Trigger{Event: schedule, Rule: r, Cell: cell, Polls: true}
			r.Triggers = append(r.Triggers, t)
			cell.Triggers = append(cell.Triggers, t)
		}
	}
}

func (c *Cell) senses() bool { return c.Sensor() != nil }

// pollRenewingTimers treats a timer that runs from start-up, and keeps setting itself again, as a schedule.
func (n *Network) pollRenewingTimers() {
	for _, r := range n.Rules {
		for _, t := range r.Triggers {
			if every := t.Timer.renewsEvery(); every > 0 {
				r.addPolls(model.Event{Kind: model.Scheduled, Every: every, Source: t.Source}, (*Cell).senses)
			}
		}
	}
}

// renewsEvery returns the period of a timer that runs for ever, or 0.
func (timer *Timer) renewsEvery() (every time.Duration) {
	if timer == nil {
		return 0
	}
	started := false
	for _, w := range timer.Writers {
		if w.Kind == model.CancelTimer || w.Delay == nil {
			continue
		}
		for _, t := range w.Rule.Triggers {
			started = started || t.Kind == model.Started
			if t.Timer == timer && w.Delay.Op == model.OpConst {
				every = time.Duration(w.Delay.Value.Number * float64(time.Second))
			}
		}
	}
	if !started {
		return 0
	}
	return every
}

// pollLatches lets repeating schedules watch the flags in which other rules note what a sensor saw.
func (n *Network) pollLatches() {
	for _, r := range n.Rules {
		for _, t := range r.Triggers {
			if t.Kind == model.Scheduled && !t.Polls {
				r.addPolls(t.Event, func(c *Cell) bool { return c.latchedFor(r) })
			}
		}
	}
}

// latchedFor reports whether the cell is a variable or plain item to which
// another app, started by a sensor that devices reach, gives a fixed value or the reading.
func (c *Cell) latchedFor(r *Rule) bool {
	felt := func(t *Trigger) bool { return t.Cell.senses() && len(t.Cell.Sensor().Links) > 0 }
	return (c.Device == nil || c.Role == model.Other) && slices.ContainsFunc(c.Writers, func(w *Command) bool {
		notes := w.Value.Op == model.OpConst || w.Value.Op == model.OpEventValue || w.Value.Cell.senses()
		return w.Rule.App != r.App && notes && slices.ContainsFunc(w.Rule.Triggers, felt)
	})
}

// Latched reports whether the trigger is a schedule that watches a flag, not a sensor.
func (t *Trigger) Latched() bool { return t.Polls && t.Cell.Sensor() == nil }

// anyway reports whether a schedule would have issued the command had its flag not changed.
func (s *Simulator) anyway(t *Trigger, c *Command) bool {
	if !t.Latched() {
		return false
	}
	now := s.Get(t.Cell)
	defer s.Set(t.Cell, now)
	value := s.valueOf(c)
	s.Set(t.Cell, s.Event.Previous)
	return s.Holds(c.Rule.Condition) && s.Holds(c.Guard) && s.valueOf(c) == value
}
