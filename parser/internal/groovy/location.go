package groovy

import (
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/flow"
)

// securityRef is the state of Hubitat Safety Monitor or Smart Home Monitor.
var securityRef = model.Ref{Device: model.ModeRef.Device, Attribute: "securitySystemStatus"}

// securityWords gives each monitor's words for armedAway, armedStay and disarmed.
var securityWords = map[string][3]string{
	"hsmStatus":         {"armedAway", "armedHome", "disarmed"},
	"alarmSystemStatus": {"away", "stay", "off"},
}

// securityStatus returns the status that a monitor's state or command stands for.
func securityStatus(word string) model.Value {
	switch word {
	case "armAway", "armedAway", "away":
		return model.Text("armedAway")
	case "armHome", "armedHome", "armNight", "armedNight", "stay":
		return model.Text("armedStay")
	case "disarm", "disarmAll", "disarmed", "allDisarmed", "off":
		return model.Text("disarmed")
	}
	return model.Value{}
}

// spelled returns a value of ref in the words of the monitor, if it is a monitor's.
func spelled(x *flow.Exec, ref model.Ref, monitor string, value *model.Expr) *model.Expr {
	words, ok := securityWords[monitor]
	if !ok || ref != securityRef {
		return value
	}
	is := func(status string) *model.Expr { return x.Apply(model.OpEqual, value, text(status)) }
	return x.Apply(model.OpIf, is("armedAway"), text(words[0]), x.Apply(model.OpIf, is("armedStay"), text(words[1]), text(words[2])))
}

// location is the home.
type location struct{ present }

func (location) call(_ *hub, x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	if c.Name == "setMode" || c.Form == flow.Write && c.Name == "mode" {
		setMode(x, c)
		return nil, true
	}
	name := c.Property()
	if name == "currentValue" || name == "currentState" {
		name = textOf(c.Arg(0))
	}
	switch name {
	case "mode", "currentMode":
		return named{model.StateOf(model.ModeRef)}, true
	case "modes":
		return modes{}, true
	case "hsmStatus", "alarmSystemStatus":
		return named{spelled(x, securityRef, name, model.StateOf(securityRef))}, true
	case "helloHome":
		return relative{"a routine"}, true
	case "contactBookEnabled": // SmartThings withdrew it, and Hubitat has none
		return flow.Bool(false), true
	case "timeZone":
		return flow.Inert{}, true
	case "sunrise", "sunset":
		return sunTime(x, name, c.At), true
	}
	return unknown(x, c), true
}

// named is a mode or a status, which scripts use both as text and as an object.
type named struct{ value *model.Expr }

func (n named) Scalar() *model.Expr { return n.value }

func (n named) call(_ *hub, x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	if name := c.Property(); name == "name" || name == "value" {
		return flow.Of(n.value), true
	}
	return x.Dispatch(retarget(c, flow.Of(n.value))), true
}

// modes is the list of the home's modes. Apps search it to check that a mode
// which the owner chose still exists, and it is taken to.
type modes struct{ present }

func (m modes) call(_ *hub, x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	switch c.Name {
	case "find":
		return someMode{}, true
	case "any", "contains":
		return flow.Bool(true), true
	case "name":
		return m, true
	}
	return x.Dispatch(retarget(c, x.Unknown("location.modes", c.At))), true
}

type someMode struct{ present }

func (someMode) call(_ *hub, x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	return unknown(x, c), true
}

func setMode(x *flow.Exec, c *flow.Call) {
	x.Emit(model.Command{Kind: model.Send, Ref: model.ModeRef, Verb: "setMode", Value: x.Expr(c.Arg(0), c.At), Source: c.At})
}

func (h *hub) locationFunction(x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	switch c.Name {
	case "getLocation":
		return location{}, true
	case "setLocationMode":
		setMode(x, c)
	case "sendLocationEvent":
		h.sendLocationEvent(x, c)
	default:
		return nil, false
	}
	return nil, true
}

func (h *hub) sendLocationEvent(x *flow.Exec, c *flow.Call) {
	_, options := arguments(c)
	name := textOf(options.Get("name"))
	if name != "hsmSetArm" && name != "alarmSystemStatus" || options.Get("value") == nil {
		x.Unread("it sends an event to other apps, which may act on it", c.At)
		return
	}
	x.Split(options.Get("value"), func(word flow.Value) flow.Value {
		send := func(word string) flow.Value {
			if status := securityStatus(word); status.Known() {
				x.Emit(model.Command{Kind: model.Send, Ref: securityRef, Verb: word, Value: model.Const(status), Source: c.At})
			}
			return flow.Null()
		}
		if constant, ok := flow.ConstantText(word); ok {
			return send(constant)
		}
		words := []string{"armAway", "armHome", "armNight", "disarm", "disarmAll"}
		if name == "alarmSystemStatus" {
			words = []string{"away", "stay", "off"}
		}
		return choose(x, word, c.At, words, send)
	})
}

// locationEvent returns the event of subscribe(location, what, …).
func locationEvent(what flow.Value, at model.Position) model.Event {
	name, constant := flow.ConstantText(what)
	if what == nil {
		name = "mode"
	} else if !constant {
		name, _ = flow.Affixes(what)
	}
	name, value, hasValue := strings.Cut(name, ".")
	switch name {
	case "mode":
		e := model.Event{Kind: model.Changed, Ref: model.ModeRef, Source: at}
		if hasValue && constant {
			e.To = model.Text(value)
		}
		return e
	case "hsmStatus", "alarmSystemStatus":
		return model.Event{Kind: model.Changed, Ref: securityRef, To: securityStatus(value), Name: name, Source: at}
	case "sunrise", "sunset", "sunriseTime", "sunsetTime":
		return model.Event{Kind: model.Scheduled, Name: strings.TrimSuffix(name, "Time"), Source: at}
	case "systemStart":
		return model.Event{Kind: model.Started, Source: at}
	case "":
		return model.Event{Kind: model.External, Name: "a message to the hub", Source: at}
	}
	return model.Event{Kind: model.External, Name: "the hub's event " + name, Source: at}
}
