package parser

import (
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/front"
)

// dropIdleUnknowns stops listing an unknown that only fills in an item which is
// there to be looked at: one with no device behind it, that no rule reads.
func dropIdleUnknowns(apps []model.App, home *front.Home) {
	var watched map[string]bool
	idle := func(c model.Command) bool {
		item := home.Item(c.Ref.Device)
		if c.Kind != model.Update || item == nil || len(item.Channels) > 0 {
			return false
		}
		if watched == nil {
			watched = watchedItems(apps, home)
		}
		return !watched[item.Name]
	}
	for i, app := range apps {
		if !slices.ContainsFunc(app.Unread, func(u model.Unread) bool { return !u.HidesCommands }) {
			continue
		}
		matters := unknownsOf(app, idle)
		apps[i].Unread = slices.DeleteFunc(slices.Clone(app.Unread), func(u model.Unread) bool {
			mattering, isUnknown := matters[u.Source]
			return isUnknown && !mattering && !u.HidesCommands
		})
	}
}

// unknownsOf returns the places of an app's unknowns, and whether more than idle commands depend on each.
func unknownsOf(app model.App, idle func(model.Command) bool) map[model.Position]bool {
	matters := map[model.Position]bool{}
	seen := map[bool]map[*model.Expr]bool{false: {}, true: {}}
	for _, rule := range app.Rules {
		for _, c := range rule.Commands {
			active := !idle(c)
			for _, root := range flow.Expressions(rule, c) {
				flow.VisitOnce(root, seen[active], func(e *model.Expr) {
					if e.Op == model.OpUnknown {
						matters[e.Source] = matters[e.Source] || active
					}
				})
			}
		}
	}
	return matters
}

// watchedItems returns the items that start a rule or that one reads, with the members of such groups.
func watchedItems(apps []model.App, home *front.Home) map[string]bool {
	watched := map[string]bool{}
	watch := func(name string) {
		if !watched[name] {
			watched[name] = true
			for _, member := range home.AllMembers(name) {
				watched[member.Name] = true
			}
		}
	}
	seen := map[*model.Expr]bool{}
	for _, app := range apps {
		for _, rule := range app.Rules {
			for _, event := range rule.Events {
				watch(event.Ref.Device)
			}
			for _, c := range rule.Commands {
				for _, root := range flow.Expressions(rule, c) {
					flow.VisitOnce(root, seen, func(e *model.Expr) { watch(e.Ref.Device) })
				}
			}
		}
	}
	return watched
}
