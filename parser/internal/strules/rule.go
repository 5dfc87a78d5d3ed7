package strules

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/idiom"
	"github.com/iotseer/iotseer/parser/internal/jsondoc"
)

// maxSteps bounds the work on one rule: its actions, conditions and devices,
// counted again for each trigger that they must be read for.
const maxSteps = 200_000

// compiler turns one rule into an app.
type compiler struct {
	app    model.App
	nameOf func(id string) string
	// states names the timer or variable of each node that needs one.
	states map[*jsondoc.Node]string
	// schedules holds the every actions met so far, each a rule of its own.
	schedules []schedule
	steps     int
}

type schedule struct {
	every *jsondoc.Node
	guard *model.Expr
}

// run is one reading of a list of actions.
type run struct {
	*compiler
	// event is what started the run. It is nil in the first reading, which
	// finds the triggers.
	event *model.Event
	// perEvent is set once the actions turn out to depend on the event.
	perEvent bool
	triggers []model.Event
	commands []model.Command
}

func compile(rule *jsondoc.Node, nameOf func(string) string) model.App {
	name := cmp.Or(strings.TrimSpace(rule.Get("name").Str()), rule.Get("id").Str(), path.Base(rule.Pos.File))
	c := &compiler{nameOf: nameOf, states: map[*jsondoc.Node]string{},
		app: model.App{Name: name, Description: rule.Get("description").Str(), Language: Language, Source: rule.Pos}}
	if strings.EqualFold(rule.Get("status").Str(), "Disabled") {
		c.unread(rule.Pos, false, "this rule is disabled, so it was not checked")
		return c.app
	}
	c.block(rule.Pos, nil, func(r *run) { r.actions(rule.Get("actions"), rule.Get("sequence", "actions"), route{}) })
	for i := 0; i < len(c.schedules); i++ { // the list grows where schedules nest
		s := c.schedules[i]
		c.block(s.every.Pos, []model.Event{c.clock(s.every)}, func(r *run) {
			r.actions(s.every.Get("actions"), s.every.Get("sequence", "actions"), route{guard: s.guard})
		})
	}
	if c.steps > maxSteps {
		return hiddenApp(name, fmt.Sprintf("this rule takes more than %d steps to read; split it", maxSteps), rule.Pos)
	}
	return c.app
}

// block adds the rules for actions that the same events start.
func (c *compiler) block(at model.Position, clock []model.Event, read func(*run)) {
	first := &run{compiler: c, triggers: clock}
	read(first)
	if len(first.triggers) == 0 {
		first.triggers = []model.Event{{Kind: model.External, Name: "the rule is run by hand", Source: at}}
	}
	if !first.perEvent {
		c.addRule(at, first.triggers, first.commands)
		return
	}
	for _, event := range first.triggers {
		r := &run{compiler: c, event: &event}
		read(r)
		c.addRule(at, []model.Event{event}, r.commands)
	}
}

// addRule makes a guard that all the commands share the rule's condition.
func (c *compiler) addRule(at model.Position, events []model.Event, commands []model.Command) {
	if len(commands) == 0 {
		return
	}
	rule := model.Rule{Source: at, Events: events, Commands: commands}
	shared := commands[0].Guard
	if !slices.ContainsFunc(commands, func(c model.Command) bool { return c.Guard != shared }) {
		rule.Condition = shared
		for i := range commands {
			commands[i].Guard = nil
		}
	}
	for i, event := range events {
		events[i] = idiom.Narrow(event, rule.Condition)
	}
	c.app.Rules = append(c.app.Rules, rule)
}

// spend counts a step, and reports whether the work may go on.
func (c *compiler) spend() bool {
	c.steps++
	return c.steps <= maxSteps
}

func (c *compiler) unread(at model.Position, hidesCommands bool, reason string) {
	c.steps += len(c.app.Unread) / 100 // the search below is work too
	if fault := (model.Unread{Source: at, Reason: reason, HidesCommands: hidesCommands}); !slices.Contains(c.app.Unread, fault) {
		c.app.Unread = append(c.app.Unread, fault)
	}
}

// unknown lists what was not understood, and returns a stand-in for it.
func (c *compiler) unknown(at model.Position, what, advice string) *model.Expr {
	c.unread(at, false, what+" was not understood; "+advice)
	return model.Unknown(what, at)
}

// state returns the name of a node's timer or variable, and whether it is new.
func (c *compiler) state(n *jsondoc.Node, word string) (name string, fresh bool) {
	if name, ok := c.states[n]; ok {
		return name, false
	}
	c.states[n] = model.Scoped(c.app.Source.String(), fmt.Sprint(word, len(c.states)+1))
	return c.states[n], true
}

// variable returns the name of a node's variable, which it declares once.
func (c *compiler) variable(n *jsondoc.Node, word string, initial model.Value) (name string, fresh bool) {
	if name, fresh = c.state(n, word); fresh {
		c.app.Variables = append(c.app.Variables, model.Variable{Name: name, Initial: initial})
	}
	return name, fresh
}

func sameEvent(a, b model.Event) bool { return a.Kind == b.Kind && a.Ref == b.Ref && a.Name == b.Name }

func (r *run) trigger(event model.Event) {
	r.steps += len(r.triggers) / 100
	if !slices.ContainsFunc(r.triggers, func(e model.Event) bool { return sameEvent(e, event) }) {
		r.triggers = append(r.triggers, event)
	}
}

// cause returns the event that started the run, and notes that it matters.
func (r *run) cause() model.Event {
	r.perEvent = true
	if r.event == nil {
		return model.Event{Kind: model.External}
	}
	return *r.event
}

// startedBy makes an event a trigger, and returns whether it started this run.
func (r *run) startedBy(event model.Event) *model.Expr {
	r.trigger(event)
	return model.Const(model.Bool(sameEvent(r.cause(), event)))
}

// pick returns the first member of n that has one of the keys. A "type" beside
// it is redundant.
func pick(n *jsondoc.Node, keys ...string) (key string, value *jsondoc.Node) {
	for _, m := range n.Fields() {
		if m.Value.Kind != jsondoc.Null && slices.Contains(keys, m.Key) {
			return m.Key, m.Value
		}
	}
	return "", nil
}

// strayKey names what n holds in place of a known key, for a message.
func strayKey(n *jsondoc.Node, kind string) string {
	for _, m := range n.Fields() {
		if !slices.Contains([]string{"type", "id", "then", "else", "sequence", "duration"}, m.Key) {
			return fmt.Sprintf("the %s %q", kind, m.Key)
		}
	}
	return "an empty " + kind
}
