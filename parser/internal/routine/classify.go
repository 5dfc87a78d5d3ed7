package routine

import "slices"

// classifier decides what each token is where it stands, as the grammar describes.
type classifier struct {
	tokens phrase
	// capitals is set when THEN is written in capitals, which marks keywords
	// off from the same words in the names of steps.
	capitals bool
	// colonless is set in an applet that puts no colon after its services.
	colonless bool
	// hasService is set in an applet whose first action is a step.
	hasService bool
	hasThen    bool
	// conditionFirst is set in a statement that begins with what starts it.
	conditionFirst bool
	inActions      bool
	depth          int // of the brackets open in a condition
}

// classify changes the kinds of the tokens, and reports whether the statement
// begins with its condition. An applet may name services that the table lacks.
func classify(tokens phrase, isApplet bool) (conditionFirst bool) {
	c := &classifier{tokens: tokens}
	conditionFirst = tokens[0].is(kindIf) || startsWithTime(tokens)
	if then := slices.IndexFunc(tokens, func(t *token) bool { return t.is(kindThen) }); conditionFirst && then >= 0 {
		c.hasThen = true
		if loud := slices.IndexFunc(tokens, func(t *token) bool { return t.is(kindThen) && t.inCapitals() }); loud >= 0 {
			c.capitals, then = true, loud
		}
		c.colonless = c.lacksColon(c.skipJoints(then), isApplet || c.capitals)
		c.hasService = (isApplet || c.capitals) && c.serviceLength(c.skipJoints(then), c.colonless) > 0
	}
	c.conditionFirst, c.inActions = conditionFirst, !conditionFirst
	for i := 0; !tokens[i].is(kindEnd); {
		switch t := tokens[i]; {
		case t.is(joints...):
			i = c.joint(i)
		case t.is(kindNot) && !c.inActions, t.is(kindStray):
			i++
		case t.is(kindOpen) && !c.inActions && c.serviceLength(i, false) == 0:
			c.depth++
			i++
		case t.is(kindClose) && c.depth > 0:
			c.depth--
			i++
		default:
			i = c.clause(i)
		}
	}
	return conditionFirst
}

func startsWithTime(tokens phrase) bool {
	if sun := tokens[:min(len(tokens), 6)].lastIndex("sunrise", "sunset"); sun > 0 && isTime(tokens[:sun+1].key()) {
		return true
	}
	return tokens[0].says("at", "every", "daily") || tokens[0].says("on") && dayNames().MatchString(tokens[1].lower)
}

// supplyThen adds the word that "at 22:00 lock Door" leaves out.
func supplyThen(tokens phrase) phrase {
	if !startsWithTime(tokens) || slices.ContainsFunc(tokens, func(t *token) bool { return t.is(kindThen) }) {
		return tokens
	}
	for i := 1; i < len(tokens) && !tokens[i].is(kindComma); i++ {
		if startsAction(tokens[i:]) && isCondition(tokens[:i]) {
			return slices.Insert(tokens, i, &token{Token: tokens[i].Token, kind: kindThen, lower: "then", at: tokens[i].at})
		}
	}
	return tokens
}

// supplyIf adds the word that "lock Door at 22:00" leaves out.
func supplyIf(tokens phrase) phrase {
	if !startsAction(tokens) || notifies(tokens) || slices.ContainsFunc(tokens, func(t *token) bool { return t.is(kindIf, kindThen) }) {
		return tokens
	}
	words := tokens[:len(tokens)-1]
	for i := max(2, len(words)-maxPhraseWords); i < len(words); i++ {
		if startsWithTime(tokens[i:]) && isCondition(words[i:]) {
			return slices.Insert(tokens, i, &token{Token: tokens[i].Token, kind: kindIf, lower: "if", at: tokens[i].at})
		}
	}
	return tokens
}

// joints are the tokens that can stand between clauses.
var joints = []int{kindIf, kindThen, kindElse, kindWhile, kindUnless, kindAnd, kindOr, kindComma, kindNewline}

func (c *classifier) skipJoints(i int) int {
	for c.tokens[i].is(joints...) || c.tokens[i].is(kindColon) {
		i++
	}
	return i
}

// joint reduces a run such as ", and then" to the one token that matters.
func (c *classifier) joint(start int) (end int) {
	end = c.skipJoints(start)
	run := c.tokens[start:end]
	kept := run[0]
	for _, t := range run {
		if weight(t) > weight(kept) {
			kept = t
		}
	}
	for _, t := range run {
		if t != kept && (weight(t) < 2 || weight(t) < weight(kept)) {
			t.kind = kindDropped
		}
	}
	switch {
	case kept.is(kindIf) && start > 0 && c.conditionFirst:
		kept.kind = kindWhile // "if Door opens when Mode is away", "at 14:00 if Mode is away"
	case weight(kept) > 0:
	case c.tokens[end].is(kindEnd, kindClose):
		kept.kind = kindDropped
	case !c.hasThen && !c.inActions && startsAction(c.plain(end)):
		kept.kind = kindThen // "when Door opens, turn on Lamp"
	default:
		kept.kind = kindAnd
	}
	if !kept.is(kindAnd, kindOr, kindDropped) {
		c.inActions = kept.is(kindThen, kindElse)
	}
	return end
}

func weight(t *token) int {
	switch t.kind {
	case kindComma, kindNewline, kindColon:
		return 0
	case kindAnd:
		return 1
	}
	return 2
}

// plain returns the words from i to the next joint. The "and" of "between 1 and
// 2" and the "or" of "at or above" are no joints.
func (c *classifier) plain(i int) phrase {
	end := i
	for between := false; !c.tokens[end].is(kindEnd, kindStray, kindClose) && end-i <= maxPhraseWords; end++ {
		t := c.tokens[end]
		inner := t.is(kindAnd) && between || t.is(kindOr) && c.tokens[end+1].says("above", "below", "more", "less", "equal") && isBound(c.tokens[max(end-1, 0)], c.tokens[end+1])
		inner = inner || t.is(kindAnd) && joinsWindow(c.tokens[i:end], c.tokens[end+1])
		if t.is(joints...) && !inner {
			break
		}
		between = t.says("between") || between && !t.is(kindAnd)
	}
	return c.tokens[i:end]
}

// isBound reports whether the "or" between two words is part of one comparison.
func isBound(before, after *token) bool {
	return before.says("at", "to", "than") || after.says("more", "less")
}

// joinsWindow reports whether an "and" is that of "after 22:00 and before 6:00".
func joinsWindow(before phrase, next *token) bool {
	return next.says("before") && before.lastIndex("after") >= 0
}

// clause marks the clause at start, and returns its end.
func (c *classifier) clause(start int) (end int) {
	length := c.serviceLength(start, c.colonless)
	if length == 0 && !c.inActions && !isCondition(c.plain(start)) {
		if length = c.knownLength(start); length == 0 && c.hasService && len(c.plain(start)) > 1 {
			length = c.guessedLength(start)
		}
	}
	if length > 0 {
		return c.step(start, length)
	}
	end = start + max(len(c.plain(start)), 1)
	for !c.inActions && c.tokens[end].is(kindAnd, kindOr) && end-start <= maxPhraseWords && c.sharesWords(start, end) {
		end += 1 + len(c.plain(end+1))
	}
	for i := start; c.depth == 0 && i < end; i++ { // brackets in a name or a message
		if c.tokens[i].is(kindOpen) && c.tokens[end].is(kindClose) {
			end += 1 + len(c.plain(end+1))
		}
	}
	for _, t := range c.tokens[start:end] {
		if !t.is(kindString) {
			t.kind = kindWord
		}
	}
	return end
}

// sharesWords reports whether the conditions around a joint are one, as in
// "Mode is away or sleep" and "Hall or Porch detects motion".
func (c *classifier) sharesWords(start, joint int) bool {
	next := c.plain(joint + 1)
	if len(next) == 0 || next[0].is(kindNot, kindOpen) || c.serviceLength(joint+1, false) > 0 {
		return false
	}
	last := c.tokens[joint-1]
	onlyName := joint-start == 1 || c.tokens[joint-2].is(kindOr) && !isCondition(c.tokens[start:joint])
	return onlyName && !isCondition(phrase{last}) || !isCondition(next) && continuesCondition(next)
}
