// Package fix plans remedies for findings: patches in a rule's own language,
// placements and removals. A remedy is offered only after a copy of the home
// that has it was checked again: the finding went, no new one came, and the
// rule still does what it was meant to do.
package fix

import (
	"context"
	"errors"

	"github.com/iotseer/iotseer/internal/check"
	"github.com/iotseer/iotseer/internal/home"
)

// Options say how the home was loaded and checked, so that its patched copies
// are treated alike. Caches that they carry are reused.
type Options struct {
	Load     home.Options
	Check    check.Options
	Progress func(done, total int)
}

// Kind is the sort of change that a remedy makes.
type Kind string

// The kinds of remedy.
const (
	CauseGuard    Kind = "cause-guard"    // do nothing while the cause runs
	ModeGuard     Kind = "mode-guard"     // do nothing in one mode
	OpposingGuard Kind = "opposing-guard" // do nothing while a device works the other way
	Hysteresis    Kind = "hysteresis"     // move a threshold out of the rule's own reach
	Blanking      Kind = "blanking"       // do nothing for a short time after the cause changes
	Placement     Kind = "placement"      // keep the cause away from the sensor
	Removal       Kind = "removal"        // disable automations
)

// Remedy is one checked way to be rid of a finding. It has a Diff if
// [Patch.Write] can apply it, and Steps if a person must.
type Remedy struct {
	Kind    Kind     `json:"kind"`
	Summary string   `json:"summary"` // what to do, in a sentence
	Price   string   `json:"price"`   // what is given up, in a sentence
	Removes []string `json:"removes"` // the ids of all findings that go with it
	Steps   []string `json:"steps,omitempty"`
	Patch
}

// Patch is a change to files of a home. The zero value changes nothing.
type Patch struct {
	Diff string `json:"diff,omitempty"` // unified, with paths relative to the home
}

// Advice holds the remedies for one finding, best first.
type Advice struct {
	Finding  string   `json:"finding"` // its id
	Summary  string   `json:"summary"` // the finding's
	Remedies []Remedy `json:"remedies"`
	// Notes say why a remedy that one might expect is not offered.
	Notes []string `json:"notes"`
}

// Plan is the advice on some findings; its JSON form is `fix --format json`.
type Plan struct {
	Version int      `json:"version"`
	Advice  []Advice `json:"findings"`
	// Best holds the best patches, checked together.
	Best Combined `json:"best"`
}

// Combined is a set of patches that were checked together.
type Combined struct {
	Removes []string `json:"removes"` // finding ids
	Remains []string `json:"remains"` // of the findings planned for
	Patch
}

// Make plans remedies for the findings of result that have the given ids, or
// for all if there are none. An unknown id is an error that wraps [ErrNoFinding].
func Make(ctx context.Context, h *home.Home, result *check.Result, options Options, ids ...string) (*Plan, error) {
	return nil, errors.ErrUnsupported
}

// Errors that callers may tell apart.
var (
	ErrNoFinding = errors.New("there is no such finding")
	ErrChanged   = errors.New("the file has changed since it was analysed")
)

// Written says what [Patch.Write] did.
type Written struct {
	Files  []string `json:"files"`  // relative to the home
	Backup string   `json:"backup"` // the folder that holds them as they were
}

// Write applies the patch to all of its files or to none, after saving a
// backup. If a file is not as it was analysed, the error wraps [ErrChanged].
func (p Patch) Write() (Written, error) { return Written{}, errors.ErrUnsupported }

// Suggest fills in the Remedy of each finding. It is quick, and words a remedy
// as checked only if it was.
func Suggest(ctx context.Context, h *home.Home, result *check.Result, options Options) {}
