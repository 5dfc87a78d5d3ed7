package routine

import (
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/idiom"
)

// deed is what one phrase of a routine's actions says.
type deed struct {
	commands []model.Command
	wait     float64 // the seconds by which it delays itself and all that follows
	scene    string  // the scene that it runs
	verb     phrase  // the words before the device, which the next phrase may share
}

// verb is a command that needs only a device.
type verb struct {
	words, name string
	sets        setting
	undo        string // the value after "for 5 min"
}

var verbs = []verb{
	{"turn on|switch on|power on|start|activate|enable|run", "on", setting{"switch", "on"}, "off"},
	{"turn off|switch off|power off|shut off|stop|deactivate|disable|dock", "off", setting{"switch", "off"}, "on"},
	{"lock", "lock", setting{"lock", "locked"}, "unlocked"},
	{"unlock", "unlock", setting{"lock", "unlocked"}, "locked"},
	{"open|raise", "open", setting{"door", "open"}, "closed"},
	{"close|shut|lower", "close", setting{"door", "closed"}, "open"},
	{"arm", "armAway", setting{"securitySystemStatus", "armedAway"}, "disarmed"},
	{"disarm", "disarm", setting{"securitySystemStatus", "disarmed"}, "armedAway"},
	{"sound|trigger|set off", "siren", setting{"alarm", "siren"}, "off"},
	{"silence", "off", setting{"alarm", "off"}, "siren"},
	{"play music on|play|resume", "play", setting{"playbackStatus", "playing"}, "stopped"},
	{"pause", "pause", setting{"playbackStatus", "paused"}, "playing"},
}

const (
	notifyVerbs = "notify|alert|warn|tell|remind|announce|say|push notification|push a notification|send|text|call|email|message"
	waitVerbs   = "wait for|wait|delay by|delay|sleep for|sleep|pause for|after"
	setVerbs    = "set|change|dim|switch"
)

func notifies(p phrase) bool {
	rest, ok := p.cut(notifyVerbs)
	if ok && len(rest) > 0 && p[0].says("send") {
		docks, commands := rest[len(rest)-1].says("home"), len(rest) > 2 && rest[0].says("on", "off") && rest[1].says("to")
		return !docks && !commands
	}
	return ok
}

// startsAction reports whether p begins as an action on a device does.
func startsAction(p phrase) bool {
	_, ok := p.cut(notifyVerbs + "|" + waitVerbs + "|" + setVerbs + "|turn|toggle|flash")
	return ok || slices.ContainsFunc(verbs, func(v verb) bool {
		_, ok := p.cut(v.words)
		return ok
	})
}

func isAction(p phrase) bool {
	_, ok := readDeed(p)
	return ok && (len(p) > 1 || notifies(p)) && !p[0].says("email", "send", "call", "text", "message", "alert", "say", "announce", "push", "trigger")
}

func readDeed(p phrase) (deed, bool) {
	if len(p) == 0 {
		return deed{}, false
	}
	if notifies(p) {
		return deed{commands: []model.Command{{Kind: model.Notify, Verb: p[0].lower, Source: p[0].at}}}, true
	}
	if len(p) > maxPhraseWords {
		return deed{}, false
	}
	if rest, ok := p.cut(waitVerbs); ok {
		return readWait(rest)
	}
	if name, ok := p.cut("run scene|activate scene|start scene|run the scene|activate the scene"); ok {
		return deed{scene: name.text()}, len(name) > 0
	}
	if i := p.lastIndex("after", "in", "for"); i > 0 {
		if seconds, ok := idiom.ParseDuration(p[i+1:].key()); ok {
			return readTimed(p[:i], seconds, p[i].says("for"))
		}
	}
	d, _, ok := readCommand(p)
	return d, ok
}

// readWait reads "2 min", and the action that may follow it.
func readWait(p phrase) (deed, bool) {
	for i := len(p); i > 0; i-- {
		if seconds, ok := idiom.ParseDuration(p[:i].key()); ok {
			d, acts := readDeed(p[i:])
			d.wait += seconds
			return d, acts || i == len(p)
		}
	}
	return deed{}, false
}

// readTimed reads a command that is delayed, or that lasts, for some seconds.
func readTimed(p phrase, seconds float64, lasts bool) (deed, bool) {
	d, undo, ok := readCommand(p)
	if !ok || lasts && undo == "" {
		return deed{}, false
	}
	if lasts {
		back := d.commands[0]
		back.Value, back.Verb, back.Delay = idiom.Text(undo), undo, idiom.Number(seconds)
		if i := slices.IndexFunc(verbs, func(v verb) bool { return v.sets.value == undo }); i >= 0 {
			back.Verb = verbs[i].name
		}
		d.commands = append(d.commands, back)
		return d, true
	}
	for i, c := range d.commands {
		d.commands[i].Delay = idiom.Sum(c.Delay, idiom.Number(seconds))
	}
	return d, true
}

// readCommand also returns the value that undoes the command, if one does.
func readCommand(p phrase) (d deed, undo string, ok bool) {
	command := model.Command{Source: p[0].at}
	p = reworded(p)
	for _, v := range verbs {
		if name, said := p.cut(v.words); said {
			s, named := readSubject(name)
			command.Ref, command.Verb, command.Value = s.ref(v.sets.attribute), v.name, idiom.Text(v.sets.value)
			if v.sets.attribute == "door" {
				command.Ref = s.ref(s.opening("door"))
			}
			return deed{commands: []model.Command{command}, verb: p[:len(p)-len(name)]}, v.undo, named
		}
	}
	if s, named := readSubject(p[1:]); named && p[0].says("toggle", "flash") {
		command.Ref, command.Verb = s.ref("switch"), p[0].lower
		command.Value = idiom.Toggle(command.Ref, model.Text("on"), model.Text("off"))
		if p[0].says("flash") {
			return deed{commands: idiom.Pulse(command, idiom.Text("on"), model.StateOf(command.Ref)), verb: p[:1]}, "", true
		}
		return deed{commands: []model.Command{command}, verb: p[:1]}, "", true
	}
	rest, sets := p.cut(setVerbs)
	if to := rest.lastIndex("to", "="); sets && to > 0 && to < len(rest)-1 {
		s, named := readSubject(withoutProperty(rest[:to]))
		ok = named && readSetting(&command, s, rest[to+1:])
	}
	return deed{commands: []model.Command{command}}, "", ok
}

// supplied returns a word that the text implies at that place.
func supplied(word string, near *token) phrase {
	return phrase{{text: word, lower: word, spaced: true, at: near.at}}
}

// reworded returns a command with its verb first and its device last, or as "set X to …".
func reworded(p phrase) phrase {
	last := len(p) - 1
	if last < 2 {
		return p
	}
	turn := supplied("turn", p[0])
	name, turnsOn := p.cut("turn on|switch on")
	switch level := name.lastIndex("at", "to"); {
	case turnsOn && level > 0 && isQuantity(name[level+1:]): // turn on Lamp at 30 %
		return slices.Concat(supplied("set", p[0]), name[:level], supplied("to", p[0]), name[level+1:])
	case p[0].says("turn", "switch", "power", "set") && p[last].says("on", "off") && !p[last-1].says("to", "="): // turn Lamp on
		return slices.Concat(turn, p[last:], p[1:last])
	case p[0].says("send") && p[1].says("on", "off") && p[2].says("to"):
		return slices.Concat(turn, p[1:2], p[3:])
	case p[0].says("send") && p[last].says("home"):
		return slices.Concat(supplied("dock", p[0]), p[1:last])
	}
	return p
}

// withoutProperty returns the device of "Lamp brightness" and "the brightness of Lamp".
func withoutProperty(p phrase) phrase {
	if rest, ok := p.without("the").cut("brightness of|level of|setpoint of"); ok {
		return rest
	}
	if last := len(p) - 1; last > 0 && p[last].says("brightness", "level", "setpoint", "temperature") && !capitalised(p[last]) {
		return p[:last]
	}
	return p
}

// readSetting completes the command of "set X to …".
func readSetting(command *model.Command, s subject, p phrase) bool {
	p, cools := p.without("heat to|heat at").cut("cool to|cool at")
	if q, ok := idiom.ParseQuantity(p.key()); ok {
		attribute := numberSet(s, q, cools)
		if s.attribute == "temperature" {
			s.attribute = ""
		}
		command.Ref, command.Value, command.Verb = s.ref(attribute), model.Const(q.Value), "set"+strings.ToUpper(attribute[:1])+attribute[1:]
		return q.Measures == "" || q.Measures == "%" || q.Measures == "temperature"
	}
	value, ok := s.state(p)
	switch {
	case s.isMode():
		command.Verb = "setMode"
	case value.attribute == "contact":
		value.attribute = "door"
	case len(p) == 1 && p[0].says("heat", "cool", "auto", "eco"):
		value.attribute = "thermostatMode"
	case value.attribute == "presence":
		value = setting{value: p.text()}
	}
	command.Ref, command.Value = s.ref(value.attribute), idiom.Text(value.value)
	if command.Verb == "" {
		command.Verb = value.value
	}
	return ok
}

var coolerName = idiom.Pattern(`(?i)(^|[^a-z])(a/?c|air.?con.*|cool.*)($|[^a-z])`)

// numberSet returns the attribute that a number sets.
func numberSet(s subject, q idiom.Quantity, cools bool) string {
	cools = cools || coolerName().MatchString(s.device)
	switch temperature := q.Measures == "temperature" || q.Measures == "" && (cools || s.mentions("therm|heat|radiator")); {
	case temperature && cools:
		return "coolingSetpoint"
	case temperature:
		return "heatingSetpoint"
	}
	return "level"
}
