package jsondoc

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/iotseer/iotseer/model"
)

// maxAliased is how many values aliases may repeat, in all. A few nested
// aliases can otherwise stand for billions.
const maxAliased = 200_000

// ParseYAML reads a YAML file, following aliases and merge keys. Several
// documents give an array, and none gives null.
func ParseYAML(file, text string) (root *Node, fault *SyntaxError) {
	r := &yamlReader{file: file, anchors: map[string]ast.Node{}}
	offset := 0
	for line := range strings.Lines(text) {
		r.lines = append(r.lines, yamlLine{offset, line})
		offset += len(line)
	}
	defer func() {
		if recover() != nil { // the library indexes past its tokens on some broken files
			root, fault = nil, &SyntaxError{model.Position{File: file, Line: 1}, "this is not valid YAML"}
		}
	}()
	tokens := lexer.Tokenize(strings.ReplaceAll(text, "\r\n", "\n"))
	if deep := firstTooDeep(tokens); deep != nil {
		return nil, tooDeep(r.position(deep))
	}
	parsed, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, r.syntaxError(err)
	}
	var documents []*Node
	for _, doc := range parsed.Docs {
		if n := r.node(doc.Body, 0); n.Kind != Null {
			documents = append(documents, n)
		}
	}
	switch {
	case r.fault != nil:
		return nil, r.fault
	case len(documents) == 0:
		return &Node{Pos: model.Position{File: file, Line: 1}}, nil
	}
	return single(documents), nil
}

// firstTooDeep finds nesting that the library would take quadratic time over.
func firstTooDeep(tokens token.Tokens) *token.Token {
	brackets, dashes := 0, 0
	for i, t := range tokens {
		if i > 0 && t.Position.Line != tokens[i-1].Position.Line {
			dashes = 0
		}
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets--
		case token.SequenceEntryType, token.MappingKeyType:
			dashes++
		}
		if brackets+dashes > MaxDepth {
			return t
		}
	}
	return nil
}

type yamlLine struct {
	offset int
	text   string
}

type yamlReader struct {
	file    string
	lines   []yamlLine
	anchors map[string]ast.Node
	inAlias int // how many aliases are being followed
	aliased int // values reached through aliases so far
	fault   *SyntaxError

	// The last place whose offset was found, so that a long line is passed once.
	lastAt     model.Position
	lastOffset int
}

func (r *yamlReader) syntaxError(err error) *SyntaxError {
	at, reason := model.Position{File: r.file, Line: 1}, err.Error()
	if located, ok := errors.AsType[yaml.Error](err); ok {
		at, reason = r.position(located.GetToken()), located.GetMessage()
	}
	return &SyntaxError{at, "this is not valid YAML: " + reason}
}

func (r *yamlReader) position(t *token.Token) model.Position {
	if t == nil || t.Position == nil {
		return model.Position{File: r.file, Line: 1}
	}
	return model.Position{File: r.file, Line: t.Position.Line, Column: t.Position.Column}
}

func (r *yamlReader) offset(at model.Position) int {
	if at.Line < 1 || at.Line > len(r.lines) {
		return 0
	}
	line := r.lines[at.Line-1]
	column, from := 1, 0
	if at.Line == r.lastAt.Line && at.Column >= r.lastAt.Column {
		column, from = r.lastAt.Column, r.lastOffset-line.offset
	}
	for i := range line.text[from:] {
		if column >= at.Column {
			r.lastAt, r.lastOffset = at, line.offset+from+i
			return r.lastOffset
		}
		column++
	}
	return line.offset + len(line.text)
}

func (r *yamlReader) node(source ast.Node, depth int) *Node {
	if source == nil || r.fault != nil {
		return &Node{}
	}
	n := &Node{Pos: r.position(firstToken(source))}
	n.Start = r.offset(n.Pos)
	n.End = n.Start
	if r.inAlias > 0 {
		r.aliased++
	}
	switch {
	case depth > MaxDepth:
		r.fault = tooDeep(n.Pos)
	case r.aliased > maxAliased:
		r.fault = &SyntaxError{n.Pos, fmt.Sprintf("aliases repeat more than %d values; write the file out without them", maxAliased)}
	}
	switch source := source.(type) {
	case *ast.TagNode:
		return r.node(source.Value, depth+1)
	case *ast.MappingKeyNode:
		return r.node(source.Value, depth+1)
	case *ast.AnchorNode:
		r.anchors[source.Name.GetToken().Value] = source.Value
		return r.node(source.Value, depth+1)
	case *ast.AliasNode:
		return r.alias(source.Value.GetToken().Value, n.Pos, depth+1)
	case *ast.MappingNode:
		r.members(n, source.Values, depth+1)
	case *ast.MappingValueNode:
		r.members(n, []*ast.MappingValueNode{source}, depth+1)
	case *ast.SequenceNode:
		n.Kind = Array
		for _, item := range source.Values {
			n.Items = append(n.Items, r.node(item, depth+1))
		}
	default:
		setScalar(n, source)
	}
	return n
}

// firstToken returns where a value begins. The library places a block mapping
// at its first colon.
func firstToken(source ast.Node) *token.Token {
	if m, ok := source.(*ast.MappingNode); ok && !m.IsFlowStyle && len(m.Values) > 0 {
		return m.Values[0].Key.GetToken()
	}
	return source.GetToken()
}

func (r *yamlReader) alias(name string, at model.Position, depth int) *Node {
	target, ok := r.anchors[name]
	if !ok && r.fault == nil {
		r.fault = &SyntaxError{at, "this is not valid YAML: no anchor is named " + strconv.Quote(name)}
	}
	r.inAlias++
	defer func() { r.inAlias-- }()
	return r.node(target, depth)
}

func (r *yamlReader) members(n *Node, pairs []*ast.MappingValueNode, depth int) {
	n.Kind = Object
	for _, pair := range pairs {
		key, value := r.node(pair.Key, depth), r.node(pair.Value, depth)
		if !pair.Key.IsMergeKey() {
			n.Members = append(n.Members, Member{key.Text, key.Pos, value})
			continue
		}
		for _, merged := range value.List() { // in front, so that the object's own keys win
			n.Members = slices.Concat(merged.Members, n.Members)
		}
	}
}

func setScalar(n *Node, source ast.Node) {
	switch source := source.(type) {
	case *ast.LiteralNode:
		n.Kind, n.Text, n.Block = String, source.Value.Value, true
	case *ast.StringNode:
		n.Kind, n.Text = String, source.Value
	case *ast.BoolNode:
		n.Kind, n.Text = Bool, strconv.FormatBool(source.Value)
	case *ast.IntegerNode, *ast.FloatNode:
		n.Kind, n.Text = Number, source.GetToken().Value
	case *ast.InfinityNode, *ast.NanNode:
		n.Kind, n.Text = String, source.GetToken().Value
	}
}
