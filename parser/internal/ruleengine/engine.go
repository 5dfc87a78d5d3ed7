// Package ruleengine holds what openHAB's rule engine does for a rule however it
// was written: its triggers, and the running, enabling and disabling of one rule
// by another.
package ruleengine

import (
	"fmt"
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/front"
)

// Rule is a rule that others can run. A file offers it among its scripts, under [RuleKey].
type Rule interface {
	ast.Node
	// Condition evaluates the rule's conditions.
	Condition(x *flow.Exec, e *Engine) *model.Expr
	// Act executes its actions.
	Act(x *flow.Exec, e *Engine)
}

// RuleKey is the name under which a file offers a [Rule].
func RuleKey(uid string) string { return "rule:" + uid }

// DisabledKey is the name under which a file offers any node, to say that a rule begins disabled.
func DisabledKey(uid string) string { return "disabled:" + uid }

// SwitchedKey is the name under which a file offers any node, to say that it enables or disables a rule.
func SwitchedKey(uid string) string { return "switched:" + uid }

// Limits on the rules that one rule runs, directly or not.
const (
	maxRunDepth = 16
	maxRuns     = 2000
)

// Engine follows one rule into the rules that it runs.
type Engine struct {
	Home    *front.Home
	events  []model.Event
	running []string
	runs    int
}

// New returns an engine for the rule with that uid, which the events start.
func New(home *front.Home, uid string, events []model.Event) *Engine {
	return &Engine{Home: home, events: events, running: []string{uid}}
}

// Kind returns the kind of event that started the run. Only where the rule has
// several kinds does it make the rule be analysed once for each event.
func (e *Engine) Kind(x *flow.Exec) model.EventKind {
	if len(e.events) > 0 && !slices.ContainsFunc(e.events, func(other model.Event) bool { return other.Kind != e.events[0].Kind }) {
		return e.events[0].Kind
	}
	return x.Trigger().Kind
}

// Run executes another rule in place.
func (e *Engine) Run(x *flow.Exec, uid string, checkConditions bool, at model.Position) {
	rule, known := e.Home.Script(RuleKey(uid)).(Rule)
	switch {
	case !known:
		x.Unread(fmt.Sprintf("it runs the rule %q, which is not among the UI rules that were read", uid), at)
		return
	case slices.Contains(e.running, uid):
		return // openHAB does not start a rule that is running
	case len(e.running) > maxRunDepth || e.runs >= maxRuns:
		x.Unread(fmt.Sprintf("rules run one another more than %d deep or %d times", maxRunDepth, maxRuns), at)
		return
	}
	e.runs++
	e.running = append(e.running, uid)
	x.Branch(e.Enabled(x, uid, at), func() flow.Value {
		var condition *model.Expr
		if checkConditions {
			condition = rule.Condition(x, e)
		}
		return x.Branch(condition, func() flow.Value { rule.Act(x, e); return flow.Null() }, nil)
	}, nil)
	e.running = e.running[:len(e.running)-1]
}

// Enabled returns whether a rule is enabled.
func (e *Engine) Enabled(x *flow.Exec, uid string, at model.Position) *model.Expr {
	if e.Home.Script(DisabledKey(uid)) == nil && e.Home.Script(SwitchedKey(uid)) == nil {
		return nil
	}
	return x.Condition(x.Dispatch(&flow.Call{Form: flow.Read, Target: e.status(x, uid), Name: "enabled", At: at}))
}

// SetEnabled enables or disables a rule.
func (e *Engine) SetEnabled(x *flow.Exec, uid string, enabled flow.Value, at model.Position) {
	x.Dispatch(&flow.Call{Form: flow.Write, Target: e.status(x, uid), Name: "enabled", Args: []flow.Value{enabled}, At: at})
}

func (e *Engine) status(x *flow.Exec, uid string) *flow.Store {
	return x.Program().SharedStore("rule "+uid, model.Bool(e.Home.Script(DisabledKey(uid)) == nil))
}

// NotRead returns an app of which only the triggers are known, if any are.
func NotRead(app model.App, events []model.Event, why model.Unread) model.App {
	why.HidesCommands = true
	app.NotRead, app.Unread, app.Rules = true, append(slices.Clip(app.Unread), why), nil
	if len(events) > 0 {
		app.Rules = []model.Rule{{Source: app.Source, Events: events}}
	}
	return app
}

// OtherLanguage returns the fault of a script in a language that is not read.
func OtherLanguage(language string, at model.Position) model.Unread {
	reason := "scripts in " + language + " are not read; to have this one checked, describe it in a .rules file"
	return model.Unread{Source: at, Reason: reason, HidesCommands: true}
}
