// Package idiom writes, in the model's terms, what automation languages without
// code have in common: edges, waits on a condition, times of day and toggles.
package idiom

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/iotseer/iotseer/model"
)

// Trigger is an event and what must hold for it to count.
type Trigger struct {
	Event model.Event
	When  *model.Expr
}

// False returns the condition that never holds.
func False() *model.Expr { return model.Const(model.Bool(false)) }

// Never reports whether a condition is plainly false.
func Never(condition *model.Expr) bool {
	truth, constant := condition.Truth()
	return constant && !truth
}

// Number returns a constant number.
func Number(n float64) *model.Expr { return model.Const(model.Number(n)) }

// Text returns constant text.
func Text(s string) *model.Expr { return model.Const(model.Text(s)) }

// Compare returns the comparison of a point with a constant.
func Compare(ref model.Ref, op model.Op, v model.Value) *model.Expr {
	return model.Apply(op, model.StateOf(ref), model.Const(v))
}

// Toggle returns the value that a two-state point does not have now.
func Toggle(ref model.Ref, first, second model.Value) *model.Expr {
	return model.Apply(model.OpIf, Compare(ref, model.OpEqual, first), model.Const(second), model.Const(first))
}

// Refs returns the points that a condition reads, each once.
func Refs(condition *model.Expr) []model.Ref {
	var refs []model.Ref
	condition.Walk(func(e *model.Expr) {
		if e.Op == model.OpState && !slices.Contains(refs, e.Ref) {
			refs = append(refs, e.Ref)
		}
	})
	return refs
}

// Before returns what a condition was before the event that changed ref.
func Before(condition *model.Expr, ref model.Ref) *model.Expr {
	switch {
	case condition == nil:
		return nil
	case condition.Op == model.OpState && condition.Ref == ref:
		return model.Apply(model.OpEventPrevious)
	case len(condition.Args) == 0:
		return condition
	}
	copied := *condition
	copied.Args = make([]*model.Expr, len(condition.Args))
	for i, arg := range condition.Args {
		copied.Args[i] = Before(arg, ref)
	}
	return &copied
}

// Became returns whether a change of ref has just made a condition true.
func Became(condition *model.Expr, ref model.Ref) *model.Expr {
	switch {
	case !slices.Contains(Refs(condition), ref):
		return False()
	case required(condition, ref).Known():
		return condition // it needs one value, which ref did not have before
	}
	return model.And(condition, model.Not(Before(condition, ref)))
}

// required returns the value that ref must have for a condition to hold, where
// that is plain.
func required(condition *model.Expr, ref model.Ref) model.Value {
	switch {
	case condition == nil:
	case condition.Op == model.OpAnd:
		for _, part := range condition.Args {
			if v := required(part, ref); v.Known() {
				return v
			}
		}
	case condition.Op == model.OpEqual:
		for i, side := range condition.Args {
			if other := condition.Args[1-i]; side.Op == model.OpState && side.Ref == ref && other.Op == model.OpConst && other.Value.Kind == model.TextValue {
				return other.Value
			}
		}
	}
	return model.Value{}
}

// Narrow returns the event, limited to the one value for which the condition
// can hold, if there is only one.
func Narrow(event model.Event, condition *model.Expr) model.Event {
	if (event.Kind == model.Changed || event.Kind == model.Updated) && !event.To.Known() {
		event.To = required(condition, event.Ref)
	}
	return event
}

// Change returns the event of a point taking a value. A button reports the same
// value at each press.
func Change(ref model.Ref, at model.Position) model.Event {
	if ref.Attribute == "button" {
		return model.Event{Kind: model.Updated, Ref: ref, Source: at}
	}
	return model.Event{Kind: model.Changed, Ref: ref, Source: at}
}

// Edges returns the ways in which a condition can become true.
func Edges(condition *model.Expr, at model.Position) []Trigger {
	var triggers []Trigger
	for _, ref := range Refs(condition) {
		triggers = append(triggers, Trigger{Narrow(Change(ref, at), condition), Became(condition, ref)})
	}
	return triggers
}

// Pending returns whether a timer is running.
func Pending(timer string) *model.Expr { return model.Apply(model.OpTimerPending, Text(timer)) }

// Countdown returns the rules that start a timer when a condition becomes true,
// and cancel it when the condition ends. The timer fires once the condition has
// held for that many seconds.
func Countdown(timer string, condition, seconds *model.Expr, at model.Position) []model.Rule {
	var rules []model.Rule
	for _, ref := range Refs(condition) {
		rules = append(rules, model.Rule{Source: at, Events: []model.Event{Change(ref, at)}, Commands: []model.Command{
			{Kind: model.ResetTimer, Value: Text(timer), Delay: seconds, Guard: Became(condition, ref), Source: at},
			{Kind: model.CancelTimer, Value: Text(timer), Guard: model.Not(condition), Source: at},
		}})
	}
	return rules
}

// DaySeconds is the length of a day.
const DaySeconds = 24 * 60 * 60

// WrapDay returns the time of day that is so many seconds from a midnight.
func WrapDay(seconds float64) float64 {
	return math.Mod(math.Mod(seconds, DaySeconds)+DaySeconds, DaySeconds)
}

// Clock returns a time of day as 22:30.
func Clock(seconds float64) string {
	minutes := int(WrapDay(seconds)) / 60
	return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60)
}

// During returns whether the time of day lies from start to end, which may be
// on the next day.
func During(start, end float64) *model.Expr {
	now := model.Apply(model.OpTimeOfDay)
	after, before := model.Apply(model.OpGreaterOrEqual, now, Number(start)), model.Apply(model.OpLessOrEqual, now, Number(end))
	if start > end {
		return model.Or(after, before)
	}
	return model.And(after, before)
}

// Every returns a schedule that repeats after that many seconds.
func Every(name string, seconds float64, at model.Position) model.Event {
	event := model.Event{Kind: model.Scheduled, Name: name, Source: at}
	if seconds > 0 && seconds < DaySeconds {
		event.Every = max(time.Duration(seconds*float64(time.Second)), time.Second)
	}
	return event
}

// Sum adds two waits, either of which may be nil.
func Sum(a, b *model.Expr) *model.Expr {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	case a.Op == model.OpConst && b.Op == model.OpConst:
		return Number(a.Value.Number + b.Value.Number)
	}
	return model.Apply(model.OpAdd, a, b)
}

// pulseSeconds is how long a flash or a pulse is taken to last.
const pulseSeconds = 5

// Pulse returns a command with one value, and again a moment later with another.
func Pulse(command model.Command, first, second *model.Expr) []model.Command {
	pulse := []model.Command{command, command}
	pulse[0].Value, pulse[1].Value, pulse[1].Delay = first, second, Number(pulseSeconds)
	return pulse
}

// Merge joins the triggers of one event, so that it starts one run, and drops
// those that cannot fire.
func Merge(triggers []Trigger) []Trigger {
	var merged []Trigger
	index := map[model.Event]int{}
	for _, t := range triggers {
		key := t.Event
		key.Source = model.Position{}
		if i, seen := index[key]; seen {
			merged[i].When = model.Or(merged[i].When, t.When)
		} else if !Never(t.When) {
			index[key], merged = len(merged), append(merged, t)
		}
	}
	return merged
}
