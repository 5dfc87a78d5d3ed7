// Package apptest writes apps as short text, for tests to compare.
package apptest

import (
	"strings"

	"github.com/iotseer/iotseer/model"
)

// Sketch returns a line for each rule, such as
//
//	Door.contact=open if Mode == away => Lamp.switch=on, Lamp.switch=off +60
func Sketch(app model.App) string {
	lines := make([]string, len(app.Rules))
	for i, rule := range app.Rules {
		var events, commands []string
		for _, e := range rule.Events {
			events = append(events, event(e))
		}
		for _, c := range rule.Commands {
			commands = append(commands, command(c))
		}
		lines[i] = strings.Join(events, " | ") + part(" if ", rule.Condition) + " => " + strings.Join(commands, ", ")
	}
	return strings.Join(lines, "\n")
}

func part(lead string, e *model.Expr) string {
	if e == nil {
		return ""
	}
	return lead + e.String()
}

func event(e model.Event) string {
	switch {
	case e.Kind == model.Scheduled:
		return "clock(" + e.Name + ")"
	case e.Kind == model.TimerFired:
		return "timer(" + model.ShortName(e.Name) + ")"
	case e.Kind == model.External:
		return "outside"
	case e.To.Known():
		return e.Ref.String() + "=" + e.To.String()
	}
	return e.Ref.String()
}

func command(c model.Command) string {
	text := c.Ref.String() + part("=", c.Value)
	switch c.Kind {
	case model.Notify:
		text = "notify"
	case model.Assign:
		text = model.ShortName(c.Name) + part(":=", c.Value)
	case model.StartTimer, model.ResetTimer:
		text = "start(" + model.ShortName(c.Value.Value.Text) + ")"
	case model.CancelTimer:
		text = "cancel(" + model.ShortName(c.Value.Value.Text) + ")"
	}
	return text + part(" +", c.Delay) + part(" when ", c.Guard) + part(" still ", c.Recheck)
}
