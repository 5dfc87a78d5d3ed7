package parser

import (
	"strings"
	"testing"

	"github.com/iotseer/iotseer/parser/internal/apptest"
)

// sketchOf returns the rules of every app, then what was not read.
func sketchOf(files ...File) string {
	result := Parse(files)
	var lines []string
	unread := result.Unread
	for _, app := range result.Apps {
		lines, unread = append(lines, apptest.Sketch(app)), append(unread, app.Unread...)
	}
	for _, u := range unread {
		lines = append(lines, "unread: "+u.Reason)
	}
	return strings.Join(lines, "\n")
}

func inDSL(body string) File {
	return File{"a.rules", "rule \"r\"\nwhen Item M changed\nthen\n  " + body + "\nend\n"}
}

func inJS(top, body string) File {
	return File{"a.js", top + "\nrules.JSRule({triggers: [triggers.ItemStateChangeTrigger(\"M\")],\n  execute: async event => {" + body + "}})\n"}
}

func inGroovy(body string) File {
	return File{"a.groovy", `preferences { input "m", "capability.motionSensor"; input "lamp", "capability.switch" }
def installed() { subscribe(m, "motion", h) }
def dark() { lamp.off() }
def h(evt) {
  ` + body + "\n}\n"}
}

var idioms = []struct {
	name string
	file File
	want string
}{
	{"a timer reschedules itself through a local name",
		inDSL(`var Timer t = null t = createTimer(now.plusSeconds(5)) [| if (H.state > 60) t.reschedule(now.plusSeconds(9)) else F.sendCommand(OFF) ]`),
		"M => start(timer 1) +5\ntimer(timer 1) => start(timer 1) +9 when H > 60, F=OFF when not (H > 60)"},
	{"the state before the change", inDSL(`if (M.previousState(true).state == OFF) F.sendCommand(ON)`), "M => F=ON when event.previous == OFF"},
	{"a call that hides commands is listed once", inDSL(`if (executeCommandLine("x") == "1") F.sendCommand(ON)`),
		"M => F=ON when unknown(executeCommandLine(…)) == 1\nunread: executeCommandLine(…) was not understood, and may operate devices"},
	{"a Date is changed in place", inJS("", `const t = new Date(); t.setHours(22, 0, 0); if (new Date() > t) items.F.sendCommand("ON")`),
		"M => F=ON when time_of_day > 79200"},
	{"Dates differ by milliseconds", inJS("let last", `if (new Date() - last > 60000) items.F.sendCommand("ON"); last = new Date()`),
		"M => F=ON when now * 1000 - last * 1000 > 60000, last:=now"},
	{"a flag in a table of rooms is state", inJS("const rooms = {hall: {busy: false, lamp: 'L'}}", `const r = rooms.hall; if (r.busy) items[r.lamp].sendCommand("ON"); r.busy = true`),
		"M => L=ON when rooms.hall.busy, rooms.hall.busy:=true"},
	{"an empty array is true in JavaScript", inJS("", `if ([]) items.F.sendCommand("ON")`), "M => F=ON"},
	{"an empty list is false in Groovy", inGroovy(`if ([]) lamp.on() else lamp.off()`), "m.motion => lamp.switch=off"},
	{"text that is put together may be empty", inGroovy(`def open = [m, lamp].findAll { it.currentSwitch == "on" }.join(""); if (!open) lamp.on()`),
		"m.motion => lamp.switch=on when not unknown(text put together while the rule runs)\nunread: could not work out text put together while the rule runs"},
	{"a promise sleeps", inJS("const sleep = ms => new Promise(done => setTimeout(done, ms))", `await sleep(2000); items.F.sendCommand("ON")`), "M => F=ON +2"},
	{"a Map from pairs", inJS("", `items.F.sendCommand(new Map([["a", "ON"]]).get("a"))`), "M => F=ON"},
	{"a number added to a Groovy date is days", inGroovy(`runOnce(new Date() + 1, dark)`), "m.motion => start(dark) +86400\ntimer(dark) => lamp.switch=off"},
	{"TimeCategory", inGroovy(`use(TimeCategory) { runOnce(new Date() + 5.minutes, dark) }`), "m.motion => start(dark) +300\ntimer(dark) => lamp.switch=off"},
	{"a Calendar's hour", inGroovy(`if (Calendar.getInstance().get(Calendar.HOUR_OF_DAY) >= 20) lamp.on()`), "m.motion => lamp.switch=on when time_of_day >= 72000"},
	{"with", inGroovy(`lamp.with { if (currentSwitch == "off") on() }`), "m.motion => lamp.switch=on when lamp.switch == off"},
	{"a command inside a log message", inGroovy(`log.debug "${lamp.on()} ${evt.unheardOf}"`), "m.motion => lamp.switch=on"},
	{"a match against words", inGroovy(`if (evt.value ==~ /a|b/) lamp.on()`), "m.motion => lamp.switch=on when event.value == a or event.value == b"},
	{"filter code formats the hour", File{"a.ifttt", "IF WeMo Motion: Any new motion THEN Nuki Smart Lock: Unlock door after 2 min\n" +
		`filter { if (parseInt(Meta.triggerTime.format("H")) < 8) Nuki.unlock.skip() }`},
		"WeMo Motion.motion=active => Nuki Smart Lock.lock=unlocked +120 when not (time_of_day < 28800)"},
	{"a trigger's mode", File{"a.ifttt", "IF Hubitat: Mode changes (mode: Away) THEN iRobot: Start robot"},
		"location.mode=Away => iRobot.robotCleanerMovement=cleaning"},
}

func TestIdioms(t *testing.T) {
	for _, tc := range idioms {
		if got := sketchOf(tc.file); got != tc.want {
			t.Errorf("%s:\n got %s\nwant %s", tc.name, got, tc.want)
		}
	}
}

func TestUnknownIsListedOnlyIfItCanMatter(t *testing.T) {
	fills := inDSL(`Note.postUpdate(transform("MAP", "a.map", M.state.toString))`)
	reads := func(name string) File {
		return File{"b.rules", "rule b when Item " + name + " changed then F.sendCommand(ON) end"}
	}
	for _, tc := range []struct {
		name, items string
		other       File
		listed      bool
	}{
		{"nothing reads the item", "String Note", reads("X"), false},
		{"a rule waits on it", "String Note", reads("Note"), true},
		{"a rule waits on its group", "Group G String Note (G)", reads("G"), true},
		{"it has a device", `String Note {channel="a:b:c"}`, reads("X"), true},
		{"it is in no file", "", reads("X"), true},
	} {
		if got := sketchOf(fills, File{"a.items", tc.items}, tc.other); strings.Contains(got, "unread") != tc.listed {
			t.Errorf("%s: got %s", tc.name, got)
		}
	}
}

var uiRule = File{"a.json", `{"uid": "r",
  "triggers": [{"type": "core.ItemStateChangeTrigger", "configuration": {"itemName": "M"}}],
  "actions": [{"type": "core.ItemCommandAction", "configuration": {"itemName": "F", "command": "ON"}}]}
`}

func TestPastedFilesReadAsCleanOnes(t *testing.T) {
	curl := func(text string) string {
		for strings.Contains(text, `"`) {
			text = strings.Replace(strings.Replace(text, `"`, "“", 1), `"`, "”", 1)
		}
		return text
	}
	for _, clean := range []File{inDSL(`F.sendCommand("ON")`), inJS("", `items.F.sendCommand("ON")`), inGroovy("lamp.on()"), uiRule} {
		want := sketchOf(clean)
		for name, pasted := range map[string]File{
			"fenced":       {clean.Path, "```text\n" + clean.Text + "```\n"},
			"curly quotes": {clean.Path, curl(clean.Text)},
			"no-break":     {clean.Path, strings.ReplaceAll(clean.Text, "\n  ", "\n\u00a0\u00a0")},
			"invisible":    {clean.Path, "\u200b" + clean.Text + "\x1a"},
			"CRLF":         {clean.Path, strings.ReplaceAll(clean.Text, "\n", "\r\n")},
			"as .txt":      {clean.Path + ".txt", clean.Text},
		} {
			if got := sketchOf(pasted); got != want || !strings.Contains(got, "=>") {
				t.Errorf("%s, %s:\n got %s\nwant %s", clean.Path, name, got, want)
			}
		}
	}
}
