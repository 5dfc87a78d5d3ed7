package groovy

import (
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/flow"
)

// libraryCall resolves what Groovy's library has beyond that of the other languages.
func libraryCall(x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	if c.Form == flow.Construct {
		return construct(x, c)
	}
	switch target := c.Target.(type) {
	case flow.Instant:
		if c.Name == "format" {
			return dateFormat{pattern: textOf(c.Arg(0))}.apply(x, target, c.At), true
		}
	case flow.Scalar:
		if unit, ok := flow.UnitSeconds(c.Name); ok && c.Form == flow.Read && target.Expr.Op != model.OpVariable && target.Expr.Op != model.OpUnknown { // 5.minutes
			return flow.Duration{Seconds: x.Apply(model.OpMultiply, target.Expr, number(unit))}, true
		}
		if _, constant := flow.Constant(target); !constant {
			return convertText(x, target, c)
		}
	}
	return nil, false
}

// EmptyIsTrue implements [flow.Scripting].
func (*hub) EmptyIsTrue() bool { return false }

// DateArithmetic implements [flow.Scripting]. A bare number counts days.
func (*hub) DateArithmetic(x *flow.Exec, op model.Op, a, b flow.Value, at model.Position) (flow.Value, bool) {
	date, ok := a.(flow.Instant)
	if !ok {
		return nil, false
	}
	if length, ok := b.(flow.Duration); ok {
		return flow.Instant{Seconds: x.Apply(op, date.Seconds, length.Seconds)}, true
	}
	if e := x.Expr(b, at); e.Op == model.OpConst || e.Op == model.OpSetting {
		return flow.Instant{Seconds: x.Apply(op, date.Seconds, x.Apply(model.OpMultiply, e, number(secondsPerDay)))}, true
	}
	return x.Unknown("arithmetic on dates", at), true
}

func construct(x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	switch c.Name {
	case "SimpleDateFormat":
		return dateFormat{pattern: textOf(c.Arg(0))}, true
	case "Date":
		if millis, ok := c.Arg(0).(flow.Scalar); ok && len(c.Args) == 1 && millis.Expr.Op != model.OpUnknown {
			return flow.Instant{Seconds: x.SecondsOf(millis, c.At)}, true
		}
	}
	return nil, false
}

// convertText resolves the ways in which scripts tidy a setting or a reading
// that may come as text. Here it already has its type.
func convertText(x *flow.Exec, v flow.Scalar, c *flow.Call) (flow.Value, bool) {
	switch c.Name {
	case "toBoolean":
		return flow.Of(model.And(x.Condition(v), x.Apply(model.OpNotEqual, v.Expr, text("false")))), true
	case "replace", "replaceAll":
		replacement, constant := flow.ConstantText(c.Arg(1))
		unit := textOf(c.Arg(0))
		return v, constant && replacement == "" && unit != "" && strings.Trim(unit, "%°FC ") == ""
	}
	return nil, false
}

// dateFormat is a SimpleDateFormat.
type dateFormat struct {
	present
	pattern string
}

func (f dateFormat) call(_ *hub, x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	if c.Name == "format" {
		return f.apply(x, c.Arg(0), c.At), true
	}
	return unknown(x, c), true
}

func (f dateFormat) apply(x *flow.Exec, date flow.Value, at model.Position) flow.Value {
	switch f.pattern {
	case "H", "HH":
		return x.Dispatch(&flow.Call{Target: date, Name: "getHour", At: at})
	case "m", "mm":
		return x.Dispatch(&flow.Call{Target: date, Name: "getMinute", At: at})
	case "d", "dd", "M", "MM", "MMM", "MMMM", "yyyy", "yyyy-MM-dd", "MM/dd/yyyy":
		return x.Outside(flow.DayOfYear, at)
	case "E", "EEE", "EEEE", "u":
		return x.Outside(flow.DayOfWeek, at)
	}
	return x.Unknown("the date as text", at)
}
