// Package strules reads what the SmartThings API returns: rules in its JSON
// language, and the lists of devices, rooms, modes, scenes and installed apps.
// Each object is recognised by its keys, whatever its file is called.
package strules

import (
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/idiom"
	"github.com/iotseer/iotseer/parser/internal/jsondoc"
)

// Language is the [model.App.Language] of what this package reads.
const Language = "smartthings-rules"

type recordKind uint8

const (
	otherRecord recordKind = iota
	ruleRecord
	deviceRecord
	roomRecord
	modeRecord
	locationRecord
	sceneRecord
	installedAppRecord
)

func kindOf(n *jsondoc.Node) recordKind {
	switch {
	case isRule(n):
		return ruleRecord
	case n.Has("deviceId") && n.Get("components").Is(jsondoc.Array):
		return deviceRecord
	case n.Has("deviceId"): // an event or a health report
		return otherRecord
	case n.Has("sceneId") && n.Has("sceneName"):
		return sceneRecord
	case n.Has("installedAppId") && n.Has("installedAppType"):
		return installedAppRecord
	case n.Has("roomId") && n.Has("name"):
		return roomRecord
	case isMode(n):
		return modeRecord
	case n.Has("locationId") && n.Has("name"):
		return locationRecord
	}
	return otherRecord
}

// isRule tells a rule from the automations of other platforms, whose actions
// have other keys and which list their triggers apart.
func isRule(n *jsondoc.Node) bool {
	actions := n.Get("actions")
	if !actions.Is(jsondoc.Array) || n.First("trigger", "triggers") != nil {
		return false
	}
	for _, action := range actions.Items {
		if kind, body := actionOf(action); kind != "" && body.Is(jsondoc.Object) {
			return true
		}
	}
	return n.Has("name") && (len(n.Members) == 2 || n.First("executionLocation", "ownerType", "timeZoneId", "sequence") != nil)
}

// isMode is strict, because many things have an id and a name.
func isMode(n *jsondoc.Node) bool {
	for _, m := range n.Fields() {
		switch m.Key {
		case "id", "label", "name", "locationId", "allowed", "lastModified":
		default:
			return false
		}
	}
	return n.Get("id").Is(jsondoc.String) && n.Has("label") && n.Has("name")
}

// records returns the objects of a file: one, a list, or a page of a list.
func records(root *jsondoc.Node) []*jsondoc.Node {
	var all []*jsondoc.Node
	for _, n := range root.List() {
		if items := n.First("items", "rules"); items.Is(jsondoc.Array) {
			all = append(all, items.Items...)
		} else {
			all = append(all, n)
		}
	}
	return all
}

var (
	trailingComma = idiom.Pattern(`"(?:[^"\\]|\\.)*"|,\s*[\]}]`)
	signature     = idiom.Pattern(`"actions"\s*:\s*\[\s*\{\s*"(if|every|command|location|sleep|limit|toggle)"\s*:\s*\{|"deviceId"\s*:[^{]*"components"\s*:\s*\[`)
)

// parse forgives a comma before a closing bracket, as SmartThings' own samples have.
func parse(file, text string) (*jsondoc.Node, *jsondoc.SyntaxError) {
	root, err := jsondoc.Parse(file, text)
	if err == nil || !jsondoc.LooksLikeJSON(text) {
		return root, err
	}
	return jsondoc.ParseJSON(file, trailingComma().ReplaceAllStringFunc(text, func(match string) string {
		if match[0] == ',' {
			return " " + match[1:]
		}
		return match
	}))
}

// Recognises reports whether a file holds SmartThings' objects, even if it is broken.
func Recognises(file, text string) bool {
	if !mentionsAny(text, "actions", "deviceId", "locationId", "roomId", "sceneId", "installedAppId", "label") {
		return false
	}
	root, err := parse(file, text)
	if err != nil {
		return jsondoc.MeantAsJSON(file, text) && signature().MatchString(text)
	}
	for _, n := range records(root) {
		if kindOf(n) != otherRecord {
			return true
		}
	}
	return false
}

func mentionsAny(text string, keys ...string) bool {
	for _, key := range keys {
		if strings.Contains(text, key) {
			return true
		}
	}
	return false
}

// Read returns the devices, names and automations in a file.
func Read(file, text string) front.Document {
	root, err := parse(file, text)
	if err != nil {
		return front.Document{Unread: []model.Unread{err.Unread()}}
	}
	doc := front.Document{Names: map[string]string{}}
	var rules []*jsondoc.Node
	for _, n := range records(root) {
		switch kindOf(n) {
		case ruleRecord:
			rules = append(rules, n)
		case deviceRecord:
			doc.Items = append(doc.Items, deviceItems(n)...)
		case roomRecord:
			doc.Names[n.Get("roomId").Str()] = n.Get("name").Str()
		case modeRecord:
			doc.Names[n.Get("id").Str()] = modeName(n)
		case locationRecord:
			if scale := n.Get("temperatureScale").Str(); scale != "" {
				doc.Names[scaleKey(n)] = scale
			}
		case sceneRecord:
			doc.Names[n.Get("sceneId").Str()] = n.Get("sceneName").Str()
			doc.Apps = append(doc.Apps, sceneApp(n))
		case installedAppRecord:
			doc.Apps = append(doc.Apps, installedApp(n)...)
		case otherRecord:
			doc.Unread = append(doc.Unread, model.Unread{Source: n.Pos, HidesCommands: n.Has("actions"),
				Reason: "this entry is not a SmartThings rule, device, room, mode, location, scene or installed app"})
		}
	}
	if len(doc.Items) > 0 {
		doc.Amend = placeDevices(records(root))
	}
	if len(rules) > 0 {
		doc.Analyse = func(home *front.Home) (apps []model.App, _ []model.Unread) {
			for _, rule := range rules {
				apps = append(apps, compile(rule, home.NameOf))
			}
			return apps, nil
		}
	}
	return doc
}
