package groovy

import (
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/flow"
)

// lifecycle lists the methods that set an app up. The last counts only where
// the others, which call it by custom, are missing.
var lifecycle = []string{"installed", "updated", "initialize"}

// install adds the rule for what the app does when it is installed. Many apps
// do part of that only when their settings are saved, so updated() runs too,
// without the calls that installed() has just made.
func (h *hub) install() {
	var steps []*ast.Function
	for _, name := range lifecycle {
		if method := h.methods.nearest(name, 0); method != nil && (name != "initialize" || len(steps) == 0) {
			steps = append(steps, method)
		}
	}
	if len(steps) == 0 {
		return
	}
	source := steps[0].Position()
	h.app.Rule(source, []model.Event{{Kind: model.Started, Source: source}}, func(x *flow.Exec) {
		h.installer = x
		h.invoke(x, steps[0], source)
		if len(steps) > 1 {
			x.Run(withoutRepeats(steps[1], steps[0]))
		}
	})
}

// withoutRepeats returns the body of later without the plain calls, such as
// initialize(), that earlier makes too.
func withoutRepeats(later, earlier *ast.Function) ast.Node {
	made := map[string]bool{}
	for _, node := range statementsOf(earlier) {
		made[plainCall(node)] = true
	}
	if made["updated"] {
		return nil
	}
	made[""], made["installed"] = false, true
	body := slices.DeleteFunc(slices.Clone(statementsOf(later)), func(node ast.Node) bool { return made[plainCall(node)] })
	return &ast.Block{At: later.At, Body: body}
}

func statementsOf(method *ast.Function) []ast.Node {
	if block, ok := method.Body.(*ast.Block); ok {
		return block.Body
	}
	return nil
}

// plainCall returns the name in a call that has no target and no arguments, else "".
func plainCall(node ast.Node) string {
	if call, ok := node.(*ast.Call); ok && call.Target == nil && len(call.Args) == 0 {
		return call.Name
	}
	return ""
}
