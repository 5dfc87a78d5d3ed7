package routine

import (
	"fmt"
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/idiom"
)

// condition is a part of what stands between "if" and "then".
type condition struct {
	state    *model.Expr
	triggers []idiom.Trigger
	// happens is set when it speaks of a change. Beside such a part, one that
	// does not is only tested.
	happens bool
}

// allOf is started by any part that speaks of a change, or by any part if none does.
func allOf(parts []condition) condition {
	if len(parts) == 1 {
		return parts[0]
	}
	all := condition{state: stateOfAll(parts), happens: slices.ContainsFunc(parts, func(c condition) bool { return c.happens })}
	for i, part := range parts {
		if all.happens && !part.happens {
			continue
		}
		for _, t := range part.triggers {
			t.When = model.And(stateOfAll(parts[:i]), t.When, stateOfAll(parts[i+1:]))
			all.triggers = append(all.triggers, t)
		}
	}
	return all
}

func stateOfAll(parts []condition) *model.Expr {
	states := make([]*model.Expr, len(parts))
	for i, part := range parts {
		states[i] = part.state
	}
	return model.And(states...)
}

func anyOf(parts []condition) condition {
	either := condition{state: idiom.False()}
	for _, part := range parts {
		either.state = model.Or(either.state, part.state)
		either.triggers = append(either.triggers, part.triggers...)
		either.happens = either.happens || part.happens
	}
	return either
}

func negate(c condition, at model.Position) condition {
	state := model.Not(c.state)
	return condition{state: state, triggers: idiom.Edges(state, at)}
}

// test returns a test with its triggers. One that must last adds the rules
// that time it.
func (b *builder) test(t test, at model.Position) condition {
	switch {
	case t.moment != nil:
		return condition{t.state, []idiom.Trigger{{Event: *t.moment}}, true}
	case t.seconds == 0:
		return condition{t.state, idiom.Edges(t.state, at), t.happens}
	}
	b.timers++
	timer := model.Scoped(b.app.Source.String(), fmt.Sprint("stays", b.timers))
	b.app.Rules = append(b.app.Rules, idiom.Countdown(timer, t.state, idiom.Number(t.seconds), at)...)
	fired := idiom.Trigger{Event: model.Event{Kind: model.TimerFired, Name: timer, Source: at}, When: t.state}
	return condition{model.And(t.state, model.Not(idiom.Pending(timer))), []idiom.Trigger{fired}, true}
}

// otherwise returns the triggers of an else: the same events, when the
// condition fails.
func otherwise(c condition) []idiom.Trigger {
	var triggers []idiom.Trigger
	for _, t := range idiom.Merge(c.triggers) {
		switch {
		case t.Event.Kind == model.TimerFired:
			triggers = append(triggers, idiom.Edges(model.Not(t.When), t.Event.Source)...)
		case t.Event.Kind == model.Changed && slices.Contains(idiom.Refs(c.state), t.Event.Ref):
			t.Event.To = model.Value{}
			triggers = append(triggers, idiom.Trigger{Event: t.Event, When: model.Not(c.state)})
		default:
			triggers = append(triggers, idiom.Trigger{Event: t.Event, When: model.Not(t.When)})
		}
	}
	return triggers
}

// phraseCondition reads a phrase, whose parts may share words: "Mode is away or
// sleep", "Hall or Porch detects motion", "Temp is above 20 and below 25".
func (b *builder) phraseCondition(p phrase) condition {
	pieces, conjoined := splitShared(p)
	var parts []condition
	var lead phrase // the last piece that was whole
	var last test
	for i, piece := range pieces {
		tries := []phrase{piece, slices.Concat(lead[:last.subject], piece), slices.Concat(lead[:last.subject+last.verb], piece)}
		if tests, ok := readTests(pieces[len(pieces)-1]); ok && lead == nil && i < len(pieces)-1 {
			tries = []phrase{piece, slices.Concat(piece, pieces[len(pieces)-1][tests[0].subject:])}
		}
		if len(p) == 1 && p[0].says("away", "home") { // "while away"
			tries = []phrase{slices.Concat(supplied("in", p[0]), p, supplied("mode", p[0]))}
		}
		found := slices.IndexFunc(tries, isCondition)
		if found < 0 {
			b.fail(piece[0].at, fmt.Sprintf("%q is not a condition; write one like: Hall_Motion detects motion, Door opens, Lamp is on, Mode is away, Den_Temp rises above 26 C, at 22:00, or Service: trigger", piece))
			return condition{}
		}
		tests, _ := readTests(tries[found])
		if found == 0 {
			lead, last = piece, tests[0]
		}
		if refs := idiom.Refs(tests[0].state); len(refs) > 0 && b.it == "" {
			b.it = refs[0].Device
		}
		var limited []condition
		for _, t := range tests {
			limited = append(limited, b.test(t, piece[0].at))
		}
		parts = append(parts, allOf(limited))
	}
	if conjoined {
		return allOf(parts)
	}
	return anyOf(parts)
}

// splitShared cuts a phrase at each "or", or if it has none at each "and",
// that is no part of a comparison.
func splitShared(p phrase) (pieces []phrase, conjoined bool) {
	for _, word := range []string{"or", "and"} {
		start, between := 0, false
		for i, t := range p {
			if t.says(word) && i > start && i < len(p)-1 && !between && !isBound(p[i-1], p[i+1]) && !joinsWindow(p[:i], p[i+1]) {
				pieces, start = append(pieces, p[start:i]), i+1
			}
			between = t.says("between") || between && !t.says("and")
		}
		if start > 0 {
			return append(pieces, p[start:]), word == "and"
		}
	}
	return []phrase{p}, false
}
