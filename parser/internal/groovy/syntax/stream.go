package syntax

import (
	"unicode"
	"unicode/utf8"

	"github.com/antlr4-go/antlr/v4"
)

// The types here stand in for ANTLR's own streams and tokens, which copy the
// text and allocate each token. They implement only what the lexer's simulator
// and a parser that stops at its first error call.

// characters shows text to the lexer a byte at a time. ANTLR caches its
// decisions only for ASCII, so any other byte appears as a stand-in.
type characters struct {
	antlr.CharStream
	text  string
	index int
}

const foreignLetter = 0x7f

func (c *characters) Consume()       { c.index++ }
func (c *characters) Index() int     { return c.index }
func (c *characters) Seek(index int) { c.index = index }
func (c *characters) Mark() int      { return -1 }
func (c *characters) Release(int)    {}

func (c *characters) LA(int) int {
	if c.index >= len(c.text) {
		return antlr.TokenEOF
	}
	if b := c.text[c.index]; b < utf8.RuneSelf {
		return int(b)
	}
	start := c.index
	for start > 0 && c.index-start < utf8.UTFMax-1 && !utf8.RuneStart(c.text[start]) {
		start--
	}
	// Code copied from a web page is often indented with no-break spaces.
	if r, _ := utf8.DecodeRuneInString(c.text[start:]); unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
		return ' '
	}
	return foreignLetter
}

type token struct {
	antlr.Token
	kind         int
	start, stop  int32 // the bytes of the text that it covers
	line, column int32
	partner      int32 // for an opening bracket, the index of its closing one
}

func (t *token) GetTokenType() int { return t.kind }

// tokens feeds the parser. Its list ends with an end-of-file token.
type tokens struct {
	antlr.TokenStream
	list  []token
	index int
}

func (s *tokens) Consume()       { s.index++ }
func (s *tokens) Index() int     { return s.index }
func (s *tokens) Seek(index int) { s.index = index }
func (s *tokens) Mark() int      { return -1 }
func (s *tokens) Release(int)    {}
func (s *tokens) LA(k int) int   { return s.at(k).kind }

func (s *tokens) LT(k int) antlr.Token      { return s.at(k) }
func (s *tokens) Get(index int) antlr.Token { return &s.list[index] }

// at returns the kth token ahead, counting from 1, or behind if k is negative.
func (s *tokens) at(k int) *token {
	if k > 0 {
		k--
	}
	return &s.list[max(0, min(s.index+k, len(s.list)-1))]
}
