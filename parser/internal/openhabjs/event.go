package openhabjs

import (
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/flow"
)

// event is what started the rule: the event of openhab-js, the Java event, and
// the map of a script's inputs, whose members do not clash.
type event struct{ object }

// payload is the event's data, of which only the values are understood.
type payload struct{ object }

func (payload) member(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	if call.Name == "oldValue" {
		return x.EventPrevious(), true
	}
	return x.EventValue(), call.Name == "value"
}

// eventWords gives, for the kinds of event that carry a value, its eventType, its triggerType and its Java class.
var eventWords = map[model.EventKind][3]string{
	model.Changed:   {"change", "ItemStateChangeTrigger", "ItemStateChangedEvent"},
	model.Updated:   {"update", "ItemStateUpdateTrigger", "ItemStateUpdatedEvent"},
	model.Commanded: {"command", "ItemCommandTrigger", "ItemCommandEvent"},
}

// triggeringItem returns the item that the event is about, or its name.
func triggeringItem(x *flow.Exec, nameOnly bool, at model.Position) flow.Value {
	switch e := x.Trigger(); {
	case e.Ref.Device == "":
		return flow.Null()
	case e.Ref.Device == e.Group:
		return x.Unknown("which member of "+e.Group+" it is", at)
	case nameOnly:
		return flow.Text(e.Ref.Device)
	default:
		return item{name: e.Ref.Device}
	}
}

func (d *dialect) onEvent(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	name := call.Property()
	if name == "get" {
		name = constantText(call.Arg(0))
	}
	kind := d.engine.Kind(x)
	words, aboutItem := eventWords[kind]
	when := func(carried bool, v flow.Value) (flow.Value, bool) {
		if !carried {
			v = flow.Null()
		}
		return v, true
	}
	switch name {
	case "receivedCommand", "itemCommand", "command":
		return when(kind == model.Commanded, x.EventValue())
	case "newState":
		return when(kind == model.Changed, x.EventValue())
	case "receivedState", "state":
		return when(kind == model.Updated, x.EventValue())
	case "itemState":
		return when(kind == model.Changed || kind == model.Updated, x.EventValue())
	case "oldState", "oldItemState", "previousState":
		return when(kind == model.Changed, x.EventPrevious())
	case "receivedEvent", "newStatus", "status":
		return when(!aboutItem, x.EventValue())
	case "itemName", "triggeringItem":
		return triggeringItem(x, name == "itemName", call.At), true
	case "groupName":
		return when(x.Trigger().Group != "", flow.Text(x.Trigger().Group))
	case "eventType":
		if kind == model.Scheduled {
			return flow.Text("time"), true
		}
		return flow.Text(words[0]), aboutItem
	case "triggerType":
		return flow.Text(words[1]), aboutItem
	case "type", "eventName":
		return flow.Text(words[2]), aboutItem
	case "payload":
		return payload{}, aboutItem
	case "event":
		if aboutItem {
			return event{}, true
		}
		return x.EventValue(), true
	}
	return nil, false
}
