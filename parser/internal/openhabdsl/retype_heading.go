package openhabdsl

import (
	"slices"

	"github.com/iotseer/iotseer/grammar/xbase"
)

// retypeHeading marks the keywords between "rule" and "then", in place, and
// returns the index after "then"; the length of tokens if there is none.
func retypeHeading(tokens []*token) int {
	tokens[0].kind = xbase.XbaseParserRULE
	for i := 2; i < len(tokens); i++ {
		if tokens[i].kind != xbase.XbaseParserID {
			continue
		}
		switch before := tokens[i-1].kind; before {
		case xbase.XbaseParserITEM, xbase.XbaseParserOF:
		case xbase.XbaseParserWHEN, xbase.XbaseParserEITHER, xbase.XbaseParserIF, xbase.XbaseParserALSO:
			tokens[i].kind = openingWord(tokens[i].text)
		default:
			tokens[i].kind = headingWord(tokens[i].text)
		}
		if tokens[i].kind == xbase.XbaseParserTHEN {
			return i + 1
		}
	}
	return len(tokens)
}

// openingWord returns the type of a word that starts a trigger or a condition.
func openingWord(word string) int {
	if i := slices.Index([]string{"Item", "Member", "Thing", "Channel", "Time", "System", "Day"}, word); i >= 0 {
		return xbase.XbaseParserITEM + i // in the order of the grammar
	}
	return headingWord(word)
}

func headingWord(word string) int {
	if i := slices.Index([]string{"when", "then", "end", "or", "but", "and"}, word); i >= 0 {
		return xbase.XbaseParserWHEN + i
	}
	if i := slices.Index([]string{"of", "received", "changed", "from", "to", "triggered", "cron", "is", "between"}, word); i >= 0 {
		return xbase.XbaseParserOF + i
	}
	return xbase.XbaseParserID
}
