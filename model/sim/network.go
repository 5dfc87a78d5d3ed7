// Package sim composes a home's devices, sensors and rules into one hybrid
// model, the paper's CPeM, and runs it from event to event. A run is a pure
// function of its [Scenario], and its trace says what caused each step.
package sim

import (
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/catalogue"
)

// Network is a composed home. Once labelled it is read-only, and any number of
// simulators may share it. Each part's Index is its place in the list here.
type Network struct {
	Home    *model.Home
	Devices []*Device
	Sensors []*Sensor
	Cells   []*Cell
	Rules   []*Rule

	params  []*Param
	timers  map[string]*Timer
	byRef   map[model.Ref]*Cell
	terms   int
	initial []model.Value
}

// Device is a device with its connections.
type Device struct {
	*model.Device
	Index  int
	Entry  catalogue.Kind // the zero Kind if it has none
	States []*Cell        // its Power and Level points
	Meter  *Sensor        // set if it measures the air
	Links  []*Link        // to the sensors that it reaches

	Setpoint     *Param
	setpointCell *Cell
	// idleAt is the setpoint up to which (or, if it cools, from which) a device
	// with no switch is idle. Sign is 0 for any other device.
	idleAt struct{ shown, sign float64 }
}

// Cell is a piece of state that rules read and write: a point or a variable.
type Cell struct {
	model.Point
	Index  int
	Device *Device // nil for a variable
	// Free marks a cell whose starting value a scenario may choose. Left
	// alone it starts null, as an item that was never set does.
	Free     bool
	Triggers []*Trigger
	Writers  []*Command
}

// Rule is a rule with its names resolved.
type Rule struct {
	Index     int
	App       *model.App
	Source    model.Position
	Triggers  []*Trigger
	Condition *Term
	Commands  []*Command
	Reads     []*Cell
	awaits    []*Term // its tests of timers
}

// Trigger is one way to start a rule.
type Trigger struct {
	model.Event
	Rule  *Rule
	Cell  *Cell
	Timer *Timer
	// Polls marks a repeating schedule whose rule reads Cell, a sensor's point or a flag set by its rules:
	// the rule reacts to each change at the schedule's next tick.
	Polls bool
	// intended says, for a trigger on a sensor, which of its links are meant to fire the app.
	intended []bool
}

// Command is a command with its names resolved.
type Command struct {
	Kind                         model.CommandKind
	Source                       model.Position
	Rule                         *Rule
	Cell                         *Cell
	Timers                       []*Timer // those that a timer command may mean
	Guard, Value, Delay, Recheck *Term
	unknown                      *Term // assumed true if an unknown Value makes the device active
}

// Timer is a named timer.
type Timer struct {
	index    int
	Triggers []*Trigger
	Writers  []*Command
}

// Sensor is a device that measures the air, with all that reaches it. Its
// parameters are in the units of [model.Channel].
type Sensor struct {
	Index   int
	Device  *Device
	Channel model.Channel
	PeriodS float64
	Cells   []*Cell // its Power and Reading points
	Links   []*Link

	Ambient   *Param // nil for motion and smoke, which start at zero
	Threshold *Param // for motion, the range in metres

	temperature, volume *Param
	timeConstantS       float64
	resolution          float64
}

// Link is a physical transition: the way from one device to one sensor.
type Link struct {
	Device *Device
	Sensor *Sensor
	// Distance is nil where the effect fills the room, or a robot comes right up to the sensor.
	Distance *Param
	// Given lists what must be so, and is not known to be, for the link to exist.
	Given []*Param
	Mist  bool // what the sensor takes for smoke is water
	Flash bool // the sensor takes a change of the device's light for motion

	place                                        int // in Sensor.Links
	sound, light, heating, surface, vapor, smoke *Param
	moves                                        bool
	dampingDB                                    float64
}

// ParamKind says what a parameter measures.
type ParamKind uint8

// The kinds of parameter.
const (
	StrengthParam      ParamKind = iota // the effect Key of Device
	SetpointParam                       // of Device
	RoomParam                           // the level or volume Key of the room where Sensor is
	SensorParam                         // the threshold or range Key of Sensor
	DistanceParam                       // from Sensor to Device
	SameRoomParam                       // 1 if Device and Sensor share a room
	PhotoelectricParam                  // 1 if Sensor is photoelectric
)

// Param is a physical quantity; a scenario may set it anywhere in its range.
type Param struct {
	model.Range
	Kind           ParamKind
	Device, Sensor *Device
	Key            string
	index          int
}

// YesNo reports whether the parameter is 0 or 1 and nothing between.
func (p *Param) YesNo() bool { return p.Kind == SameRoomParam || p.Kind == PhotoelectricParam }

// Strengths returns the strength of each effect that travels along the link.
func (l *Link) Strengths() []*Param {
	return present(l.sound, l.light, l.heating, l.surface, l.vapor, l.smoke)
}

// Params returns every parameter that shapes this link and no other device's.
func (l *Link) Params() []*Param {
	params := append(append(l.Strengths(), present(l.Distance)...), l.Given...)
	if l.heating != nil {
		params = append(params, present(l.Device.Setpoint)...)
	}
	return params
}

// Params returns the parameters of the sensor and of its room.
func (s *Sensor) Params() []*Param {
	params := present(s.Ambient, s.volume)
	if s.temperature != nil && s.temperature != s.Ambient {
		params = append(params, s.temperature)
	}
	if len(s.Device.States) > 0 {
		params = append(params, s.Threshold)
	}
	return params
}

// Instant reports whether the sensor's channel forgets a device as soon as it stops.
func (s *Sensor) Instant() bool {
	return s.Channel == model.Sound || s.Channel == model.Illuminance || s.Channel == model.Motion
}

// Label fixes which influences are intended. Call it once, before any run;
// without it all are unintended.
func (n *Network) Label(intended func(*Trigger, *Link) bool) {
	for _, sensor := range n.Sensors {
		for _, cell := range sensor.Cells {
			for _, trigger := range cell.Triggers {
				trigger.intended = make([]bool, len(sensor.Links))
				for i, link := range sensor.Links {
					trigger.intended[i] = intended(trigger, link)
				}
			}
		}
	}
}

// Intends reports whether the link's device is meant to set off this trigger.
func (t *Trigger) Intends(l *Link) bool { return t.intended != nil && t.intended[l.place] }

// Sensor returns the sensor whose reading the cell holds, or nil.
func (c *Cell) Sensor() *Sensor {
	if c == nil || c.Device == nil || c.Role == model.Other || c.Role == model.Setpoint {
		return nil
	}
	return c.Device.Meter
}

// HoldsState reports whether the cell says what state its device is in.
func (c *Cell) HoldsState() bool { return c != nil && (c.Role == model.Power || c.Role == model.Level) }

// Moves reports whether the command changes the state of its cell's device.
// An update moves no actuator, but a mode is nothing more than its value.
func (c *Command) Moves() bool {
	if !c.Cell.HoldsState() || c.Cell.Device.Meter != nil {
		return false
	}
	entry := c.Cell.Device.Entry
	return c.Kind == model.Send || entry.Class != catalogue.Actuator || entry.Name == "alarm-state"
}

// Regulates reports whether the command starts or stops its device by giving it a setpoint.
func (c *Command) Regulates() bool {
	return c.Kind == model.Send && c.Cell == c.Cell.Device.setpointCell && c.Cell.Device.idleAt.sign != 0
}

// Writers returns the commands on the points that hold or decide the device's state.
func (d *Device) Writers() []*Command {
	var commands []*Command
	for _, cell := range d.States {
		commands = append(commands, cell.Writers...)
	}
	if d.idleAt.sign != 0 {
		commands = append(commands, slices.DeleteFunc(slices.Clone(d.setpointCell.Writers), func(c *Command) bool { return !c.Regulates() })...)
	}
	return commands
}

func present(params ...*Param) []*Param {
	var kept []*Param
	for _, p := range params {
		if p != nil {
			kept = append(kept, p)
		}
	}
	return kept
}
