package flow

import (
	"slices"

	"github.com/iotseer/iotseer/model"
)

// essential returns the path without the cases that were passed over on the way
// to one that matched: a == 3 says enough without a != 1 and a != 2.
func (p path) essential() path {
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
