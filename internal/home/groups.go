package home

import (
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser"
)

// groups spells out openHAB's groups. One that has no members, or that
// home.yaml declares as a device, is a plain point instead.
type groups struct {
	items   map[string]*parser.Item
	members map[string][]*parser.Item // direct, of the groups to spell out
	// kept holds the groups that are also a point of their own: a rule listens
	// for commands to them, or sets their state.
	kept   map[string]bool
	leafs  map[string][]string
	shapes map[string]*groupShape
}

func newGroups(names *directory, apps []*installedApp) *groups {
	g := &groups{
		items: names.items, members: map[string][]*parser.Item{}, kept: map[string]bool{},
		leafs: map[string][]string{}, shapes: map[string]*groupShape{},
	}
	for _, item := range names.order {
		for _, name := range distinct(slices.Clone(item.Groups)) {
			group, n := names.items[name], names.exact[name]
			// openHAB lets items join a group that is declared in a file that we lack.
			if name != item.Name && (group == nil || group.IsGroup) && (n == nil || n.device == "") {
				g.members[name] = append(g.members[name], item)
			}
		}
	}
	for _, app := range apps {
		for _, rule := range app.Rules {
			for _, event := range rule.Events {
				if event.Kind == model.Commanded && g.has(event.Ref) {
					g.kept[event.Ref.Device] = true
				}
			}
			for _, command := range rule.Commands {
				if command.Kind == model.Update && g.has(command.Ref) {
					g.kept[command.Ref.Device] = true
				}
			}
		}
	}
	return g
}

func (g *groups) has(ref model.Ref) bool {
	return ref.Attribute == "" && len(g.members[ref.Device]) > 0
}

// descend visits each item under a group once; enter says whether to go into a group within it.
func (g *groups) descend(group string, visit func(item *parser.Item) (enter bool)) {
	seen := map[string]bool{group: true}
	var walk func(string)
	walk = func(group string) {
		for _, item := range g.members[group] {
			if !seen[item.Name] {
				if seen[item.Name] = true; visit(item) {
					walk(item.Name)
				}
			}
		}
	}
	walk(group)
}

// leaves returns the points under a group, or the name itself if it is no group.
func (g *groups) leaves(name string) []string {
	if len(g.members[name]) == 0 {
		return []string{name}
	}
	leaves, done := g.leafs[name]
	if !done {
		g.descend(name, func(item *parser.Item) bool {
			if len(g.members[item.Name]) == 0 {
				leaves = append(leaves, item.Name)
			}
			return true
		})
		g.leafs[name] = leaves
	}
	return leaves
}

// spellOut returns an app that names members where it named groups.
func (g *groups) spellOut(app model.App) model.App {
	namesGroup := false
	eachRef(&app, func(ref model.Ref) { namesGroup = namesGroup || g.has(ref) })
	if !namesGroup {
		return app
	}
	var rules []model.Rule
	for _, rule := range app.Rules {
		rule = substitution(g.read).rule(rule)
		var commands []model.Command
		for _, command := range rule.Commands {
			commands = append(commands, g.fanOut(command)...)
		}
		rule.Commands = commands
		rules = append(rules, g.splitByTrigger(rule)...)
	}
	app.Rules = rules
	return app
}

func (g *groups) read(e *model.Expr) *model.Expr {
	if !readsPoint(e) || !g.has(e.Ref) {
		return nil
	}
	shape := g.shape(e.Ref.Device)
	if len(shape.inputs) == 0 || shape.untyped && g.kept[e.Ref.Device] {
		return e
	}
	if e.Op == model.OpState {
		return shape.current
	}
	ages := make([]*model.Expr, len(shape.inputs))
	for i, item := range shape.inputs {
		ages[i] = &model.Expr{Op: model.OpSinceChange, Ref: model.Ref{Device: item.Name}}
	}
	return reduce(model.OpMin, ages)
}

// fanOut passes a command on to each member that can take it. An update stays
// with the group.
func (g *groups) fanOut(command model.Command) []model.Command {
	if command.Kind != model.Send || !g.has(command.Ref) {
		return []model.Command{command}
	}
	var commands []model.Command
	group := command.Ref.Device
	if g.kept[group] {
		commands = append(commands, command)
	}
	g.descend(group, func(item *parser.Item) bool {
		if isGroup := len(g.members[item.Name]) > 0; isGroup && g.kept[item.Name] || !isGroup && accepts(item, command.Value) {
			command.Ref.Device = item.Name
			commands = append(commands, command)
		}
		return true
	})
	return commands
}

func baseType(item *parser.Item) string {
	base, _, _ := strings.Cut(item.Type, ":")
	return strings.ToLower(base)
}

// accepts reports whether an item's type takes a command.
func accepts(item *parser.Item, value *model.Expr) bool {
	is := func(types ...string) bool { return slices.Contains(types, baseType(item)) }
	switch {
	case item.Type == "":
		return true
	case is("contact", "image", "call"):
		return false
	case value == nil || value.Op != model.OpConst:
		return !is("datetime", "location")
	case value.Value.Kind == model.NumberValue:
		return is("number", "dimmer", "color", "rollershutter")
	}
	switch strings.ToUpper(value.Value.Text) {
	case "ON", "OFF":
		return is("switch", "dimmer", "color")
	case "UP", "DOWN", "STOP", "MOVE":
		return is("rollershutter")
	case "PLAY", "PAUSE", "NEXT", "PREVIOUS":
		return is("player")
	}
	return true
}
