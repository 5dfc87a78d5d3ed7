package ifttt

import (
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/idiom"
)

// Trigger returns what sets a step off, and the state that lasts afterwards,
// which is false for a mere moment. It adds to the app's Inputs and Unread.
func Trigger(app *model.App, step Step) (trigger idiom.Trigger, state *model.Expr) {
	r := read("if", step)
	switch {
	case !r.known:
		unread(app, step, false, "is not a trigger that IoTSeer knows, so it is taken to fire at any time; if a device sets it off, write it like: Hall_Motion detects motion")
		fallthrough
	case r.attribute == outside:
		return idiom.Trigger{Event: model.Event{Kind: model.External, Name: step.String(), Source: step.At}}, idiom.False()
	case r.attribute == "schedule":
		return idiom.Trigger{Event: schedule(step)}, idiom.False()
	}
	event := idiom.Change(declare(app, step, r), step.At)
	value, settled := r.value, r.verb == "="
	if strings.Contains(value, "/") {
		value, settled = step.chosen(value)
	}
	if mode := step.mode(); r.attribute == "mode" && r.verb == "changes" && mode != "" {
		value, settled = mode, true
	}
	switch {
	case r.value == "$":
		return crossing(app, step, event, direction(step, r.verb))
	case !settled:
		return idiom.Trigger{Event: event}, idiom.False()
	}
	event.To = model.Text(value)
	return idiom.Trigger{Event: event}, idiom.Compare(event.Ref, model.OpEqual, event.To)
}

func schedule(step Step) model.Event {
	name, seconds := step.Name, 0.0
	if wordsOf(name).has("every_hour") {
		seconds = idiom.UnitSeconds("hour")
	}
	for _, f := range step.Fields {
		name += " " + f.Value
	}
	return idiom.Every(name, seconds, step.At)
}

// direction returns the way in which a reading must cross a threshold, by the
// step's name or else its fields; OpNotEqual is either way.
func direction(step Step, verb string) model.Op {
	said := []words{wordsOf(step.Name)}
	for _, f := range step.Fields {
		if !f.namesDevice() {
			said = append(said, wordsOf(f.Key+" "+f.Value))
		}
	}
	for _, w := range said {
		up := verb == ">" || w.has("above|over|rise*|greater|higher|high|exceed*|more|longer|increase*|hot|bright")
		down := verb == "<" || w.has("below|under|drop*|fall*|less|lower|low|decrease*|cold|dark|dry")
		switch {
		case up && !down:
			return model.OpGreater
		case down && !up:
			return model.OpLess
		}
	}
	return model.OpNotEqual
}

// crossing returns the trigger of a reading that passes a threshold. Where the
// step does not give one, any move in that direction may pass it.
func crossing(app *model.App, step Step, event model.Event, op model.Op) (idiom.Trigger, *model.Expr) {
	threshold, given := step.number()
	switch {
	case !given && wordsOf(step.Name).has("change*") && op == model.OpNotEqual:
		return idiom.Trigger{Event: event}, idiom.False()
	case !given:
		unread(app, step, false, "has no threshold, so any is tried; add one like (threshold: 26)")
		past := model.Unknown("past the threshold of "+step.String(), step.At)
		moved := model.Apply(op, model.StateOf(event.Ref), model.Apply(model.OpEventPrevious))
		return idiom.Trigger{Event: event, When: model.And(moved, past)}, past
	case op == model.OpNotEqual:
		above := idiom.Compare(event.Ref, model.OpGreater, threshold)
		return idiom.Trigger{Event: event, When: model.Or(idiom.Became(above, event.Ref), idiom.Became(model.Not(above), event.Ref))}, idiom.False()
	}
	state := idiom.Compare(event.Ref, op, threshold)
	return idiom.Trigger{Event: event, When: idiom.Became(state, event.Ref)}, state
}
