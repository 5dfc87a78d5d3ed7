package openhabjs

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/ruleengine"
)

// Language is the name that apps from this package carry.
const Language = "openhab-js"

// maxRules bounds the rules that one file's loops may define.
const maxRules = 5000

// maxLibraryBytes keeps out bundled general-purpose libraries, which would use
// up the steps that a file is allowed. Calls into one are listed as not read.
const maxLibraryBytes = 128 << 10

// Recognises reports whether a file defines rules, or is where a library of them would be.
func Recognises(file, text string) bool { return libraryKey(file) != "" || mentionsRules(text) }

// DefinesRules reports whether text is a script with rules, whatever its file is called.
func DefinesRules(text string) bool {
	if !mentionsRules(text) {
		return false
	}
	_, fault := newLibrary("", text).parse()
	return fault == nil
}

func mentionsRules(text string) bool {
	has := func(s string) bool { return strings.Contains(text, s) }
	return has("JSRule") && (has("triggers") && has("Trigger") || !has("export")) ||
		has("rules") && has(".when(") && has(".build(") || has("automationManager.addRule") ||
		has("triggers.") && has("Trigger(") && has("openhab") || has(`when("Item `) || has(`when("Member of `)
}

// Read reads a file that [Recognises] accepts.
func Read(file, text string) front.Document {
	source := newLibrary(file, text)
	document := front.Document{Other: true}
	key := libraryKey(file)
	if key != "" && len(text) <= maxLibraryBytes {
		document.Scripts = map[string]ast.Node{key: source}
	}
	folders := strings.Split(path.Dir(file), "/")
	if slices.Contains(folders, "node_modules") || key != "" && slices.Contains(folders[slices.Index(folders, "automation")+1:], "lib") {
		return document
	}
	// A script that openHAB starts may leave the defining of its rules to a library.
	mayDelegate := key != "" && !strings.Contains(text, "export") && (strings.Contains(text, "require(") || strings.Contains(text, "load("))
	if !mentionsRules(text) && !mayDelegate {
		return document
	}
	whole := model.App{Name: path.Base(file), Language: Language, Source: source.Position()}
	tree, fault := source.parse()
	if fault != nil {
		return front.Document{Apps: []model.App{ruleengine.NotRead(whole, nil, *fault)}, Scripts: document.Scripts}
	}
	document.Other = false
	if document.Scripts == nil {
		document.Scripts = map[string]ast.Node{}
	}
	NoteSwitches(tree, document.Scripts)
	document.Analyse = func(home *front.Home) ([]model.App, []model.Unread) {
		apps, unread := analyse(home, file, text, tree)
		if len(apps) == 0 && len(unread) > 0 {
			whole.Unread = unread[1:]
			return []model.App{ruleengine.NotRead(whole, nil, unread[0])}, nil
		}
		return apps, unread
	}
	return document
}

// definition is a rule that a file's top level has defined.
type definition struct {
	name, description, uid string
	at                     model.Position
	triggers               []ruleengine.Trigger
	body                   func(*dialect, *flow.Exec)
	unread                 []model.Unread
}

func analyse(home *front.Home, file, text string, tree *ast.Block) ([]model.App, []model.Unread) {
	code := withModules(home, tree)
	d := newDialect(ruleengine.New(home, "", nil), "", code)
	program := flow.NewProgram(d, file)
	d.defining = true
	if program.Declare(topLevel(tree), code[1:]...) && len(d.unread) == 0 {
		d.unread = append(d.unread, model.Unread{
			Source: tree.Position(), Reason: "outside its rules, the file does things that may operate devices", HidesCommands: true,
		})
	}
	d.defining = false
	lines := strings.Split(text, "\n")
	for _, r := range d.definitions {
		events, unread := ruleengine.Events(home, r.triggers, r.at)
		app := model.App{Name: cmp.Or(r.name, r.uid, unnamed(r.at)), Description: r.description, Language: Language, Source: r.at, Unread: append(r.unread, unread...)}
		if r.description == "" && r.at.File == file {
			app.Description = commentAbove(lines[:r.at.Line-1])
		}
		program.NewApp(app).Rule(r.at, events, func(x *flow.Exec) {
			d.engine = ruleengine.New(home, r.uid, events)
			x.Require(d.engine.Enabled(x, r.uid, r.at))
			r.body(d, x)
		})
	}
	unread := append(d.unread, d.unreached(tree)...)
	if len(d.definitions) == 0 && len(unread) == 0 && mentionsRules(text) && !strings.Contains(text, "export") && len(tree.Body) > 0 {
		unread = []model.Unread{{Source: tree.Position(), Reason: "no rule was found in this script"}}
	}
	return program.Apps(), unread
}

// topLevel returns what openHAB runs when it loads a file. A name that is assigned but never declared is a global.
func topLevel(tree *ast.Block) []ast.Node {
	var top []ast.Node
	for _, name := range ruleengine.Undeclared(tree) {
		top = append(top, &ast.Declare{At: tree.At, Name: name})
	}
	return append(append(top, tree.Body...), &ast.Call{At: tree.At, Name: "scriptLoaded"})
}

// unreached lists the places that define rules, but that the top level was not seen to lead to.
func (d *dialect) unreached(tree *ast.Block) []model.Unread {
	var unread []model.Unread
	ast.Walk(tree, func(n ast.Node) bool {
		call, ok := n.(*ast.Call)
		if ok && !d.reached[call.Position()] && (strings.HasSuffix(call.Name, "JSRule") || call.Name == "addRule" ||
			call.Name == "when" && ast.Sketch(call.Target) == "rules") {
			unread = append(unread, model.Unread{Source: call.Position(), Reason: "a rule is defined here in a way that could not be followed", HidesCommands: true})
		}
		return true
	})
	return unread
}

// commentAbove returns the words of the comment that ends the lines.
func commentAbove(lines []string) string {
	var words []string
	for _, line := range slices.Backward(lines) {
		if line = strings.TrimSpace(line); !strings.HasPrefix(line, "//") && !strings.HasPrefix(line, "/*") && !strings.HasPrefix(line, "*") {
			break
		}
		words = append(strings.Fields(strings.Trim(line, "/*")), words...)
	}
	return strings.Join(words, " ")
}

// jsRule reads the settings given to rules.JSRule.
func (d *dialect) jsRule(x *flow.Exec, call *flow.Call) flow.Value {
	config, ok := call.Arg(0).(*flow.Map)
	if !ok || config.Get("execute") == nil {
		return flow.Inert{} // it is listed as unreached
	}
	r := definition{
		name: constantText(config.Get("name")), description: constantText(config.Get("description")), uid: constantText(config.Get("id")), at: call.At,
		body: func(_ *dialect, x *flow.Exec) { x.Invoke(config.Get("execute"), call.At, event{}, event{}) },
	}
	if execute, ok := config.Get("execute").(*flow.Closure); ok && execute.Function.File != call.At.File {
		r.at = execute.Function.Position() // the rule is the caller's, not the library's
	}
	var add func(flow.Value)
	add = func(v flow.Value) {
		switch t := v.(type) {
		case nil:
		case *trigger:
			r.triggers = append(r.triggers, t.Trigger)
		case *flow.List:
			for _, element := range t.Elements {
				add(element.Value)
			}
		default:
			r.triggers = append(r.triggers, ruleengine.Trigger{At: r.at})
		}
	}
	add(config.Get("triggers"))
	d.reached[call.At] = true
	return d.define(x, r)
}

func (d *dialect) define(x *flow.Exec, r definition) flow.Value {
	d.reached[r.at] = true
	switch {
	case !d.defining:
		x.Unread("it defines another rule as it runs", r.at)
	case len(d.definitions) < maxRules:
		d.definitions = append(d.definitions, r)
	case len(d.unread) == 0:
		d.unread = append(d.unread, model.Unread{Source: r.at, Reason: fmt.Sprintf("the file defines more than %d rules; split it", maxRules), HidesCommands: true})
	}
	return flow.Inert{}
}

// trigger is what a function of the triggers namespace returns.
type trigger struct {
	object
	ruleengine.Trigger
}

// triggerParameters names the arguments of each function that makes a trigger.
var triggerParameters = map[string]string{
	"ItemStateChangeTrigger": "itemName previousState state", "GroupStateChangeTrigger": "groupName previousState state",
	"ItemStateUpdateTrigger": "itemName state", "GroupStateUpdateTrigger": "groupName state",
	"ItemCommandTrigger": "itemName command", "GroupCommandTrigger": "groupName command",
	"ThingStatusChangeTrigger": "thingUID status", "ThingStatusUpdateTrigger": "thingUID status",
	"ChannelEventTrigger": "channelUID event", "SystemStartlevelTrigger": "startlevel", "GenericCronTrigger": "cronExpression",
	"TimeOfDayTrigger": "time", "DateTimeTrigger": "itemName", "GenericEventTrigger": "topic source types",
}

// olderTriggers gives the present names of the triggers in the helper libraries for Nashorn.
var olderTriggers = map[string]string{
	"TimerTrigger": "GenericCronTrigger", "ChangedEventTrigger": "ItemStateChangeTrigger",
	"UpdatedEventTrigger": "ItemStateUpdateTrigger", "CommandEventTrigger": "ItemCommandTrigger", "StartupTrigger": "SystemStartlevelTrigger",
}

func newTrigger(call *flow.Call) *trigger {
	t := ruleengine.Trigger{Type: cmp.Or(olderTriggers[call.Name], call.Name), Config: map[string]string{}, At: call.At}
	for i, key := range strings.Fields(triggerParameters[t.Type]) {
		t.Config[key] = constantText(call.Arg(i))
	}
	return &trigger{Trigger: t}
}

// NoteSwitches adds to a file's scripts the rules that a script enables or disables by name.
func NoteSwitches(tree ast.Node, scripts map[string]ast.Node) {
	ast.Walk(tree, func(n ast.Node) bool {
		if call, ok := n.(*ast.Call); ok && call.Name == "setEnabled" && len(call.Args) == 2 {
			if uid, ok := call.Args[0].(*ast.Literal); ok {
				scripts[ruleengine.SwitchedKey(uid.Value.Text)] = uid
			}
		}
		return true
	})
}
