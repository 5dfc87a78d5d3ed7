package web

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/iotseer/iotseer/internal/quantity"
	"github.com/iotseer/iotseer/internal/web/view"
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/catalogue"
)

// blank stands in a menu's phrase for the number or the time that is typed beside it.
const blank = "…"

// wording holds the phrases of the routine language for one sort of device,
// with @ for its name and # for the home's unit of temperature.
type wording struct{ events, states, actions []string }

var (
	switched = wording{[]string{"@ turns on", "@ turns off"}, []string{"@ is on", "@ is off"}, []string{"turn on @", "turn off @"}}
	opened   = wording{[]string{"@ opens", "@ closes"}, []string{"@ is open", "@ is closed"}, []string{"open @", "close @"}}
	modal    = wording{
		[]string{"@ becomes home", "@ becomes away", "@ becomes sleep"},
		[]string{"@ is home", "@ is away", "@ is sleep"},
		[]string{"set @ to home", "set @ to away", "set @ to sleep"},
	}
	// general holds the phrases that need no device.
	general = wording{[]string{"at …", "at sunrise", "at sunset"}, []string{"after sunset", "on weekdays"}, []string{"wait … min", "notify me"}}

	wordingOfKind = map[string]wording{
		"mode": modal, "blinds": opened, "window": opened, "door": opened, "garage-door": opened, "valve": opened, "vent": opened,
		"lock":            {[]string{"@ unlocks", "@ locks"}, []string{"@ is locked", "@ is unlocked"}, []string{"lock @", "unlock @"}},
		"alarm-state":     {[]string{"@ becomes armed", "@ becomes disarmed"}, []string{"@ is armed", "@ is disarmed"}, []string{"arm @", "disarm @"}},
		"alarm":           {actions: []string{"sound @", "silence @"}},
		"contact-sensor":  {events: opened.events, states: opened.states},
		"presence-sensor": {events: []string{"@ arrives", "@ leaves"}, states: []string{"@ is present", "@ is absent"}},
		"leak-sensor":     {events: []string{"@ detects a leak"}, states: []string{"@ is wet", "@ is dry"}},
		"co-sensor":       {events: []string{"@ detects carbon monoxide"}},
		"button":          {events: []string{"@ is pressed"}},
	}
	units = map[model.Channel]string{model.Temperature: "#", model.Humidity: "%", model.Illuminance: "lx", model.Sound: "dB"}
)

func wordingOf(d *model.Device) wording {
	has := func(role model.Role) bool {
		return slices.ContainsFunc(d.Points, func(p model.Point) bool { return p.Role == role })
	}
	if w, ok := wordingOfKind[d.Kind]; ok {
		return w
	}
	if kind, _ := catalogue.Lookup(d.Kind); kind.Class == catalogue.Actuator {
		w := switched
		if has(model.Level) {
			w.actions = append(slices.Clip(w.actions), "set @ to … %")
		}
		if has(model.Setpoint) {
			w.actions = append(slices.Clip(w.actions), "set @ to … #")
		}
		return w
	}
	if d.Sensor == nil {
		return wording{}
	}
	var w wording
	channel := d.Sensor.Channel
	if unit := units[channel]; unit != "" && (channel != model.Sound || has(model.Reading)) {
		w.events = []string{"@ rises above … " + unit, "@ drops below … " + unit}
		w.states = []string{"@ is above … " + unit, "@ is below … " + unit}
	}
	if units[channel] == "" || channel == model.Sound && len(w.events) == 0 {
		w.events = []string{"@ detects " + string(channel), "@ stops detecting " + string(channel)}
	}
	return w
}

// routineMenus holds what can be picked for each part of a Routine. A value is
// a phrase of the routine language.
type routineMenus struct{ Events, States, Actions []option }

func newRoutineMenus(h *model.Home) routineMenus {
	menus := routineMenus{[]option{{Label: "Choose…"}}, []option{{Label: "Always"}}, []option{{Label: "Nothing"}}}
	add := func(w wording, group, name, label string) {
		unit := string(cmp.Or(h.TemperatureUnit, model.Celsius))
		value, shown := strings.NewReplacer("@", name, "#", unit), strings.NewReplacer("@", label, "#", h.TemperatureUnit.Symbol())
		for menu, phrases := range map[*[]option][]string{&menus.Events: w.events, &menus.States: w.states, &menus.Actions: w.actions} {
			for _, phrase := range phrases {
				*menu = append(*menu, option{value.Replace(phrase), shown.Replace(view.Capital(phrase)), group})
			}
		}
	}
	add(general, "General", "", "")
	var devices []*model.Device
	for i := range h.Devices {
		if h.Devices[i].Kind != "" {
			devices = append(devices, &h.Devices[i])
		}
	}
	slices.SortFunc(devices, compareDevices)
	if !slices.ContainsFunc(devices, func(d *model.Device) bool { return d.Kind == "mode" }) {
		add(modal, "General", "Mode", "Mode")
	}
	for _, d := range devices {
		if name, ok := quoted(d.Name); ok {
			add(wordingOf(d), roomTitle(d), name, d.Name)
		}
	}
	return menus
}

var unquotable = regexp.MustCompile(`[\x00-\x1f…]`)

// quoted returns text between quotation marks that it does not hold itself.
func quoted(text string) (string, bool) {
	for _, marks := range [][2]string{{`"`, `"`}, {"“", "”"}} {
		if !strings.ContainsAny(text, marks[0]+marks[1]) && !unquotable.MatchString(text) {
			return marks[0] + text + marks[1], true
		}
	}
	return "", false
}

// routineRow is one menu of the form, with the field for its blank.
type routineRow struct {
	Label, Field string
	Menu         []option
	Extra        bool // most Routines do without it
}

func (m routineMenus) rows() []routineRow {
	return []routineRow{
		{"When", "when", m.Events, false},
		{"Only while", "while1", m.States, false}, {"And only while", "while2", m.States, true},
		{"Then", "then1", m.Actions, false}, {"And then", "then2", m.Actions, false}, {"And after that", "then3", m.Actions, true},
	}
}

// picked returns the phrase that was picked in a row, with its blank filled; "" if none was.
func (row routineRow) picked(f form) (string, error) {
	phrase, typedField := f.Get(row.Field), row.Field+"_value"
	typed := f.text(typedField)
	switch {
	case !slices.ContainsFunc(row.Menu, func(o option) bool { return o.Value == phrase }):
		return "", refuse(row.Field, "that device is no longer in this home; choose again")
	case !strings.Contains(phrase, blank):
		return phrase, nil
	case strings.HasSuffix(phrase, blank):
		for _, layout := range []string{"15:04", "15.04", "3:04pm", "3pm"} {
			if at, err := time.Parse(layout, strings.ToLower(strings.ReplaceAll(typed, " ", ""))); err == nil {
				return strings.Replace(phrase, blank, at.Format("15:04"), 1), nil
			}
		}
		return "", refuse(typedField, "give a time for “%s”, such as 22:30", row.Label)
	}
	number, err := quantity.ParseNumber(typed)
	if err != nil {
		return "", refuse(typedField, "give a number for “%s”, without its unit", row.Label)
	}
	return strings.Replace(phrase, blank, model.Number(number).String(), 1), nil
}

// statement returns the Routine that the form describes, in the routine language.
func (m routineMenus) statement(f form) (string, error) {
	parts := map[string][]string{}
	for _, row := range m.rows() {
		phrase, err := row.picked(f)
		if err != nil {
			return "", err
		}
		if part := strings.TrimRight(row.Field, "123"); phrase != "" {
			parts[part] = append(parts[part], phrase)
		}
	}
	switch {
	case len(parts["when"]) == 0:
		return "", refuse("when", "choose what starts the Routine")
	case len(parts["then"]) == 0:
		return "", refuse("then1", "choose what the Routine does")
	}
	text := "if " + parts["when"][0]
	if len(parts["while"]) > 0 {
		text += " while " + strings.Join(parts["while"], " and ")
	}
	text += " then " + strings.Join(parts["then"], " and ")
	if name := strings.Join(strings.Fields(f.Get("name")), " "); name != "" {
		text = "title: " + name + "\n" + text
	}
	return text, nil
}

// filledRow is a row with the form that it stands in.
type filledRow struct {
	routineRow
	Form form
}

// In pairs the row with its form, since a template takes one argument.
func (row routineRow) In(f form) filledRow { return filledRow{row, f} }
