package model

import "fmt"

// Position is a place in a user's file. File is relative to the home, with
// forward slashes. Line and Column count from 1, Column in characters; zero
// means not known.
type Position struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column,omitempty"`
}

// String returns file:line:column, leaving out what is not known.
func (p Position) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Unread is source text that was not understood.
type Unread struct {
	Source Position `json:"source"`
	Reason string   `json:"reason"`
	// HidesCommands is set when the text may operate devices in ways that the
	// model lacks, which rules out a proof. An unknown condition or value
	// hides nothing: the search tries it either way.
	HidesCommands bool `json:"hides_commands,omitempty"`
}
