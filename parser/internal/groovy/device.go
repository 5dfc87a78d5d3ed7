package groovy

import (
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/capability"
	"github.com/iotseer/iotseer/parser/internal/flow"
)

// device is a device input, or one member of an input that takes several. How
// many there are is not known before binding, so such a list is read as one
// member that stands for all. Binding makes a comparison hold if it does for
// any member.
type device struct {
	input *model.Input
	list  bool
}

// Scalar is null where the input is left empty.
func (d device) Scalar() *model.Expr { return settingOf(d.input) }

func (d device) ref(attribute string) model.Ref {
	return model.Ref{Device: d.input.Name, Attribute: attribute}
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

// treatsAsList reports whether a call is one that Groovy offers on every list.
// Most work on a single object too.
func treatsAsList(c *flow.Call) bool {
	switch c.Name {
	case "any", "asList", "collect", "collectEntries", "collectMany", "contains", "count", "each", "eachWithIndex", "every",
		"find", "findAll", "findResult", "findResults", "first", "flatten", "get", "getAt", "grep", "groupBy", "head", "indexOf",
		"inject", "isEmpty", "iterator", "join", "last", "max", "min", "minus", "plus", "reverse", "size", "sort", "sum",
		"toList", "toSet", "toSorted", "unique", "add", "addAll", "remove", "removeAll":
		return true
	}
	return false
}

func (d device) call(h *hub, x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	switch {
	case c.Form == flow.Convert:
		return d, true
	case c.Form == flow.TypeTest:
		return flow.Bool(d.list == (c.Name == "List" || c.Name == "Collection")), true
	case c.Form == flow.Write:
		return nil, true
	case treatsAsList(c):
		return x.Dispatch(retarget(c, flow.NewList(device{input: d.input}))), true
	}
	v, isQuestion := d.answer(x, c)
	switch {
	case !isQuestion:
		h.command(x, d, c)
		return nil, true
	case d.list:
		return flow.NewList(v), true
	}
	return v, true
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
		if d.input.Multiple {
			return x.Unknown("which of "+d.input.Name, c.At), true
		}
		return flow.Text(d.input.Name), true
	case "hasCommand", "hasAttribute", "hasCapability":
		if d.offers(textOf(c.Arg(0))) {
			return flow.Bool(true), true
		}
	case "device":
		return device{input: d.input}, true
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
	case known.Attribute == "color":
		if level := options.Get("level"); level != nil {
			command.Ref, command.Value = d.ref("level"), x.Expr(level, c.At)
		}
	case known.FromArgument:
		command.Value = x.Expr(nth(plain, 0), c.At)
	}
	for _, arg := range c.Args {
		if m, ok := arg.(*flow.Map); ok && m.Get("delay") != nil {
			command.Delay = fromMillis(x, m.Get("delay"), c.At)
		}
	}
	x.Emit(command)
}

// listCall resolves the calls on a list in which one element may stand for
// several devices, and those that Groovy passes on to each element.
func (h *hub) listCall(x *flow.Exec, list *flow.List, c *flow.Call) (flow.Value, bool) {
	switch {
	case c.Name == "every" && len(c.Args) == 1 && h.standsForSeveral(list):
		return every(x, list, c), true
	case c.Name == "size" && h.standsForSeveral(list):
		count := x.Apply(model.OpMax, number(1), x.Expr(unknown(x, c), c.At))
		return x.Branch(x.Condition(list), func() flow.Value { return flow.Of(count) }, func() flow.Value { return flow.Number(0) }), true
	case treatsAsList(c) || !holdsObjects(list) || c.Form != flow.Read && !isForDevices(c.Name):
		return nil, false
	}
	results := &flow.List{}
	for _, element := range list.Elements {
		x.Branch(element.When, func() flow.Value {
			results.Elements = append(results.Elements, flow.Element{Value: x.Dispatch(retarget(c, element.Value)), When: element.When})
			return nil
		}, nil)
	}
	return results, true
}

func isForDevices(name string) bool {
	_, isCommand := capability.LookupCommand("", name)
	return isCommand || asksOnly(name) && !strings.HasPrefix(name, "to") && !strings.HasPrefix(name, "find")
}

func holdsObjects(list *flow.List) bool {
	return slices.ContainsFunc(list.Elements, func(e flow.Element) bool {
		_, ok := e.Value.(object)
		return ok
	})
}

func (h *hub) standsForSeveral(list *flow.List) bool {
	return slices.ContainsFunc(list.Elements, func(e flow.Element) bool {
		var name string
		switch v := e.Value.(type) {
		case device:
			name = v.input.Name
		case reading:
			name = v.ref.Device
		case flow.Scalar:
			name = v.Expr.Ref.Device
		}
		input := h.inputs.byName[name]
		return input != nil && input.Multiple
	})
}

// every returns "no member fails the test", which binding reads rightly.
func every(x *flow.Exec, list *flow.List, c *flow.Call) flow.Value {
	var failures []*model.Expr
	for _, element := range list.Elements {
		failures = append(failures, model.And(element.When, opposite(x.Condition(x.Invoke(c.Arg(0), c.At, element.Value)))))
	}
	return flow.Of(model.Not(model.Or(failures...)))
}

var opposites = map[model.Op]model.Op{
	model.OpEqual: model.OpNotEqual, model.OpNotEqual: model.OpEqual,
	model.OpLess: model.OpGreaterOrEqual, model.OpGreaterOrEqual: model.OpLess,
	model.OpGreater: model.OpLessOrEqual, model.OpLessOrEqual: model.OpGreater,
	model.OpAnd: model.OpOr, model.OpOr: model.OpAnd,
}

// opposite negates a condition by turning its comparisons round.
func opposite(condition *model.Expr) *model.Expr {
	if condition == nil {
		return model.Not(nil)
	}
	op, ok := opposites[condition.Op]
	if !ok {
		return model.Not(condition)
	}
	args := slices.Clone(condition.Args)
	if op == model.OpAnd || op == model.OpOr {
		for i, arg := range args {
			args[i] = flow.Of(opposite(arg)).Scalar()
		}
	}
	return model.Apply(op, args...)
}
