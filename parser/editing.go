package parser

import (
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/capability"
	"github.com/iotseer/iotseer/parser/internal/jsondoc"
	"github.com/iotseer/iotseer/parser/internal/routine"
)

// Node is a value in a JSON or YAML file, with its place there. The positions
// of the apps and commands read from the file are those of its nodes.
type Node = jsondoc.Node

// Tree returns the root of a JSON or YAML file.
func Tree(file File) (*Node, error) {
	root, fault := jsondoc.Parse(file.Path, file.Text)
	if fault != nil {
		return nil, fault
	}
	return root, nil
}

// RestrictionPlace returns where an `unless` can be added to the plain-text
// routine or applet whose Source is app: at its `then`, else at its end.
func RestrictionPlace(file File, app model.Position) (at model.Position, ok bool) {
	return routine.RestrictionPlace(file.Path, tidy(file.Text), extension(file.Path) == ".ifttt", app)
}

// CapabilityOf returns a SmartThings capability that has the attribute, one of
// those preferred if it can be; empty if none is known.
func CapabilityOf(attribute string, preferred ...string) string {
	return capability.Holder(attribute, preferred)
}

// Names returns the names of the modes and scenes that a file lists, by id.
func Names(file File) map[string]string {
	if document := read(file); document != nil {
		return document.Names
	}
	return nil
}
