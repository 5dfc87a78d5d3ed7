package groovy

import (
	"slices"
	"strconv"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/capability"
	"github.com/iotseer/iotseer/parser/internal/flow"
)

// methods holds a script's methods. Groovy overloads them and keeps their names
// apart from those of variables, so the analysis knows each by a name that the
// source cannot spell, and calls come here.
type methods struct {
	byName map[string][]*ast.Function
	nodes  []ast.Node
	// quoted lists the strings of the script that name a method or a command.
	quoted []string
	// guessing is set within a likely meaning of a computed call, where no more are tried.
	guessing bool
}

func indexMethods(list []*ast.Function) methods {
	m := methods{byName: make(map[string][]*ast.Function, len(list))}
	for _, method := range list {
		renamed := *method
		renamed.Name += "()"
		if n := len(m.byName[method.Name]); n > 0 {
			renamed.Name += " " + strconv.Itoa(n+1)
		}
		m.byName[method.Name] = append(m.byName[method.Name], &renamed)
		m.nodes = append(m.nodes, &renamed)
	}
	return m
}

func (m *methods) has(name string) bool { return len(m.byName[name]) > 0 }

// accepting returns the method of that name that takes so many arguments, or nil.
func (m *methods) accepting(name string, args int) *ast.Function {
	for _, method := range m.byName[name] {
		if required(method) <= args && args <= len(method.Parameters) {
			return method
		}
	}
	return nil
}

// nearest is like accepting, but settles for any method of that name.
func (m *methods) nearest(name string, args int) *ast.Function {
	if method := m.accepting(name, args); method != nil || !m.has(name) {
		return method
	}
	return m.byName[name][0]
}

func required(method *ast.Function) (n int) {
	for _, p := range method.Parameters {
		if p.Default == nil {
			n++
		}
	}
	return n
}

func (h *hub) invoke(x *flow.Exec, method *ast.Function, at model.Position, args ...flow.Value) flow.Value {
	return x.Invoke(h.program.Function(method.Name), at, withDefaults(x, method, args)...)
}

// withDefaults fills in the defaults that come before a required parameter, as
// in input(Map options = [:], String name).
func withDefaults(x *flow.Exec, method *ast.Function, args []flow.Value) []flow.Value {
	spare := len(args) - required(method)
	if spare < 0 || len(args) >= len(method.Parameters) {
		return args
	}
	var all []flow.Value
	for _, p := range method.Parameters {
		switch {
		case len(args) == 0:
			return all
		case p.Default == nil:
			all, args = append(all, args[0]), args[1:]
		case spare > 0:
			all, args, spare = append(all, args[0]), args[1:], spare-1
		default:
			all = append(all, x.Run(p.Default))
		}
	}
	return all
}

// handlers calls each with the method that a handler's name stands for.
func (h *hub) handlers(x *flow.Exec, name flow.Value, args int, at model.Position, each func(*ast.Function)) {
	x.Split(name, func(name flow.Value) flow.Value {
		constant, ok := flow.ConstantText(name)
		if e := name.Scalar(); e != nil && (e.Op == model.OpSetting && h.methods.has(e.Name) || e.Op == model.OpUnknown && h.undeclared[e.Name]) {
			constant, ok = e.Name, true
		}
		if method := h.methods.nearest(constant, args); method != nil {
			each(method)
			return nil
		}
		if ok {
			x.Unread("the handler "+constant+" is not in this file", at)
			return nil
		}
		x.Unread("the name of this handler is computed", at)
		return choose(x, name, at, h.candidates(name, h.methods.has), func(name string) flow.Value {
			each(h.methods.nearest(name, args))
			return flow.Null()
		})
	})
}

// computedCall resolves target."$name"(args).
func (h *hub) computedCall(x *flow.Exec, c *flow.Call) flow.Value {
	named := func(name string) flow.Value {
		return x.Dispatch(&flow.Call{Target: c.Target, Name: name, Args: c.Args[1:], At: c.At})
	}
	return x.Split(c.Args[0], func(name flow.Value) flow.Value {
		if constant, ok := flow.ConstantText(name); ok && constant != "null" {
			return named(constant)
		}
		if _, constant := flow.Constant(name); constant {
			return nil // the call fails
		}
		x.Unread("the name of this call is computed, so only its likely meanings were read", c.At)
		if c.Target != nil {
			return choose(x, name, c.At, h.commandCandidates(name, c), named)
		}
		if h.methods.guessing {
			return unknown(x, c)
		}
		h.methods.guessing = true
		defer func() { h.methods.guessing = false }()
		return choose(x, name, c.At, h.candidates(name, h.methods.has), named)
	})
}

// candidates returns what a computed name may be: a method that fits its
// constant parts or, if it has none, a name that the script quotes somewhere.
func (h *hub) candidates(computed flow.Value, exists func(string) bool) []string {
	names := h.quotedNames()
	if prefix, suffix := flow.Affixes(computed); prefix+suffix != "" {
		names = slices.Clone(names)
		for _, method := range h.script.Methods {
			names = append(names, method.Name)
		}
	}
	names = slices.DeleteFunc(fitting(computed, names), func(name string) bool { return !exists(name) })
	slices.Sort(names)
	names = slices.Compact(names)
	return names[:min(len(names), maxCandidates)]
}

// commandCandidates returns the commands that a computed call on a device may be.
func (h *hub) commandCandidates(computed flow.Value, c *flow.Call) []string {
	d, ok := c.Target.(device)
	if !ok {
		return nil
	}
	takesArgument := len(c.Args) > 1
	names := h.candidates(computed, func(name string) bool {
		command, ok := capability.LookupCommand(d.input.Capability, name)
		return ok && command.FromArgument == takesArgument
	})
	own, _ := capability.Lookup(d.input.Capability)
	for _, command := range own.Commands {
		if command.FromArgument == takesArgument && !slices.Contains(names, command.Name) {
			names = append(names, command.Name)
		}
	}
	return fitting(computed, names)
}

func (h *hub) quotedNames() []string {
	if h.methods.quoted == nil {
		h.methods.quoted = []string{}
		h.walk(func(node ast.Node) {
			if literal, ok := node.(*ast.Literal); ok {
				name := literal.Value.Text
				if _, isCommand := capability.LookupCommand("", name); isCommand || h.methods.has(name) {
					h.methods.quoted = append(h.methods.quoted, name)
				}
			}
		})
	}
	return h.methods.quoted
}
