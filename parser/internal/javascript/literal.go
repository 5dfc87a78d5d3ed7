package javascript

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tdewolff/parse/v2/js"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
)

func (l *lowerer) literal(e js.LiteralExpr) ast.Node {
	at := l.slice(e.Data)
	switch e.TokenType {
	case js.StringToken:
		return text(at, unquote(e.Data))
	case js.TrueToken, js.FalseToken:
		return &ast.Literal{At: at, Value: model.Bool(e.TokenType == js.TrueToken)}
	case js.NullToken:
		return null(at)
	case js.RegExpToken:
		end := max(1, bytes.LastIndexByte(e.Data, '/'))
		return &ast.New{At: at, Type: "RegExp", Args: []ast.Node{text(at, string(e.Data[1:end])), text(at, string(e.Data[end+1:]))}}
	case js.ThisToken:
		l.function.usesThis = true
	}
	if !js.IsNumeric(e.TokenType) {
		return &ast.Name{At: at, Name: string(e.Data)}
	}
	digits := strings.TrimSuffix(strings.ReplaceAll(string(e.Data), "_", ""), "n")
	if n, err := strconv.ParseInt(digits, 0, 64); err == nil {
		return number(at, float64(n))
	}
	if n, err := strconv.ParseFloat(digits, 64); err == nil {
		return number(at, n)
	}
	return &ast.Unknown{At: at, What: "a number that is too large"}
}

func (l *lowerer) template(e *js.TemplateExpr) ast.Node {
	tag := l.optional(e.Tag)
	template := &ast.Template{}
	// A piece of text comes with its delimiters: ` or } before, and ${ or ` after.
	piece := func(token []byte, closer string) {
		at := l.slice(token)
		if len(template.Parts) == 0 {
			template.At = at
		}
		content := strings.TrimSuffix(string(token[min(1, len(token)):]), closer)
		template.Parts = append(template.Parts, text(at, unescape(strings.ReplaceAll(content, "\r\n", "\n"))))
	}
	for _, part := range e.List {
		piece(part.Value, "${")
		template.Parts = append(template.Parts, l.expression(part.Expr))
	}
	piece(e.Tail, "`")
	switch {
	case tag != nil:
		return &ast.Call{At: startOf(tag), Target: tag, Args: []ast.Node{&ast.Unary{At: template.At, Op: ast.Other, Operand: template}}}
	case len(template.Parts) == 1:
		return template.Parts[0]
	}
	return template
}

func unquote(token []byte) string {
	if len(token) < 2 {
		return ""
	}
	return unescape(string(token[1 : len(token)-1]))
}

// unescape returns the text that the inside of a string literal stands for.
func unescape(s string) string {
	if !strings.Contains(s, `\`) {
		return s
	}
	var units []uint16 // an escape may be half of a surrogate pair
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if s = s[size:]; r == '\\' && s != "" {
			r, s = escaped(s)
		}
		if r >= 0 && r <= 0xffff {
			units = append(units, uint16(r))
		} else if r > 0 {
			units = utf16.AppendRune(units, r)
		}
	}
	return string(utf16.Decode(units))
}

// escaped reads what follows a backslash. A continued line gives -1.
func escaped(s string) (r rune, rest string) {
	r, size := utf8.DecodeRuneInString(s)
	rest = s[size:]
	if i := strings.IndexRune("nrtbfv0", r); i >= 0 {
		return rune("\n\r\t\b\f\v\x00"[i]), rest
	}
	var digits, after string
	switch {
	case r == '\n':
		return -1, rest
	case r == '\r':
		return -1, strings.TrimPrefix(rest, "\n")
	case r == 'x' && len(rest) >= 2:
		digits, after = rest[:2], rest[2:]
	case r == 'u' && strings.HasPrefix(rest, "{"):
		if end := strings.IndexByte(rest[:min(len(rest), len("{10ffff}"))], '}'); end > 0 {
			digits, after = rest[1:end], rest[end+1:]
		}
	case r == 'u' && len(rest) >= 4:
		digits, after = rest[:4], rest[4:]
	}
	if code, err := strconv.ParseUint(digits, 16, 21); err == nil {
		return rune(code), after
	}
	return r, rest
}
