package jsondoc

import (
	"sort"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/iotseer/iotseer/model"
)

// Locator returns a function that gives the place in the file of a byte offset
// in a string's Text, through escapes and a block's indentation. Source is the
// text that n was read from. Where YAML folds lines, only the string's first
// line is exact.
func (n *Node) Locator(source string) func(offset int) model.Position {
	if n.Block {
		return n.blockLocator(source)
	}
	columns := writtenColumns(source[n.Start:], len(n.Text))
	return func(offset int) model.Position {
		at := n.Pos
		at.Column += int(columns[min(max(offset, 0), len(n.Text))])
		return at
	}
}

func (n *Node) blockLocator(source string) func(offset int) model.Position {
	_, body, _ := strings.Cut(source[n.Start:], "\n")
	indent := max(indentOf(body)-indentOf(n.Text), 0)
	starts := []int{0}
	for line := range strings.Lines(n.Text) {
		if strings.HasSuffix(line, "\n") {
			starts = append(starts, starts[len(starts)-1]+len(line))
		}
	}
	return func(offset int) model.Position {
		offset = min(max(offset, 0), len(n.Text))
		line := sort.SearchInts(starts, offset+1) - 1
		column := indent + 1 + utf8.RuneCountInString(n.Text[starts[line]:offset])
		return model.Position{File: n.Pos.File, Line: n.Pos.Line + 1 + line, Column: column}
	}
}

// indentOf returns the indentation of the first line that is not blank.
func indentOf(text string) int {
	blank := text[:len(text)-len(strings.TrimLeft(text, " \r\n"))]
	return len(blank) - strings.LastIndexByte(blank, '\n') - 1
}

// writtenColumns returns, for each of the size bytes that a string decodes to
// and for its end, how many characters into written it stands.
func writtenColumns(written string, size int) []int32 {
	columns := make([]int32, 0, size+utf8.UTFMax)
	escaped := strings.HasPrefix(written, `"`)
	column := int32(0)
	if escaped || strings.HasPrefix(written, "'") {
		written, column = written[1:], 1
	}
	for len(columns) <= size {
		_, width := utf8.DecodeRuneInString(written)
		decoded, characters := max(width, 1), 1
		if escaped && len(written) > 1 && written[0] == '\\' {
			width, decoded = escapeSizes(written)
			characters = width
		}
		for range decoded {
			columns = append(columns, column)
		}
		written, column = written[width:], column+int32(characters)
	}
	return columns
}

// escapeSizes returns the length of the escape that begins text, and of what it stands for.
func escapeSizes(text string) (written, decoded int) {
	const unicodeEscape = len(`\u0000`)
	if text[1] != 'u' || len(text) < unicodeEscape {
		return 2, 1
	}
	code, _ := strconv.ParseUint(text[2:unicodeEscape], 16, 16)
	if utf16.IsSurrogate(rune(code)) {
		return unicodeEscape, utf8.UTFMax / 2
	}
	return unicodeEscape, utf8.RuneLen(rune(code))
}
