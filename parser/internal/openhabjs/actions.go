package openhabjs

import (
	"strings"

	"github.com/iotseer/iotseer/parser/internal/flow"
)

// actionClasses are the Java classes of actions that scripts use without declaring them.
var actionClasses = []string{"ScriptExecution", "NotificationAction", "BusEvent", "Exec", "HTTP", "Voice", "Audio", "Ephemeris", "Transformation"}

// thingActions is what a binding offers for one of its things.
type thingActions struct{ object }

// notification is a message that is being put together.
type notification struct{ object }

// onAction resolves the functions that act on the home or tell a person, on whatever object they are reached.
func (d *dialect) onAction(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	_, building := call.Target.(notification)
	switch name := call.Name; {
	case call.Form != flow.Invoke:
		return nil, false
	case building && name == "hide", strings.HasPrefix(name, "hide") && strings.Contains(name, "Notification"):
		return flow.Inert{}, true
	case building && name != "send", name == "notificationBuilder":
		return notification{}, true
	case building:
		x.Notify(name, call.At)
	case name == "sendCommand" || name == "postUpdate":
		d.onItem(x, call.Arg(0), name, call.At, call.Arg(1))
	case name == "runRule" || name == "runNow" || name == "runAsync":
		d.runRule(x, call)
	case name == "setEnabled" && constantText(call.Arg(0)) != "":
		d.engine.SetEnabled(x, constantText(call.Arg(0)), call.Arg(1), call.At)
	default:
		return nil, false
	}
	return nil, true
}

func (d *dialect) runRule(x *flow.Exec, call *flow.Call) {
	checkConditions := constantText(call.Arg(2)) != "false"
	if call.Name == "runNow" { // the Java method, which skips them unless told
		checkConditions = constantText(call.Arg(1)) == "true"
	}
	x.Split(call.Arg(0), func(uid flow.Value) flow.Value {
		if constantText(uid) == "" {
			x.Unread("the rule that is run here could not be worked out", call.At)
		} else {
			d.engine.Run(x, constantText(uid), checkConditions, call.At)
		}
		return nil
	})
}
