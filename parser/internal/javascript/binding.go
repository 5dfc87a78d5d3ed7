package javascript

import (
	"github.com/tdewolff/parse/v2/js"

	"github.com/iotseer/iotseer/parser/internal/ast"
)

// binder returns the nodes that give a name its value, which may be nil.
type binder func(name *ast.Name, value ast.Node) []ast.Node

func (l *lowerer) declaration(d *js.VarDecl) []ast.Node {
	bind := declareLet
	if d.TokenType == js.VarToken {
		bind = l.declareVar
	}
	var nodes []ast.Node
	for _, element := range d.List {
		if v, ok := element.Binding.(*js.Var); ok {
			nodes = append(nodes, bind(l.name(v), l.optional(element.Default))...)
			continue
		}
		whole := l.temporary(l.peek())
		parts := l.pattern(element.Binding, whole, bind)
		nodes = append(append(nodes, declareLet(whole, l.optional(element.Default))...), parts...)
	}
	return nodes
}

func declareLet(name *ast.Name, value ast.Node) []ast.Node {
	if value == nil {
		value = null(name.At)
	}
	return []ast.Node{&ast.Declare{At: name.At, Name: name.Name, Value: value}}
}

// declareVar declares a name for the whole function. Where it makes no
// difference, it does so in place, so that a constant is seen to be one.
func (l *lowerer) declareVar(name *ast.Name, value ast.Node) []ast.Node {
	f := l.function
	if !f.declared[name.Name] {
		f.declared[name.Name] = true
		if f.blocks == 0 && value != nil && !f.read[name.Name] {
			return declareLet(name, value)
		}
		f.hoisted = append(f.hoisted, &ast.Declare{At: name.At, Name: name.Name})
	}
	if value == nil {
		return nil
	}
	return []ast.Node{assignment(name, value)}
}

// parameter returns the name that receives a value, and the declarations that take it apart.
func (l *lowerer) parameter(binding js.IBinding) (string, []ast.Node) {
	if v, ok := binding.(*js.Var); ok {
		return l.name(v).Name, nil
	}
	whole := l.temporary(l.peek())
	return whole.Name, l.pattern(binding, whole, declareLet)
}

// pattern binds the names of an array or object pattern to the parts of whole.
func (l *lowerer) pattern(binding js.IBinding, whole *ast.Name, bind binder) []ast.Node {
	defer l.ascend()
	if !l.descend() {
		return nil
	}
	var nodes []ast.Node
	part := func(element js.BindingElement, value ast.Node) {
		name, unpack := l.temporary(whole.At), []ast.Node(nil)
		declare := declareLet
		if v, ok := element.Binding.(*js.Var); ok {
			name, declare = l.name(v), bind
		} else {
			unpack = l.pattern(element.Binding, name, bind)
		}
		if element.Default != nil {
			value = &ast.Binary{At: name.At, Op: ast.IfNull, Left: value, Right: l.expression(element.Default)}
		}
		nodes = append(append(nodes, declare(name, value)...), unpack...)
	}
	rest := &ast.Unknown{At: whole.At, What: "the rest of a pattern"}
	switch p := binding.(type) {
	case *js.BindingArray:
		for i, element := range p.List {
			part(element, &ast.Index{At: whole.At, Target: whole, Key: number(whole.At, float64(i))})
		}
		if p.Rest != nil {
			part(js.BindingElement{Binding: p.Rest}, rest)
		}
	case *js.BindingObject:
		for _, item := range p.List {
			part(item.Value, member(whole, l.key(item.Key, item.Value.Binding)))
		}
		if p.Rest != nil {
			part(js.BindingElement{Binding: p.Rest}, rest)
		}
	}
	return nodes
}

// assignment stores a value, taking it apart if the target is a pattern.
func assignment(target, value ast.Node) ast.Node {
	at := startOf(target)
	whole := &ast.Name{At: at, Name: "assigned value"}
	var parts []ast.Entry
	switch t := target.(type) {
	case *ast.Name, *ast.Member, *ast.Index:
		return &ast.Assign{At: at, Target: target, Value: value}
	case *ast.List:
		for i, item := range t.Items {
			parts = append(parts, ast.Entry{Key: number(at, float64(i)), Value: item})
		}
	case *ast.Map:
		parts = t.Entries
	case *ast.Literal:
		return value // a hole in a pattern
	default:
		return &ast.Block{At: at, Body: []ast.Node{value, &ast.Unknown{At: at, What: "an assignment to a pattern", HidesCommands: true}}}
	}
	block := &ast.Block{At: at, Body: declareLet(whole, value)}
	for _, part := range parts {
		block.Body = append(block.Body, assignment(part.Value, member(whole, part.Key)))
	}
	return block
}
