package home

import (
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser"
)

// maxExactTrigger is the largest group for which a trigger's condition is
// worked out. Each member's rule reads all the others, which is quadratic; in a
// larger group, whether the group changes is an unknown.
const maxExactTrigger = 64

// splitByTrigger replaces a trigger on a group's state with rules for its members.
func (g *groups) splitByTrigger(rule model.Rule) []model.Rule {
	var rules []model.Rule
	var direct []model.Event
	for _, event := range rule.Events {
		if !g.has(event.Ref) || event.Kind == model.Commanded {
			direct = append(direct, event)
			continue
		}
		shape := g.shape(event.Ref.Device)
		if g.kept[event.Ref.Device] || len(shape.inputs) == 0 {
			direct = append(direct, event)
		}
		seen := map[*parser.Item]bool{}
		for _, member := range shape.inputs {
			if !seen[member] {
				seen[member], rules = true, append(rules, shape.memberRules(rule, event, member)...)
			}
		}
	}
	if len(direct) > 0 || len(rule.Events) == 0 {
		rule.Events = direct
		rules = append([]model.Rule{rule}, rules...)
	}
	return rules
}

// move is a change of one member, and the group's state around it.
type move struct {
	to            model.Value // the member's new value, if the rule is for only one
	before, after *model.Expr
}

func (s *groupShape) memberRules(rule model.Rule, trigger model.Event, member *parser.Item) []model.Rule {
	var rules []model.Rule
	for _, m := range s.moves(member, trigger) {
		fires := []*model.Expr{}
		if trigger.Kind == model.Changed && !s.untyped {
			fires = append(fires, not(equal(m.before, m.after)))
		}
		if trigger.To.Known() {
			fires = append(fires, equal(m.after, model.Const(trigger.To)))
		}
		if trigger.From.Known() {
			fires = append(fires, equal(m.before, model.Const(trigger.From)))
		}
		condition := allOf(withoutRepeats(fires)...)
		if never(condition) {
			continue
		}
		one := substitution(func(e *model.Expr) *model.Expr {
			switch e.Op {
			case model.OpEventValue:
				return m.after
			case model.OpEventPrevious:
				return m.before
			case model.OpEventDevice:
				return word(s.item.Name)
			}
			return nil
		}).rule(rule)
		one.Condition = model.And(condition, one.Condition)
		one.Events = []model.Event{{Kind: trigger.Kind, Ref: model.Ref{Device: member.Name}, To: m.to, Group: s.item.Name, Source: trigger.Source}}
		rules = append(rules, one)
	}
	return rules
}

// withoutRepeats drops a condition that reads the same as the one before it.
func withoutRepeats(conditions []*model.Expr) []*model.Expr {
	var kept []*model.Expr
	seen := map[string]bool{}
	for _, condition := range conditions {
		if text := condition.String(); !seen[text] {
			seen[text], kept = true, append(kept, condition)
		}
	}
	return kept
}

// moves returns the ways in which a member can change. A switch or contact has
// two, which lets most of the group's function be worked out here.
func (s *groupShape) moves(member *parser.Item, trigger model.Event) []move {
	previous, value := &model.Expr{Op: model.OpEventPrevious}, &model.Expr{Op: model.OpEventValue}
	switch {
	case s.untyped: // older releases pass on each member's events as they are
		return []move{{before: previous, after: value}}
	case len(s.inputs) > maxExactTrigger:
		return []move{{
			before: model.Unknown("the earlier state of the group "+s.item.Name, trigger.Source),
			after:  model.Unknown("the state of the group "+s.item.Name, trigger.Source),
		}}
	}
	var on, off *model.Expr
	switch baseType(member) {
	case "switch":
		on, off = word("ON"), word("OFF")
	case "contact":
		on, off = word("OPEN"), word("CLOSED")
	default:
		return []move{{before: s.with(member, previous), after: s.with(member, value)}}
	}
	return []move{
		{on.Value, s.with(member, off), s.with(member, on)},
		{off.Value, s.with(member, on), s.with(member, off)},
	}
}

// with returns the group's state if one member had the given value.
func (s *groupShape) with(member *parser.Item, value *model.Expr) *model.Expr {
	return s.state(func(item *parser.Item) *model.Expr {
		if item == member {
			return value
		}
		return model.StateOf(model.Ref{Device: item.Name})
	})
}
