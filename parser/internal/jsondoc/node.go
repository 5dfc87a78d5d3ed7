// Package jsondoc reads JSON and YAML into one kind of tree whose nodes know
// where they stand in the file. Every method accepts a nil node, so a path of
// look-ups needs one check, at its end.
package jsondoc

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/iotseer/iotseer/model"
)

// MaxDepth is how deeply lists and objects may nest.
const MaxDepth = 200

// Kind is the type of a node.
type Kind uint8

// The kinds of node.
const (
	Null Kind = iota
	Bool
	Number
	String
	Array
	Object
)

// Node is a value in a document.
type Node struct {
	Kind    Kind
	Text    string   // a string's content; a number or boolean as written
	Items   []*Node  // of an Array
	Members []Member // of an Object, in the order written
	Pos     model.Position
	// Start and End are byte offsets: text[Start:End] is the value as written.
	// In YAML only Start is known, and End equals it.
	Start, End int
	// Block marks a YAML block scalar, whose Text begins on the line after Pos.
	Block bool
}

// Member is one key of an object, with its value.
type Member struct {
	Key   string
	Pos   model.Position // of the key
	Value *Node
}

// Get follows keys through nested objects; nil if one is missing. Of repeated
// keys the last counts.
func (n *Node) Get(keys ...string) *Node {
	for _, key := range keys {
		var found *Node
		for _, m := range n.Fields() {
			if m.Key == key {
				found = m.Value
			}
		}
		n = found
	}
	return n
}

// First returns the value of the first of the keys that is present and not null.
func (n *Node) First(keys ...string) *Node {
	for _, key := range keys {
		if v := n.Get(key); v != nil && v.Kind != Null {
			return v
		}
	}
	return nil
}

// Has reports whether n is an object in which key is present and not null.
func (n *Node) Has(key string) bool { return n.First(key) != nil }

// Is reports whether n exists and is of that kind.
func (n *Node) Is(kind Kind) bool { return n != nil && n.Kind == kind }

// Fields returns an object's members; none for anything else.
func (n *Node) Fields() []Member {
	if n == nil {
		return nil
	}
	return n.Members
}

// List returns an array's items, nothing for null, and any other value as a
// list of one.
func (n *Node) List() []*Node {
	switch {
	case n == nil || n.Kind == Null:
		return nil
	case n.Kind == Array:
		return n.Items
	}
	return []*Node{n}
}

// Str returns the text of a string, number or boolean; empty for anything else.
func (n *Node) Str() string {
	if n == nil {
		return ""
	}
	return n.Text
}

// Strings returns the texts in [Node.List] that are not empty.
func (n *Node) Strings() []string {
	var texts []string
	for _, item := range n.List() {
		if item.Text != "" {
			texts = append(texts, item.Text)
		}
	}
	return texts
}

// Float returns the value of a finite number, quoted or not.
func (n *Node) Float() (value float64, ok bool) {
	value, err := strconv.ParseFloat(strings.TrimSpace(n.Str()), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, false
	}
	return value, true
}

// True reports whether n is true, quoted or not.
func (n *Node) True() bool { return strings.EqualFold(n.Str(), "true") }

// SyntaxError says where and why a document cannot be read.
type SyntaxError struct {
	Pos    model.Position
	Reason string
}

// Error returns file:line:column and the reason.
func (e *SyntaxError) Error() string { return e.Pos.String() + ": " + e.Reason }

// Unread returns the error as a fault that may hide automations.
func (e *SyntaxError) Unread() model.Unread {
	return model.Unread{Source: e.Pos, Reason: e.Reason, HidesCommands: true}
}

func tooDeep(at model.Position) *SyntaxError {
	return &SyntaxError{at, fmt.Sprintf("lists and objects nest more than %d deep, which no platform writes", MaxDepth)}
}
