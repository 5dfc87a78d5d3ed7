// Package parser reads automations and device lists into the terms of package
// model. It never runs what it reads, and drops nothing silently: what it does
// not understand becomes an unknown, listed with its position.
package parser

import (
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/front"
)

// File is a user's file, already decoded to UTF-8. Lines may end in CRLF.
type File struct {
	Path string // relative to the home, with forward slashes
	Text string
}

// Result is what was read, with names as the source spells them.
type Result struct {
	Apps  []model.App
	Items []Item
	// Unread lists faults that belong to no app, such as a broken item.
	Unread []model.Unread
	// Other lists the files that hold neither automations nor devices.
	Other []string
}

// Item is a platform's own record of a device or of one of its values: its
// name, label, type, groups, tags and links. It is the evidence from which
// kinds and rooms are inferred.
type Item = front.Item

// MaxFileBytes is the size past which any file is refused, and listed as
// unread. Some languages have a lower limit.
const MaxFileBytes = 16 << 20

const maxAppsPerFile = 20_000

// Parse reads the files, in parallel. Rules may refer to the items of any of
// them, and to the known ones, which are left out of the result. The result
// follows the order of the files.
func Parse(files []File, known ...Item) Result {
	return new(Cache).Parse(files, known...)
}
