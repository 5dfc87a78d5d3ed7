package routine

import (
	"slices"
	"strings"

	"github.com/antlr4-go/antlr/v4"

	grammar "github.com/iotseer/iotseer/grammar/ifttt"
	"github.com/iotseer/iotseer/model"
)

// The kinds of token.
const (
	kindIf      = grammar.IFTTTParserIF
	kindThen    = grammar.IFTTTParserTHEN
	kindElse    = grammar.IFTTTParserELSE
	kindWhile   = grammar.IFTTTParserWHILE
	kindUnless  = grammar.IFTTTParserUNLESS
	kindAnd     = grammar.IFTTTParserAND
	kindOr      = grammar.IFTTTParserOR
	kindNot     = grammar.IFTTTParserNOT
	kindWith    = grammar.IFTTTParserWITH
	kindOpen    = grammar.IFTTTParserOPEN
	kindClose   = grammar.IFTTTParserCLOSE
	kindComma   = grammar.IFTTTParserCOMMA
	kindColon   = grammar.IFTTTParserCOLON
	kindEquals  = grammar.IFTTTParserEQUALS
	kindNewline = grammar.IFTTTParserNEWLINE
	kindString  = grammar.IFTTTParserSTRING
	kindWord    = grammar.IFTTTParserWORD
	kindStray   = grammar.IFTTTParserSTRAY
	kindService = grammar.IFTTTParserSERVICE
	kindKey     = grammar.IFTTTParserKEY
	kindValue   = grammar.IFTTTParserVALUE
	kindEnd     = antlr.TokenEOF
	kindDropped = antlr.TokenInvalidType
)

// token is a token of the lexer whose kind can be changed.
type token struct {
	antlr.Token
	kind   int
	text   string // without quotation marks
	lower  string // empty if it was quoted, so that it equals no keyword
	spaced bool   // a blank precedes it
	at     model.Position
}

// GetTokenType returns the kind that the token has now.
func (t *token) GetTokenType() int { return t.kind }

func (t *token) is(kinds ...int) bool { return slices.Contains(kinds, t.kind) }

func (t *token) says(words ...string) bool { return slices.Contains(words, t.lower) }

func (t *token) inCapitals() bool { return t.text != t.lower && t.text == strings.ToUpper(t.lower) }

// phrase is a run of tokens.
type phrase []*token

// String returns the phrase as it was written, on one line.
func (p phrase) String() string { return p.join(func(t *token) string { return t.GetText() }) }

// text returns the phrase without quotation marks.
func (p phrase) text() string { return p.join(func(t *token) string { return t.text }) }

func (p phrase) join(spell func(*token) string) string {
	var b strings.Builder
	for _, t := range p {
		if t.kind == kindEnd || t.text == "" && t.lower != "" {
			continue
		}
		if t.spaced && b.Len() > 0 {
			b.WriteByte(' ')
		}
		b.WriteString(spell(t))
	}
	return b.String()
}

// key returns the phrase in lower case with single spaces, for matching.
func (p phrase) key() string {
	parts := make([]string, len(p))
	for i, t := range p {
		if parts[i] = t.lower; t.lower == "" {
			parts[i] = `"`
		}
	}
	return strings.Join(parts, " ")
}

// cut removes the first of the prefixes that the phrase begins with. They are
// joined by "|".
func (p phrase) cut(prefixes string) (rest phrase, ok bool) {
	for prefix := range strings.SplitSeq(prefixes, "|") {
		rest, ok = p, true
		for word := range strings.SplitSeq(prefix, " ") {
			if ok = len(rest) > 0 && rest[0].lower == word; !ok {
				break
			}
			rest = rest[1:]
		}
		if ok {
			return rest, true
		}
	}
	return p, false
}

// without is like cut, for prefixes that may be absent.
func (p phrase) without(prefixes string) phrase {
	rest, _ := p.cut(prefixes)
	return rest
}

// lastIndex returns the place of the last of the words; -1 if there is none.
func (p phrase) lastIndex(words ...string) int {
	for i, t := range slices.Backward(p) {
		if t.says(words...) {
			return i
		}
	}
	return -1
}

// lex returns a statement's tokens, the last of which is its end.
func lex(s *statement) (phrase, antlr.Lexer) {
	lines := slices.Clone(s.lines)
	for i, line := range lines {
		lines[i] = strings.TrimSuffix(line, ".") // a full stop
	}
	lexer := grammar.NewIFTTTLexer(antlr.NewInputStream(strings.TrimRight(strings.Join(lines, "\n"), " \n")))
	lexer.RemoveErrorListeners()
	var tokens phrase
	for next := -1; len(tokens) == 0 || tokens[len(tokens)-1].kind != kindEnd; {
		raw := lexer.NextToken()
		t := &token{Token: raw, kind: raw.GetTokenType(), text: raw.GetText(), lower: strings.ToLower(raw.GetText()), spaced: raw.GetStart() != next,
			at: model.Position{File: s.at.File, Line: s.at.Line + raw.GetLine() - 1, Column: s.at.Column + raw.GetColumn()}}
		next = raw.GetStop() + 1
		switch t.kind {
		case kindString:
			t.text, t.lower = unquote(t.text), ""
		case kindNewline:
			t.text, next = "", -1
			if len(tokens) == 0 || tokens[len(tokens)-1].kind == kindNewline {
				continue
			}
		}
		tokens = append(tokens, t)
	}
	return tokens, lexer
}

// replay hands the parser tokens that have been through the classifier.
type replay struct {
	antlr.Lexer
	tokens phrase
}

// NextToken returns the next token that was not dropped.
func (r *replay) NextToken() antlr.Token {
	for r.tokens[0].kind == kindDropped {
		r.tokens = r.tokens[1:]
	}
	t := r.tokens[0]
	if t.kind != kindEnd {
		r.tokens = r.tokens[1:]
	}
	return t
}
