package routine

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/iotseer/iotseer/parser/internal/ifttt"
)

// maxServiceTokens is the length of the longest name of a service.
const maxServiceTokens = 8

// lacksColon reports whether the action at i is a step with no colon.
func (c *classifier) lacksColon(i int, anyService bool) bool {
	if c.colonLength(i) > c.knownLength(i) || c.knownLength(i) > 0 && c.tokens[i+c.knownLength(i)].is(kindColon) {
		return false
	}
	if known := c.knownLength(i); known > 0 {
		return known > 1 || capitalised(c.tokens[i]) && !c.tokens[i+1].says("me", "us") || !startsAction(c.plain(i))
	}
	return anyService && len(c.plain(i)) > 1 && !startsAction(c.plain(i))
}

// knownLength returns how many tokens at i name a service of the table.
func (c *classifier) knownLength(i int) (length int) {
	for n := 1; n <= maxServiceTokens && i+n < len(c.tokens); n++ {
		last, next := c.tokens[i+n-1], c.tokens[i+n]
		if last.is(kindNewline) || next.is(kindEnd) {
			break
		}
		if (next.spaced || next.is(kindColon)) && last.is(kindWord, kindString, kindClose) && !next.is(joints...) && ifttt.KnownService(c.tokens[i:i+n].text()) {
			length = n
		}
	}
	return length
}

// colonLength returns how many tokens at i come before a service's colon.
func (c *classifier) colonLength(i int) int {
	for n := 0; n <= maxServiceTokens && !c.tokens[i+n].is(kindEnd); n++ {
		switch t := c.tokens[i+n]; {
		case t.is(kindColon) && !c.tokens[i+n+1].is(joints...):
			return n
		case t.is(joints...) || c.opensFields(i+n) || n == 0 && t.is(kindOpen):
			return 0
		}
	}
	return 0
}

// serviceLength returns how many tokens at i name a service; none if the clause
// names a device.
func (c *classifier) serviceLength(i int, colonless bool) int {
	known, colon, words := c.knownLength(i), c.colonLength(i), c.plain(i)
	switch {
	case known == 0 && c.inActions && (notifies(words) || colon == 0 && startsAction(words)):
		return 0
	case colon > 0:
		return max(colon, known)
	case !colonless:
		return 0
	case known > 0:
		return known
	case !c.inActions && isPlainCondition(words):
		return 0
	}
	return c.guessedLength(i)
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

func capitalised(t *token) bool {
	first, _ := utf8.DecodeRuneInString(t.text)
	return unicode.IsUpper(first)
}

// The words with which the names of steps often begin. The nouns also end the
// names of services, as in "Acme Smart Lock Unlock door".
var (
	openingNouns = []string{"switch", "lock", "door", "motion", "button", "alarm", "device", "temperature", "humidity"}
	openingWords = []string{
		"turn", "toggle", "set", "change", "start", "stop", "activate", "deactivate", "enable", "disable", "open", "close", "unlock",
		"arm", "disarm", "run", "play", "pause", "resume", "send", "add", "create", "post", "dim", "launch", "raise", "park", "dock", "cancel", "select", "switched", "turned",
		"new", "any", "a", "an", "the", "your", "you", "when",
	}
)

func (c *classifier) opensStep(i int) bool {
	t, next := c.tokens[i], c.tokens[i+1]
	nextOpens := capitalised(next) && (next.says(openingWords...) || next.says(openingNouns...))
	return t.says(openingWords...) || t.says(openingNouns...) && !nextOpens
}

// isInName reports whether the token at i is a further capitalised word.
func (c *classifier) isInName(i int) bool {
	return c.tokens[i].is(kindWord) && capitalised(c.tokens[i]) && !c.tokens[i].says("on", "off")
}

// guessedLength finds where a service that the table lacks ends. The name of a
// step has one capital, so it begins before the first word in lower case.
func (c *classifier) guessedLength(i int) int {
	length := 0
	for n := 1; n <= maxServiceTokens && i+n < len(c.tokens); n++ {
		t := c.tokens[i+n]
		switch {
		case t.is(kindEnd, kindNewline, kindThen) || t.is(joints...) && t.inCapitals() || c.opensFields(i+n):
			return length
		case !t.spaced || !t.is(kindWord, kindIf):
		case c.opensStep(i+n) && (capitalised(t) || length == 0):
			return n
		case length > 0 && (t.says("on", "off") || strings.HasSuffix(t.lower, "ed") && !c.isInName(i+n+1)):
			return length // as in "Vehicle Detected"
		case capitalised(t) || length == 0:
			length = n
		case capitalised(c.tokens[i+length]):
			return length
		}
	}
	return length
}

// step marks an IFTTT step and its fields, and returns its end.
func (c *classifier) step(start, serviceLength int) (end int) {
	for end = start; end < start+serviceLength; end++ {
		c.tokens[end].kind = kindService
	}
	if c.tokens[end].is(kindColon) {
		c.tokens[end].kind = kindDropped
		end++
	}
	for first, depth := end, 0; ; end++ {
		switch t := c.tokens[end]; {
		case c.opensFields(end):
			return c.fields(end)
		case t.is(kindEnd, kindStray), t.is(kindClose) && depth == 0 && c.depth > 0:
			return end
		case t.is(joints...) && (end > first || t.inCapitals() || t.is(kindThen)) && c.endsStep(end):
			return end
		case !t.is(kindString):
			depth += count(t.is(kindOpen)) - count(t.is(kindClose))
			t.kind = kindWord
		}
	}
}

// endsStep tells a joint from the same word in a name such as "Turn on then off".
func (c *classifier) endsStep(i int) bool {
	t, next := c.tokens[i], c.skipJoints(i)
	marked := slices.ContainsFunc(c.tokens[i:next], func(t *token) bool { return t.is(kindNewline) || t.inCapitals() })
	switch words := c.plain(next); {
	case marked, c.tokens[next].is(kindEnd), c.colonLength(next) > 0:
		return true
	case !c.inActions && c.hasThen && slices.ContainsFunc(c.tokens[i:next], func(t *token) bool { return t.is(kindThen) }):
		return !c.capitals
	case t.is(kindWhile, kindUnless) || t.is(kindAnd) && !c.inActions:
		return isCondition(words.without("not"))
	case t.is(kindOr, kindIf):
		return false
	default:
		return isAction(words) || c.colonless && !c.capitals && c.knownLength(next) > 0
	}
}

// keyLength returns how many tokens at i are the key of a field.
func (c *classifier) keyLength(i int) int {
	for n := 0; n <= maxServiceTokens && c.tokens[i+n].is(kindWord, kindString, kindColon, kindEquals); n++ {
		if c.tokens[i+n].is(kindColon, kindEquals) {
			return n
		}
	}
	return 0
}

// opensFields reports whether fields follow: in brackets, after "with", or on
// lines of their own.
func (c *classifier) opensFields(i int) bool {
	switch t := c.tokens[i]; {
	case t.is(kindOpen) && c.tokens[i+1].is(kindNewline):
		return c.keyLength(i+2) > 0
	case t.is(kindOpen, kindWith):
		return c.keyLength(i+1) > 0
	case t.is(kindNewline):
		n := c.keyLength(i + 1)
		key := c.tokens[i+1 : i+1+n]
		return n > 0 && (c.tokens[i+1+n].is(kindEquals) || !ifttt.KnownService(key.text()) && !notifies(key) && (!capitalised(key[0]) || key[0].says("which", "device")))
	}
	return false
}

// fields marks the fields that open at i, and returns their end.
func (c *classifier) fields(i int) int {
	for c.opensFields(i) {
		bracketed := c.tokens[i].is(kindOpen)
		for more := true; more; {
			for c.tokens[i].is(kindOpen, kindWith, kindNewline, kindComma, kindAnd) {
				c.tokens[i].kind = kindDropped
				i++
			}
			i = c.field(i, bracketed)
			more = c.continuesFields(i, bracketed)
		}
		if end := c.skipJoints(i); bracketed && c.tokens[end].is(kindClose) {
			for ; i <= end; i++ {
				c.tokens[i].kind = kindDropped
			}
		}
	}
	return i
}

func (c *classifier) continuesFields(i int, bracketed bool) bool {
	next := i
	for c.tokens[next].is(kindComma, kindAnd) || bracketed && c.tokens[next].is(kindNewline) {
		next++
	}
	n := c.keyLength(next)
	return next > i && n > 0 && (bracketed || c.tokens[next+n].is(kindEquals) || !capitalised(c.tokens[next]) && c.knownLength(next) == 0)
}

func (c *classifier) field(i int, bracketed bool) (end int) {
	colon := i + c.keyLength(i)
	for ; i < colon; i++ {
		c.tokens[i].kind = kindKey
	}
	c.tokens[colon].kind = kindDropped
	for depth, end := 0, colon+1; ; end++ {
		t := c.tokens[end]
		switch {
		case t.is(kindEnd, kindStray, kindNewline), t.is(kindClose) && depth == 0, c.continuesFields(end, bracketed):
			return end
		case t.is(joints...) && (!bracketed && c.endsStep(end) || t.is(kindThen) && t.inCapitals() || t.is(kindComma) && c.tokens[c.skipJoints(end)].is(kindClose)):
			return end
		}
		depth += count(t.is(kindOpen)) - count(t.is(kindClose))
		t.kind = kindValue
	}
}
