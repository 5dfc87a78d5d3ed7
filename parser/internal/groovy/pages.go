package groovy

import (
	"cmp"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/flow"
)

// maxPages bounds how many pages are shown, counting each set of parameters.
const maxPages = 200

// pages holds what showing an app's preferences has found, besides inputs.
type pages struct {
	queued    map[string]bool
	queue     []page
	shown     int
	endpoints []endpoint
	// inputCalls holds the places of the calls of input that were reached.
	inputCalls map[model.Position]bool
	// incomplete is set when an input may be declared in text that was not read.
	incomplete bool
}

// page is a method that builds a page, with the parameters of the link to it.
type page struct {
	method *ast.Function
	params flow.Value
}

// endpoint is a method that answers a web request.
type endpoint struct {
	request string
	method  *ast.Function
	at      model.Position
}

// readPreferences runs the top level of the script, and each page that it leads to.
func (h *hub) readPreferences() {
	h.pages = pages{queued: map[string]bool{}, inputCalls: map[model.Position]bool{}, incomplete: len(h.script.Faults) > 0}
	top := slices.Clone(h.methods.nodes)
	for _, node := range h.script.Statements {
		if lost, ok := node.(*ast.Unknown); ok {
			h.note(lost.What+" was not read; paste its code into the app", lost.Position(), true)
			h.pages.incomplete = true
			continue
		}
		top = append(top, node)
	}
	h.program.Declare(top)
	for ; h.pages.shown < len(h.pages.queue); h.pages.shown++ {
		h.program.Declare([]ast.Node{&ast.Call{Name: showPage}})
	}
	h.program.Declare([]ast.Node{&ast.Call{Name: findInputs}})
}

// Calls that no script can spell. Each gets a run of its own, so that a page
// which fails does not end the others.
const (
	showPage   = "(show page)"
	findInputs = "(find inputs)"
)

// dropWording removes the arguments that only say how a page looks or what is
// logged. Working them out can cost more than all the rest of an app.
func (h *hub) dropWording(node ast.Node) {
	call, ok := node.(*ast.Call)
	if ok && isLog(call.Target) && !slices.ContainsFunc(call.Args, h.mayAct) {
		call.Args = nil
	}
	if !ok || call.Target != nil || h.methods.has(call.Name) {
		return
	}
	switch call.Name {
	case "paragraph":
		call.Args = nil
	case "section":
		call.Args = call.Args[max(0, len(call.Args)-1):]
	case "input", "href", "dynamicPage":
		if len(call.Args) == 0 {
			return
		}
		if options, ok := call.Args[0].(*ast.Map); ok {
			options.Entries = slices.DeleteFunc(options.Entries, func(e ast.Entry) bool {
				key := ast.Sketch(e.Key)
				return key == "description" || key == "image" || key == "state" || key == "options" || key == "title" && call.Name != "input"
			})
		}
	}
}

func isLog(node ast.Node) bool {
	name, ok := node.(*ast.Name)
	return ok && name.Name == "log"
}

// mayAct reports whether node assigns, or calls a function or a command.
func (h *hub) mayAct(node ast.Node) (acts bool) {
	ast.Walk(node, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.Assign:
			acts = true
		case *ast.Call:
			acts = acts || n.Target == nil || !asksOnly(n.Name) && n.Name != "size"
		}
		return !acts
	})
	return acts
}

// pageFunction resolves the calls from which preferences and mappings are built.
func (h *hub) pageFunction(x *flow.Exec, c *flow.Call) (flow.Value, bool) {
	switch c.Name {
	case showPage:
		p := h.pages.queue[h.pages.shown]
		h.invoke(x, p.method, p.method.Position(), p.params)
	case findInputs:
		h.declareRemainingInputs(x)
	case "definition":
		_, options := arguments(c)
		h.name, h.description = textOf(options.Get("name")), strings.TrimSpace(textOf(options.Get("description")))
	case "input":
		h.declareInput(c)
	case "mode":
		h.restrictModes(c)
	case "page", "href":
		h.queuePage(x, c)
	case "app":
		h.note("its child apps are separate automations; add the file of each one that is installed", c.At, true)
	case "path":
		h.addEndpoints(x, c)
		return nil, true
	case "preferences", "dynamicPage", "section", "mappings":
	case "paragraph", "label", "icon", "image", "video", "remove", "appSetting", "include", "element", "buttons":
		return nil, true
	default:
		return nil, false
	}
	if body, ok := c.Arg(len(c.Args) - 1).(*flow.Closure); ok {
		x.Invoke(body, c.At)
	}
	return nil, true
}

func (h *hub) queuePage(x *flow.Exec, c *flow.Call) {
	plain, options := arguments(c)
	params, _ := options.Get("params").(*flow.Map)
	for _, name := range []flow.Value{options.Get("page"), options.Get("content"), nth(plain, 0), options.Get("name")} {
		method := h.methods.nearest(textOf(name), 1)
		if method == nil {
			continue
		}
		next, key := page{method, x.Unknown("params", c.At)}, method.Name
		for _, param := range params.Keys() {
			value, _ := flow.Constant(params.Get(param))
			next.params, key = params, key+" "+value.String()
		}
		if !h.pages.queued[key] && len(h.pages.queue) < maxPages {
			h.pages.queued[key], h.pages.queue = true, append(h.pages.queue, next)
		}
		return
	}
}

// declareRemainingInputs declares the inputs on pages, or in branches,
// that were not reached: those that only a later visit shows.
func (h *hub) declareRemainingInputs(x *flow.Exec) {
	h.walk(func(node ast.Node) {
		call, ok := node.(*ast.Call)
		if !ok || call.Target != nil || call.Name != "input" || h.pages.inputCalls[call.Position()] {
			return
		}
		c := &flow.Call{At: call.Position()}
		for _, arg := range call.Args {
			c.Args = append(c.Args, writtenValue(x, arg))
		}
		plain, options := arguments(c)
		name := cmp.Or(options.Get("name"), nth(plain, 0))
		if prefix, suffix := flow.Affixes(name); textOf(name)+prefix+suffix != "" {
			h.declareInput(c)
		} else {
			h.pages.incomplete = true
		}
	})
}

// writtenValue returns the literals in node without running it.
func writtenValue(x *flow.Exec, node ast.Node) flow.Value {
	switch node := node.(type) {
	case *ast.Literal:
		return flow.Of(model.Const(node.Value))
	case *ast.Template:
		masked := &ast.Template{At: node.At, Parts: slices.Clone(node.Parts)}
		for i, part := range masked.Parts {
			if _, literal := part.(*ast.Literal); !literal {
				masked.Parts[i] = &ast.Unknown{At: node.At}
			}
		}
		return x.Run(masked)
	case *ast.Map:
		m := &flow.Map{}
		for _, entry := range node.Entries {
			m.Set(textOf(writtenValue(x, entry.Key)), writtenValue(x, entry.Value))
		}
		return m
	}
	return x.Unknown("", node.Position())
}

// addEndpoints reads path("/x") { action: [GET: "method"] }.
func (h *hub) addEndpoints(x *flow.Exec, c *flow.Call) {
	actions, _ := x.Invoke(c.Arg(1), c.At).(*flow.Map)
	for _, verb := range actions.Keys() {
		if method := h.methods.nearest(textOf(actions.Get(verb)), 0); method != nil {
			h.pages.endpoints = append(h.pages.endpoints, endpoint{verb + " " + textOf(c.Arg(0)), method, c.At})
		}
	}
	if mappings := topCall(h.script, "mappings"); mappings != nil {
		h.note("it answers web requests; who sends them, and with what, is not known", mappings.Position(), false)
	}
}
