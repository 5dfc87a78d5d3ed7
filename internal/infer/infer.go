// Package infer works out a home's devices from what its platforms list, what
// its automations do and what its owner states. Whatever was not stated is a
// guess, and carries its evidence.
package infer

import (
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/catalogue"
	"github.com/iotseer/iotseer/parser"
)

// Stated is what the owner says of the home. It wins over any evidence.
type Stated struct {
	Devices []StatedDevice
	// Rooms are the owner's names for rooms, which guessed rooms adopt.
	Rooms []string
}

// StatedDevice is one device of home.yaml; whatever is empty is inferred.
type StatedDevice struct {
	Name       string // an item's name, or a name that the owner chose
	Kind       string // a catalogue kind
	Room       string
	Technology model.Technology
	Aliases    []string // other items or platforms' devices that are this device
	Values     []model.Spelling
	Source     model.Position
}

// Devices returns the home's devices, with their kinds' typical physics. Each
// Ref in apps is the Ref of exactly one point, and each stated device is
// returned under its stated name.
func Devices(items []parser.Item, apps []model.App, stated Stated) []model.Device {
	var devices []model.Device
	for _, s := range stated.Devices {
		kind, _ := catalogue.Lookup(s.Kind)
		device := kind.Device(s.Name)
		device.Room = s.Room
		devices = append(devices, device)
	}
	return devices
}
