package groovy

import (
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/capability"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/idiom"
)

// device is a device input, or one of its devices.
type device struct {
	input *model.Input
	part  part
}

// part says how much of its input a [device] is.
type part uint8

const (
	whole      part = iota // one device, or a list if the input takes several
	anyMember              // one of several, standing for each in turn
	thatMember             // the one of several that sent the event
)

func (d device) isList() bool { return d.part == whole && d.input.Multiple }

// member returns one device of the input.
func (d device) member(which part) device {
	if d.isList() {
		d.part = which
	}
	return d
}

// Scalar is null where the input is left empty. A member is always there.
func (d device) Scalar() *model.Expr {
	if d.part != whole {
		return nil
	}
	return settingOf(d.input)
}

func (d device) ref(attribute string) model.Ref {
	own, _ := capability.Lookup(d.input.Capability)
	return model.Ref{Device: d.input.Name, Attribute: own.Current(attribute)}
}

// attributes returns the names of the attributes that the device is sure to have.
func (d device) attributes() []string {
	c, ok := capability.Lookup(d.input.Capability)
	if !ok || len(c.Attributes) == 0 {
		return []string{"switch"}
	}
	var names []string
	for _, attribute := range c.Attributes {
		names = append(names, attribute.Name)
	}
	return names
}

func (d device) call(h *hub, x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	switch {
	case c.Form == flow.Convert:
		return d, true
	case c.Form == flow.TypeTest:
		return flow.Bool(d.isList() == (c.Name == "List" || c.Name == "Collection")), true
	case c.Form == flow.Write:
		return nil, true
	case c.Name == "with":
		return h.with(x, d, c), true
	case c.Name == "toggle":
		ref := d.ref("switch")
		x.Emit(model.Command{Kind: model.Send, Ref: ref, Verb: c.Name, Value: idiom.Toggle(ref, model.Text("on"), model.Text("off")), Source: c.At})
		return nil, true
	case treatsAsList(c):
		return x.Dispatch(retarget(c, flow.NewList(d.member(anyMember)))), true
	}
	v, isQuestion := d.answer(x, c)
	switch {
	case !isQuestion:
		h.command(x, d, c)
		return nil, true
	case d.isList():
		return flow.NewList(v), true
	}
	return v, true
}

// with runs a closure in which bare calls and names are those of the device.
func (h *hub) with(x *flow.Exec, d device, c *flow.Call) flow.Value {
	outer := h.delegate
	h.delegate = d
	defer func() { h.delegate = outer }()
	return x.Invoke(c.Arg(0), c.At, d)
}

// answer resolves the calls that only ask something of a device.
func (d device) answer(x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	name := c.Property()
	switch name {
	case "currentValue", "latestValue", "currentState", "latestState":
		return x.Split(c.Arg(0), func(attribute flow.Value) flow.Value {
			return d.read(x, c, textOf(attribute), strings.HasSuffix(name, "State"))
		}), true
	case "id", "idAsLong", "deviceId", "displayName", "label", "name", "toString":
		return d.identity(x, c.At), true
	case "hasCommand", "hasAttribute", "hasCapability":
		if d.offers(textOf(c.Arg(0))) {
			return flow.Bool(true), true
		}
	case "device":
		return d.member(anyMember), true
	case "disabled", "isDisabled":
		return flow.Bool(false), true
	case "currentStates":
		return unknown(x, c), true
	}
	if attribute, ok := strings.CutPrefix(name, "current"); ok {
		return d.read(x, c, attribute, false), true
	}
	if attribute, ok := strings.CutSuffix(name, "State"); ok && c.Form == flow.Read {
		return d.read(x, c, attribute, true), true
	}
	if c.Form == flow.Read || asksOnly(c.Name) {
		return unknown(x, c), true
	}
	return nil, false
}

// identity stands for a device's id and its name alike.
func (d device) identity(x *flow.Exec, at model.Position) flow.Value {
	name := text(d.input.Name)
	if !d.input.Multiple || d.part == thatMember {
		return flow.Of(name)
	}
	alone := x.Apply(model.OpEqual, sizeOf(d.input), number(1))
	return flow.Of(x.Apply(model.OpIf, alone, name, model.Unknown("which of "+d.input.Name+" is meant", at)))
}

// offers reports whether the input's own capability has that name, or a
// command or attribute of that name.
func (d device) offers(name string) bool {
	own, known := capability.Lookup(d.input.Capability)
	asked, _ := capability.Lookup(name)
	return known && (asked.Name == own.Name || slices.Contains(d.attributes(), name) ||
		slices.ContainsFunc(own.Commands, func(c capability.Command) bool { return c.Name == name }))
}

func (d device) read(x *flow.Exec, c *flow.Call, attribute string, asState bool) flow.Value {
	if attribute == "" {
		return unknown(x, c)
	}
	ref := d.ref(strings.ToLower(attribute[:1]) + attribute[1:])
	if asState {
		return reading{ref: ref}
	}
	return flow.Of(model.StateOf(ref))
}

func (h *hub) command(x *flow.Exec, d device, c *flow.Call) {
	known, ok := capability.LookupCommand(d.input.Capability, c.Name)
	if !ok {
		x.Unread("the effect of the command "+c.Name+" on "+d.input.Name+" is not known", c.At)
		return
	}
	plain, options := arguments(c)
	command := model.Command{Kind: model.Send, Ref: d.ref(known.Attribute), Verb: c.Name, Value: model.Const(known.Value), Source: c.At}
	switch {
	case known.Notifies:
		x.Notify(c.Name, c.At)
		return
	case known.Attribute == "":
		return
	case c.Name == "setColor" && options.Get("level") != nil:
		command.Ref, command.Value = d.ref("level"), x.Expr(options.Get("level"), c.At)
	case known.FromArgument:
		command.Value = x.Expr(nth(plain, 0), c.At)
	case known.Attribute == "image":
		command.Value = text("a picture")
	case !known.Value.Known():
		command.Value = model.Unknown("the "+known.Attribute+" after "+c.Name, c.At)
	}
	for _, arg := range c.Args {
		if m, ok := arg.(*flow.Map); ok && m.Get("delay") != nil {
			command.Delay = x.SecondsOf(m.Get("delay"), c.At)
		}
	}
	x.Emit(command)
}
