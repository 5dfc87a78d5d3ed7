package jsondoc

import (
	"encoding/json"
	"errors"
	"path"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/iotseer/iotseer/model"
)

// Parse reads a file named .yaml or .yml as YAML, and any other as JSON.
func Parse(file, text string) (*Node, *SyntaxError) {
	if ext := strings.ToLower(path.Ext(file)); ext == ".yaml" || ext == ".yml" {
		return ParseYAML(file, text)
	}
	return ParseJSON(file, text)
}

// LooksLikeJSON reports whether text begins as an object or array does.
func LooksLikeJSON(text string) bool {
	text = strings.TrimLeft(text, jsonSpace)
	return strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[")
}

// MeantAsJSON reports whether a file's name or its start says that it is JSON.
func MeantAsJSON(file, text string) bool {
	return strings.EqualFold(path.Ext(file), ".json") || LooksLikeJSON(text)
}

const jsonSpace = " \t\r\n"

// ParseJSON reads a JSON value. Several in a row, as in JSON Lines, give an array.
func ParseJSON(file, text string) (*Node, *SyntaxError) {
	r := &jsonReader{text: text, at: model.Position{File: file, Line: 1, Column: 1}}
	count, err := r.validate()
	if err != nil {
		return nil, err
	}
	r.decoder = json.NewDecoder(strings.NewReader(text))
	r.decoder.UseNumber()
	values := make([]*Node, count)
	for i := range values {
		if values[i], err = r.value(0); err != nil {
			return nil, err
		}
	}
	return single(values), nil
}

// single returns the only document of a file, or all of them as an array.
func single(documents []*Node) *Node {
	if len(documents) == 1 {
		return documents[0]
	}
	first, last := documents[0], documents[len(documents)-1]
	return &Node{Kind: Array, Items: documents, Pos: first.Pos, Start: first.Start, End: last.End}
}

type jsonReader struct {
	text    string
	decoder *json.Decoder
	offset  int            // in bytes; it only advances
	at      model.Position // of offset
}

// validate counts the top-level values. It is a pass of its own because only
// whole-value decoding says exactly where a fault is.
func (r *jsonReader) validate() (count int, fault *SyntaxError) {
	decoder := json.NewDecoder(strings.NewReader(r.text))
	end := int64(len(strings.TrimRight(r.text, jsonSpace)))
	for ; count == 0 || decoder.InputOffset() < end; count++ {
		var raw json.RawMessage
		err := decoder.Decode(&raw)
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			offset := min(max(int(syntax.Offset)-1, 0), len(r.text)-1)
			return 0, &SyntaxError{r.position(offset), "this is not valid JSON: " + r.explain(offset, syntax)}
		}
		if err != nil {
			return 0, &SyntaxError{r.position(int(end)), "the JSON ends too early: a bracket or quotation mark is not closed, or the file was cut short"}
		}
	}
	return count, nil
}

func (r *jsonReader) explain(offset int, err *json.SyntaxError) string {
	found, _ := utf8.DecodeRuneInString(r.text[offset:])
	switch {
	case (found == '}' || found == ']') && strings.HasSuffix(strings.TrimRight(r.text[:offset], jsonSpace), ","):
		return "remove the comma before this " + string(found)
	case found == '/' || found == '#':
		return "JSON has no comments; remove this one"
	case strings.ContainsRune("'‘’“”", found):
		return `write text between straight double quotation marks (")`
	case strings.Contains(err.Error(), " after object key:value") || strings.Contains(err.Error(), " after array element"):
		return "a comma or closing bracket is missing before " + strconv.QuoteRune(found)
	}
	return err.Error()
}

func (r *jsonReader) position(offset int) model.Position {
	passed := r.text[r.offset:offset]
	if last := strings.LastIndexByte(passed, '\n'); last >= 0 {
		r.at.Line += strings.Count(passed, "\n")
		r.at.Column, passed = 1, passed[last+1:]
	}
	r.at.Column += utf8.RuneCountInString(passed)
	r.offset = offset
	return r.at
}

func (r *jsonReader) value(depth int) (*Node, *SyntaxError) {
	start := len(r.text) - len(strings.TrimLeft(r.text[r.decoder.InputOffset():], jsonSpace+",:"))
	n := &Node{Pos: r.position(start), Start: start}
	if depth > MaxDepth {
		return nil, tooDeep(n.Pos)
	}
	token, err := r.decoder.Token()
	if err != nil {
		return nil, &SyntaxError{n.Pos, "this is not valid JSON: " + err.Error()}
	}
	switch token := token.(type) {
	case string:
		n.Kind, n.Text = String, token
	case json.Number:
		n.Kind, n.Text = Number, token.String()
	case bool:
		n.Kind, n.Text = Bool, strconv.FormatBool(token)
	case json.Delim:
		n.Kind = Array
		if token == '{' {
			n.Kind = Object
		}
		if fault := r.children(n, depth+1); fault != nil {
			return nil, fault
		}
	}
	n.End = int(r.decoder.InputOffset())
	return n, nil
}

func (r *jsonReader) children(n *Node, depth int) *SyntaxError {
	for r.decoder.More() {
		child, fault := r.value(depth)
		if fault != nil {
			return fault
		}
		if n.Kind == Array {
			n.Items = append(n.Items, child)
			continue
		}
		value, fault := r.value(depth)
		if fault != nil {
			return fault
		}
		n.Members = append(n.Members, Member{child.Text, child.Pos, value})
	}
	if _, err := r.decoder.Token(); err != nil {
		return &SyntaxError{n.Pos, "this is not valid JSON: " + err.Error()}
	}
	return nil
}
