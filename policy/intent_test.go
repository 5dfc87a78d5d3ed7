package policy

import (
	"slices"
	"strings"
	"testing"

	"github.com/iotseer/iotseer/model"
)

func TestIntent(t *testing.T) {
	const all = "heater ac light blinds tv oven cooker washer dryer disposal humidifier vacuum"
	for _, c := range []struct {
		channel  model.Channel
		intended string // of all
		texts    []string
	}{
		{model.Motion, "", []string{
			"Turns on the light when motion is detected",
			"Turns on a Hubitat device (TV) when motion or sound is detected",
			"Calls the user when motion is detected and home mode is away",
			"Turns on the heater when motion is detected",
			"Unlocks the door when motion is detected",
			"Start cleaning when nobody moves",
			"When someone walks in start the vacuum",
			"Light on when there is motion and it is dark",
			"Light on when there is motion in the laundry room",
			"Motion light if the blinds are closed",
			"Alarm when the vacuum is not cleaning",
			"Sound the siren, except when the vacuum is cleaning",
			"Sound the siren, but not while cleaning",
			"Unlock if the vacuum is off",
			"Hallway lighting",
			"Licht an bei Bewegung",
		}},
		{model.Sound, "", []string{
			"Turns on the light when sound is detected",
			"Calls a user's phone when Nest detects sound and the home mode is away",
			"Turns on TV when motion or sound is detected",
			"When sound is detected turns on the TV",
			"Alert me when there is a noise near the TV",
		}},
		{model.Temperature, all, []string{
			"Activates the heater when the sensor reports too cold; Turns off the heater when temperature is normal",
			"Turns on Kasa plug (humidifier) when temperature is above a threshold",
			"Turns on the light when temperature is above or below a threshold",
			"Turns on/off the AC based on the temperature of the room",
			"Fan on when the room is heating up",
			"Open the window when the kitchen reaches 26",
			"Thermostat rule for heating",
			"Start the AC when it is getting stuffy",
		}},
		{model.Humidity, all, []string{
			"Turns on AC if humidity rises above a threshold",
			"Activates the humidifier when the air is dry",
			"Switches off a SmartLife plug (AC) when humidity level is high",
			"Flashes a light if humidity level is high",
			"Turns off humidifier when humidity has risen back to normal level",
			"Turns off dehumidifier when humidity level is low",
		}},
		{model.Smoke, all, []string{"Calls the user when smoke is detected", "Turns on all lights when smoke is detected"}},
		{model.Illuminance, all, []string{"Lamp on when the illuminance is low", "Lamp on when the light level drops"}},
		{model.Illuminance, "light blinds", []string{
			"Turns off the light when the room gets bright",
			"Turns on the light when the room gets dark",
			"Lights off when bright",
			"When it is dark turn on the TV",
			"lightsOnAfterDark",
		}},
		{model.Temperature, "oven cooker", []string{
			"open the windows when you are cooking",
			"Open the window when the temperature rises while someone cooks",
			"Extractor for cooking",
			"Open the window while I am frying",
		}},
		{model.Sound, "vacuum", []string{"notify me when the vacuum is cleaning", "Mute alerts during cleaning"}},
		{model.Sound, "washer dryer", []string{"Laundry monitor", "Text me when the laundry is done"}},
		{model.Sound, "washer", []string{"Tell me when there is noise from the washer"}},
		{model.Illuminance, "tv", []string{"Close the blinds during a film"}},
	} {
		for _, text := range c.texts {
			for _, app := range []model.App{{Name: text}, {Name: "App 34: " + text}, {Name: "App 34", Description: text}} {
				got := slices.DeleteFunc(strings.Fields(all), func(kind string) bool {
					return !Intent(&app, &model.Device{Name: "D", Kind: kind}, c.channel).Intended
				})
				if !slices.Equal(got, strings.Fields(c.intended)) {
					t.Errorf("%q %q on %s: got intended %v, want [%s]", app.Name, app.Description, c.channel, got, c.intended)
				}
			}
		}
	}
}

func TestLabelSaysWhatDecidedIt(t *testing.T) {
	vacuum := &model.Device{Name: "Robo", Kind: "vacuum"}
	if l := Intent(&model.App{Name: "Unlock while cleaning"}, vacuum, model.Motion); !l.FromDescription || !strings.Contains(l.Why, `"cleaning"`) {
		t.Errorf("got %+v, want a label from the word cleaning", l)
	}
	if l := Intent(&model.App{Name: "Unlock"}, vacuum, model.Motion); l.FromDescription || !strings.Contains(l.Why, "motion") {
		t.Errorf("got %+v, want a label from the channel", l)
	}
}
