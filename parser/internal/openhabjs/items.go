package openhabjs

import (
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/openhab"
)

// item is an item of openhab-js or of the Java registry.
type item struct {
	name string
	// orState marks items.X, which is the item in openhab-js and its state in Nashorn.
	orState bool
}

// Scalar returns the state, if the item may stand for it.
func (i item) Scalar() *model.Expr {
	if !i.orState {
		return nil
	}
	return model.StateOf(model.Ref{Device: i.name})
}

// onItems resolves a call on items or on the item registry.
func (d *dialect) onItems(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	home := d.engine.Home
	if call.Form == flow.Read {
		return d.findItem(x, flow.Text(call.Name), true, call.At), true
	}
	absent := constantText(call.Arg(0)) != "" && home.Item(constantText(call.Arg(0))) == nil
	switch call.Name {
	case "get", "getItem":
		if absent && len(home.Items()) > 0 && constantText(call.Arg(1)) == "true" {
			return flow.Null(), true
		}
		return d.findItem(x, call.Arg(0), call.Name == "get" && call.Target == namespace("items"), call.At), true
	case "existsItem":
		return flow.Bool(!absent), constantText(call.Arg(0)) != "" && len(home.Items()) > 0
	case "getItems", "getAll", "getItemsByTag":
		var found []*front.Item
		for i, candidate := range home.Items() {
			lacks := func(tag flow.Value) bool { return !slices.Contains(candidate.Tags, constantText(tag)) }
			if len(candidate.Capabilities) == 0 && !slices.ContainsFunc(call.Args, lacks) {
				found = append(found, &home.Items()[i])
			}
		}
		return itemList(found), len(home.Items()) > 0
	}
	return nil, false
}

// findItem returns the item that a value is or names.
func (d *dialect) findItem(x *flow.Exec, name flow.Value, orState bool, at model.Position) flow.Value {
	return x.Split(name, func(name flow.Value) flow.Value {
		if i, ok := name.(item); ok {
			return i
		}
		return openhab.FindItem(x, d.engine.Home, name, at, func(name string) flow.Value {
			if orState && !d.itemObjects {
				return openhab.State(name)
			}
			return item{name, orState}
		})
	})
}

// onItem calls a method of the item that a value is or names.
func (d *dialect) onItem(x *flow.Exec, name flow.Value, method string, at model.Position, args ...flow.Value) flow.Value {
	return x.Dispatch(&flow.Call{Target: d.findItem(x, name, false, at), Name: method, Args: args, At: at})
}

func itemList(items []*front.Item) flow.Value {
	values := make([]flow.Value, len(items))
	for i, member := range items {
		values[i] = item{name: member.Name}
	}
	return flow.NewList(values...)
}

func (d *dialect) itemMethod(x *flow.Exec, i item, call *flow.Call) (flow.Value, bool) {
	home := d.engine.Home
	state := openhab.State(i.name)
	switch call.Property() {
	case "name":
		return flow.Text(i.name), true
	case "state", "rawState", "numericState", "quantityState":
		return state, true
	case "boolState":
		return flow.Of(d.isOn(x, i)), true
	case "isUninitialized", "isInitialized":
		unset := x.Apply(model.OpEqual, state.Scalar(), flow.Null().Scalar())
		if call.Name == "isInitialized" {
			unset = model.Not(unset)
		}
		return flow.Of(unset), true
	case "rawItem", "history", "persistence":
		return item{name: i.name}, true
	case "lastStateChangeTimestamp", "lastStateChangeInstant":
		return d.onJavaItem(x, i, &flow.Call{Form: flow.Read, Name: "lastStateChange", At: call.At})
	case "stateAs", "changedSince", "updatedSince", "previousState", "previousNumericState", "previousQuantityState", "previousRawState",
		"lastStateChange", "lastChange", "label", "type", "tags", "groupNames", "hasTag":
		return d.onJavaItem(x, i, call)
	case "members":
		return d.members(x, i, home.Members(i.name), call), true
	case "descendents", "allMembers":
		return d.members(x, i, home.AllMembers(i.name), call), true
	}
	if isCommanding(call.Name) {
		return d.command(x, i, call)
	}
	if i.orState {
		return x.Dispatch(&flow.Call{Form: call.Form, Target: state, Name: call.Name, Args: call.Args, At: call.At, Node: call.Node}), true
	}
	return nil, false
}

// onJavaItem resolves what the Rules DSL can ask of an item too.
func (d *dialect) onJavaItem(x *flow.Exec, i item, call *flow.Call) (flow.Value, bool) {
	onJava := *call
	onJava.Target, _ = d.java.Name(x, i.name, call.At)
	return d.java.Call(x, &onJava)
}

func (d *dialect) members(x *flow.Exec, group item, members []*front.Item, call *flow.Call) flow.Value {
	return openhab.Members(x, d.engine.Home, group.name, members, call.At, func(name string) flow.Value { return item{name: name} })
}

func isDimmable(known *front.Item) bool { return known.Type == "Dimmer" || known.Type == "Color" }

func (d *dialect) isOn(x *flow.Exec, i item) *model.Expr {
	state, on := openhab.State(i.name).Scalar(), "ON"
	if known := d.engine.Home.Item(i.name); known != nil && isDimmable(known) {
		return x.Apply(model.OpGreater, state, flow.Number(0).Scalar())
	} else if known != nil && known.Type == "Contact" {
		on = "OPEN"
	}
	return x.Apply(model.OpEqual, state, flow.Text(on).Scalar())
}

func isCommanding(method string) bool {
	return strings.HasPrefix(method, "send") && strings.Contains(method, "Command") ||
		strings.HasPrefix(method, "post") && strings.Contains(method, "Update")
}

// guardedCommands gives how a new value must compare with the state for each method to send it.
var guardedCommands = map[string]model.Op{
	"sendCommandIfDifferent": model.OpNotEqual, "sendIncreaseCommand": model.OpGreater, "sendDecreaseCommand": model.OpLess,
}

func (d *dialect) command(x *flow.Exec, i item, call *flow.Call) (flow.Value, bool) {
	kind := model.Send
	if strings.HasPrefix(call.Name, "post") {
		kind = model.Update
	}
	send := func(value flow.Value) func() flow.Value {
		return func() flow.Value {
			openhab.Send(x, d.engine.Home, kind, i.name, value, call.At)
			return flow.Bool(true)
		}
	}
	state := openhab.State(i.name)
	if op, guarded := guardedCommands[call.Name]; guarded {
		return x.Split(call.Arg(0), func(value flow.Value) flow.Value {
			return x.Branch(x.Apply(op, x.Expr(value, call.At), state.Scalar()), send(value), func() flow.Value { return flow.Bool(false) })
		}), true
	}
	switch call.Name {
	case "sendToggleCommand", "postToggleUpdate":
		return x.Branch(d.isOn(x, i), send(flow.Text("OFF")), send(flow.Text("ON"))), true
	case "sendCommand", "postUpdate":
		send(call.Arg(0))()
		if duration := given(call, 1); duration != nil && kind == model.Send {
			if revert := given(call, 2); revert != nil {
				state = revert
			}
			sendLater(x, "revert "+i.name, x.Until(duration, call.At), call.At, item{name: i.name}, "sendCommand", state)
		}
		return nil, true
	}
	return nil, false
}
