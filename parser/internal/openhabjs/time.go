package openhabjs

import (
	"slices"
	"strings"
	"time"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/openhab"
)

// timing resolves the functions that start and stop timers.
func timing(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	switch call.Name {
	case "setTimeout", "setInterval":
		timer := flow.Timer{Function: call.Arg(0), Seconds: x.SecondsOf(call.Arg(1), call.At), Repeats: call.Name == "setInterval", At: call.At}
		timer.Args = call.Args[min(2, len(call.Args)):]
		return x.StartTimer(timer), true
	case "clearTimeout", "clearInterval":
		x.CancelTimer(call.Arg(0), call.At)
		return nil, true
	case "createTimer", "createTimerWithArgument":
		// The time comes just before the function or its argument; a name may come before that.
		i := slices.IndexFunc(call.Args, func(v flow.Value) bool { _, ok := v.(*flow.Closure); return ok })
		if i < 0 {
			return nil, false
		}
		when, args := call.Arg(i-1), call.Args[i+1:]
		if call.Name == "createTimerWithArgument" {
			when, args = call.Arg(i-2), []flow.Value{call.Arg(i - 1)}
		}
		return x.StartTimer(flow.Timer{Function: call.Args[i], Seconds: x.Until(when, call.At), Args: args, At: call.At}), true
	}
	return nil, false
}

// sendLater calls a method of an item with a value after a delay, in place of any such call that is pending under that name.
func sendLater(x *flow.Exec, name string, seconds *model.Expr, at model.Position, target flow.Value, method string, value flow.Value) {
	here := ast.At(at)
	function := &ast.Function{
		At: here, Parameters: []ast.Parameter{{Name: "item"}, {Name: "value"}},
		Body: &ast.Call{At: here, Target: &ast.Name{At: here, Name: "item"}, Name: method, Args: []ast.Node{&ast.Name{At: here, Name: "value"}}},
	}
	x.StartTimer(flow.Timer{Name: name, Replaces: true, Seconds: seconds, Function: x.Run(function), Args: []flow.Value{target, value}, At: at})
}

// DateArithmetic implements [flow.Scripting]. A Date counts as its milliseconds;
// a variable that is set against one is taken to hold a Date too.
func (*dialect) DateArithmetic(x *flow.Exec, op model.Op, a, b flow.Value, at model.Position) (flow.Value, bool) {
	millis := func(v flow.Value) *model.Expr {
		e := x.Expr(v, at)
		if _, isDate := v.(flow.Instant); isDate || e.Op == model.OpVariable {
			return x.Apply(model.OpMultiply, e, flow.Number(1000).Scalar())
		}
		return e
	}
	return flow.Of(x.Apply(op, millis(a), millis(b))), op == model.OpSubtract
}

// dateOf returns the date that an item holds, and any other value as it is.
func (d *dialect) dateOf(x *flow.Exec, v flow.Value, at model.Position) flow.Value {
	i, isItem := v.(item)
	if state, ok := v.(flow.Scalar); ok && state.Expr.Op == model.OpState {
		i, isItem = item{name: state.Expr.Ref.Device}, true
	}
	if known := d.engine.Home.Item(i.name); !isItem || known == nil || known.Type != "DateTime" {
		return v
	}
	date, _ := d.onJavaItem(x, i, &flow.Call{Form: flow.Read, Name: "state", At: at})
	return flow.Instant{Seconds: x.Expr(date, at)}
}

// toInstant is time.toZDT: it reads a time of day as today's, and a duration
// or a number of milliseconds as that long from now.
func toInstant(x *flow.Exec, when flow.Value, at model.Position) flow.Value {
	after := func(seconds *model.Expr) flow.Value {
		return flow.Instant{Seconds: x.Apply(model.OpAdd, flow.Now().Seconds, seconds)}
	}
	return x.Split(when, func(when flow.Value) flow.Value {
		switch w := when.(type) {
		case flow.Instant:
			return w
		case flow.Duration:
			return after(w.Seconds)
		}
		c, _ := flow.Constant(when)
		if seconds, ok := timeOfDay(c.Text); ok {
			return x.Today(flow.Number(seconds).Scalar())
		}
		if seconds, ok := openhab.DurationSeconds(c.Text); ok {
			return after(flow.Number(seconds).Scalar())
		}
		e := when.Scalar()
		if c.Kind == model.NullValue || c.Kind == model.NumberValue || e != nil && e.Op == model.OpMultiply {
			return after(x.SecondsOf(when, at))
		}
		return flow.Instant{Seconds: x.Unknown("the time that an item or a variable holds", at).Scalar()}
	})
}

// timeOfDay reads 18:30 or 6:30 PM as seconds after midnight.
func timeOfDay(text string) (float64, bool) {
	if t, err := time.Parse("3:04PM", strings.ToUpper(strings.ReplaceAll(text, " ", ""))); err == nil {
		text = t.Format("15:04")
	}
	return flow.ParseTimeOfDay(text)
}

// onInstant resolves the methods that openhab-js and js-joda add to a date and time.
func onInstant(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	when, at := call.Target, call.At
	compare := func(op model.Op, i int) *model.Expr {
		return x.Apply(op, x.Expr(when, at), x.Expr(toInstant(x, call.Arg(i), at), at))
	}
	switch call.Name {
	case "isBeforeTime", "isBeforeDateTime":
		return flow.Of(compare(model.OpLess, 0)), true
	case "isAfterTime", "isAfterDateTime":
		return flow.Of(compare(model.OpGreater, 0)), true
	case "isBetweenTimes", "isBetweenDateTimes":
		begun, unfinished := compare(model.OpGreater, 0), compare(model.OpLess, 1)
		inOrder := x.Apply(model.OpLessOrEqual, x.Expr(toInstant(x, call.Arg(0), at), at), x.Expr(toInstant(x, call.Arg(1), at), at))
		return x.Branch(inOrder,
			func() flow.Value { return flow.Of(model.And(begun, unfinished)) },
			func() flow.Value { return flow.Of(model.Or(begun, unfinished)) }), true
	case "getMillisFromNow":
		return flow.Of(x.Apply(model.OpMultiply, x.Until(when, at), flow.Number(1000).Scalar())), true
	case "until":
		return x.Dispatch(&flow.Call{Target: call.Arg(1), Name: "between", Args: []flow.Value{when, call.Arg(0)}, At: at, Node: call.Node}), true
	}
	return nil, false
}

// tool is a part of openhab_rules_tools, the community's library of timers.
type tool struct{ object }

func (d *dialect) onTool(x *flow.Exec, t tool, call *flow.Call) (flow.Value, bool) {
	if call.Form != flow.Invoke || startsUpper(call.Name) || strings.HasPrefix(call.Name, "get") {
		return t, true
	}
	at := call.At
	seconds := func(i int) *model.Expr { return x.Until(toInstant(x, call.Arg(i), at), at) }
	keyed := func(each func(name string) flow.Value) (flow.Value, bool) {
		return x.Split(call.Arg(0), func(key flow.Value) flow.Value { return each("timer for " + constantText(key)) }), true
	}
	switch call.Name {
	case "validateLibraries":
	case "cancelAll":
		x.CancelAllTimers(at)
	case "createTimer":
		return x.StartTimer(flow.Timer{Seconds: seconds(0), Function: call.Arg(1), At: at}), true
	case "run": // a rate limit, taken never to hold the call back
		x.Invoke(call.Arg(0), at)
	case "defer":
		method := "postUpdate"
		if constantText(call.Arg(3)) == "true" {
			method = "sendCommand"
		}
		return keyed(func(name string) flow.Value {
			sendLater(x, name, seconds(2), at, d.findItem(x, call.Arg(0), false, at), method, call.Arg(1))
			return nil
		})
	case "check":
		return keyed(func(name string) flow.Value { return checkTimer(x, name, seconds(1), call) })
	case "hasTimer":
		return keyed(func(name string) flow.Value { return x.TimerPending(x.TimerNamed(name), at) })
	case "cancel":
		return keyed(func(name string) flow.Value { x.CancelTimer(x.TimerNamed(name), at); return nil })
	default:
		return nil, false
	}
	return nil, true
}

// checkTimer is TimerMgr.check(key, when, function, reschedule, flapping): it
// starts a timer, or else reschedules or cancels the one that is pending.
func checkTimer(x *flow.Exec, name string, seconds *model.Expr, call *flow.Call) flow.Value {
	handle, at := x.TimerNamed(name), call.At
	return x.Branch(x.Condition(x.TimerPending(handle, at)), func() flow.Value {
		x.Branch(x.Condition(call.Arg(3)),
			func() flow.Value { x.RescheduleTimer(handle, seconds, at); return nil },
			func() flow.Value { x.CancelTimer(handle, at); return nil })
		return x.Invoke(call.Arg(4), at)
	}, func() flow.Value {
		return x.StartTimer(flow.Timer{Name: name, Replaces: true, Seconds: seconds, Function: call.Arg(2), At: at})
	})
}
