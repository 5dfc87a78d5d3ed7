package flow

import "github.com/iotseer/iotseer/model"

// knowledge indexes what plainly follows from a path, so that a question costs
// the same however long the path is.
type knowledge struct {
	path   path
	truths map[claim]bool
	values map[*model.Expr]*model.Expr // the constant that an expression equals
	// learned lists what was added, and starts where each condition's share of it does.
	learned []claim
	starts  []int
}

// claim is a condition, or the two sides of an equality, in either sense. With
// only a right side it is the entry of values for that expression.
type claim struct{ left, right *model.Expr }

// claimOf returns what a condition claims, and whether it asserts or denies it.
func claimOf(e *model.Expr) (c claim, asserts bool) {
	if testsOneValue(e) {
		return claim{e.Args[0], e.Args[1]}, e.Op == model.OpEqual
	}
	return claim{left: e}, true
}

// follow brings the index up to date with p.
func (k *knowledge) follow(p path) {
	if len(p) == len(k.path) && &p[0] == &k.path[0] {
		return
	}
	if k.truths == nil {
		k.truths, k.values = map[claim]bool{}, map[*model.Expr]*model.Expr{}
	}
	added := p.since(k.path)
	if shared := len(p) - len(added); shared < len(k.path) {
		for _, c := range k.learned[k.starts[shared]:] {
			if c.left == nil {
				delete(k.values, c.right)
			} else {
				delete(k.truths, c)
			}
		}
		k.learned, k.starts = k.learned[:k.starts[shared]], k.starts[:shared]
	}
	for _, condition := range added {
		k.starts = append(k.starts, len(k.learned))
		k.learn(condition, true)
	}
	k.path = p
}

func (k *knowledge) learn(fact *model.Expr, given bool) {
	if fact.Op == model.OpNot {
		k.learn(fact.Args[0], !given)
		return
	}
	c, asserts := claimOf(fact)
	if _, known := k.truths[c]; known {
		return
	}
	k.truths[c], k.learned = given == asserts, append(k.learned, c)
	switch {
	case fact.Op == model.OpAnd && given, fact.Op == model.OpOr && !given:
		for _, part := range fact.Args {
			k.learn(part, given)
		}
	case c.right != nil && given == asserts && isConst(c.right) && k.values[c.left] == nil:
		k.values[c.left], k.learned = c.right, append(k.learned, claim{right: c.left})
	}
}

// settles returns the truth of question, if it is known.
func (k *knowledge) settles(question *model.Expr) (truth, ok bool) {
	if question.Op == model.OpNot {
		return false, false // its operand is asked instead
	}
	c, asserts := claimOf(question)
	if holds, known := k.truths[c]; known {
		return holds == asserts, true
	}
	if isEquality(question.Op) && isConst(question.Args[1]) {
		if a, b := k.values[question.Args[0]], question.Args[1]; a != nil && a.Value.Unit == b.Value.Unit {
			return compareConstants(question.Op, a.Value, b.Value), true
		}
	}
	return false, false
}
