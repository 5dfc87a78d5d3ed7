package strules

import (
	"cmp"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/capability"
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/jsondoc"
)

// pointOwner names a component of a device. The main one goes by the device's id.
func pointOwner(device, component string) string {
	if component = strings.TrimSpace(component); component == "" || strings.EqualFold(component, "main") {
		return device
	}
	return device + "/" + component
}

// deviceItems returns an item for a device, and one for each further component
// that can do something, such as the second socket of a strip.
func deviceItems(device *jsondoc.Node) []front.Item {
	id := device.Get("deviceId").Str()
	label := cmp.Or(device.Get("label").Str(), device.Get("name").Str())
	items := []front.Item{{Name: id, Label: label, Source: device.Pos}}
	disabled := statusList(device, "custom.disabledComponents", "disabledComponents")
	for _, component := range device.Get("components").List() {
		name := component.Get("id").Str()
		item := front.Item{Name: pointOwner(id, name), Label: label, Source: device.Pos,
			Capabilities: capabilities(component), Categories: categories(component), Unit: statusUnit(component)}
		switch {
		case item.Name == id:
			items[0] = item
		case !slices.Contains(disabled, name) && slices.ContainsFunc(item.Capabilities, holdsState):
			item.Label, item.Source = label+" "+cmp.Or(component.Get("label").Str(), name), component.Pos
			items = append(items, item)
		}
	}
	return items
}

func holdsState(name string) bool {
	c, _ := capability.Lookup(name)
	return len(c.Attributes) > 0
}

// status returns what a component last reported for a capability, if the list
// was fetched with the devices' status.
func status(component *jsondoc.Node, name string) *jsondoc.Node {
	for _, c := range component.Get("capabilities").List() {
		if c.Get("id").Str() == name {
			return c.Get("status")
		}
	}
	return nil
}

func statusList(device *jsondoc.Node, name, attribute string) (values []string) {
	for _, component := range device.Get("components").List() {
		values = append(values, status(component, name).Get(attribute, "value").Strings()...)
	}
	return values
}

func statusUnit(component *jsondoc.Node) string {
	return unitSymbol(status(component, "temperatureMeasurement").Get("temperature", "unit").Str())
}

func unitSymbol(scale string) string {
	if unit := model.TemperatureUnit(strings.ToUpper(scale)); unit == model.Celsius || unit == model.Fahrenheit {
		return unit.Symbol()
	}
	return ""
}

// capabilities leaves out those that an appliance lists but does not have.
func capabilities(component *jsondoc.Node) (names []string) {
	disabled := status(component, "custom.disabledCapabilities").Get("disabledCapabilities", "value").Strings()
	for _, c := range component.Get("capabilities").List() {
		if name := cmp.Or(c.Get("id").Str(), c.Str()); name != "" && !slices.Contains(disabled, name) {
			names = append(names, name)
		}
	}
	return names
}

// categories puts the owner's choice before the maker's.
func categories(component *jsondoc.Node) (names []string) {
	for _, c := range component.Get("categories").List() {
		switch name := cmp.Or(c.Get("name").Str(), c.Str()); {
		case name == "" || slices.Contains(names, name):
		case c.Get("categoryType").Str() == "user":
			names = slices.Insert(names, 0, name)
		default:
			names = append(names, name)
		}
	}
	return names
}

// scaleKey is the id under which the temperature scale of an object's location is kept.
func scaleKey(n *jsondoc.Node) string { return n.Get("locationId").Str() + " temperatureScale" }

// placeDevices gives devices the rooms and temperature scale that other files
// state. A room that none names keeps its id, which still tells rooms apart.
func placeDevices(objects []*jsondoc.Node) func(*front.Home) {
	return func(home *front.Home) {
		for _, device := range objects {
			if kindOf(device) != deviceRecord {
				continue
			}
			for _, own := range deviceItems(device) {
				item := home.Item(own.Name)
				if room := device.Get("roomId").Str(); room != "" {
					item.Room = home.NameOf(room)
				}
				if slices.Contains(item.Capabilities, "temperatureMeasurement") {
					item.Unit = cmp.Or(item.Unit, unitSymbol(home.NameOf(scaleKey(device))))
				}
			}
		}
	}
}

// modeName prefers the built-in name of a stock mode, which stays English when
// its label is translated or changed.
func modeName(mode *jsondoc.Node) string {
	name := mode.Get("name").Str()
	if slices.Contains([]string{"home", "away", "night"}, strings.ToLower(name)) {
		return name
	}
	return cmp.Or(mode.Get("label").Str(), name)
}

func hiddenApp(name, reason string, at model.Position) model.App {
	return model.App{Name: name, Language: Language, Source: at, NotRead: true,
		Unread: []model.Unread{{Source: at, Reason: reason, HidesCommands: true}}}
}

func sceneApp(scene *jsondoc.Node) model.App {
	return hiddenApp(scene.Get("sceneName").Str(),
		"SmartThings does not say what a scene does; write it down in a .routines file", scene.Pos)
}

// installedApp returns nothing for an app that cannot run.
func installedApp(app *jsondoc.Node) []model.App {
	if status := app.Get("installedAppStatus").Str(); status != "" && !strings.EqualFold(status, "AUTHORIZED") {
		return nil
	}
	return []model.App{hiddenApp(cmp.Or(app.Get("displayName").Str(), app.Get("installedAppId").Str()),
		"this app runs on its maker's server, which does not show what it does; if it operates devices, write that down in a .routines file", app.Pos)}
}
