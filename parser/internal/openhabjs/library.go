package openhabjs

import (
	"maps"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/front"
)

// library is a file that scripts may load. It is parsed when one does.
type library struct {
	ast.At
	parse func() (*ast.Block, *model.Unread)
}

func newLibrary(file, text string) *library {
	return &library{
		At:    ast.At{File: file, Line: 1},
		parse: sync.OnceValues(func() (*ast.Block, *model.Unread) { return parse(text, front.InFile(file, text)) }),
	}
}

// libraryKey returns the name under which a file is offered to scripts: its
// path within openHAB's automation folder. It is empty for a file outside it.
func libraryKey(file string) string {
	if _, rest, found := strings.Cut("/"+path.Clean(file), "/automation/"); found {
		return "js:" + rest
	}
	return ""
}

// isHelper reports whether the helper libraries for Nashorn define a function
// that the dialect knows, and so need not follow into their Java calls.
func isHelper(name string) bool {
	return triggerParameters[name] != "" || olderTriggers[name] != "" ||
		slices.Contains([]string{"JSRule", "getItem", "sendCommand", "postUpdate"}, name)
}

// load runs a Nashorn library, whose declarations become global.
func (d *dialect) load(x *flow.Exec, call *flow.Call) flow.Value {
	file, constant := flow.ConstantText(call.Arg(0))
	if !constant {
		_, file = flow.Affixes(call.Arg(0))
	}
	key := libraryKey(file)
	tree := d.library(x, key)
	if tree == nil && path.Base(path.Dir(file)) == "core" {
		return flow.Null() // the community's helpers, whose common functions the dialect knows
	}
	if tree == nil {
		d.missing = path.Base(file)
		return flow.Null()
	}
	if d.loading[key] {
		return flow.Null()
	}
	declared := &ast.Map{At: tree.At}
	for _, node := range tree.Body {
		if name := declaredName(node); name != "" {
			key := &ast.Literal{At: tree.At, Value: model.Text(name)}
			declared.Entries = append(declared.Entries, ast.Entry{Key: key, Value: &ast.Name{At: tree.At, Name: name}})
		}
	}
	d.loading[key] = true
	names, _ := x.Run(&ast.Block{At: tree.At, Body: append(slices.Clip(tree.Body), declared)}).(*flow.Map)
	delete(d.loading, key)
	for _, name := range names.Keys() {
		d.globals[name] = names.Get(name)
	}
	maps.DeleteFunc(d.globals, func(name string, _ flow.Value) bool { return isHelper(name) })
	return flow.Null()
}

func declaredName(node ast.Node) string {
	switch n := node.(type) {
	case *ast.Declare:
		return n.Name
	case *ast.Function:
		return n.Name
	}
	return ""
}

// require returns a module's exports.
func (d *dialect) require(x *flow.Exec, call *flow.Call) flow.Value {
	name := constantText(call.Arg(0))
	switch root, _, _ := strings.Cut(name, "/"); root {
	case "openhab", "@runtime":
		if part := path.Base(name); slices.Contains(namespaces, part) {
			return namespace(part)
		}
		return namespace("openhab")
	case "@js-joda":
		return namespace("time")
	case "openhab_rules_tools":
		return tool{}
	}
	if key := moduleKey(d.engine.Home, name, call.At.File); key != "" {
		if tree := d.library(x, key); tree != nil {
			return d.exports(x, key, tree)
		}
	}
	return foreign{library: name}
}

// moduleKey returns the key of the module that a file requires by that name, if it is among the files.
func moduleKey(home *front.Home, name, from string) string {
	if name == "openhab" || name == "openhab_rules_tools" {
		return ""
	}
	places := []string{"js:js/node_modules/" + name, "js:js/" + name}
	if strings.HasPrefix(name, ".") {
		places = []string{libraryKey(path.Join(path.Dir(from), name))}
	}
	for _, place := range places {
		for _, key := range []string{place, place + ".js", place + "/index.js"} {
			if _, ok := home.Script(key).(*library); ok {
				return key
			}
		}
	}
	return ""
}

// keyOfLoaded returns the key of the library that node plainly requires or loads, if it is among the files.
func keyOfLoaded(home *front.Home, node ast.Node) string {
	call, ok := node.(*ast.Call)
	if !ok || len(call.Args) != 1 || call.Name != "require" && call.Name != "load" {
		return ""
	}
	name := call.Args[0]
	if joined, ok := name.(*ast.Binary); ok {
		name = joined.Right
	}
	if key := libraryKey(ast.Sketch(name)); call.Name == "load" && key != "" && home.Script(key) != nil {
		return key
	}
	return moduleKey(home, ast.Sketch(name), call.File)
}

// withModules returns a script and the libraries that it uses, directly or not.
func withModules(home *front.Home, script ast.Node) []ast.Node {
	code, seen := []ast.Node{script}, map[string]bool{"": true}
	for i := 0; i < len(code); i++ { // the walk adds to code
		ast.Walk(code[i], func(n ast.Node) bool {
			if key := keyOfLoaded(home, n); !seen[key] {
				seen[key] = true
				if tree, fault := home.Script(key).(*library).parse(); fault == nil {
					code = append(code, tree)
				}
			}
			return true
		})
	}
	return code
}

// exports runs a CommonJS module, once.
func (d *dialect) exports(x *flow.Exec, key string, tree *ast.Block) flow.Value {
	if d.modules[key] != nil {
		return d.modules[key]
	}
	exports, module := newMap(x), newMap(x)
	module.Set("exports", exports)
	d.modules[key] = exports // what a module that it requires sees of it
	wrapper := &ast.Function{At: tree.At, Parameters: []ast.Parameter{{Name: "module"}, {Name: "exports"}}, Body: tree}
	x.Invoke(x.Run(wrapper), tree.Position(), module, exports)
	d.modules[key] = module.Get("exports")
	return d.modules[key]
}

// library returns the tree of the library that is offered under key, or nil.
func (d *dialect) library(x *flow.Exec, key string) *ast.Block {
	source, ok := d.engine.Home.Script(key).(*library)
	if !ok {
		return nil
	}
	tree, fault := source.parse()
	if fault != nil {
		d.notRead(x, fault.Reason, fault.Source)
	}
	return tree
}

func newMap(x *flow.Exec) *flow.Map {
	if m, ok := x.Run(&ast.Map{}).(*flow.Map); ok {
		return m
	}
	return &flow.Map{} // no path leads here
}
