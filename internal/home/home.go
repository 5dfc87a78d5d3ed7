// Package home loads a folder of automations and its home.yaml into a model:
// it finds the files, has them parsed, infers what is not stated, and binds
// each app to devices.
package home

import (
	"time"

	"github.com/iotseer/iotseer/model"
)

// Home is a loaded home.
type Home struct {
	Root  string // its folder
	Model *model.Home
	// Texts holds the decoded text of each file read, by its path in positions.
	Texts    map[string]string
	Labels   []Label
	Policies []Policy
	Accepts  []Accept
	Horizon  time.Duration // zero for the default
	// Notes say what cannot be seen of this home, such as hidden Routines.
	Notes    []string
	Warnings []string
}

// Label is the owner's word on whether a device is meant to set off an app.
type Label struct {
	App, Device string
	Intended    bool
}

// Policy is the owner's own formula.
type Policy struct {
	ID, Description, Formula string
	Severity                 model.Severity // empty to follow the consequence
	Source                   model.Position
}

// Accept silences one finding.
type Accept struct {
	Finding, Reason string
	Source          model.Position
}
