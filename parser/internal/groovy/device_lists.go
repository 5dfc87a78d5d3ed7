package groovy

import (
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/capability"
	"github.com/iotseer/iotseer/parser/internal/flow"
)

// How many devices an input holds is not known before it is bound, so its list
// is read as one member that stands for each. Binding sends a command to every
// member, and makes a comparison hold if it does for any. This file mends what
// that would get wrong: every, and counting.

// Members implements [flow.Collection].
func (d device) Members() *flow.List {
	if !d.isList() {
		return nil
	}
	return &flow.List{Elements: []flow.Element{{Value: d.member(anyMember), When: settingOf(d.input)}}}
}

// sizeOf returns how many devices an input holds, which binding fills in.
func sizeOf(input *model.Input) *model.Expr {
	return &model.Expr{Op: model.OpSetting, Name: input.Name + ".size"}
}

// treatsAsList reports whether a call is one that Groovy offers on every list.
// Most work on a single object too.
func treatsAsList(c *flow.Call) bool {
	switch c.Name {
	case "any", "asList", "collect", "collectEntries", "collectMany", "contains", "count", "each", "eachWithIndex", "every",
		"find", "findAll", "findResult", "findResults", "first", "flatten", "get", "getAt", "grep", "groupBy", "head", "indexOf",
		"inject", "isEmpty", "iterator", "join", "last", "max", "min", "minus", "plus", "reverse", "size", "sort", "sum",
		"toList", "toSet", "toSorted", "unique", "add", "addAll", "remove", "removeAll":
		return true
	}
	return false
}

// listCall resolves the calls on a list in which one element may stand for
// several devices, and those that Groovy passes on to each element.
func (h *hub) listCall(x *flow.Exec, list *flow.List, c *flow.Call) (flow.Value, bool) {
	if treatsAsList(c) {
		return h.countingCall(x, list, c)
	}
	if c.Name == "toString" {
		return list, true // scripts search it for a value, as they could the list
	}
	if !holdsObjects(list) || c.Form != flow.Read && !isForDevices(c.Name) {
		return nil, false
	}
	results := &flow.List{}
	for _, element := range list.Elements {
		x.Branch(element.When, func() flow.Value {
			results.Elements = append(results.Elements, flow.Element{Value: x.Dispatch(retarget(c, element.Value)), When: element.When})
			return nil
		}, nil)
	}
	return results, true
}

func isForDevices(name string) bool {
	_, isCommand := capability.LookupCommand("", name)
	return isCommand || asksOnly(name) && !strings.HasPrefix(name, "to") && !strings.HasPrefix(name, "find")
}

func holdsObjects(list *flow.List) bool {
	return slices.ContainsFunc(list.Elements, func(e flow.Element) bool {
		_, ok := e.Value.(object)
		return ok
	})
}

// severalIn returns the input for whose devices an element stands, or nil.
func (h *hub) severalIn(element flow.Value) *model.Input {
	var name string
	switch v := element.(type) {
	case device:
		if v.part == anyMember {
			return v.input
		}
	case reading:
		name = v.ref.Device
	case flow.Scalar:
		name = v.Expr.Ref.Device
	}
	if input := h.inputs.byName[name]; input != nil && input.Multiple {
		return input
	}
	return nil
}

// countingCall resolves the methods whose answer depends on how many devices
// the elements stand for.
func (h *hub) countingCall(x *flow.Exec, list *flow.List, c *flow.Call) (flow.Value, bool) {
	if !slices.ContainsFunc(list.Elements, func(e flow.Element) bool { return h.severalIn(e.Value) != nil }) {
		return nil, false
	}
	_, byFunction := c.Arg(0).(*flow.Closure)
	switch {
	case c.Name == "every" && byFunction:
		return every(x, list, c), true
	case c.Name == "size":
		return flow.Of(h.size(x, list, c.At)), true
	case c.Name == "count":
		counted := &flow.List{}
		for _, e := range list.Elements {
			passes := x.Apply(model.OpEqual, x.Expr(e.Value, c.At), x.Expr(c.Arg(0), c.At))
			if byFunction {
				passes = x.Condition(x.Invoke(c.Arg(0), c.At, e.Value))
			}
			counted.Elements = append(counted.Elements, flow.Element{Value: e.Value, When: model.And(e.When, passes)})
		}
		return flow.Of(h.size(x, counted, c.At)), true
	}
	return nil, false
}

func (h *hub) size(x *flow.Exec, list *flow.List, at model.Position) *model.Expr {
	total := number(0)
	for _, e := range list.Elements {
		count := number(1)
		if input := h.severalIn(e.Value); input != nil {
			if count = sizeOf(input); e.When != nil && e.When.Op != model.OpSetting {
				count = someOf(x, input, at)
			}
		}
		total = x.Apply(model.OpAdd, total, x.Apply(model.OpIf, flow.Of(e.When).Scalar(), count, number(0)))
	}
	return total
}

// someOf returns how many of an input's devices pass a test that one does.
func someOf(x *flow.Exec, input *model.Input, at model.Position) *model.Expr {
	passing := x.Apply(model.OpFloor, model.Unknown("how many of "+input.Name+" are counted", at))
	return x.Apply(model.OpMin, sizeOf(input), x.Apply(model.OpMax, number(1), passing))
}

// weighted is the call that [weighTallies] puts around what a loop adds up. Its
// arguments are the amount, the loop's element, and whether every round adds it.
const weighted = "(weighted)"

// weighTallies rewrites n += k within a loop, so that an element which stands
// for several devices adds k for each of them.
func weighTallies(node ast.Node) {
	switch loop := node.(type) {
	case *ast.ForEach:
		weighBody(loop.Body, loop.Name)
	case *ast.Call:
		if len(loop.Args) == 1 && (loop.Name == "each" || loop.Name == "eachWithIndex") {
			if f, ok := loop.Args[0].(*ast.Function); ok && len(f.Parameters) > 0 {
				weighBody(f.Body, f.Parameters[0].Name)
			}
		}
	}
}

func weighBody(body ast.Node, element string) {
	var visit func(node ast.Node, always bool)
	visit = func(node ast.Node, always bool) {
		switch n := node.(type) {
		case *ast.Block:
			for _, statement := range n.Body {
				visit(statement, always)
			}
		case *ast.If:
			visit(n.Then, false)
			visit(n.Else, false)
		case *ast.Binary: // n++
			visit(n.Left, always)
		case *ast.Assign:
			name, isName := n.Target.(*ast.Name)
			if sum, ok := n.Value.(*ast.Binary); ok && isName && sum.Op == ast.Add && ast.Sketch(sum.Left) == name.Name {
				sum.Right = &ast.Call{At: n.At, Name: weighted, Args: []ast.Node{
					sum.Right, &ast.Name{At: n.At, Name: element}, &ast.Literal{At: n.At, Value: model.Bool(always)},
				}}
			}
		}
	}
	visit(body, true)
}

func (h *hub) weigh(x *flow.Exec, c *flow.Call) flow.Value {
	amount, isScalar := c.Arg(0).(flow.Scalar)
	input := h.severalIn(c.Arg(1))
	if !isScalar || input == nil || !isNumber(amount.Expr) {
		return c.Arg(0)
	}
	times := someOf(x, input, c.At)
	if always, _ := c.Arg(2).Scalar().Truth(); always {
		times = sizeOf(input)
	}
	return flow.Of(x.Apply(model.OpMultiply, amount.Expr, times))
}

// isNumber tells an amount from text that a loop joins.
func isNumber(e *model.Expr) bool {
	return e.Value.Kind == model.NumberValue || e.Op == model.OpState || e.Op >= model.OpAdd && e.Op <= model.OpFloor
}

// every returns "no member fails the test", which binding reads rightly.
func every(x *flow.Exec, list *flow.List, c *flow.Call) flow.Value {
	var failures []*model.Expr
	for _, element := range list.Elements {
		failures = append(failures, model.And(element.When, opposite(x.Condition(x.Invoke(c.Arg(0), c.At, element.Value)))))
	}
	return flow.Of(model.Not(model.Or(failures...)))
}

var opposites = map[model.Op]model.Op{
	model.OpEqual: model.OpNotEqual, model.OpNotEqual: model.OpEqual,
	model.OpLess: model.OpGreaterOrEqual, model.OpGreaterOrEqual: model.OpLess,
	model.OpGreater: model.OpLessOrEqual, model.OpLessOrEqual: model.OpGreater,
	model.OpAnd: model.OpOr, model.OpOr: model.OpAnd,
}

// opposite negates a condition by turning its comparisons round.
func opposite(condition *model.Expr) *model.Expr {
	if condition == nil {
		return model.Not(nil)
	}
	op, ok := opposites[condition.Op]
	if !ok {
		return model.Not(condition)
	}
	args := slices.Clone(condition.Args)
	if op == model.OpAnd || op == model.OpOr {
		for i, arg := range args {
			args[i] = flow.Of(opposite(arg)).Scalar()
		}
	}
	return model.Apply(op, args...)
}
