package capability

import (
	"slices"
	"testing"

	"github.com/iotseer/iotseer/model"
)

func TestLookup(t *testing.T) {
	for _, name := range []string{"motionSensor", "capability.motionSensor", "Motion Sensor"} {
		c, ok := Lookup(name)
		if !ok || c.Kind != "motion-sensor" || c.Attributes[0].Name != "motion" {
			t.Errorf("Lookup(%q) = %+v, %v", name, c, ok)
		}
	}
	if c, ok := Lookup("teleporter"); ok {
		t.Errorf("found %+v", c)
	}
}

func TestLookupCommand(t *testing.T) {
	for _, tc := range []struct {
		capability string
		want       Command
	}{
		{"lock", Command{Name: "unlock", Attribute: "lock", Value: model.Text("unlocked")}},
		{"valve", Command{Name: "close", Attribute: "valve", Value: model.Text("closed")}},
		{"garageDoorControl", Command{Name: "close", Attribute: "door", Value: model.Text("closed")}},
		{"alarm", Command{Name: "off", Attribute: "alarm", Value: model.Text("off")}},
		{"", Command{Name: "off", Attribute: "switch", Value: model.Text("off")}},
		{"switch", Command{Name: "setLevel", Attribute: "level", FromArgument: true}},
		{"audioVolume", Command{Name: "volumeUp", Attribute: "volume"}},
		{"notification", Command{Name: "deviceNotification", Notifies: true}},
		{"switch", Command{Name: "refresh"}},
	} {
		if got, ok := LookupCommand(tc.capability, tc.want.Name); !ok || got != tc.want {
			t.Errorf("%s: got %+v, want %+v", tc.capability, got, tc.want)
		}
	}
}

func TestCommandsSetListedValues(t *testing.T) {
	for _, c := range load().byName {
		for _, command := range c.Commands {
			if command.Attribute == "" {
				continue
			}
			a, ok := LookupAttribute(command.Attribute)
			if i := slices.IndexFunc(c.Attributes, func(a Attribute) bool { return a.Name == command.Attribute }); i >= 0 {
				a = c.Attributes[i]
			}
			if !ok || command.Value.Known() && !slices.Contains(a.Values, command.Value.Text) {
				t.Errorf("%s.%s sets %s to %v, which is not listed", c.Name, command.Name, command.Attribute, command.Value)
			}
		}
	}
}
