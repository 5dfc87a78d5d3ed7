package groovy

import (
	"slices"
	"strings"

	"github.com/iotseer/iotseer/parser/internal/groovy/syntax"
)

// Recognise reports whether text is an app. A device's driver and a library
// are written in Groovy too, but are no automations.
func Recognise(text string) bool {
	framed, mayBeDriver := false, false
	for line := range strings.Lines(text) {
		words := strings.TrimLeft(line, " \t\u00a0\ufeff")
		framed = framed || opens(words, "definition", "(") || opens(words, "preferences", "{") || opens(words, "mappings", "{") || isLifecycleMethod(words)
		mayBeDriver = mayBeDriver || strings.HasPrefix(words, "metadata") || opens(words, "library", "(")
	}
	// Only a parse tells a driver from an app that quotes one in a comment.
	return framed && (!mayBeDriver || topCall(syntax.Parse("", text), "metadata", "library") == nil)
}

// opens reports whether line starts with word and then bracket.
func opens(line, word, bracket string) bool {
	rest, ok := strings.CutPrefix(line, word)
	return ok && strings.HasPrefix(strings.TrimSpace(rest), bracket)
}

func isLifecycleMethod(line string) bool {
	keyword, rest, _ := strings.Cut(line, " ")
	return (keyword == "def" || keyword == "void") &&
		slices.ContainsFunc(lifecycle, func(name string) bool { return opens(rest, name, "(") })
}
