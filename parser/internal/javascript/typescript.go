package javascript

import (
	"strings"

	"github.com/tdewolff/parse/v2"
	"github.com/tdewolff/parse/v2/js"
)

// StripTypes turns TypeScript into JavaScript by overwriting its types with
// spaces, so that everything else keeps its line and byte offset. It handles
// annotations, casts, type arguments, non-null marks, interfaces and type
// aliases. What it leaves, such as an enum, is a syntax error for [Parse].
func StripTypes(text string) string {
	if len(text) > maxBytes {
		return text
	}
	s := stripper{out: []byte(text), tokens: tokenize(text), frames: []bracket{{}}}
	for i := 0; i < len(s.tokens); {
		if end := s.typeSyntaxEnd(i); end > i {
			s.blank(i, end)
			i = end
			continue
		}
		s.track(i)
		i++
	}
	return string(s.out)
}

type token struct {
	kind       js.TokenType
	text       string
	offset     int
	startsLine bool
}

// endsValue reports whether an operator, rather than an operand, follows t.
func (t token) endsValue() bool {
	switch t.kind {
	case js.CloseParenToken, js.CloseBracketToken, js.CloseBraceToken, js.StringToken, js.RegExpToken,
		js.TemplateToken, js.TemplateEndToken, js.ThisToken, js.TrueToken, js.FalseToken, js.NullToken,
		js.IncrToken, js.DecrToken:
		return true
	}
	return js.IsIdentifier(t.kind) || js.IsNumeric(t.kind)
}

// tokenize lists the tokens up to the first lexical error, without space or comments.
func tokenize(text string) []token {
	input := parse.NewInputString(text)
	lexer := js.NewLexer(input)
	var tokens []token
	var last token
	for startsLine := true; ; {
		kind, data := lexer.Next()
		if (kind == js.DivToken || kind == js.DivEqToken) && !last.endsValue() {
			kind, data = lexer.RegExp()
		}
		switch kind {
		case js.ErrorToken:
			return tokens
		case js.WhitespaceToken, js.CommentToken:
		case js.LineTerminatorToken, js.CommentLineTerminatorToken:
			startsLine = true
		default:
			end := input.Offset()
			last = token{kind, text[end-len(data) : end], end - len(data), startsLine}
			tokens = append(tokens, last)
			startsLine = false
		}
	}
}

// bracket is what is known of the code inside one pair of brackets.
type bracket struct {
	round     bool
	colonsDue int  // those that belong to a ? or a case
	declaring bool // within let, const or var
}

type stripper struct {
	out    []byte
	tokens []token
	frames []bracket
	last   token // the latest that was kept
}

// maxTypeTokens bounds the look-ahead for the end of a type, which keeps the
// work in proportion to the text.
const maxTypeTokens = 400

func (s *stripper) at(i int) token {
	if i >= len(s.tokens) {
		return token{}
	}
	return s.tokens[i]
}

func (s *stripper) blank(from, to int) {
	for _, t := range s.tokens[from:to] {
		for i := t.offset; i < t.offset+len(t.text); i++ {
			if s.out[i] != '\n' {
				s.out[i] = ' '
			}
		}
	}
}

// track notes the effect of a token of plain JavaScript.
func (s *stripper) track(i int) {
	t, frame := s.tokens[i], &s.frames[len(s.frames)-1]
	if t.startsLine && s.last.endsValue() && js.IsIdentifierName(t.kind) {
		frame.declaring = false
	}
	switch t.text {
	case "(", "[", "{":
		s.frames = append(s.frames, bracket{round: t.text == "("})
	case ")", "]", "}":
		s.frames = s.frames[:max(1, len(s.frames)-1)]
	case "?", "case":
		frame.colonsDue++
	case ":":
		frame.colonsDue = max(0, frame.colonsDue-1)
	case "let", "const", "var":
		frame.declaring = s.at(i+1).text != ":"
	case ";":
		frame.declaring = false
	}
	s.last = t
}

// typeSyntaxEnd returns the end of the TypeScript syntax that starts at token
// i. If none does, the result is at most i.
func (s *stripper) typeSyntaxEnd(i int) int {
	t, next, frame := s.tokens[i], s.at(i+1), s.frames[len(s.frames)-1]
	followsValue := s.last.endsValue() && !t.startsLine
	switch t.text {
	case ":":
		if frame.colonsDue == 0 && (frame.round || frame.declaring || s.last.text == ")") {
			return s.typeEnd(i + 1)
		}
	case "?":
		if next.text == ":" || next.text == "," || next.text == ")" {
			return i + 1
		}
	case "!":
		if followsValue && (next.startsLine || !next.endsValue() && next.text != "(" || strings.Contains(")]}", next.text)) {
			return i + 1
		}
	case "as", "satisfies":
		if followsValue {
			return s.typeEnd(i + 1)
		}
	case "<":
		if end := s.closing(i); !s.last.endsValue() || s.at(end).text == "(" {
			return end
		}
	case "interface", "type":
		if js.IsIdentifier(next.kind) && !next.startsLine {
			return s.declarationEnd(i + 2)
		}
	}
	return i
}

// declarationEnd returns the end of an interface or alias whose name precedes i.
func (s *stripper) declarationEnd(i int) int {
	if s.at(i).text == "<" {
		i = max(i, s.closing(i))
	}
	if s.at(i).text == "extends" {
		i = max(i, s.typeEnd(i+1))
	}
	switch s.at(i).text {
	case "=":
		return s.typeEnd(i + 1)
	case "{":
		return s.closing(i)
	}
	return 0
}

// typeEnd returns the end of the type that starts at i, or 0.
func (s *stripper) typeEnd(i int) int {
	for limit := i + maxTypeTokens; i < limit; i++ {
		t := s.at(i)
		switch {
		case t.text == "|" || t.text == "-" || t.text == "typeof" || t.text == "keyof" || t.text == "readonly":
			continue
		case t.text == "(" || t.text == "[" || t.text == "{":
			i = s.closing(i)
		case js.IsIdentifierName(t.kind) || js.IsNumeric(t.kind) || t.kind == js.StringToken:
			i++
		default:
			return 0
		}
		for i > 0 && (s.at(i).text == "<" || s.at(i).text == "[") && !s.at(i).startsLine {
			i = s.closing(i)
		}
		joint := s.at(i).text
		if continues := joint == "|" || joint == "&" || joint == "." || joint == "=>" && t.text == "("; i == 0 || !continues {
			return i
		}
	}
	return 0
}

// closing returns the index after the bracket that closes the one at i, or 0
// if what lies between cannot be part of a type.
func (s *stripper) closing(i int) int {
	depth := 0
	for j := i; j < min(len(s.tokens), i+maxTypeTokens); j++ {
		switch text := s.tokens[j].text; text {
		case "(", "[", "{", "<":
			depth++
		case ")", "]", "}", ">", ">>", ">>>":
			depth -= len(text)
			if depth <= 0 {
				if depth < 0 || (s.tokens[i].text == "<") != (text[0] == '>') {
					return 0
				}
				return j + 1
			}
		case "&&", "||", "+", "*", "/", "==", "===", "!=", "!==", "=", "<=", ">=":
			return 0
		case ";", "?":
			if depth == 1 && s.tokens[i].text == "<" {
				return 0
			}
		}
	}
	return 0
}
