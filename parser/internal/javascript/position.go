package javascript

import (
	"bytes"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/front"
)

// cursor recovers the positions that the library's tree lacks. It moves through
// the source in step with a walk of the tree. A literal is a slice of the
// source, which gives its offset. Between literals lie only words, punctuation
// and comments, so any other token is the next one that is spelled like it.
type cursor struct {
	source []byte
	offset int
	locate front.Locator
}

// peek returns the position of the next token.
func (c *cursor) peek() ast.At {
	c.offset = c.skipSpace(c.offset, " \t\r\n;,)]}:=")
	return ast.At(c.locate(c.offset))
}

// slice moves past a token that is a slice of the source, and returns its position.
func (c *cursor) slice(token []byte) ast.At {
	start := int(reflect.ValueOf(token).Pointer() - reflect.ValueOf(c.source).Pointer())
	if len(token) == 0 || start < 0 || start >= len(c.source) || &c.source[start] != &token[0] {
		return c.seek(string(token))
	}
	c.offset = max(c.offset, start+len(token))
	return ast.At(c.locate(start))
}

// seek moves past the next word or mark that is spelled so, and returns its
// position. It stays where it is if a string comes first.
func (c *cursor) seek(token string) ast.At {
	const reach = 200 // tokens; keeps a miss from costing the rest of the file
	i := c.offset
	for range reach {
		if i = c.skipSpace(i, " \t\r\n"); i >= len(c.source) || strings.IndexByte("'\"`", c.source[i]) >= 0 {
			break
		}
		end := i + 1
		for isWordByte(c.source[i]) && end < len(c.source) && isWordByte(c.source[end]) {
			end++
		}
		if string(c.source[i:end]) == token {
			c.offset = end
			return ast.At(c.locate(i))
		}
		i = end
	}
	return ast.At(c.locate(c.offset))
}

// skipKey moves past a key that is followed by a colon.
func (c *cursor) skipKey(key string) {
	start := c.skipSpace(c.offset, " \t\r\n({'\"")
	if bytes.HasPrefix(c.source[start:], []byte(key)) {
		if end := c.skipSpace(start+len(key), " \t\r\n'\""); end < len(c.source) && c.source[end] == ':' {
			c.offset = end
		}
	}
}

// skipQuote moves past the closing quote of a key, which the library leaves out of the token.
func (c *cursor) skipQuote() {
	if c.offset < len(c.source) && (c.source[c.offset] == '"' || c.source[c.offset] == '\'') {
		c.offset++
	}
}

// skipSpace returns the first offset from i that is in no comment and holds none of the marks.
func (c *cursor) skipSpace(i int, marks string) int {
	for i < len(c.source) {
		rest, closer := c.source[i:], ""
		switch {
		case strings.IndexByte(marks, rest[0]) >= 0:
			i++
			continue
		case bytes.HasPrefix(rest, []byte("\u00a0")):
			i += len("\u00a0")
			continue
		case bytes.HasPrefix(rest, []byte("//")):
			closer = "\n"
		case bytes.HasPrefix(rest, []byte("/*")):
			closer = "*/"
		default:
			return i
		}
		length := bytes.Index(rest[2:], []byte(closer))
		if length < 0 {
			return len(c.source)
		}
		i += 2 + length + len(closer)
	}
	return i
}

func isWordByte(b byte) bool {
	return b == '_' || b == '$' || b == '#' || b == '\\' || b >= utf8.RuneSelf ||
		'0' <= b && b <= '9' || 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z'
}
