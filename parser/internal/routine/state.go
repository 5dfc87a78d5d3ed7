package routine

import (
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/idiom"
)

// modeName is the device that stands for the home's mode.
const modeName = "Mode"

// subject is a device as a routine names it, with the attribute if it names one.
type subject struct{ device, attribute string }

// notInNames are the words that a name holds only between quotation marks.
var notInNames = []string{"is", "and", "or", "not", "to", "for", "after", "between", "at", "until", ":", "=",
	"rises", "drops", "falls", "climbs", "goes", "becomes", "stays", "remains", "turns", "detects"}

// readSubject reads "the Hall lamp", "Sensor.humidity" and "humidity of Sensor".
func readSubject(p phrase) (s subject, ok bool) {
	if len(p) > 1 {
		p = p.without("the|my|all the|all")
	}
	if len(p) > 2 && p[1].says("of", "in", "at") && measures(p[0].lower) != "" {
		s.attribute, p = measures(p[0].lower), p[2:].without("the")
	}
	s.device = p.text()
	if dot := strings.LastIndexByte(s.device, '.'); dot > 0 && len(p) == 1 && p[0].lower != "" && isAttribute(s.device[dot+1:]) {
		s.device, s.attribute = s.device[:dot], s.device[dot+1:]
	}
	if slices.Contains([]string{"mode", "home mode", "house mode", "location mode"}, p.key()) {
		s.device = modeName
	}
	stray := slices.ContainsFunc(p, func(t *token) bool { return t.says(notInNames...) })
	return s, strings.TrimSpace(s.device) != "" && !stray
}

func isAttribute(name string) bool {
	return name != "" && strings.Trim(strings.ToLower(name), "abcdefghijklmnopqrstuvwxyz") == ""
}

// mentions reports whether the device's name holds one of the stems, joined by "|".
func (s subject) mentions(stems string) bool {
	name := strings.ToLower(s.device)
	for stem := range strings.SplitSeq(stems, "|") {
		if strings.Contains(name, stem) {
			return true
		}
	}
	return false
}

func (s subject) isMode() bool {
	return s.attribute == "" && strings.HasSuffix(strings.ToLower(s.device), "mode")
}

func (s subject) ref(attribute string) model.Ref {
	if s.attribute != "" || s.isMode() {
		attribute = s.attribute
	}
	return model.Ref{Device: s.device, Attribute: attribute}
}

// measures returns the attribute that a name speaks of, if any.
func measures(name string) string {
	switch s := (subject{device: name}); {
	case s.mentions("humid"):
		return "humidity"
	case s.mentions("temp|thermo"):
		return "temperature"
	case s.mentions("lux|illumin|brightness"):
		return "illuminance"
	case s.mentions("noise|sound"):
		return "soundPressureLevel"
	}
	return ""
}

// reading returns the point that a number is compared with: by its unit, else
// by the device's name, else the device's own reading.
func (s subject) reading(q idiom.Quantity) model.Ref {
	switch {
	case q.Measures == "%" && s.mentions("batter"):
		return s.ref("battery")
	case q.Measures == "%" && s.mentions("light|lamp|bulb|dimmer"):
		return s.ref("level")
	case q.Measures == "%":
		return s.ref("humidity")
	case q.Measures != "":
		return s.ref(q.Measures)
	}
	return s.ref(measures(s.device))
}

// setting is an attribute with one of its values.
type setting struct{ attribute, value string }

// states holds the words that name a state whatever the device.
var states = map[string]setting{
	"on": {"switch", "on"}, "running": {"switch", "on"}, "cleaning": {"switch", "on"},
	"off": {"switch", "off"}, "stopped": {"switch", "off"}, "idle": {"switch", "off"}, "docked": {"switch", "off"},
	"open": {"contact", "open"}, "opened": {"contact", "open"}, "closed": {"contact", "closed"}, "shut": {"contact", "closed"},
	"locked": {"lock", "locked"}, "unlocked": {"lock", "unlocked"},
	"done": {"switch", "off"}, "finished": {"switch", "off"}, "double pressed": {"button", "double"},
	"armed": {"securitySystemStatus", "armedAway"}, "disarmed": {"securitySystemStatus", "disarmed"},
	"present": {"presence", "present"}, "home": {"presence", "present"},
	"absent": {"presence", "not present"}, "away": {"presence", "not present"},
	"wet": {"water", "wet"}, "dry": {"water", "dry"},
	"playing": {"playbackStatus", "playing"}, "paused": {"playbackStatus", "paused"},
	"pressed": {"button", "pushed"}, "pushed": {"button", "pushed"}, "held": {"button", "held"},
}

// detection is what a yes/no sensor reports.
type detection struct{ words, stems, attribute, yes, no string }

var detections = []detection{
	{"motion|movement", "motion|pir", "motion", "active", "inactive"},
	{"sound|noise|speech", "sound|noise|mic", "sound", "detected", "not detected"},
	{"smoke|fire", "smoke|fire", "smoke", "detected", "clear"},
	{"water leak|water|leak|moisture", "leak|water|flood", "water", "wet", "dry"},
	{"carbon monoxide|co", "monoxide", "carbonMonoxide", "detected", "clear"},
	{"presence|someone", "presence", "presence", "present", "not present"},
	{"vibration", "vibration", "acceleration", "active", "inactive"},
}

func (d detection) setting(detected bool) setting {
	if detected {
		return setting{d.attribute, d.yes}
	}
	return setting{d.attribute, d.no}
}

// state returns what a word or two say of the device. Any single word can be a
// value of its own.
func (s subject) state(p phrase) (setting, bool) {
	key := p.key()
	if s.isMode() || s.attribute != "" || key == `"` {
		if len(p) == 2 && p[1].says("mode") {
			p = p[:1]
		}
		return setting{value: p.text()}, len(p) == 1
	}
	yes := slices.Contains([]string{"active", "detected", "triggered", "tripped", "occupied"}, key)
	if yes || slices.Contains([]string{"inactive", "clear", "quiet", "still", "unoccupied"}, key) {
		i := slices.IndexFunc(detections, func(d detection) bool { return s.mentions(d.stems) })
		return detections[max(i, 0)].setting(yes), true
	}
	known, ok := states[key]
	if known.attribute == "contact" {
		known.attribute = s.opening("contact")
	}
	if ok {
		return known, true
	}
	return setting{value: p.text()}, len(p) == 1 && isAttribute(strings.ReplaceAll(key, "_", "")) && !p[0].says("above", "below", "not", "between", "over", "under")
}

// opening returns the attribute that says whether the device is open.
func (s subject) opening(otherwise string) string {
	switch {
	case s.mentions("sensor|contact"):
	case s.mentions("valve"):
		return "valve"
	case s.mentions("blind|shade|shutter|curtain"):
		return "windowShade"
	case s.mentions("garage"):
		return "door"
	}
	return otherwise
}
