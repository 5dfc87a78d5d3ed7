// Package otherscripts lists the openHAB rules that are written in Python, Ruby
// or Groovy. What they do is not read; their names and their triggers are found
// by the wording that each language's helper library prescribes.
package otherscripts

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/ruleengine"
)

var languages = map[string]string{".py": "Python", ".rb": "Ruby", ".groovy": "Groovy"}

// Recognises reports whether a file is one that openHAB runs as a script,
// rather than a library or a program that has nothing to do with it.
func Recognises(file, text string) bool {
	folders := strings.Split(path.Dir(file), "/")
	if slices.ContainsFunc(folders, func(f string) bool { return f == "lib" || f == "gems" || f == "site-packages" }) {
		return false
	}
	if i := slices.Index(folders, "automation"); i >= 0 && i+1 < len(folders) &&
		slices.Contains([]string{"jsr223", "python", "jython", "ruby", "groovy"}, folders[i+1]) {
		return path.Base(file) != "__init__.py"
	}
	return slices.ContainsFunc([]string{"from core.rules import", "from openhab import rule", "openhab/dsl", "automationManager.addRule"},
		func(mark string) bool { return strings.Contains(text, mark) })
}

type wording struct{ rule, ruleName, phrase, constructor, module, ruby, option *regexp.Regexp }

var patterns = sync.OnceValue(func() wording {
	return wording{
		rule:        regexp.MustCompile(`^\s*(?:@rule\b|rule[\s(])|new SimpleRule`),
		ruleName:    regexp.MustCompile(`rule[\s(]\s*(?:name\s*=\s*)?u?(?:"([^"]+)"|'([^']+)')`),
		phrase:      regexp.MustCompile(`@when\(\s*["'](Item|Member of) (\w+) (changed|received command|received update)(?: from (\w+))?(?: to)? ?(\w*)`),
		constructor: regexp.MustCompile(`\b((?:Item|Group)(?:Command|StateUpdate|StateChange)Trigger)\(\s*(?:\w+\s*=\s*)?["'](\w+)["']`),
		module:      regexp.MustCompile(`"core\.(\w+Trigger)".*?(?:item|group)Name"?\s*:\s*["'](\w+)`),
		ruby:        regexp.MustCompile(`^\s*(changed|updated|received_command)[\s(]+([A-Z]\w*)(\.members)?`),
		option:      regexp.MustCompile(`\b(to|from|command|state|previous_state|previousState)\s*[:=]\s*["']?([A-Z0-9]\w*)`),
	}
})

// found is a rule with the triggers that could be made out.
type found struct {
	app      model.App
	triggers []ruleengine.Trigger
}

// Read returns an app for each rule in the file, or one for the whole file if
// it cannot be told where they begin.
func Read(file, text string) front.Document {
	language := languages[strings.ToLower(path.Ext(file))]
	at := model.Position{File: file, Line: 1}
	rules := []found{{app: model.App{Name: path.Base(file), Language: "openhab-" + strings.ToLower(language), Source: at}}}
	for line := range strings.Lines(text) {
		if code := strings.TrimSpace(line); !strings.HasPrefix(code, "#") && !strings.HasPrefix(code, "//") {
			if patterns().rule.MatchString(line) {
				rules = append(rules, found{app: named(rules[0].app, line, at)})
			}
			last := &rules[len(rules)-1]
			last.triggers = append(last.triggers, triggersIn(line, at)...)
		}
		at.Line++
	}
	if len(rules) > 1 && len(rules[0].triggers) == 0 {
		rules = rules[1:]
	}
	return front.Document{Analyse: func(home *front.Home) (apps []model.App, _ []model.Unread) {
		for _, r := range rules {
			var events []model.Event
			if len(r.triggers) > 0 {
				events, _ = ruleengine.Events(home, r.triggers, r.app.Source)
			}
			apps = append(apps, ruleengine.NotRead(r.app, events, ruleengine.OtherLanguage(language, r.app.Source)))
		}
		return apps, nil
	}}
}

func named(app model.App, line string, at model.Position) model.App {
	app.Source = at
	if m := patterns().ruleName.FindStringSubmatch(line); m != nil {
		app.Name = m[1] + m[2]
	}
	return app
}

var happenings = map[string]string{
	"changed": "StateChange", "updated": "StateUpdate", "received update": "StateUpdate",
	"received command": "Command", "received_command": "Command",
}

func triggersIn(line string, at model.Position) []ruleengine.Trigger {
	p := patterns()
	trigger := func(kind, name, from, to string) ruleengine.Trigger {
		config := map[string]string{"itemName": name, "groupName": name, "previousState": from, "state": to, "command": to}
		return ruleengine.Trigger{Type: kind, Config: config, At: at}
	}
	kind := func(ofGroup bool, happening string) string {
		if ofGroup {
			return "Group" + happenings[happening] + "Trigger"
		}
		return "Item" + happenings[happening] + "Trigger"
	}
	if m := p.phrase.FindStringSubmatch(line); m != nil {
		return []ruleengine.Trigger{trigger(kind(m[1] != "Item", m[3]), m[2], m[4], m[5])}
	}
	calls := slices.Concat(p.constructor.FindAllStringSubmatch(line, -1), p.module.FindAllStringSubmatch(line, -1))
	if m := p.ruby.FindStringSubmatch(line); m != nil {
		calls = append(calls, []string{line, kind(m[3] != "", m[1]), m[2]})
	}
	var from, to string
	if len(calls) == 1 { // with more, it is not clear whose the options are
		for _, m := range p.option.FindAllStringSubmatch(line, -1) {
			if m[1] == "from" || strings.HasPrefix(m[1], "previous") {
				from = m[2]
			} else {
				to = m[2]
			}
		}
	}
	var triggers []ruleengine.Trigger
	for _, m := range calls {
		triggers = append(triggers, trigger(m[1], m[2], from, to))
	}
	return triggers
}
