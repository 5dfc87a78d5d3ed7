// Package openhabdsl reads openHAB's text languages: .rules and .script files
// in the Rules DSL, and .items files.
package openhabdsl

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/antlr4-go/antlr/v4"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/front"
)

// Limits on one rule, declaration or item, past which it is refused.
const (
	maxTokens   = 100_000
	maxBrackets = 200
)

// token is a lexer's token, with a type that can be changed and its place in bytes.
type token struct {
	antlr.Token
	kind   int
	text   string
	offset int
}

func (t *token) GetTokenType() int { return t.kind }
func (t *token) GetText() string   { return t.text }

// as returns the token with another type.
func (t *token) as(kind int) *token { return &token{t.Token, kind, t.text, t.offset} }

// resettableLexer is a generated lexer.
type resettableLexer interface {
	antlr.Lexer
	SetInputStream(antlr.CharStream)
}

// lex returns the tokens of text[from:to], the last of which is EOF.
func lex(lexer resettableLexer, text string, from, to int) []*token {
	lexer.SetInputStream(antlr.NewInputStream(text[from:to]))
	offset, characters := from, 0
	seek := func(character int) int {
		for ; characters < character && offset < to; characters++ {
			_, size := utf8.DecodeRuneInString(text[offset:to])
			offset += size
		}
		return offset
	}
	var tokens []*token
	for {
		end := offset
		t := lexer.NextToken()
		if t.GetTokenType() == antlr.TokenEOF || len(tokens) > maxTokens {
			return append(tokens, &token{t, antlr.TokenEOF, "", end})
		}
		start := seek(t.GetStart())
		tokens = append(tokens, &token{t, t.GetTokenType(), text[start:seek(t.GetStop()+1)], start})
	}
}

// replay feeds a parser with tokens that are already made.
type replay struct {
	antlr.Lexer
	tokens []*token
}

func (r *replay) NextToken() antlr.Token {
	t := r.tokens[0]
	if len(r.tokens) > 1 {
		r.tokens = r.tokens[1:]
	}
	return t
}

// syntaxError is the first fault in a piece of text.
type syntaxError struct {
	offset  int
	message string
}

func (e *syntaxError) unread(locate front.Locator) model.Unread {
	return model.Unread{Source: locate(e.offset), Reason: e.message, HidesCommands: true}
}

// configurable is a generated parser.
type configurable interface {
	antlr.Parser
	SetErrorHandler(antlr.ErrorStrategy)
	SetTokenStream(antlr.TokenStream)
}

// parse runs one rule of a grammar over the tokens, and stops at the first fault.
func parse[Tree any](parser configurable, lexer antlr.Lexer, tokens []*token, rule func() Tree) (tree Tree, fault *syntaxError) {
	if len(tokens) > maxTokens {
		return tree, &syntaxError{tokens[0].offset, fmt.Sprintf("this is longer than %d words and signs; split it", maxTokens)}
	}
	defer func() {
		if cause := recover(); cause != nil {
			var ok bool
			if fault, ok = cause.(*syntaxError); !ok {
				panic(cause)
			}
		}
	}()
	parser.SetErrorHandler(stopAtFault{antlr.NewDefaultErrorStrategy()})
	parser.SetTokenStream(antlr.NewCommonTokenStream(&replay{lexer, tokens}, antlr.TokenDefaultChannel))
	parser.SetError(nil)
	parser.GetInterpreter().SetPredictionMode(antlr.PredictionModeSLL)
	return rule(), nil
}

// stopAtFault unwinds the parser with a *syntaxError, which is the only way out of generated code.
type stopAtFault struct{ *antlr.DefaultErrorStrategy }

func (stopAtFault) Sync(antlr.Parser) {}

func (stopAtFault) RecoverInline(p antlr.Parser) antlr.Token { panic(faultAt(p)) }

func (stopAtFault) ReportError(p antlr.Parser, _ antlr.RecognitionException) { panic(faultAt(p)) }

func faultAt(p antlr.Parser) *syntaxError {
	found := p.GetCurrentToken().(*token)
	message := "syntax error: unexpected " + strconv.Quote(shortened(found.text))
	switch {
	case found.kind == antlr.TokenEOF:
		message = "syntax error: the text ends too soon"
	case found.text == `"` || found.text == "'":
		return &syntaxError{found.offset, "syntax error: this quotation mark is never closed"}
	}
	return &syntaxError{found.offset, message + expectation(p)}
}

func shortened(text string) string {
	const longest = 30
	if utf8.RuneCountInString(text) > longest {
		return string([]rune(text)[:longest]) + "…"
	}
	return text
}

// expectation says what would have been valid, if that is a short list.
func expectation(p antlr.Parser) string {
	const longest = 5
	var words []string
	for _, interval := range p.GetExpectedTokens().GetIntervals() {
		for kind := max(1, interval.Start); kind < interval.Stop; kind++ {
			if word := tokenWord(p, kind); !slices.Contains(words, word) {
				words = append(words, word)
			}
		}
	}
	switch {
	case len(words) == 0:
		return ""
	case len(words) > longest:
		return "; expected a value"
	}
	return "; expected " + strings.Join(words, " or ")
}

func tokenWord(p antlr.Parser, kind int) string {
	if literals := p.GetLiteralNames(); kind < len(literals) && literals[kind] != "" {
		return `"` + strings.Trim(literals[kind], "'") + `"`
	}
	switch name := p.GetSymbolicNames()[kind]; name {
	case "ID", "WORD", "TYPED":
		return "a name"
	case "STRING":
		return "text in quotes"
	case "NUMBER":
		return "a number"
	case "EITHER":
		return `"or"`
	case "ALSO":
		return `"and"`
	case "ITEM", "MEMBER", "THING", "CHANNEL", "TIME", "SYSTEM", "DAY":
		return "a trigger or condition such as Item, Member of or Time"
	default:
		return `"` + strings.ToLower(name) + `"`
	}
}

// unquoted returns the text of a string token, and any other token as it is.
func unquoted(text string) string {
	if len(text) < 2 || text[0] != '"' && text[0] != '\'' {
		return strings.TrimPrefix(text, "^")
	}
	rest := strings.ReplaceAll(text[1:len(text)-1], "\r\n", "\n")
	var out strings.Builder
	for {
		before, after, escaped := strings.Cut(rest, `\`)
		if out.WriteString(before); !escaped || after == "" {
			return out.String()
		}
		r, _, tail, err := strconv.UnquoteChar(rest[len(before):], '"')
		if err != nil {
			var size int
			r, size = utf8.DecodeRuneInString(after)
			tail = after[size:]
		}
		out.WriteRune(r)
		rest = tail
	}
}
