package home

import (
	"maps"
	"slices"

	"github.com/iotseer/iotseer/model"
)

// maxListsCompared is how many lists one comparison may read; the ways to pair
// their members multiply.
const maxListsCompared = 2

// binder rewrites rules from the names in their source to the home's points.
type binder struct {
	// refs returns the points behind a ref: several for a list, none for an
	// input that is absent.
	refs     func(model.Ref) []model.Ref
	settings *settings
	// pinned holds the one member that is meant, of each list being gone through.
	pinned map[string]int
	at     model.Position
}

// bindApp returns an app with devices for its inputs and values for its settings.
func (l *loader) bindApp(app *installedApp) model.App {
	bound := app.App
	if len(app.devices) == 0 && len(app.binds) == 0 && app.scope == "" && !l.needsBinding(app) {
		return bound
	}
	settings := &settings{loader: l, app: app, open: map[string]bool{}}
	b := &binder{settings: settings, refs: func(ref model.Ref) []model.Ref {
		targets, named := app.devices[ref.Device]
		if !named && l.isMode(app, ref) {
			return []model.Ref{model.ModeRef}
		} else if !named {
			return []model.Ref{ref}
		}
		return l.points(targets, ref.Attribute)
	}}
	bound.Rules, bound.Variables = b.rules(app.Rules), slices.Clone(app.Variables)
	if app.scope != "" {
		rescope(&bound, app.scope, app.timers)
	}
	for _, name := range slices.Sorted(maps.Keys(settings.open)) {
		bound.Variables = append(bound.Variables, model.Variable{Name: name})
	}
	return bound
}

func (l *loader) needsBinding(app *installedApp) (needs bool) {
	eachRef(&app.App, func(ref model.Ref) { needs = needs || ref.Attribute != "" })
	eachExpr(&app.App, func(e *model.Expr) { needs = needs || e.Op == model.OpSetting })
	return needs
}

// points returns an attribute of each target. A group has no attributes, so
// there it stands for the list of its members.
func (l *loader) points(targets []string, attribute string) []model.Ref {
	if attribute != "" {
		var leaves []string
		for _, target := range targets {
			leaves = append(leaves, l.groups.leaves(target)...)
		}
		targets = distinct(leaves)
	}
	refs := make([]model.Ref, len(targets))
	for i, target := range targets {
		if refs[i] = (model.Ref{Device: target, Attribute: attribute}); l.sameAsItem[refs[i]] {
			refs[i].Attribute = ""
		}
	}
	return refs
}

func (b *binder) rules(rules []model.Rule) []model.Rule {
	var bound []model.Rule
	for _, rule := range rules {
		b.at = rule.Source
		events := b.events(rule.Events)
		if len(events) == 0 && len(rule.Events) > 0 {
			continue // only absent devices start it
		}
		next := model.Rule{Source: rule.Source, Events: events, Condition: b.substitution().condition(rule.Condition)}
		for _, command := range rule.Commands {
			next.Commands = append(next.Commands, b.commands(command)...)
		}
		bound = append(bound, next)
	}
	return bound
}

func (b *binder) events(events []model.Event) []model.Event {
	var bound []model.Event
	for _, event := range events {
		if event.Ref.Device == "" {
			bound = append(bound, event)
			continue
		}
		for _, event.Ref = range b.refs(event.Ref) {
			bound = append(bound, event)
		}
	}
	return bound
}

// commands fans a command out. Where it reads the list that it goes to, each
// member reads itself, as in a loop over the list.
func (b *binder) commands(command model.Command) []model.Command {
	if command.Ref.Device == "" {
		return []model.Command{b.substitution().command(command)}
	}
	var bound []model.Command
	for i, ref := range b.refs(command.Ref) {
		one := b.pin(command.Ref.Device, i).substitution().command(command)
		one.Ref = ref
		bound = append(bound, one)
	}
	return bound
}

func (b *binder) pin(list string, member int) *binder {
	pinned := *b
	pinned.pinned = map[string]int{list: member}
	maps.Copy(pinned.pinned, b.pinned)
	return &pinned
}

func (b *binder) members(ref model.Ref) []model.Ref {
	refs := b.refs(ref)
	if i, ok := b.pinned[ref.Device]; ok && i < len(refs) {
		return refs[i : i+1]
	}
	return refs
}

func (b *binder) substitution() substitution { return b.substitute }

func (b *binder) substitute(e *model.Expr) *model.Expr {
	if replaced := b.settings.substitute(e); replaced != nil {
		return b.substitution().inside(replaced)
	}
	if readsPoint(e) {
		return b.read(e)
	}
	if !compares(e) || len(b.pinned) > maxListsCompared {
		return nil
	}
	list := b.listIn(e)
	if list == nil {
		return nil
	}
	// A comparison that reads a list holds if it does for any member.
	var cases []*model.Expr
	for i := range b.refs(list.Ref) {
		cases = append(cases, b.pin(list.Ref.Device, i).substitution().apply(e))
	}
	return anyOf(cases...)
}

func (b *binder) read(e *model.Expr) *model.Expr {
	var reads []*model.Expr
	for _, ref := range b.members(e.Ref) {
		reads = append(reads, &model.Expr{Op: e.Op, Ref: ref})
	}
	switch {
	case len(reads) == 0:
		return model.Const(model.Null())
	case len(reads) == 1 || e.Op == model.OpSinceChange:
		return reduce(model.OpMin, reads)
	}
	return model.Unknown(e.Ref.String()+" of several devices", b.at)
}

func compares(e *model.Expr) bool {
	switch e.Op {
	case model.OpEqual, model.OpNotEqual, model.OpLess, model.OpLessOrEqual, model.OpGreater, model.OpGreaterOrEqual, model.OpContains:
		return true
	}
	return false
}

// listIn returns a read of several devices among the operands of e, or nil.
func (b *binder) listIn(e *model.Expr) *model.Expr {
	for _, arg := range e.Args {
		if arg == nil || compares(arg) {
			continue
		}
		if arg.Op == model.OpState && len(b.members(arg.Ref)) > 1 {
			return arg
		}
		if list := b.listIn(arg); list != nil {
			return list
		}
	}
	return nil
}

// rescope gives an app variables and timers of its own, by a prefix to their
// names. The app must not share its slices.
func rescope(app *model.App, scope string, timers map[string]bool) {
	rename := substitution(func(e *model.Expr) *model.Expr {
		if e.Op == model.OpVariable && !isSettingVariable(e.Name) {
			return &model.Expr{Op: model.OpVariable, Name: scope + e.Name}
		}
		if isWord(e) && timers[e.Value.Text] {
			return word(scope + e.Value.Text)
		}
		return nil
	})
	for i := range app.Variables {
		app.Variables[i].Name = scope + app.Variables[i].Name
	}
	for i, rule := range app.Rules {
		rule = rename.rule(rule)
		for j, event := range rule.Events {
			if event.Kind == model.TimerFired {
				rule.Events[j].Name = scope + event.Name
			}
		}
		for j, command := range rule.Commands {
			if command.Kind == model.Assign {
				rule.Commands[j].Name = scope + command.Name
			}
		}
		app.Rules[i] = rule
	}
}
