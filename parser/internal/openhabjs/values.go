package openhabjs

import (
	"regexp"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/openhab"
)

// makeValue resolves the functions and classes that make or convert a value.
func makeValue(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	switch call.Name {
	case "Quantity":
		return x.Split(call.Arg(0), func(v flow.Value) flow.Value { return quantity(v) }), true
	case "typeof":
		return typeOf(call.Arg(0))
	case "Boolean":
		return flow.Of(x.Condition(call.Arg(0))), true
	case "isNaN":
		return flow.Of(x.Apply(model.OpEqual, x.Expr(call.Arg(0), call.At), flow.Null().Scalar())), true
	case "RegExp":
		source, flags := constantText(call.Arg(0)), constantText(call.Arg(1))
		if strings.Contains(flags, "i") {
			source = "(?i)" + source
		}
		return pattern{source: source, global: strings.Contains(flags, "g")}, constantText(call.Arg(0)) != ""
	}
	return nil, false
}

// typeOf answers only for functions and objects: a state is text or a number, by how it was read.
func typeOf(v flow.Value) (flow.Value, bool) {
	switch v.(type) {
	case *flow.Closure:
		return flow.Text("function"), true
	case *flow.Map, *flow.List:
		return flow.Text("object"), true
	}
	return nil, false
}

// quantity reads text such as "17 °C" or "5 min". Other units are dropped.
func quantity(v flow.Value) flow.Value {
	if i, ok := v.(item); ok {
		return flow.Of(model.StateOf(model.Ref{Device: i.name}))
	}
	if constantText(v) == "" {
		return v
	}
	text := strings.TrimSpace(constantText(v))
	number, unit, _ := strings.Cut(text, " ")
	bare := model.ParseValue(number)
	if seconds, ok := openhab.UnitSeconds(unit); ok && unit != "m" && bare.Kind == model.NumberValue {
		return flow.Duration{Seconds: flow.Number(bare.Number * seconds).Scalar()}
	}
	if whole := model.ParseValue(text); whole.Kind == model.NumberValue || bare.Kind != model.NumberValue {
		return flow.Of(model.Const(whole))
	}
	return flow.Of(model.Const(bare))
}

// converted is a temperature whose bare number is wanted in a certain unit.
type converted struct {
	temperature *model.Expr
	unit        model.TemperatureUnit
}

// Scalar returns the temperature.
func (c converted) Scalar() *model.Expr { return c.temperature }

// Rebuild lets a timer keep the temperature.
func (c converted) Rebuild(replace func(*model.Expr) *model.Expr) flow.Value {
	return converted{replace(c.temperature), c.unit}
}

var comparisons = map[string]model.Op{
	"equal": model.OpEqual, "greaterThan": model.OpGreater, "greaterThanOrEqual": model.OpGreaterOrEqual,
	"lessThan": model.OpLess, "lessThanOrEqual": model.OpLessOrEqual,
}

// onValue resolves what JavaScript and openhab-js add to numbers, text and dates.
func (d *dialect) onValue(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	value, at := call.Target, call.At
	if op, ok := comparisons[call.Name]; ok {
		return flow.Of(x.Apply(op, x.Expr(value, at), x.Expr(quantity(call.Arg(0)), at))), true
	}
	again := func(target flow.Value, name string, args ...flow.Value) (flow.Value, bool) {
		return x.Dispatch(&flow.Call{Target: target, Name: name, Args: args, At: at, Node: call.Node}), true
	}
	if c, ok := value.(converted); ok {
		if strings.HasPrefix(call.Name, "float") || strings.HasPrefix(call.Name, "int") || call.Name == "doubleValue" {
			c.temperature = &model.Expr{Op: model.OpInUnit, Args: []*model.Expr{c.temperature}, Value: model.Value{Unit: c.unit}}
		}
		return again(flow.Of(x.Expr(flow.Of(c.temperature), at)), call.Name, call.Args...)
	}
	p, withPattern := call.Arg(0).(pattern)
	switch name := call.Name; {
	case isCommanding(name):
		d.notRead(x, "the item that is commanded here could not be worked out", at)
		return nil, true
	case name == "runNow" || name == "setEnabled":
		return d.onAction(x, call)
	case call.Form == flow.TypeTest || name == "brightness" || name == "getBrightness":
		return d.java.Call(x, call)
	case call.Property() == "class": // scripts compare it with UnDefType's, to ask whether there is a value
		return value, true
	case name == "float" || name == "int":
		return again(value, name+"Value")
	case name == "toUnit":
		return toUnit(x, call)
	case (name == "add" || name == "subtract") && isText(call.Arg(0)) && !isText(quantity(call.Arg(0))):
		return again(value, name, quantity(call.Arg(0)))
	case withPattern && (name == "replace" || name == "replaceAll"):
		if name = "replaceFirst"; p.global {
			name = "replaceAll"
		}
		return again(value, name, flow.Text(p.source), call.Arg(1))
	case withPattern && name == "split":
		return again(value, name, flow.Text(p.source))
	case name == "split":
		return openhab.NumberAndUnit(x, d.engine.Home, call)
	case call.Property() == "state" || name == "numericState" || name == "quantityState": // of the record that previousState returns
		return value, x.Expr(value, at).Op == model.OpEventPrevious
	}
	return onInstant(x, call)
}

func isText(v flow.Value) bool {
	_, ok := flow.ConstantText(v)
	return ok
}

func toUnit(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	unit := constantText(call.Arg(0))
	if scale := model.ParseValue("0 " + unit).Unit; scale != "" {
		return converted{x.Expr(call.Target, call.At), scale}, true
	}
	return call.Target, unit == "%" || unit == "lx" || unit == "dB" || unit == "W"
}

// pattern is a regular expression.
type pattern struct {
	object
	source string
	global bool
}

func (p pattern) call(call *flow.Call) (flow.Value, bool) {
	text, constant := flow.ConstantText(call.Arg(0))
	if call.Name != "test" || !constant {
		return nil, false
	}
	matches, err := regexp.MatchString(p.source, text)
	return flow.Bool(matches), err == nil
}

// onFunction resolves the methods of a function, whose first argument is its "this".
func onFunction(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	switch call.Name {
	case "bind":
		return call.Target, len(call.Args) <= 1
	case "call":
		return x.Invoke(call.Target, call.At, call.Args[min(1, len(call.Args)):]...), true
	}
	return nil, false
}

func onObject(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	switch call.Name {
	case "freeze", "seal":
		return call.Arg(0), true
	case "keys":
		list, ok := call.Arg(0).(*flow.List)
		if !ok {
			return nil, false
		}
		indices := flow.NewList()
		for i := range list.Elements {
			indices.Elements = append(indices.Elements, flow.Element{Value: flow.Number(float64(i))})
		}
		return indices, true
	case "assign":
		for _, arg := range call.Args {
			from, ok := arg.(*flow.Map)
			if !ok {
				return nil, false
			}
			for _, key := range from.Keys() {
				x.Dispatch(&flow.Call{Form: flow.Write, Target: call.Arg(0), Name: key, Args: []flow.Value{from.Get(key)}, At: call.At})
			}
		}
		return call.Arg(0), true
	}
	return nil, false
}
