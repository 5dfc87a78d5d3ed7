package front

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/iotseer/iotseer/model"
)

// Locator turns an offset in bytes into a position.
type Locator = func(offset int) model.Position

// InFile returns the locator of a whole file. It is quickest when asked in
// order, and is not safe for concurrent use.
func InFile(path, text string) Locator {
	starts := []int{0}
	for i := range len(text) {
		if text[i] == '\n' || text[i] == '\r' && !strings.HasPrefix(text[i+1:], "\n") {
			starts = append(starts, i+1)
		}
	}
	var last model.Position
	var lastOffset int
	return func(offset int) model.Position {
		offset = min(max(offset, 0), len(text))
		line, _ := slices.BinarySearch(starts, offset+1)
		switch {
		case line != last.Line:
			last = model.Position{File: path, Line: line, Column: 1 + utf8.RuneCountInString(text[starts[line-1]:offset])}
		case offset >= lastOffset:
			last.Column += utf8.RuneCountInString(text[lastOffset:offset])
		default:
			last.Column -= utf8.RuneCountInString(text[offset:lastOffset])
		}
		lastOffset = offset
		return last
	}
}
