package home

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/iotseer/iotseer/model"
)

const (
	lockInput     = `input "lock1", "capability.lock"`
	switchesInput = `input "switches", "capability.switch", multiple: true`
	hallDevices   = "devices: {Hall: {kind: motion-sensor}, Porch: {kind: motion-sensor}, Door: {kind: lock}, Lamp: {kind: light}, Fan: {kind: fan}}\n"
)

func boundApp(inputs, handler, bind string) files {
	return files{"a.groovy": smartApp(inputs, handler), "home.yaml": hallDevices + "apps: [{path: a.groovy, bind: {" + bind + "}}]"}
}

func TestBinding(t *testing.T) {
	const limit = `input "limit", "number"` + "\n" + `input "t", "capability.temperatureMeasurement"` + "\n" + lockInput
	for _, tc := range []struct {
		name, inputs, handler, bind string
		want                        []string
	}{
		{"events and commands fan out", switchesInput, "switches.on()", "motion1: [Hall, porch], SWITCHES: [Lamp, Fan]", []string{
			"Hall.motion=active, Porch.motion=active -> Lamp.switch=on", "Hall.motion=active, Porch.motion=active -> Fan.switch=on",
		}},
		{"a list is read as any", switchesInput + "\n" + lockInput, `if (switches.any { it.currentSwitch == "on" }) lock1.lock()`,
			"motion1: Hall, switches: [Lamp, Fan], lock1: Door", []string{"Hall.motion=active if Lamp.switch == on or Fan.switch == on -> Door.lock=locked"}},
		{"in a loop each reads itself", switchesInput, `switches.each { if (it.currentSwitch == "on") it.off() }`, "motion1: Hall, switches: [Lamp, Fan]", []string{
			"Hall.motion=active if Lamp.switch == on -> Lamp.switch=off", "Hall.motion=active if Fan.switch == on -> Fan.switch=off",
		}},
		{"the size of a list", switchesInput, "switches.setLevel(switches.size())", "motion1: Hall, switches: [Lamp, Fan]",
			[]string{"Hall.motion=active -> Lamp.level=2", "Hall.motion=active -> Fan.level=2"}},
		{"an optional input is absent", lockInput + "\n" + switchesInput + ", required: false", "switches?.on(); if (!switches) lock1.unlock()",
			"motion1: Hall, lock1: Door", []string{"Hall.motion=active -> Door.lock=unlocked"}},
		{"the only lock is guessed, and one of two sensors is not", lockInput, "lock1.unlock()", "", []string{"motion1 (App).motion=active -> Door.lock=unlocked"}},
		{"a bind brings in a device", lockInput, "lock1.unlock()", "motion1: Hall, lock1: Shed", []string{"Hall.motion=active -> Shed.lock=unlocked"}},
		{"a setting", limit, "if (t.currentTemperature > limit) lock1.unlock()", "motion1: Hall, t: Den, limit: 25,5",
			[]string{"Hall.motion=active if Den.temperature > 25.5 -> Door.lock=unlocked"}},
		{"a default", `input "level", "number", defaultValue: 30` + "\n" + switchesInput, "switches.setLevel(level)", "motion1: Hall, switches: Lamp",
			[]string{"Hall.motion=active -> Lamp.level=30"}},
		{"a list of modes", `input "modes", "mode", multiple: true` + "\n" + lockInput, "if (modes.contains(location.mode)) lock1.lock()",
			"motion1: Hall, modes: [Away, Night]", []string{"Hall.motion=active if location.mode == Away or location.mode == Night -> Door.lock=locked"}},
	} {
		t.Run(tc.name, func(t *testing.T) {
			wantLines(t, outline(boundApp(tc.inputs, tc.handler, tc.bind).load(t).Model.Apps...), tc.want...)
		})
	}
}

func TestBindFaults(t *testing.T) {
	for bind, want := range map[string]string{
		"lok1: Door":  `a.groovy has no input, device or service "lok1"; did you mean "lock1"?`,
		"lock1: Dor":  `unknown device "Dor"; did you mean "Door"?`,
		"level: high": `"high" does not suit the setting "level"`,
	} {
		home := boundApp(lockInput+"\n"+`input "level", "number"`, "if (level > 1) lock1.unlock()", bind)
		_, err := Load(home.write(t), Options{})
		wantError(t, err, "home.yaml:2:", want)
	}
}

func TestSettingValues(t *testing.T) {
	for _, tc := range []struct {
		text, settingType string
		want              model.Value
	}{
		{"22:30", "time", model.Number(22.5 * 3600)}, {"7:15 pm", "time", model.Number(19.25 * 3600)}, {"Yes", "bool", model.Bool(true)},
		{"Yes", "enum", model.Text("Yes")}, {"40 %", "number", model.Number(40)}, {"0123", "phone", model.Text("0123")},
		{"50 F", "decimal", model.Value{Kind: model.NumberValue, Number: 10, Unit: model.Celsius}},
	} {
		if got, wanted := settingValue(tc.text, tc.settingType); got != tc.want {
			t.Errorf("%s %q: got %v (%s)", tc.settingType, tc.text, got, wanted)
		}
	}
}

func TestWhatIsAssumedIsSaid(t *testing.T) {
	h := boundApp(lockInput+"\n"+`input "level", "number"`, "if (level > 1) lock1.unlock()", "").load(t)
	if !slices.ContainsFunc(h.Model.Device("Door").Guesses, func(g model.Guess) bool { return g.About == "device" && g.Weak }) {
		t.Error("the lock is not marked as a guess")
	}
	if sensor := h.Model.Device("motion1 (App)"); sensor == nil || sensor.Kind != "motion-sensor" {
		t.Errorf("the placeholder is %+v", sensor)
	}
	if variables := h.Model.Apps[0].Variables; len(variables) != 1 || model.ShortName(variables[0].Name) != "level" || variables[0].Initial.Known() {
		t.Errorf("the open setting is %v", variables)
	}
	for _, want := range []string{"lock1 is Door", "motion1 (App)", "Routines"} {
		if !strings.Contains(strings.Join(h.Notes, "\n"), want) {
			t.Errorf("no note has %q: %v", want, h.Notes)
		}
	}
}

func TestTwoInstallationsShareNoState(t *testing.T) {
	h := files{
		"a.groovy":  smartApp(switchesInput, "if (!state.busy) runIn(60, later)\nstate.busy = true") + "def later() { switches.off() }",
		"home.yaml": hallDevices + "apps:\n- {path: a.groovy, bind: {motion1: Hall, switches: Lamp}}\n- {path: a.groovy, bind: {motion1: Porch, switches: Fan}}",
	}.load(t)
	wantLines(t, appNames(h), "App", "App (Porch)")
	owners := map[string]string{}
	for _, app := range h.Model.Apps {
		names := timersOf([]model.App{app})
		for _, variable := range app.Variables {
			names[variable.Name] = true
		}
		for name := range names {
			if owners[name] != "" {
				t.Errorf("%s is shared", name)
			}
			owners[name] = app.Name
		}
		eachExpr(&app, func(e *model.Expr) {
			if name := e.Name + e.Value.Text; strings.Contains(name, "#") && !names[name] {
				t.Errorf("%s uses %s, which is not its own", app.Name, name)
			}
		})
	}
	if len(owners) != 4 {
		t.Errorf("want a timer and a variable for each, got %v", owners)
	}
}

func TestOneDeviceAcrossPlatforms(t *testing.T) {
	h := files{
		"a.items":  "Switch Hall_Motion\nSwitch Door \"Front door\"\nSwitch Flag\nString Mode",
		"a.rules":  rule("Flagged", "Item Flag changed to ON", `Mode.sendCommand("away")`),
		"b.groovy": smartApp(switchesInput, `switches.on(); setLocationMode("Away")`),
		"c.ifttt":  "IF WeMo Motion: Any new motion THEN Nuki Smart Lock: Unlock door\nif hall motion detects motion then unlock front door\n",
		"home.yaml": `apps: [., {path: b.groovy, bind: {motion1: Hall_Motion, switches: Flag}}, {path: c.ifttt, bind: {Nuki Smart Lock: Door}}]
devices: {Hall_Motion: {kind: motion-sensor, aliases: WeMo Motion}, Door: {kind: lock}, Mode: {kind: mode}}`,
	}.load(t)
	wantLines(t, outline(h.Model.Apps...),
		"Flag=ON -> Mode=away",
		"Hall_Motion.motion=active -> Flag=on", "Hall_Motion.motion=active -> location.mode=Away",
		"Hall_Motion.motion=active -> Door.lock=unlocked", "Hall_Motion.motion=active if Hall_Motion.motion == active -> Door.lock=unlocked")
	if !slices.ContainsFunc(h.Model.Device("Mode").Points, func(p model.Point) bool { return p.Ref == model.ModeRef }) {
		t.Error("the built-in mode is not the home's")
	}
}

func TestExtraApps(t *testing.T) {
	dir := files{"home.yaml": hallDevices, "new.groovy": smartApp(switchesInput, "switches.on()")}.write(t)
	path := filepath.Join(dir, "new.groovy")
	with := func(bind map[string][]string) Options {
		return Options{Omit: []string{path}, Extra: []ExtraApp{{Path: path, Bind: bind}}}
	}
	h := mustLoad(t, dir, with(map[string][]string{"motion1": {"hall"}}))
	if len(h.Extra) != 1 || len(h.Model.Apps) != 1 || len(h.Extra[0].Unbound) != 1 {
		t.Fatalf("got %+v among %v", h.Extra, appNames(h))
	}
	wantLines(t, slices.Sorted(slices.Values(h.Compatible(h.Extra[0].Unbound[0]))), "Fan", "Lamp")

	_, err := Load(dir, with(map[string][]string{"motion1": {"Cellar"}}))
	wantError(t, err, `unknown device "Cellar"`)
	_, err = Load(dir, Options{Extra: []ExtraApp{{Path: filepath.Join(dir, "home.yaml")}}})
	wantError(t, err, "holds no automation")
}

func TestABindShowsWhatAnItemIs(t *testing.T) {
	m := files{
		"a.items": "Switch Relay7", "a.rules": rule("Report", "Item Relay7 changed", "Lamp.sendCommand(ON)"),
		"b.groovy": smartApp(lockInput, "lock1.unlock()"), "home.yaml": "apps: [., {path: b.groovy, bind: {lock1: Relay7}}]",
	}.load(t).Model
	if lock := m.Device("Relay7"); lock.Kind != "lock" || len(lock.Points) != 2 {
		t.Errorf("got %+v", lock)
	}
}

func TestSwappedBindsGetAWarning(t *testing.T) {
	const devices = "devices: {Hall: {kind: motion-sensor}, Door: {kind: lock}}\n"
	for binds, want := range map[string]int{"motion1: Door, lock1: Hall": 2, "motion1: Hall, lock1: Door": 0} {
		h := files{
			"a.items": "Switch Hall\nSwitch Door", "b.groovy": smartApp(lockInput, "lock1.unlock()"),
			"home.yaml": devices + "apps: [{path: ., bind: {" + binds + "}}]",
		}.load(t)
		if len(h.Warnings) != want {
			t.Errorf("%s: got the warnings %q", binds, h.Warnings)
		}
	}
}

func TestWhatHomeYAMLSaysOfAnOmittedAppStaysValid(t *testing.T) {
	dir := files{
		"a.rules": lampRule("Lamp"), "b.groovy": smartApp(lockInput, "lock1.unlock()"),
		"home.yaml": "apps: [{path: ., bind: {motion1: Porch}}]\ndistances: {Porch: {Lamp: 1 m}}\nlabels: [{app: App, device: Lamp, intended: true}]",
	}.write(t)
	h := mustLoad(t, dir, Options{Omit: []string{filepath.Join(dir, "b.groovy")}})
	wantLines(t, appNames(h), "Lamp")
}

func TestWhichDevicesFitAnInput(t *testing.T) {
	h := files{
		"devices.json": `{"items": [{"deviceId": "tv-1", "label": "TV", "components": [{"id": "main", "capabilities": [{"id": "switch"}]}]}]}`,
		"a.ifttt":      "IF Date & Time: Every day at 11:00 THEN iRobot: Start robot",
		"home.yaml":    "apps: [{path: ., bind: {iRobot: Dock}}]\ndevices: {TV: {kind: tv}, Lamp: {kind: light}, Dock: {kind: switch}, Door: {kind: lock}}",
	}.load(t)
	for input, want := range map[model.Input][]string{
		{Name: "switches", Capability: "capability.switch"}:             {"Dock", "Lamp", "TV"},
		{Name: "WeMo Smart Plug", Capability: "switch", Kind: "switch"}: {"Dock", "Lamp", "TV"},
		{Name: "Philips Hue", Capability: "switch", Kind: "light"}:      {"Lamp"},
		{Name: "iRobot", Kind: "vacuum"}:                                {"Dock"},
	} {
		wantLines(t, slices.Sorted(slices.Values(h.Compatible(input))), want...)
	}
}
