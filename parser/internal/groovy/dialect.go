package groovy

import (
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/capability"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/groovy/syntax"
)

// object is a value that the hub supplies, and that answers calls and members.
type object interface {
	flow.Value
	call(h *hub, x *flow.Exec, c *flow.Call) (flow.Value, bool)
}

var _ = []object{location{}, relative{}, settings{}, dateFormat{}, named{}, modes{}, webClient{}}

// present is embedded in the objects that are always there.
type present struct{}

func (present) Scalar() *model.Expr { return nil }

// Name implements [flow.Dialect].
func (h *hub) Name(x *flow.Exec, name string, at model.Position) (flow.Value, bool) {
	if getter := h.methods.accepting("get"+capitalise(name), 0); getter != nil {
		return h.invoke(x, getter, at), true
	}
	switch name {
	case "state", "atomicState":
		return h.program.Store("state", model.Null()), true
	case "settings":
		return settings{}, true
	case "location":
		return location{}, true
	case "app":
		return installation{}, true
	case "log":
		return flow.Inert{}, true
	case "this":
		return self{}, true
	}
	if input := h.inputs.byName[name]; input != nil {
		return valueOf(input), true
	}
	switch name {
	case "parent", "childApps", "allChildApps", "childDevices", "allChildDevices":
		return relative{name}, true
	case "asynchttp_v1":
		return webClient{}, true
	}
	if h.methods.has(name) {
		return flow.Text(name), true // hubs take a method's name wherever they take a method
	}
	if h.delegate != nil && strings.HasPrefix(name, "current") {
		return h.delegate.call(h, x, &flow.Call{Form: flow.Read, Name: name, At: at})
	}
	h.undeclared[name] = true
	return nil, false
}

// Call implements [flow.Dialect].
func (h *hub) Call(x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	switch c.Name {
	case syntax.ComputedCall:
		return h.computedCall(x, c), true
	case weighted:
		return h.weigh(x, c), true
	}
	switch target := c.Target.(type) {
	case nil:
		if c.Form == flow.Invoke {
			return h.function(x, c)
		}
	case object:
		return target.call(h, x, c)
	case *flow.List:
		return h.listCall(x, target, c)
	}
	return libraryCall(x, c)
}

// MayCommand implements [flow.Dialect].
func (h *hub) MayCommand(c *flow.Call) bool {
	if c.Form != flow.Invoke {
		return false
	}
	if c.Target == nil {
		return !asksOnly(c.Name)
	}
	command, known := capability.LookupCommand("", c.Name)
	return known && command.Attribute != "" && (c.Name != "take" || len(c.Args) == 0)
}

// asksOnly reports whether a method, by its name, only fetches or converts.
func asksOnly(name string) bool {
	for _, prefix := range []string{"get", "has", "is", "to", "find", "parse", "current", "latest", "supported", "events", "states"} {
		if rest, ok := strings.CutPrefix(name, prefix); ok && rest == capitalise(rest) {
			return true
		}
	}
	return false
}

func capitalise(name string) string {
	if name == "" {
		return ""
	}
	return strings.ToUpper(name[:1]) + name[1:]
}

// function resolves a call that has no target.
func (h *hub) function(x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	if method := h.methods.accepting(c.Name, len(c.Args)); method != nil {
		return h.invoke(x, method, c.At, c.Args...), true
	}
	for _, group := range [...]func(*flow.Exec, *flow.Call) (flow.Value, bool){
		h.pageFunction, h.subscribeFunction, h.scheduleFunction, h.clockFunction, h.locationFunction, h.serviceFunction,
	} {
		if v, ok := group(x, c); ok {
			return v, true
		}
	}
	if method := h.methods.nearest(c.Name, len(c.Args)); method != nil {
		return h.invoke(x, method, c.At, c.Args...), true
	}
	if h.delegate != nil {
		return h.delegate.call(h, x, c)
	}
	return nil, false
}

// self is the script, as in this[name].
type self struct{ present }

func (self) call(h *hub, x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	if c.Form == flow.Read {
		return h.Name(x, c.Name, c.At)
	}
	if c.Name == "get" || c.Name == "getProperty" {
		return h.setting(x, c.Arg(0), c.At), true
	}
	return h.function(x, c)
}

// arguments separates a call's options, which Groovy passes as a map either
// first or last, from its other arguments.
func arguments(c *flow.Call) (plain []flow.Value, options *flow.Map) {
	for _, arg := range c.Args {
		if m, ok := arg.(*flow.Map); ok && options == nil {
			options = m
		} else {
			plain = append(plain, arg)
		}
	}
	return plain, options
}

// nth returns values[i], or null.
func nth(values []flow.Value, i int) flow.Value {
	if i < len(values) {
		return values[i]
	}
	return flow.Null()
}

// textOf returns v if it is constant text, else "".
func textOf(v flow.Value) string {
	text, _ := flow.ConstantText(v)
	return text
}

// flag returns an option that is constantly true or false, else the fallback.
func flag(options *flow.Map, key string, fallback bool) bool {
	switch value, _ := flow.Constant(options.Get(key)); strings.ToLower(value.String()) {
	case "true":
		return true
	case "false":
		return false
	}
	return fallback
}

func text(s string) *model.Expr    { return model.Const(model.Text(s)) }
func number(n float64) *model.Expr { return model.Const(model.Number(n)) }

// unknown returns the result of a call as a value that cannot be worked out.
func unknown(x *flow.Exec, c *flow.Call) flow.Value { return x.Unknown(c.String(), c.At) }

// choose runs each for every candidate that a computed name may equal, under
// the condition that it does. It is null where the name is none of them.
func choose(x *flow.Exec, name flow.Value, at model.Position, candidates []string, each func(string) flow.Value) flow.Value {
	if len(candidates) == 0 {
		return flow.Null()
	}
	return x.Branch(x.Apply(model.OpEqual, x.Expr(name, at), text(candidates[0])),
		func() flow.Value { return each(candidates[0]) },
		func() flow.Value { return choose(x, name, at, candidates[1:], each) })
}

// maxCandidates bounds the meanings that are tried for one computed name.
const maxCandidates = 64

// fitting returns the names that have the constant start and end of a computed one.
func fitting(computed flow.Value, names []string) []string {
	prefix, suffix := flow.Affixes(computed)
	var fit []string
	for _, name := range names {
		if (pattern{prefix, suffix}).matches(name) {
			fit = append(fit, name)
		}
	}
	return fit
}

// pattern is a name whose middle is not known.
type pattern struct{ prefix, suffix string }

func (p pattern) matches(name string) bool {
	rest, ok := strings.CutPrefix(name, p.prefix)
	return ok && strings.HasSuffix(rest, p.suffix)
}

func (p pattern) String() string { return p.prefix + "*" + p.suffix }
