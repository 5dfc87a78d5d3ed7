// Package platforms says what IoTSeer needs of a smart-home platform: to read
// its devices and automations, to hear of changes, and to alert the household.
// Each sub-package connects one vendor; this package names none.
package platforms

import (
	"context"
	"time"
)

// Connector is one account on one platform. It is safe for concurrent use.
// Keep one per account, since it is what makes refreshes take turns and keeps
// to the platform's rate limits.
type Connector interface {
	// Pull reads the whole home. A failed or partial read is an error, never
	// a smaller home.
	Pull(ctx context.Context) (Snapshot, error)
	// Watch calls emit, one call at a time, until ctx ends or the error is
	// ErrAuthorize. It rides out every other fault, between Lost and Connected.
	// No platform replays what was missed, so each Connected is followed by a
	// Changed, and Changed also comes on a timer.
	Watch(ctx context.Context, emit func(Event)) error
	// Alert hands a message to the platform by the best route that works.
	// Success means that it was accepted: no platform reports delivery.
	Alert(ctx context.Context, alert Alert) (Route, error)
}

// Devices is also implemented by the connectors that can reach single devices.
type Devices interface {
	// Read returns a device's present state.
	Read(ctx context.Context, ref Ref) (Reading, error)
	// History returns what the platform kept of a period, oldest first.
	History(ctx context.Context, ref Ref, from, to time.Time) ([]Reading, error)
	// Command really operates a device, asking it to take a value as the
	// platform spells it. Only a later reading shows that it did.
	Command(ctx context.Context, ref Ref, value string) error
}

// Snapshot is a platform's part of a home, as the files that package parser
// reads. It holds no secrets, no live state and nothing that IoTSeer itself
// put on the platform, so equal homes give equal bytes.
type Snapshot struct {
	// Files is keyed by a relative path with forward slashes, whose first
	// element is the platform's name.
	Files map[string][]byte
	// Notes tell the user what the platform hides. Show them with any result.
	Notes []string
}

// Ref names one value of a device.
type Ref struct {
	Device    string // an item's name or a device's id
	Attribute string // empty where a device has just one value
}

// Reading is a value at a moment, as the platform spells it.
type Reading struct {
	Ref
	Value string // empty when the platform has none
	Unit  string
	Time  time.Time
}

// EventKind says what a watch noticed.
type EventKind string

// The kinds of event.
const (
	Connected EventKind = "connected"
	Lost      EventKind = "lost"
	// Changed means that the home may differ: pull it, after a pause in which
	// further changes can arrive, and compare.
	Changed EventKind = "changed"
	State   EventKind = "state"
)

// Event is something that a watch noticed.
type Event struct {
	Kind    EventKind
	Reading Reading // for State
	Err     error   // for Lost
}

// Alert is a message for the household, in plain text.
type Alert struct {
	// ID is optional. Where the platform can, a repeat replaces the earlier
	// message with the same ID.
	ID       string
	Title    string
	Body     string
	Severity string // optional: low, medium or high
	Link     string // optional: the page that says more
}

// Route is the way that an alert took, in words for the user.
type Route string
