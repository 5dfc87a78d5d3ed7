package javascript

import (
	"regexp"
	"strings"
	"sync"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/front"
)

// maxMends bounds the places that are mended in one script, since each costs another parse.
const maxMends = 24

// mend rewrites the source of a syntax error that openHAB's engines allow. The
// locator, which maps the new text to the file, is nil for any other error.
func mend(text string, offset int, message string, locate front.Locator) (string, front.Locator) {
	switch {
	case message == "expected Identifier instead of ( in function declaration":
		const name = " _"
		return text[:offset] + name + text[offset:], func(i int) model.Position { return locate(i - min(max(i-offset, 0), len(name))) }
	case strings.HasPrefix(message, "legacy octal"):
		// An hour such as 06 means the same in octal. The error is reported at it or just after.
		from := max(offset-2, 0)
		if at := paddedDigit().FindStringIndex(text[from:min(offset+3, len(text))]); at != nil {
			return text[:from+at[0]] + " " + text[from+at[0]+1:], locate
		}
	}
	return text, nil
}

var paddedDigit = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\b0\d\b`) })

var forEach = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\b(for +)each(\s*\(\s*(?:(?:var|let|const)\s+)?[\w$]+\s+)in\b`)
})

// withoutForEach rewrites Nashorn's "for each (x in xs)" as a for-of loop of the same length.
func withoutForEach(text string) string {
	if !strings.Contains(text, " each") {
		return text
	}
	return forEach().ReplaceAllString(text, "${1}    ${2}of")
}
