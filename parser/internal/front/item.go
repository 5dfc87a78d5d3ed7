package front

import "github.com/iotseer/iotseer/model"

// Item is a platform's own record of a device or of one of its values: the
// evidence from which kinds and rooms are inferred.
type Item struct {
	Name  string // how rules refer to it: an item name or a device id
	Label string
	// Type is Switch, Contact, Dimmer, Number:Temperature and so on; for a
	// group, the type of its state, if it has one. It is empty for a device
	// that has Capabilities.
	Type         string
	Unit         string
	Format       string // the pattern that displays its state, such as %.1f °C
	Icon         string
	Groups       []string
	Tags         []string
	Channels     []string // its links to hardware; none for a virtual item
	Capabilities []string
	Categories   []string
	Room         string   // where the platform says that it is
	Options      []string // the values that it can take, where the platform lists them
	NoAutoUpdate bool

	IsGroup      bool
	Function     string // how a group's state follows from its members': OR, AND, AVG…
	FunctionArgs []string

	Source model.Position
}
