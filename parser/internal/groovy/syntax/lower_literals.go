package syntax

import (
	"strconv"
	"strings"

	"github.com/antlr4-go/antlr/v4"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
)

func literal(kind int, source string) model.Value {
	switch {
	case kind == tNumber:
		return number(source)
	case kind == tPlainString && strings.HasPrefix(source, "'''"):
		return model.Text(unescape(source[3 : len(source)-3]))
	case kind == tPlainString:
		return model.Text(unescape(source[1 : len(source)-1]))
	case source == "null":
		return model.Null()
	}
	return model.Bool(source == "true")
}

// number returns the value of a numeric literal; unknown if it is out of range.
func number(source string) model.Value {
	source = strings.TrimRight(strings.ReplaceAll(source, "_", ""), "lLiIgG")
	if n, err := strconv.ParseInt(source, 0, 64); err == nil {
		return model.Number(float64(n))
	}
	if n, err := strconv.ParseFloat(strings.TrimRight(source, "fFdD"), 64); err == nil {
		return model.Number(n)
	}
	return model.Value{}
}

func unescape(s string) string {
	if !strings.Contains(s, `\`) {
		return s
	}
	var out strings.Builder
	for {
		before, after, found := strings.Cut(s, `\`)
		out.WriteString(before)
		if !found || after == "" {
			return out.String()
		}
		r, _, rest, err := strconv.UnquoteChar(s[len(before):], 0)
		switch {
		case err == nil:
			out.WriteRune(r)
			s = rest
		case after[0] == '\n' || after[0] == '\r': // the line continues
			s = strings.TrimPrefix(strings.TrimPrefix(after, "\r"), "\n")
		default: // a quote or a dollar sign
			s = after
		}
	}
}

// template lowers a string that may hold interpolations.
func (l *lowerer) template(rule antlr.Tree) ast.Node {
	at, children := l.startOf(rule), rule.GetChildren()
	opener := l.textOf(leaf(children[0]))
	var parts []ast.Node
	var pending strings.Builder
	add := func(node ast.Node) {
		if pending.Len() > 0 {
			parts = append(parts, text(at, pending.String()))
			pending.Reset()
		}
		if node != nil {
			parts = append(parts, node)
		}
	}
	for _, child := range children {
		switch kindOf(child) {
		case tStringText:
			pending.WriteString(stringText(opener, l.textOf(leaf(child))))
		case tStringPath:
			add(l.dottedPath(leaf(child)))
		case 0:
			if block := l.statements(child); len(block.Body) == 1 {
				add(block.Body[0])
			} else {
				add(block)
			}
		}
	}
	if parts == nil {
		return text(at, pending.String())
	}
	add(nil)
	return &ast.Template{At: at, Parts: parts}
}

func stringText(opener, source string) string {
	switch {
	case opener == "/" && source == `\/`, opener == "$/" && (source == "$$" || source == "$/"):
		return source[1:]
	case opener == "/", opener == "$/":
		return source
	}
	return unescape(source)
}

// dottedPath lowers $a.b.c.
func (l *lowerer) dottedPath(t *token) ast.Node {
	names := strings.SplitN(l.textOf(t)[1:], ".", maxChain)
	var node ast.Node = &ast.Name{At: l.at(t), Name: names[0]}
	for _, name := range names[1:] {
		node = member(node, name)
	}
	return node
}
