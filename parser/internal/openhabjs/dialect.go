// Package openhabjs reads openHAB's JavaScript: files that define rules, and
// the scripts of UI rules, which include what Blockly generates. It knows both
// the openhab-js library and the Java objects that Nashorn scripts use.
package openhabjs

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/javascript"
	"github.com/iotseer/iotseer/parser/internal/openhab"
	"github.com/iotseer/iotseer/parser/internal/openhabdsl"
	"github.com/iotseer/iotseer/parser/internal/ruleengine"
)

// dialect is one script engine: that of a file, or of one module of a UI rule.
type dialect struct {
	engine *ruleengine.Engine
	scope  string       // names its stores
	java   flow.Dialect // knows the Java objects that the Rules DSL has too
	usage

	globals map[string]flow.Value // the functions and objects that were put on "this"
	modules map[string]flow.Value
	loading map[string]bool
	missing string // the latest library that could not be loaded
	// startingValues is set if a top level put data on "this", so that its members do not all begin undefined.
	startingValues bool

	defining    bool // the top level of a file is running
	definitions []definition
	reached     map[model.Position]bool // the calls that have defined a rule
	unread      []model.Unread
}

func newDialect(engine *ruleengine.Engine, scope string, code []ast.Node) *dialect {
	return &dialect{
		engine: engine, scope: scope, usage: usageIn(code), java: openhabdsl.NewDialect(engine.Home),
		globals: map[string]flow.Value{}, modules: map[string]flow.Value{}, loading: map[string]bool{}, reached: map[model.Position]bool{},
	}
}

// object is embedded in the values that stand for no number or text.
type object struct{}

// Scalar returns nil.
func (object) Scalar() *model.Expr { return nil }

// namespace is an object of openHAB's own, such as items or actions.
type namespace string

// Scalar returns nil.
func (namespace) Scalar() *model.Expr { return nil }

var namespaces = []string{
	"items", "itemRegistry", "events", "rules", "triggers", "actions", "things", "cache", "time", "osgi", "utils", "runtime", "Java", javascript.This,
}

// Name resolves the names that openHAB gives every script.
func (d *dialect) Name(x *flow.Exec, name string, at model.Position) (flow.Value, bool) {
	if d.globals[name] != nil || d.properties[name] {
		return d.global(x, &flow.Call{Form: flow.Read, Name: name, At: at}), true
	}
	if slices.Contains(namespaces, name) {
		return namespace(name), true
	}
	switch name {
	case "ir":
		return namespace("itemRegistry"), true
	case "__DIR__":
		return flow.Text(path.Dir(at.File) + "/"), true
	case "globalThis":
		return namespace(javascript.This), true
	case "event", "ctx":
		return event{}, true
	case "command", "receivedCommand", "newState", "oldState", "previousState", "state", "triggeringItem":
		return d.onEvent(x, &flow.Call{Form: flow.Read, Name: name, At: at})
	case "privateCache", "sharedCache":
		return d.cache(x, strings.TrimSuffix(name, "Cache")), true
	case "console", "log", "logger", "scriptExtension", "lifecycleTracker", "module", "exports":
		return flow.Inert{}, true
	case "NULL", "UNDEF", "NaN":
		return flow.Null(), true
	}
	if openhab.IsEnumeration(name) {
		return flow.Text(name), true
	}
	return flow.Class{Name: name}, strings.HasSuffix(name, "Type") || slices.Contains(actionClasses, name) || name == "Quantity"
}

// Call resolves a call by the type of its target.
func (d *dialect) Call(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	switch target := call.Target.(type) {
	case nil:
		return d.function(x, call)
	case namespace:
		return d.onNamespace(x, target, call)
	case flow.Class:
		return d.onClass(x, target.Name, call)
	case item:
		return d.itemMethod(x, target, call)
	case event:
		return d.onEvent(x, call)
	case payload:
		return target.member(x, call)
	case *builder:
		return d.build(x, target, call), true
	case tool:
		return d.onTool(x, target, call)
	case notification:
		return d.onAction(x, call)
	case thingActions:
		if openhabdsl.AsksForState(call) {
			return nil, true
		}
		return d.javaFunction(x, call)
	case foreign:
		return d.onForeign(x, target, call), true
	case pattern:
		return target.call(call)
	case promise:
		return target.call(x, call)
	case *flow.Store:
		return d.onStore(x, call)
	case *flow.Closure:
		return onFunction(x, call)
	case *flow.Map, *flow.List:
		return nil, false
	}
	return d.onValue(x, call)
}

// function resolves a call that has no target, and new.
func (d *dialect) function(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	callee, declared := x.Lookup(call.Name)
	if !declared {
		callee = d.globals[call.Name]
	}
	switch c := callee.(type) {
	case *flow.Closure:
		return x.Invoke(c, call.At, call.Args...), true
	case alias:
		return x.Dispatch(&flow.Call{Target: c.of, Name: c.name, Args: call.Args, At: call.At, Node: call.Node}), true
	case flow.Class:
		if c.Name != call.Name {
			return d.withoutTarget(x, c.Name, call)
		}
	case foreign:
		return d.onForeign(x, c, call), true
	case tool, flow.Inert:
		return c, true
	}
	return d.builtInFunction(x, call)
}

// withoutTarget resolves a call of a class, which may have been reached under another name.
func (d *dialect) withoutTarget(x *flow.Exec, class string, call *flow.Call) (flow.Value, bool) {
	if _, shadowed := x.Lookup(class); shadowed {
		return d.builtInFunction(x, &flow.Call{Form: flow.Construct, Name: class, Args: call.Args, At: call.At, Node: call.Node})
	}
	return x.Dispatch(&flow.Call{Form: flow.Construct, Name: class, Args: call.Args, At: call.At, Node: call.Node}), true
}

func (d *dialect) builtInFunction(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	switch name := call.Name; {
	case name == "require":
		return d.require(x, call), true
	case name == "load":
		return d.load(x, call), true
	case name == "JSRule":
		return d.jsRule(x, call), true
	case triggerParameters[name] != "" || olderTriggers[name] != "":
		return newTrigger(call), true
	case name == "Promise":
		return newPromise(x, call)
	case name == "getItem":
		return d.findItem(x, call.Arg(0), false, call.At), true
	case name == "scriptLoaded" || isLogging(name):
		return flow.Inert{}, true
	}
	for _, family := range []func(*flow.Exec, *flow.Call) (flow.Value, bool){d.onAction, timing, makeValue, d.javaFunction} {
		if v, ok := family(x, call); ok {
			return v, true
		}
	}
	if d.missing != "" && mayCommand(call) {
		d.notRead(x, call.String()+" may operate devices; if "+d.missing+" defines it, add openHAB's automation folder to the home", call.At)
		return runLater(x, call), true
	}
	return nil, false
}

// javaFunction resolves the Java classes and actions that need no target.
func (d *dialect) javaFunction(x *flow.Exec, call *flow.Call) (flow.Value, bool) {
	if call.Name == "sleep" || call.Name == "typeof" {
		return nil, false // not those of the Rules DSL
	}
	bare := *call
	bare.Target = nil
	return d.java.Call(x, &bare)
}

// runLater stands for a function that is not known, and may call those that it is given at any time.
func runLater(x *flow.Exec, call *flow.Call) flow.Value {
	for _, arg := range call.Args {
		if function, ok := arg.(*flow.Closure); ok {
			x.StartTimer(flow.Timer{Seconds: x.Unknown("when "+call.String()+" calls back", call.At).Scalar(), Function: function, At: call.At})
		}
	}
	return x.Unknown(call.String(), call.At)
}

// alias is a function of a namespace that was taken out of it.
type alias struct {
	object
	of   namespace
	name string
}

func (d *dialect) onNamespace(x *flow.Exec, of namespace, call *flow.Call) (flow.Value, bool) {
	switch {
	case of == javascript.This && call.Form == flow.Invoke && d.globals[call.Name] == nil:
	case of == javascript.This:
		return d.global(x, call), true
	case of == "items" || of == "itemRegistry":
		return d.onItems(x, call)
	case call.Form == flow.Read:
		return d.namespaceMember(x, of, call), true
	case of == "triggers":
		return newTrigger(call), true
	case of == "rules" && strings.HasSuffix(call.Name, "JSRule"):
		return d.jsRule(x, call), true
	case of == "rules" && call.Name == "when":
		return &builder{stage: "when", definition: definition{at: call.At}}, true
	case of == "cache": // before openhab-js 3.1 there was one cache
		return x.Dispatch(&flow.Call{Target: d.cache(x, "shared"), Name: call.Name, Args: call.Args, At: call.At, Node: call.Node}), true
	case of == "time":
		return toInstant(x, d.dateOf(x, call.Arg(0), call.At), call.At), call.Name == "toZDT" || call.Name == "toInstant"
	case of == "Java" && call.Name == "type":
		name := constantText(call.Arg(0))
		return class(name[strings.LastIndexByte(name, '.')+1:]), true
	case of == "Java" && (call.Name == "from" || call.Name == "to"), of == "utils" && strings.Contains(call.Name, "ToJ"):
		return call.Arg(0), true
	case of == "things" && call.Name == "getThing":
		return x.Outside(openhabdsl.ThingStatus, call.At), true
	case of == "osgi":
		return flow.Class{Name: "Service"}, true
	case (of == "actions" || of == "things") && slices.Contains([]string{"get", "thingActions", "getActions"}, call.Name):
		return thingActions{}, of == "actions" || call.Name == "getActions"
	}
	return d.builtInFunction(x, call)
}

func (d *dialect) namespaceMember(x *flow.Exec, of namespace, call *flow.Call) flow.Value {
	switch {
	case of == "openhab" || of == "runtime":
		if v, ok := d.Name(x, call.Name, call.At); ok {
			return v
		}
	case of == "cache" && (call.Name == "private" || call.Name == "shared"):
		return d.cache(x, call.Name)
	case of != "rules" && of != "triggers" && startsUpper(call.Name):
		return class(call.Name)
	}
	return alias{of: of, name: call.Name}
}

func class(name string) flow.Value {
	if strings.HasPrefix(name, "Log") {
		return flow.Inert{}
	}
	return flow.Class{Name: name}
}

func (d *dialect) onClass(x *flow.Exec, name string, call *flow.Call) (flow.Value, bool) {
	switch {
	case call.Property() == "class" && name == "UnDefType":
		return flow.Null(), true
	case call.Property() == "class":
		return x.Unknown(call.String(), call.At), true
	case call.Form == flow.Read && call.Name == "static":
		return call.Target, true
	case call.Form == flow.Read && strings.HasPrefix(call.Name, "Log"):
		return flow.Inert{}, true
	case call.Form == flow.Invoke && (call.Name == "" || startsUpper(call.Name)): // new, on a class that has no plain name here
		return d.withoutTarget(x, cmp.Or(call.Name, name), call)
	case name == "System" && (call.Name == "getenv" || call.Name == "getProperty"):
		return flow.Text("/etc/openhab"), strings.Contains(strings.ToLower(constantText(call.Arg(0))), "conf")
	case name == "Duration" && call.Name == "parse":
		return flow.Duration{Seconds: x.Until(toInstant(x, call.Arg(0), call.At), call.At)}, true
	case name == "Object":
		return onObject(x, call)
	}
	if v, ok := timing(x, call); ok {
		return v, true
	}
	if v, ok := d.onAction(x, call); ok {
		return v, true
	}
	return d.java.Call(x, call)
}

// EmptyIsTrue implements [flow.Scripting].
func (*dialect) EmptyIsTrue() bool { return true }

func startsUpper(name string) bool { return name != "" && 'A' <= name[0] && name[0] <= 'Z' }

// constantText returns a constant as text, or an item's name; empty for anything else.
func constantText(v flow.Value) string {
	if i, ok := v.(item); ok {
		return i.name
	}
	if c, ok := flow.Constant(v); ok && c.Kind != model.NullValue {
		return c.String()
	}
	return ""
}
