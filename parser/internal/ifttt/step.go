// Package ifttt gives the steps of IFTTT applets their meaning, from a table of
// services and else from their wording. It also reads applets in JSON, and
// filter code. Package routine reads applets in plain text.
package ifttt

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/capability"
	"github.com/iotseer/iotseer/parser/internal/idiom"
)

// Language is the [model.App.Language] of an applet.
const Language = "ifttt"

// Step is an applet's trigger or one of its actions.
type Step struct {
	Service, Name string
	Slug          string // the step's name in filter code, where the source gives it
	Fields        []Field
	At            model.Position
}

// Field is one setting of a step. A value that stands alone has no Key.
type Field struct{ Key, Value string }

// String returns the step as a person would write it.
func (s Step) String() string { return s.Service + ": " + s.Name }

const (
	deviceKeys = "which|device*|switch|plug|outlet|socket|lock|smartlock|sensor|light|lights|bulb|lamp|thermostat|camera|doorbell|robot|vacuum|door|speaker|player|blind*|shade*|appliance|tag"
	otherKeys  = "state|status|action|mode|level|brightness|color|colour|duration|name_format|type|speed|temperature|number|channel"
)

func (f Field) namesDevice() bool {
	key := wordsOf(f.Key)
	return key.has(deviceKeys) && !key.has(otherKeys)
}

// device returns what the step's fields call its device, if they do.
func (s Step) device(bareValueCounts bool) string {
	for _, f := range s.Fields {
		_, isNumber := idiom.ParseQuantity(f.Value)
		named := f.namesDevice() || f.Key == "" && bareValueCounts && !isNumber
		if named && f.Value != "" && !wordsOf(f.Value).isState() && !strings.Contains(f.Value, "{{") {
			return f.Value
		}
	}
	return ""
}

func (w words) isState() bool {
	return slices.Contains([]words{"_on_", "_off_", "_true_", "_false_"}, w)
}

// mode returns the mode of the home that a field names, if one does.
func (s Step) mode() string {
	for _, f := range s.Fields {
		if f.Key == "" || wordsOf(f.Key).has("mode") {
			return f.Value
		}
	}
	return ""
}

// number returns the step's threshold or target.
func (s Step) number() (value model.Value, ok bool) {
	for _, f := range s.Fields {
		q, isNumber := idiom.ParseQuantity(f.Value)
		if isNumber && !f.namesDevice() && !wordsOf(f.Key).has("duration|hours|minutes|seconds|transition*|fade|id") {
			return model.Value{Kind: model.NumberValue, Number: q.Value.Number, Unit: cmp.Or(q.Value.Unit, s.scale())}, true
		}
	}
	return value, false
}

func (s Step) scale() model.TemperatureUnit {
	for _, f := range s.Fields {
		switch key, value := wordsOf(f.Key), wordsOf(f.Value); {
		case key.has("celsius") || key.has("unit*|scale|degrees") && value.has("c|celsius"):
			return model.Celsius
		case key.has("fahrenheit") || key.has("unit*|scale|degrees") && value.has("f|fahrenheit"):
			return model.Fahrenheit
		}
	}
	return ""
}

// chosen returns which of "this/that" a field of the step names.
func (s Step) chosen(choices string) (value string, ok bool) {
	this, that, _ := strings.Cut(choices, "/")
	for _, f := range s.Fields {
		switch said := fold(f.Value); {
		case said == "true" && this == "on", saysChoice(said, this):
			return this, true
		case said == "false" && this == "on", saysChoice(said, that):
			return that, true
		}
	}
	return "", false
}

// saysChoice takes "close" for closed and "turn on" for on.
func saysChoice(said, choice string) bool {
	said, choice = strings.TrimPrefix(said, "turn"), fold(choice)
	return said == choice || len(said) >= len("arm") && strings.HasPrefix(choice, said) || said == choice+"ed"
}

// reading is what a step means, and the kind of its device.
type reading struct {
	meaning
	known bool
	// accessory is set for a part of the service's device that is not the
	// device itself, such as a garage door opener's lamp.
	accessory bool
	onHub     bool
}

var accessories = []string{"light", "fan", "alarm", "speaker", "button", "contact-sensor", "leak-sensor"}

func read(role string, step Step) reading {
	s, name := lookUp(step.Service), wordsOf(step.Name)
	m, known := firstFit(s.lines, role, "", name)
	if fixed, ok := withoutDevice(role, s.kind); ok {
		return reading{meaning: meaning{attribute: cmp.Or(m.attribute, fixed)}, known: true}
	}
	own := cmp.Or(s.kind, kindNamed(step.Service))
	generic := own == "" || own == hub || own == "switch"
	kind := own
	if named := kindNamed(step.Name); named != "" && (generic || role == "then" && slices.Contains(accessories, named)) {
		kind = named
	}
	if !known {
		m, known = firstFit(load().wording, role, kind, name)
	}
	if !known && s.kind == "" { // with no colon, the step may have begun earlier
		m, known = firstFit(load().wording, role, kind, wordsOf(step.String()))
	}
	if kind == hub {
		kind = ""
	}
	if m.kind == "" {
		m.kind = kindOf(m.attribute, kind)
	}
	accessory := !generic && m.kind != own && slices.Contains(accessories, m.kind)
	return reading{meaning: m, known: known, accessory: accessory, onHub: own == hub || own == ""}
}

// withoutDevice returns the meaning of all steps of a service that has no device.
func withoutDevice(role, kind string) (string, bool) {
	switch {
	case kind == message && role == "then":
		return "notify", true
	case kind == clock:
		return "schedule", true
	}
	return outside, kind == message || kind == outside
}

// capabilityOf returns the SmartThings capability that holds an attribute.
func capabilityOf(attribute string) string {
	switch attribute {
	case "motion", "sound", "contact", "presence", "water", "acceleration":
		return attribute + "Sensor"
	case "temperature", "illuminance", "carbonDioxide":
		return attribute + "Measurement"
	case "smoke", "carbonMonoxide":
		return attribute + "Detector"
	case "humidity":
		return "relativeHumidityMeasurement"
	case "level":
		return "switchLevel"
	case "door":
		return "doorControl"
	case "heatingSetpoint":
		return "thermostatHeatingSetpoint"
	case "coolingSetpoint":
		return "thermostatCoolingSetpoint"
	case "playbackStatus":
		return "mediaPlayback"
	case "securitySystemStatus":
		return "securitySystem"
	}
	return attribute
}

// kindOf returns the kind of the device behind an attribute. A reading belongs
// to a sensor, whatever product it is built into.
func kindOf(attribute, named string) string {
	c, _ := capability.Lookup(capabilityOf(attribute))
	switch {
	case attribute == "securitySystemStatus":
		return "alarm-state"
	case attribute == "water":
		return "leak-sensor"
	case attribute == "motion" && named == "camera", attribute == "sound" && named == "voice-assistant":
		return named
	case strings.HasSuffix(c.Kind, "-sensor"):
		return c.Kind
	}
	return cmp.Or(named, c.Kind)
}

// declare returns the point that a step is about, and makes its device an input
// of the app.
func declare(app *model.App, step Step, r reading) model.Ref {
	if r.attribute == "mode" {
		return model.ModeRef
	}
	field := step.device(r.kind != "voice-assistant" && r.attribute != "playbackStatus")
	input := model.Input{Name: cmp.Or(field, step.Service), Title: step.Service, IsDevice: true,
		Capability: capabilityOf(r.attribute), Kind: r.kind, Source: step.At}
	find := func() int {
		return slices.IndexFunc(app.Inputs, func(other model.Input) bool { return other.Name == input.Name })
	}
	// A hub's sensor and its lock are not one device, though neither is named.
	if i := find(); r.accessory || field == "" && r.onHub && i >= 0 && app.Inputs[i].Capability != input.Capability {
		input.Name += " " + strings.ReplaceAll(cmp.Or(r.kind, r.attribute), "-", " ")
	}
	if field != "" {
		input.Title = field
	}
	if i := find(); i < 0 {
		app.Inputs = append(app.Inputs, input)
	} else if strings.HasSuffix(app.Inputs[i].Kind, "-sensor") && r.kind != "" {
		app.Inputs[i].Kind, app.Inputs[i].Capability = r.kind, input.Capability
	}
	return model.Ref{Device: input.Name, Attribute: r.attribute}
}

func unread(app *model.App, step Step, hidesCommands bool, reason string) {
	app.Unread = append(app.Unread, model.Unread{Source: step.At, HidesCommands: hidesCommands,
		Reason: fmt.Sprintf("%q %s", step.String(), reason)})
}
