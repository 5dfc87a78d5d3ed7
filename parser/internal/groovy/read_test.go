package groovy

import (
	"slices"
	"strings"
	"testing"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/apptest"
)

func TestDefinitionAndInputs(t *testing.T) {
	app := Read("a.groovy", `definition(name: "Porch " + "light", description: " Lights the porch. ")
preferences { page(name: "first") }
def first() { dynamicPage(name: "first") { section("Devices") {
	input "door", "capability.lock", title: "Which door?"
	input(name: "wait", type: "number", defaultValue: "5", required: false)
	input([name: "from", type: "time", defaultValue: "22:30"])
	for (i in 1..2) { ask "lamp$i", "capability.switch" }
	href page: "second", params: [room: "hall"]
} } }
def second(params) { dynamicPage(name: "second") { section { input "${params.room}Fan", "device.myFan" } } }
private ask(Map options = [multiple: true], String name, String type) { input(options, name, type) }
def neverLinked() { input "loud", "bool", defaultValue: "true" }`)
	if app.Name != "Porch light" || app.Description != "Lights the porch." {
		t.Errorf("got %q, %q", app.Name, app.Description)
	}
	want := []model.Input{
		{Name: "door", Title: "Which door?", IsDevice: true, Capability: "capability.lock", Kind: "lock"},
		{Name: "wait", Capability: "number", Optional: true, Default: model.Number(5)},
		{Name: "from", Capability: "time", Default: model.Number(22.5 * 3600)},
		{Name: "hallFan", IsDevice: true, Capability: "device.myFan"},
		{Name: "lamp1", IsDevice: true, Capability: "capability.switch", Multiple: true},
		{Name: "lamp2", IsDevice: true, Capability: "capability.switch", Multiple: true},
		{Name: "loud", Capability: "bool", Default: model.Bool(true)},
	}
	for i := range app.Inputs {
		app.Inputs[i].Source = model.Position{}
	}
	if !slices.Equal(app.Inputs, want) {
		t.Errorf("got  %+v\nwant %+v", app.Inputs, want)
	}
}

func TestInputWithComputedNameIsDeclaredWhenRead(t *testing.T) {
	app := Read("a.groovy", frame+`preferences { minutes.times { input "spot${it}", "capability.switch" } }`+"\n"+onMotion(`settings.spot3.on()`))
	if got := apptest.Sketch(app); !strings.HasSuffix(got, "=> spot3.switch=on") ||
		!slices.ContainsFunc(app.Inputs, func(in model.Input) bool { return in.Name == "spot3" && in.IsDevice }) {
		t.Errorf("got %s with %+v", got, app.Inputs)
	}
}

func TestWhatIsNotReadIsListed(t *testing.T) {
	line := strings.Count(frame, "\n") + 2
	for body, reason := range map[string]string{
		`httpPost("u", "b") { bolt.unlock() }`:          "web request",
		`asynchttpGet("later", [:])`:                    "web request",
		`sendHubCommand(1)`:                             "local network",
		`location.helloHome.execute("Good night")`:      "not in this file",
		`getChildDevices().each { it.open() }`:          "not in this file",
		`parent.tell()`:                                 "not in this file",
		`lamp.sparkle()`:                                "sparkle",
		`lamp."$choice"()`:                              "computed",
		`state.target.unlock()`:                         "unlock",
		`runIn(1, "missing")`:                           "missing",
		`sendLocationEvent(name: "party", value: true)`: "other apps",
	} {
		app := Read("a.groovy", frame+onMotion(body+"; lamp.off()"))
		if !slices.ContainsFunc(app.Unread, func(u model.Unread) bool {
			return u.HidesCommands && u.Source.Line == line && strings.Contains(u.Reason, reason)
		}) {
			t.Errorf("%s: got %v, want %q at line %d", body, app.Unread, reason, line)
		}
		if got := apptest.Sketch(app); !strings.HasSuffix(got, "lamp.switch=off") {
			t.Errorf("%s: the command after it was lost: %s", body, got)
		}
	}
}

func TestSyntaxErrorLeavesTheOtherHandlers(t *testing.T) {
	app := Read("a.groovy", frame+onMotion("lamp.on()")+"def broken() { lamp.off( }\n")
	if got := apptest.Sketch(app); app.NotRead || len(app.Unread) != 1 || got != "sensor.motion=active => lamp.switch=on" {
		t.Errorf("got %s, unread %v", got, app.Unread)
	}
	if app = Read("a.groovy", frame+onMotion("lamp.on(")); !app.NotRead {
		t.Errorf("an app whose only handler is broken counts as read: %s", apptest.Sketch(app))
	}
}

func TestRecognise(t *testing.T) {
	for text, want := range map[string]bool{
		frame:                                true,
		"void initialize () {\r\n}":          true,
		"/*\nmetadata {\n*/\n" + frame:       true,
		"metadata {\n" + frame + "}":         false,
		"library(name: 'a')\n" + frame:       false,
		"My preferences {tea}\ndefinition: ": false,
	} {
		if got := Recognise(text); got != want {
			t.Errorf("Recognise(%.30q) = %v", text, got)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, tc := range slices.Concat(subscriptionCases, timeCases, deviceCases) {
		f.Add(tc.source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		app := Read("a.groovy", frame+source)
		for _, rule := range app.Rules {
			for _, c := range rule.Commands {
				declared := slices.ContainsFunc(app.Inputs, func(in model.Input) bool { return in.IsDevice && in.Name == c.Ref.Device })
				if c.Kind == model.Send && !declared && c.Ref.Device != model.ModeRef.Device {
					t.Errorf("%v commands %s, which is no input", c.Source, c.Ref)
				}
			}
		}
	})
}
