package flow

import (
	"slices"

	"github.com/iotseer/iotseer/model"
)

// recentConditions is how far back along a path a new condition is checked against the others.
const recentConditions = 8

// byParts returns what the path says of the parts of a condition that offers
// alternatives; any other condition is returned as it is.
func (x *Exec) byParts(condition *model.Expr) *model.Expr {
	parts, satisfying := condition.Args, trueExpr
	if condition.Op == model.OpNot && condition.Args[0].Op == model.OpAnd {
		parts, satisfying = condition.Args[0].Args, falseExpr
	} else if condition.Op != model.OpOr {
		return condition
	}
	x.known.follow(x.path)
	x.steps += len(parts) / 8
	result := falseExpr
	for _, part := range parts {
		switch reduced := x.reduceKnown(part, 1); {
		case reduced == satisfying:
			return trueExpr
		case !isConst(reduced):
			result = condition
		}
	}
	return result
}

// contradicted reports whether the path has ruled out every alternative of a recent condition.
func (x *Exec) contradicted() bool {
	last := len(x.path) - 1
	return slices.ContainsFunc(x.path[max(0, last-recentConditions):last], func(c *model.Expr) bool { return x.byParts(c) == falseExpr })
}

// essential returns the path without the conditions that plainly follow from others.
func (x *Exec) essential() path {
	p := x.path.withoutPassedCases()
	if len(p) < 2 || len(p) > recentConditions {
		return p
	}
	return slices.DeleteFunc(slices.Clone(p), func(c *model.Expr) bool { return x.byParts(c) == trueExpr })
}

// withoutPassedCases leaves out the cases that were passed over on the way to
// one that matched: a == 3 says enough without a != 1 and a != 2.
func (p path) withoutPassedCases() path {
	var equal map[*model.Expr]model.Value
	for _, condition := range p {
		if condition.Op == model.OpEqual && testsOneValue(condition) && isConst(condition.Args[1]) {
			if equal == nil {
				equal = map[*model.Expr]model.Value{}
			}
			equal[condition.Args[0]] = condition.Args[1].Value
		}
	}
	if equal == nil {
		return p
	}
	return slices.DeleteFunc(slices.Clone(p), func(condition *model.Expr) bool {
		if condition.Op != model.OpNotEqual || !isConst(condition.Args[1]) {
			return false
		}
		value, known := equal[condition.Args[0]]
		other := condition.Args[1].Value
		return known && value.Unit == other.Unit && compareConstants(model.OpNotEqual, value, other)
	})
}
