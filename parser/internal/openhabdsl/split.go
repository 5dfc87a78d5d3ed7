package openhabdsl

import (
	"strings"
	"unicode"
)

// piece is a stretch of a file that is parsed on its own.
type piece struct {
	from, to int
	comment  string // the comment directly above it, as written
}

// split cuts text before each word, outside comments and strings, at which
// starts holds; the first piece is what comes before any. A string that runs
// into a line on which a piece starts is taken to lack its closing quote.
func split(text string, starts func(offset int) bool) []piece {
	pieces := []piece{{}}
	commentFrom, commentTo := 0, 0
	canClose := true // whether a */ is still to come
	for i := 0; i < len(text); {
		end := i + 1
		switch rest := text[i:]; {
		case strings.HasPrefix(rest, "//"), canClose && strings.HasPrefix(rest, "/*"):
			if end = commentEnd(text, i); end < 0 {
				end, canClose = i+2, false
			} else if beginsLine(text, i) {
				if !adjoins(text, commentTo, i) {
					commentFrom = i
				}
				commentTo = end
			}
		case rest[0] == '"' || rest[0] == '\'':
			end = stringEnd(text, i, starts)
		case isWordByte(rest[0]):
			for end < len(text) && isWordByte(text[end]) {
				end++
			}
			if starts(i) {
				pieces[len(pieces)-1].to = i
				pieces = append(pieces, piece{from: i})
				if adjoins(text, commentTo, i) {
					pieces[len(pieces)-1].comment = text[commentFrom:commentTo]
				}
			}
		}
		i = end
	}
	pieces[len(pieces)-1].to = len(text)
	return pieces
}

func isWordByte(b byte) bool {
	return b == '_' || b == '.' || b == '$' || b >= 0x80 || '0' <= b && b <= '9' || 'a' <= b|0x20 && b|0x20 <= 'z'
}

// beginsLine reports whether only blanks come before offset on its line.
func beginsLine(text string, offset int) bool {
	before := strings.TrimRight(text[:offset], " \t")
	return before == "" || strings.HasSuffix(before, "\n") || strings.HasSuffix(before, "\r")
}

// adjoins reports whether only blanks and at most one line break lie between a comment's end and offset.
func adjoins(text string, commentEnd, offset int) bool {
	before := strings.TrimRight(text[:offset], " \t")
	before = strings.TrimSuffix(strings.TrimSuffix(before, "\n"), "\r")
	return commentEnd > 0 && len(strings.TrimRight(before, " \t")) <= commentEnd
}

// commentEnd returns where the comment at offset ends, or -1 if it never does.
func commentEnd(text string, offset int) int {
	if text[offset+1] == '*' {
		if n := strings.Index(text[offset+2:], "*/"); n >= 0 {
			return offset + n + 4
		}
		return -1
	}
	if n := strings.IndexAny(text[offset:], "\r\n"); n >= 0 {
		return offset + n
	}
	return len(text)
}

func stringEnd(text string, offset int, starts func(int) bool) int {
	for i := offset + 1; i < len(text); i++ {
		switch c := text[i]; {
		case c == text[offset]:
			return i + 1
		case c == '\\':
			i++
		case isWordByte(c) && !isWordByte(text[i-1]) && beginsLine(text, i) && starts(i):
			return i
		}
	}
	return len(text)
}

// prose returns the words of a comment, without its marks and ruled lines.
func prose(comment string) string {
	var words []string
	for _, line := range strings.FieldsFunc(comment, func(r rune) bool { return r == '\n' || r == '\r' }) {
		line = strings.TrimFunc(line, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("/*=-#~_", r) })
		words = append(words, strings.Fields(line)...)
	}
	return strings.Join(words, " ")
}
