package ruleengine

import (
	"slices"

	"github.com/iotseer/iotseer/parser/internal/ast"
)

// Undeclared returns the names that a script assigns and nowhere declares.
func Undeclared(script ast.Node) []string {
	var assigned []string
	declared := map[string]bool{}
	ast.Walk(script, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.Assign:
			if name, ok := n.Target.(*ast.Name); ok {
				assigned = append(assigned, name.Name)
			}
		case *ast.Declare:
			declared[n.Name] = true
		case *ast.ForEach:
			declared[n.Name] = true
		case *ast.Function:
			declared[n.Name] = true
			for _, p := range n.Parameters {
				declared[p.Name] = true
			}
		}
		return true
	})
	slices.Sort(assigned)
	return slices.DeleteFunc(slices.Compact(assigned), func(name string) bool { return declared[name] })
}
