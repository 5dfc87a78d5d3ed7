package groovy

import (
	"strconv"
	"strings"
	"time"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/openhab"
)

func (h *hub) scheduleFunction(x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	switch c.Name {
	case "runIn":
		h.startTimer(x, c, x.Expr(c.Arg(0), c.At))
	case "runInMillis":
		h.startTimer(x, c, x.SecondsOf(c.Arg(0), c.At))
	case "runOnce", "runDaily", "schedule":
		h.schedule(x, c)
	case "unschedule":
		h.unschedule(x, c)
	case "pause", "pauseExecution", "sleep":
		x.Sleep(x.SecondsOf(c.Arg(0), c.At))
	case "canSchedule":
		return flow.Bool(true), true
	default:
		period := periodOf(c.Name)
		if period == 0 {
			return nil, false
		}
		h.repeat(x, c, 0, model.Event{Name: "every " + words(period), Every: period}, number(period.Seconds()))
	}
	return nil, true
}

// periodOf returns the period in a name such as runEvery5Minutes, else 0.
func periodOf(function string) time.Duration {
	rest, ok := strings.CutPrefix(function, "runEvery")
	if !ok {
		return 0
	}
	period, _ := time.ParseDuration(strings.NewReplacer("Minutes", "m", "Minute", "m", "Hours", "h", "Hour", "h").Replace(rest))
	return max(0, period)
}

func words(period time.Duration) string {
	if period%time.Hour == 0 {
		return strconv.Itoa(int(period.Hours())) + " h"
	}
	return strconv.Itoa(int(period.Minutes())) + " min"
}

// schedule reads a call whose first argument is a time or a cron expression.
func (h *hub) schedule(x *flow.Exec, c *flow.Call) {
	event := model.Event{Name: "at a set time"}
	var wait *model.Expr
	when := c.Arg(0)
	if cron := textOf(when); len(strings.Fields(cron)) >= 6 {
		event = openhab.CronEvent(cron, c.At) // both hubs use Quartz
		if wait = x.Expr(x.Unknown("the time until "+cron, c.At), c.At); event.Every > 0 {
			wait = number(event.Every.Seconds())
		}
	} else {
		if e := when.Scalar(); e != nil && e.Op == model.OpSetting {
			event.Name = "at " + e.Name
		}
		wait = x.Until(nextInstant(x, when, c.At), c.At)
	}
	h.repeat(x, c, 1, event, wait)
}

// repeat makes the argument at index handler run by the clock. A schedule that
// installing sets is an event of its own; one that a handler sets is a timer.
func (h *hub) repeat(x *flow.Exec, c *flow.Call, handler int, event model.Event, wait *model.Expr) {
	event.Kind, event.Source = model.Scheduled, c.At
	plain, options := arguments(c)
	h.handlers(x, nth(plain, handler), 0, c.At, func(method *ast.Function) {
		switch {
		case h.phase(x) == installing:
			h.listen(x, event, method)
		case h.subscriptions.byKey[keyOf(event, method)] == nil:
			h.callLater(x, method, options, flow.Timer{Seconds: wait, Repeats: event.Every > 0, At: c.At})
		}
	})
}

func (h *hub) startTimer(x *flow.Exec, c *flow.Call, wait *model.Expr) {
	plain, options := arguments(c)
	h.handlers(x, nth(plain, 1), 0, c.At, func(method *ast.Function) {
		h.callLater(x, method, options, flow.Timer{Seconds: wait, At: c.At})
	})
}

// callLater starts the timer of a method, in place of its pending call unless
// the options say otherwise.
func (h *hub) callLater(x *flow.Exec, method *ast.Function, options *flow.Map, timer flow.Timer) {
	timer.Name, timer.Function = timerName(method), h.program.Function(method.Name)
	timer.Replaces = flag(options, "overwrite", true)
	if data := options.Get("data"); data != nil {
		timer.Args = []flow.Value{data}
	}
	x.StartTimer(timer)
}

func timerName(method *ast.Function) string {
	name, _, _ := strings.Cut(method.Name, "(")
	return name
}

// unschedule cancels timers. Schedules that installing set are taken to hold always.
func (h *hub) unschedule(x *flow.Exec, c *flow.Call) {
	switch {
	case h.phase(x) != running:
	case len(c.Args) == 0:
		x.CancelAllTimers(c.At)
	default:
		x.Split(c.Arg(0), func(name flow.Value) flow.Value {
			if h.methods.has(textOf(name)) {
				x.CancelTimer(x.TimerNamed(textOf(name)), c.At)
			}
			return nil
		})
	}
}
