package routine

import (
	"strings"
	"testing"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/apptest"
)

func readOne(t *testing.T, text string) model.App {
	t.Helper()
	apps := Read("a", text, false)
	if len(apps) != 1 || apps[0].NotRead {
		t.Errorf("%s\ngave %+v", text, apps)
		return model.App{}
	}
	return apps[0]
}

func expect(t *testing.T, text, want string) {
	t.Helper()
	if got := apptest.Sketch(readOne(t, text)); got != want {
		t.Errorf("%s\n got %s\nwant %s", text, got, want)
	}
}

func TestConditions(t *testing.T) {
	for condition, want := range map[string]string{
		"Hall_Motion detects motion and Mode is away":    "Hall_Motion.motion=active if Hall_Motion.motion == active and Mode == away",
		"the front door opens":                           "front door.contact=open if front door.contact == open",
		`"Rock and Roll" turns on`:                       "Rock and Roll.switch=on if Rock and Roll.switch == on",
		"Light switch is switched off":                   "Light switch.switch=off if Light switch.switch == off",
		"Door lock becomes unlocked":                     "Door lock.lock=unlocked if Door lock.lock == unlocked",
		"motion is detected by Hall":                     "Hall.motion=active if Hall.motion == active",
		"Kitchen smoke is detected":                      "Kitchen smoke.smoke=detected if Kitchen smoke.smoke == detected",
		"Mic detects sound":                              "Mic.sound=detected if Mic.sound == detected",
		"Den rises above 26,5 °C":                        "Den.temperature if Den.temperature > 26.5 °C and not (event.previous > 26.5 °C)",
		"Den drops below 1,000 lux":                      "Den.illuminance if Den.illuminance < 1000 and not (event.previous < 1000)",
		"Den>=7":                                         "Den if Den >= 7 and not (event.previous >= 7)",
		"humidity in Den is 70% or more":                 "Den.humidity if Den.humidity >= 70 and not (event.previous >= 70)",
		"Mode is not home":                               "Mode if not (Mode == home) and event.previous == home",
		"not (Mode is home)":                             "Mode if not (Mode == home) and event.previous == home",
		"A is on and B is off":                           "A.switch=on | B.switch=off if A.switch == on and B.switch == off",
		"A turns on and Mode is away or sleep":           "A.switch=on if A.switch == on and (Mode == away or Mode == sleep)",
		"A is on while B is off":                         "A.switch=on if A.switch == on and B.switch == off",
		"A is on and only if B is off":                   "A.switch=on if A.switch == on and B.switch == off",
		"A is on unless B is on":                         "A.switch=on if A.switch == on and not (B.switch == on)",
		"at 10:30 pm and A is on":                        "clock(at 10:30 pm) if A.switch == on",
		"every 5 min":                                    "clock(every 5 min)",
		"Bell is pressed":                                "Bell.button=pushed",
		"A opens between 22:00 and 6am":                  "A.contact=open if A.contact == open and (time_of_day >= 79200 or time_of_day <= 21600)",
		"A opens and time is between sunset and sunrise": "A.contact=open if A.contact == open and unknown(between sunset and sunrise)",
		"A opens and T is between 20 and 25 C":           "A.contact=open if A.contact == open and T.temperature >= 20 °C and T.temperature <= 25 °C",
		"A opens and T is above 2 and below 5":           "A.contact=open if A.contact == open and T > 2 and T < 5",
		"A opens after 10pm and before 6am":              "A.contact=open if A.contact == open and (time_of_day >= 79200 or time_of_day <= 21600)",
		"A opens in away mode":                           "A.contact=open if A.contact == open and Mode == away",
		"A opens while away":                             "A.contact=open if A.contact == open and Mode == away",
		"A opens when B is on":                           "A.contact=open if A.contact == open and B.switch == on",
		"A opens and it is dark":                         "A.contact=open if A.contact == open and unknown(dark)",
		"I leave home":                                   "Mode=away if Mode == away",
		"Smoke alarm goes off":                           "Smoke alarm.smoke=detected if Smoke alarm.smoke == detected",
		"Lamp goes off":                                  "Lamp.switch=off if Lamp.switch == off",
		"A or B opens":                                   "A.contact=open if A.contact == open => notify\nB.contact=open if B.contact == open",
		"T rises above 9 or drops below 1":               "T if T > 9 and not (event.previous > 9) or T < 1 and not (event.previous < 1)",
	} {
		text := "if " + condition + " then notify me"
		expect(t, text, want+" => notify")
	}
}

func TestLooseOrderOfWords(t *testing.T) {
	expect(t, "turn on Porch at sunset", "clock(at sunset) => Porch.switch=on")
	expect(t, "30 minutes after sunset turn on Porch", "clock(30 minutes after sunset) => Porch.switch=on")
	expect(t, "if Door is unlocked then lock it after 5 min", "Door.lock=unlocked if Door.lock == unlocked => Door.lock=locked +300")
}

func TestATimeMayBeFollowedByAnIf(t *testing.T) {
	for _, text := range []string{
		"at 14:00 if Mode is away then start V",
		"at 14:00 if Mode is away, start V",
		"at 14:00, if Mode is away, start V",
		"at 14:00 start V if Mode is away",
	} {
		expect(t, text, "clock(at 14:00) if Mode == away => V.switch=on")
	}
	if got := readOne(t, "at 14:00, if Mode is away, start V").Name; got != "at 14:00, start V" {
		t.Errorf("got the title %q", got)
	}
}

func TestElseBelongsToAnInnerIf(t *testing.T) {
	expect(t, "at 14:00 if Mode is away then start V else stop V",
		"clock(at 14:00) if Mode == away => V.switch=on\nclock(at 14:00) if not (Mode == away) => V.switch=off")
	expect(t, "when Bell is pressed, if Mode is away then lock B else unlock B unless V is on",
		"Bell.button=pushed if Mode == away and not (V.switch == on) => B.lock=locked\n"+
			"Bell.button=pushed if not (Mode == away) and not (V.switch == on) => B.lock=unlocked")
}

func TestAStateThatMustLastIsTimed(t *testing.T) {
	want := "Hall.motion => start(stays1) +300 when Hall.motion == inactive, cancel(stays1) when not (Hall.motion == inactive)\n" +
		"timer(stays1) if Hall.motion == inactive => Lamp.switch=off"
	expect(t, "if Hall stays inactive for 5 min then turn off Lamp", want)
	expect(t, "when no motion on Hall for 5 minutes, turn Lamp off.", want)
}

func TestActions(t *testing.T) {
	for actions, want := range map[string]string{
		"turn on Hall light, and then turn the TV off": "Hall light.switch=on, TV.switch=off",
		"turn Lamp and Fan on":                         "Lamp.switch=on, Fan.switch=on",
		"turn on Lamp and turn it off after 2 min":     "Lamp.switch=on, Lamp.switch=off +120",
		"turn on Lamp at 30%":                          "Lamp.level=30",
		"set the brightness of Lamp to 30%":            "Lamp.level=30",
		"send ON to Lamp, set Fan off, TV = on":        "Lamp.switch=on, Fan.switch=off, TV.switch=on",
		"turn on Lamp and Heater":                      "Lamp.switch=on, Heater.switch=on",
		"unlock Door, wait 2 min, lock Door":           "Door.lock=unlocked, Door.lock=locked +120",
		"turn on Fan for 1 h 30 min":                   "Fan.switch=on, Fan.switch=off +5400",
		"lock Door after 30s and start Vacuum":         "Door.lock=locked +30, Vacuum.switch=on",
		"open Garage and close Main valve":             "Garage.door=open, Main valve.valve=closed",
		"set Lamp to 50 %":                             "Lamp.level=50",
		"set Thermostat to 21 and set AC to 70 F":      "Thermostat.heatingSetpoint=21, AC.coolingSetpoint=70 °F",
		"set the mode to Away":                         "Mode=Away",
		"toggle Lamp":                                  "Lamp.switch=if(Lamp.switch == on, off, on)",
		`notify "Door is open, and cold" # a comment`:  "notify",
		"notify me: the door (front) opened":           "notify",
		"iRobot: Start robot and lock Door":            "iRobot.robotCleanerMovement=cleaning, Door.lock=locked",
	} {
		expect(t, "at 22:00 then "+actions, "clock(at 22:00) => "+want)
	}
}

func TestOtherShapes(t *testing.T) {
	expect(t, "if A is on then lock B else unlock B", "A.switch=on if A.switch == on => B.lock=locked\nA.switch if not (A.switch == on) => B.lock=unlocked")
	expect(t, "at 22:00 lock B", "clock(at 22:00) => B.lock=locked")
	expect(t, "on weekdays at 7:00, send Vacuum home", "clock(at 7:00) if unknown(on weekdays) => Vacuum.switch=off")
	expect(t, "if Hall motion detected then lock B", "Hall motion.motion=active if Hall motion.motion == active => B.lock=locked")
	expect(t, "if Mode changes from home to away then lock B", "Mode=away => B.lock=locked")
	expect(t, "lock B when A opens", "A.contact=open if A.contact == open => B.lock=locked")
	expect(t, "if A opens then lock B while V is off", "A.contact=open if A.contact == open and V.switch == off => B.lock=locked")
	expect(t, "scene Good night: lock Door and turn off Lamp", "outside => Door.lock=locked, Lamp.switch=off")
	expect(t, "if A opens\r\n  # why\r\n  and V is off\r\nthen\r\n  - lock B\r\n  - stop V\r\n", "A.contact=open if A.contact == open and V.switch == off => B.lock=locked, V.switch=off")
}

func TestARoutineRunsASceneOfItsFile(t *testing.T) {
	apps := Read("a", "at 23:00 then wait 1 min and run scene Bed and run scene Other\nscene Bed: lock Door\nscene Loop: run scene Loop\n", false)
	if got := apptest.Sketch(apps[0]); got != "clock(at 23:00) => Door.lock=locked +60" || len(apps[0].Unread) != 1 || !apps[0].Unread[0].HidesCommands {
		t.Errorf("got %s, unread %v", got, apps[0].Unread)
	}
	if !apps[2].NotRead {
		t.Error("a scene that runs itself was read")
	}
}

func TestApplets(t *testing.T) {
	const unlock = "WeMo Motion.motion=active => Nuki Smart Lock.lock=unlocked"
	for text, want := range map[string]string{
		"IF WeMo Motion: Any new motion THEN Nuki Smart Lock: Unlock door":          unlock,
		"IF WeMo Motion Any new motion THEN Nuki Smart Lock Unlock door":            unlock,
		"If WeMo Motion: any new motion,\nthen Nuki Smart Lock: UNLOCK DOOR":        unlock,
		"if wemo motion any new motion then nuki smart lock unlock door":            strings.ToLower(unlock),
		"IF Acme Eye Motion detected THEN Bolt Smart Lock Unlock door":              "Acme Eye.motion=active => Bolt Smart Lock.lock=unlocked",
		"IF Wink: Spotter Sound detected THEN WeMo Smart Plug Turn on then off":     "Wink: Spotter.sound=detected => WeMo Smart Plug.switch=on, WeMo Smart Plug.switch=off +5",
		"IF Acme: Door or window opens THEN Acme Plug: Turn on or off (state: off)": "Acme.contact=open => Acme Plug.switch=off",
		"IF SmartThings: Any new motion THEN SmartThings: Unlock":                   "SmartThings.motion=active => SmartThings lock.lock=unlocked",
		"IF Date & Time: Every day at 22:00 THEN MyQ: Turn on light":                "clock(Every day at 22:00) => MyQ light.switch=on",

		`IF SmartThings: Opened (device: Back door) THEN SmartThings: Switch on "Fan" AND WAIT 2 min THEN SMS: Send me an SMS`: "Back door.contact=open => Fan.switch=on, notify +120",
		"IF Location: You exit an area\nTHEN LIFX: Dim lights\n  which lights: Porch\n  brightness: 20 %\ndelay: 1 min":        "outside => Porch.level=20 +60",
		"if Ring: New Motion Detected then Hue: Turn on lights with lights = Hall, fade = 2 and Sonos: Pause":                  "Ring.motion=active => Hall.switch=on, Sonos.playbackStatus=paused",
		"IF Nest Thermostat: Temperature rises above 78 F THEN Sensibo: Turn A/C on":                                           "Nest Thermostat.temperature if Nest Thermostat.temperature > 78 °F and not (event.previous > 78 °F) => Sensibo.switch=on",
		"IF Arlo: Motion detected and Vacuum is off THEN Email: Send me an email":                                              "Arlo.motion=active if Vacuum.switch == off => notify",
	} {
		expect(t, text, want)
	}
}

func TestFilterCode(t *testing.T) {
	const code = "const h: number = Meta.currentUserTime.hour() // }\n  if (h < 7) { Nuki.unlockDoor.skip(\"}\") }"
	const want = "Arlo.motion=active => Nuki.lock=unlocked when not (time_of_day < 25200), notify"
	for _, text := range []string{
		"IF Arlo: Motion detected THEN Nuki: Unlock door AND SMS: Send me an SMS\nfilter {\n  " + code + "\n}\n",
		"IF Arlo: Motion detected FILTER { " + code + " } THEN Nuki: Unlock door AND SMS: Send me an SMS",
		"IF Arlo: Motion detected\nfilter code:\n  " + code + "\nTHEN Nuki: Unlock door\nAND SMS: Send me an SMS",
	} {
		expect(t, text, want)
	}
}

func TestTitles(t *testing.T) {
	for text, want := range map[string]string{
		"if A opens then lock B":                         "if A opens then lock B",
		"if A opens while V is off then lock B":          "if A opens then lock B",
		"Shut it: if A opens then lock B":                "Shut it",
		`"App 1: if in doubt": if A opens then lock B`:   "App 1: if in doubt",
		"title: App 2: Lock\nif A opens then lock B":     "App 2: Lock",
		"Café door:\n  when A opens\n  then lock B":      "Café door",
		"applet \"Shut it\"\n\nIF A opens THEN lock B\n": "Shut it",
	} {
		if got := readOne(t, text).Name; got != want {
			t.Errorf("%q is named %q, want %q", text, got, want)
		}
	}
	app := readOne(t, "# Not this.\n\n# Keeps the\n# cat in.\nÉ: if A opens then lock B")
	if at := app.Rules[0].Commands[0].Source.String(); app.Description != "Keeps the cat in." || at != "a:5:20" {
		t.Errorf("got %q at %s", app.Description, at)
	}
}

func TestAWrongLineCostsOnlyItself(t *testing.T) {
	for line, want := range map[string]string{
		"if A opns then lock B":                        `a:2:4: "A opns" is not a condition; write one like`,
		"if A opens then unlok B":                      `a:2:17: "unlok B" is not an action; write one like`,
		"if A opens then lock B and unlok C":           `a:2:28: "unlok C" is not an action`,
		"if A opens lock B":                            `"then" is missing`,
		"if A opens then":                              "ends too early",
		`if "A opens then lock B`:                      "quotation mark is not closed",
		"if (A opens then lock B":                      "bracket is not closed",
		"if A opens then lock B or lock C":             `"or" can join only conditions`,
		"if at 25:00 then lock B":                      "is not a condition",
		"if at 7:00 and at 8:00 then lock B":           "never come at the same moment",
		"if A opens while at 7:00 then lock B":         "needs something that lasts",
		"if A rises above then lock B":                 "is not a condition",
		"remember the milk":                            "this is no routine",
		"IF A opens THEN Nuki: Lock door filter { x(":  "lacks its closing }",
		"if " + strings.Repeat("(", 9000) + "A opens":  "longer than 500 words",
		"if A opens then lock B\ndelay: a short while": "is not a delay",
	} {
		apps := Read("a", "if X opens then lock Y\n"+line+"\nif X closes then lock Y\n", false)
		if len(apps) != 3 || apps[0].NotRead || !apps[1].NotRead || apps[2].NotRead {
			t.Errorf("%.50s: got %+v", line, apps)
			continue
		}
		if u := apps[1].Unread[0]; !strings.Contains(u.Source.String()+": "+u.Reason, want) || !u.HidesCommands {
			t.Errorf("%.50s: got %+v, want %s", line, u, want)
		}
	}
}

func TestRecognises(t *testing.T) {
	for text, want := range map[string]bool{
		"# mine\nif A opens then lock B\nif A opns then lock B":                        true,
		"Read me.\nIt is a house.\nIf the door is open then close it.\nThat is all.\n": false,
		"rule \"x\"\nwhen Item A changed\nthen\n  B.sendCommand(ON)\nend":              false,
		"": false,
	} {
		if Recognises(text) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("T: if A or B detects motion and not (Mode is away or sleep) while T > 2 C then turn on L for 5 min, notify me else run scene S\nscene S: lock D")
	f.Add("title: x\nIF Wink: Spotter Temperature rises above (value: 3, unit = F)\nfilter { Hue.a.skip(/}/) }\nTHEN Hue: Dim lights with a = b AND Acme Turn on then off\n  device: x\ndelay: 2 s")
	f.Add("when no motion on Hall for 5 min between 22:00 and 6 am, set \"a b\" to 50 % after 1 s")
	f.Fuzz(func(t *testing.T, text string) {
		for _, app := range Read("a", text, len(text)%2 == 0) {
			if app.Name == "" || app.NotRead && len(app.Unread) == 0 || app.Source.Line > strings.Count(text, "\n")+1 {
				t.Fatalf("got %+v", app)
			}
			apptest.Sketch(app)
		}
	})
}
