// Package capability says what SmartThings' and Hubitat's capabilities hold
// and what their commands do. The facts are in capabilities.txt. Names of
// capabilities are matched without regard to letter case, spaces or a leading
// "capability.".
package capability

import (
	"cmp"
	_ "embed"
	"slices"
	"strings"
	"sync"

	"github.com/iotseer/iotseer/model"
)

// Capability is one thing that a device can do or report.
type Capability struct {
	Name       string
	Kind       string      // the catalogue kind that it implies; empty if none
	Attributes []Attribute // the main one first
	Commands   []Command
	renamed    map[string]string
}

// Current returns today's name for one of the capability's attributes.
func (c Capability) Current(attribute string) string { return cmp.Or(c.renamed[attribute], attribute) }

// Attribute is a value that a device holds.
type Attribute struct {
	Name   string
	Values []string // empty for a number or free text
}

// Command is what calling a command does. One that has no Attribute and does
// not notify, such as refresh, changes nothing.
type Command struct {
	Name      string
	Attribute string
	// Value is what Attribute becomes. It is unknown if FromArgument is set,
	// or if the result depends on the device.
	Value        model.Value
	FromArgument bool // the first argument is the value
	Notifies     bool // it tells a person, and sets no attribute
}

// Lookup returns the capability of that name.
func Lookup(name string) (Capability, bool) {
	c, ok := load().byName[key(name)]
	if !ok {
		return Capability{}, false
	}
	return *c, true
}

// LookupCommand returns what a command does to a device of the given
// capability. Real devices have more capabilities than an app asks for, so a
// command that this one lacks is sought in the others. The capability may be
// empty.
func LookupCommand(capability, command string) (Command, bool) {
	t := load()
	if c, ok := t.byName[key(capability)]; ok {
		if i := slices.IndexFunc(c.Commands, func(c Command) bool { return c.Name == command }); i >= 0 {
			return c.Commands[i], true
		}
	}
	c, ok := t.commands[command]
	return c, ok
}

// LookupAttribute returns the attribute of that name in any capability,
// without regard to letter case.
func LookupAttribute(name string) (Attribute, bool) {
	a, ok := load().attributes[strings.ToLower(name)]
	return a, ok
}

func key(name string) string {
	return strings.TrimPrefix(strings.ToLower(strings.ReplaceAll(name, " ", "")), "capability.")
}

//go:embed capabilities.txt
var source string

type table struct {
	byName     map[string]*Capability
	commands   map[string]Command
	attributes map[string]Attribute
}

var load = sync.OnceValue(func() *table {
	t := &table{map[string]*Capability{}, map[string]Command{}, map[string]Attribute{}}
	var current *Capability
	for line := range strings.Lines(source) {
		text := strings.TrimSpace(line)
		switch {
		case text == "" || text[0] == '#':
		case line[0] != ' ':
			current = t.addCapability(text)
		case strings.Contains(text, "() -> "):
			t.addCommand(current, text)
		case strings.Contains(text, " is "):
			old, name, _ := strings.Cut(text, " is ")
			current.renamed[old] = name
		default:
			t.addAttribute(current, text)
		}
	}
	return t
})

func (t *table) addCapability(line string) *Capability {
	list, kind, _ := strings.Cut(line, " = ")
	names := strings.Split(list, ",")
	c := &Capability{Name: names[0], Kind: kind, renamed: map[string]string{}}
	for _, name := range names {
		t.byName[key(name)] = c
	}
	return c
}

func (t *table) addAttribute(c *Capability, line string) {
	name, values, listed := strings.Cut(line, ": ")
	a := Attribute{Name: name}
	if listed {
		a.Values = strings.Split(values, ", ")
	}
	c.Attributes = append(c.Attributes, a)
	if _, seen := t.attributes[strings.ToLower(name)]; !seen {
		t.attributes[strings.ToLower(name)] = a
	}
}

func (t *table) addCommand(c *Capability, line string) {
	name, effect, _ := strings.Cut(line, "() -> ")
	command := Command{Name: name, Notifies: effect == "notify"}
	if attribute, value, sets := strings.Cut(effect, " = "); sets {
		command.Attribute, command.FromArgument = attribute, value == "$1"
		if value != "$1" && value != "?" {
			command.Value = model.Text(value)
		}
	}
	c.Commands = append(c.Commands, command)
	if _, seen := t.commands[name]; !seen {
		t.commands[name] = command
	}
}
