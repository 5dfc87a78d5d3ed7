package strules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/capability"
	"github.com/iotseer/iotseer/parser/internal/idiom"
	"github.com/iotseer/iotseer/parser/internal/jsondoc"
)

// route is how a run reaches an action.
type route struct {
	guard   *model.Expr // what was tested before any sleep
	delay   *model.Expr // the seconds slept; nil is none
	recheck *model.Expr // what was tested since
}

func (p route) where(condition *model.Expr) route {
	if p.delay == nil {
		p.guard = model.And(p.guard, condition)
	} else {
		p.recheck = model.And(p.recheck, condition)
	}
	return p
}

func (r *run) emit(p route, command model.Command) {
	if !r.spend() || idiom.Never(p.guard) || idiom.Never(p.recheck) {
		return
	}
	command.Guard, command.Recheck, command.Delay = p.guard, p.recheck, idiom.Sum(p.delay, command.Delay)
	r.commands = append(r.commands, command)
}

func actionOf(n *jsondoc.Node) (kind string, body *jsondoc.Node) {
	return pick(n, "if", "command", "sleep", "every", "location", "limit", "toggle", "scene", "notification")
}

// actions reads a list of actions, and returns the seconds that it sleeps for.
func (r *run) actions(list, sequence *jsondoc.Node, p route) (slept *model.Expr) {
	parallel := strings.EqualFold(sequence.Str(), "Parallel")
	for _, n := range list.List() {
		if !r.spend() {
			break
		}
		switch wait := r.action(n, p); {
		case wait == nil:
		case parallel && slept != nil:
			slept = model.Apply(model.OpMax, slept, wait)
		case parallel:
			slept = wait
		default:
			slept = idiom.Sum(slept, wait)
			p = r.after(n, p, wait)
		}
	}
	return slept
}

// after returns the route once an action has slept. What was tested between two
// sleeps is kept in a variable, because a command tests only at its own time.
func (r *run) after(action *jsondoc.Node, p route, wait *model.Expr) route {
	if p.recheck != nil {
		name, _ := r.variable(action, "reached", model.Bool(false))
		r.assign(route{guard: p.guard, delay: p.delay}, name, idiom.False(), action.Pos)
		r.assign(p, name, model.Const(model.Bool(true)), action.Pos)
		p.recheck = &model.Expr{Op: model.OpVariable, Name: name}
	}
	p.delay = idiom.Sum(p.delay, wait)
	return p
}

func (r *run) assign(p route, name string, value *model.Expr, at model.Position) {
	r.emit(p, model.Command{Kind: model.Assign, Name: name, Value: value, Source: at})
}

func (r *run) action(n *jsondoc.Node, p route) (slept *model.Expr) {
	switch kind, body := actionOf(n); kind {
	case "if":
		return r.branch(body, p)
	case "sleep":
		return r.seconds(body.Get("duration"), body.Pos)
	case "limit":
		return r.limit(body, p)
	case "command":
		r.deviceCommands(body, p)
	case "toggle":
		r.toggle(body, p)
	case "location":
		r.setLocation(body, p)
	case "notification":
		r.emit(p, model.Command{Kind: model.Notify, Verb: kind, Source: body.Pos})
	case "every":
		if _, fresh := r.state(body, kind); fresh {
			r.schedules = append(r.schedules, schedule{body, r.inherited(p.guard, body)})
		}
	case "scene":
		r.scene(body)
	default:
		r.unread(n.Pos, true, strayKey(n, "action")+" was not understood; actions are if, command, sleep, every, location, limit, toggle and scene")
	}
	return nil
}

// inherited returns the guard of a schedule that stands inside an if.
func (r *run) inherited(guard *model.Expr, every *jsondoc.Node) *model.Expr {
	if guard != nil && r.perEvent {
		return r.unknown(every.Pos, "a schedule under a condition on a change", "move every to the top of the rule")
	}
	return guard
}

func (r *run) branch(body *jsondoc.Node, p route) (slept *model.Expr) {
	holds := r.condition(body, true)
	thenWait := r.actions(body.Get("then"), body.Get("sequence", "then"), p.where(holds))
	var elseWait *model.Expr
	if len(body.Get("else").List()) > 0 {
		elseWait = r.actions(body.Get("else"), body.Get("sequence", "else"), p.where(model.Not(r.condition(body, false))))
	}
	return either(holds, thenWait, elseWait)
}

// either returns one of two waits, by a condition.
func either(condition, then, otherwise *model.Expr) *model.Expr {
	switch truth, constant := condition.Truth(); {
	case then == nil && otherwise == nil, constant && truth:
		return then
	case constant:
		return otherwise
	}
	return model.Apply(model.OpIf, condition, idiom.Sum(idiom.Number(0), then), idiom.Sum(idiom.Number(0), otherwise))
}

// limit counts runs in a variable, which a timer clears one period after the first.
func (r *run) limit(body *jsondoc.Node, p route) (slept *model.Expr) {
	count, counted := body.Get("count").Float()
	period := idiom.UnitSeconds(body.Get("period").Str())
	var allowed *model.Expr
	if counted && period > 0 {
		allowed = r.countRuns(body, p, count, period)
	} else {
		allowed = r.unknown(body.Pos, "this limit", "it needs a count and a period such as Day")
	}
	return either(allowed, r.actions(body.Get("actions"), body.Get("sequence", "actions"), p.where(allowed)), nil)
}

func (r *run) countRuns(body *jsondoc.Node, p route, count, period float64) (allowed *model.Expr) {
	name, fresh := r.variable(body, "runs", model.Number(0))
	if fresh {
		r.addRule(body.Pos, []model.Event{{Kind: model.TimerFired, Name: name, Source: body.Pos}},
			[]model.Command{{Kind: model.Assign, Name: name, Value: idiom.Number(0), Source: body.Pos}})
	}
	runs := &model.Expr{Op: model.OpVariable, Name: name}
	r.emit(route{guard: model.And(p.guard, model.Not(idiom.Pending(name)))},
		model.Command{Kind: model.StartTimer, Value: idiom.Text(name), Delay: idiom.Number(period), Source: body.Pos})
	r.assign(p, name, model.Apply(model.OpAdd, runs, idiom.Number(1)), body.Pos)
	if p.delay != nil {
		count++ // after a sleep the test comes after this run has been counted
	}
	return model.Apply(model.OpLess, runs, idiom.Number(count))
}

func (r *run) deviceCommands(body *jsondoc.Node, p route) {
	devices, commands := body.Get("devices").Strings(), body.Get("commands").List()
	if len(devices) == 0 || len(commands) == 0 {
		r.unread(body.Pos, true, `this command needs both "devices" and "commands"`)
		return
	}
	for _, n := range commands {
		command, ok := r.command(n)
		for _, device := range devices {
			if r.spend() && ok {
				command.Ref.Device = pointOwner(device, n.Get("component").Str())
				r.emit(p, command)
			}
		}
	}
}

// command reads all but the device; ok is false if nothing comes of it.
func (r *run) command(n *jsondoc.Node) (command model.Command, ok bool) {
	owner, verb := n.Get("capability").Str(), n.Get("command").Str()
	meaning, known := capability.LookupCommand(owner, verb)
	command = model.Command{Ref: model.Ref{Attribute: meaning.Attribute}, Verb: verb, Source: n.Pos}
	arguments := n.Get("arguments").List()
	switch {
	case !known:
		r.unread(n.Pos, true, fmt.Sprintf("what the command %q of the capability %q does is not known", verb, owner))
		return command, false
	case meaning.Notifies:
		command.Kind = model.Notify
	case meaning.Attribute == "":
		return command, false
	case meaning.FromArgument && len(arguments) > 0:
		command.Value = r.argument(arguments[0])
	case meaning.Value.Known():
		command.Value = model.Const(meaning.Value)
	default:
		command.Value = model.Unknown("the result of "+verb, n.Pos)
	}
	return command, true
}

// argument reads an operand that starts no rule.
func (r *run) argument(n *jsondoc.Node) *model.Expr {
	quiet := run{compiler: r.compiler}
	return quiet.operand(n).values[0]
}

func (r *run) toggle(body *jsondoc.Node, p route) {
	attribute, _ := capability.LookupAttribute(body.Get("attribute").Str())
	devices := body.Get("devices").Strings()
	if len(attribute.Values) < 2 || len(devices) == 0 {
		r.unread(body.Pos, true, "this toggle needs devices and an attribute with two states, such as switch")
		return
	}
	for _, device := range devices {
		ref := model.Ref{Device: pointOwner(device, body.Get("component").Str()), Attribute: attribute.Name}
		value := idiom.Toggle(ref, model.Text(attribute.Values[0]), model.Text(attribute.Values[1]))
		r.emit(p, model.Command{Ref: ref, Value: value, Verb: "toggle", Source: body.Pos})
	}
}

func (r *run) setLocation(body *jsondoc.Node, p route) {
	mode := body.Get("mode").Str()
	if mode == "" {
		r.unread(body.Pos, true, `this location action needs a "mode"`)
		return
	}
	r.emit(p, model.Command{Ref: model.ModeRef, Value: idiom.Text(r.nameOf(mode)), Verb: "setMode", Source: body.Pos})
}

func (r *run) scene(body *jsondoc.Node) {
	var names []string
	for _, id := range slices.Concat(body.First("scenes", "sceneId", "id").Strings(), body.Strings()) {
		names = append(names, fmt.Sprintf(" %q", r.nameOf(id)))
	}
	r.unread(body.Pos, true, "SmartThings does not say what the scene"+strings.Join(names, ",")+" does; write this rule down in a .routines file")
}
