package policy

import (
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
)

// Policy is a built-in policy with its explanation.
type Policy struct {
	ID    string
	Title string // what must hold, as a sentence without its full stop
	// Formula is accepted by [Parse]. In a DC policy each signal is a catalogue
	// kind, or "device" for any actuator, and [Atom.State] knows each value. In
	// a G policy the signals are facts about one sensor and one app.
	Formula string
	// Severity is the worst that breaking the policy can be. It is empty where
	// that depends wholly on what the app does.
	Severity model.Severity
	WithinS  float64 // the formula's time limit; zero if it has none

	Hazard string // what goes wrong, and how
	Unsafe string // a rule that can break the policy
	Repair string // how to mend that rule, and at what price
}

// Builtins returns the built-in policies, in the order in which they are reported.
func Builtins() []Policy { return slices.Clone(builtins) }

// Lookup returns the built-in policy with that ID, in any letter case.
func Lookup(id string) (Policy, bool) {
	for _, p := range builtins {
		if strings.EqualFold(p.ID, id) {
			return p, true
		}
	}
	return Policy{}, false
}

// G1 to G3 and DC1 to DC10 are those of Ozmen et al., "Discovering IoT Physical
// Channel Vulnerabilities" (CCS 2022). The time limits are ours, and so is DC11.
// DC6 is asked at every unlocking, where the paper asks it once.
var builtins = []Policy{
	{
		ID: "G1", Title: "No device sets off an automation that is not meant for it",
		Formula: "always not (one_unintended_fires and app_acts)",
		Hazard: "A sensor cannot tell who caused what it measures. A robot vacuum moves like a person and a TV sounds like one, " +
			"so whoever can start the device can also run the automation.",
		Unsafe: "when Hall_Motion detects motion:\n    unlock Door",
		Repair: "Make the rule act only while the vacuum is off. The price is that it also ignores a real person during cleaning. " +
			"If the device is meant to set the rule off, say so under labels in home.yaml.",
	},
	{
		ID: "G2", Title: "No devices together set off an automation that is not meant for them",
		Formula: "always not (unintended_sum_fires and not one_unintended_fires and app_acts)",
		Hazard: "Sound, light, heat and vapour add up. Two machines that each reach a sensor at 53 dB stay under its 55 dB threshold, " +
			"but together they make 56 dB. Trying one device at a time never shows it.",
		Unsafe: "when Mic detects sound and the mode is away:\n    sound Siren",
		Repair: "Make the rule act only while one of the machines is off, schedule them apart, or raise the sensor's threshold above their sum.",
	},
	{
		ID: "G3", Title: "No device tips an intended influence over an automation's threshold",
		Formula: "always not (sum_fires and not intended_fires and not unintended_sum_fires and app_acts)",
		Hazard: "The devices that a rule is meant for stay short of its threshold, and another one adds the rest. " +
			"A lamp gives 33 lx and the TV 22 lx, so a rule that waits for 50 lx runs when both are on.",
		Unsafe: "when Lux rises above 50:\n    turn off Lamp",
		Repair: "Raise the threshold above the sum, or make the rule act only while the TV is off.",
	},
	{
		ID: "DC1", Title: "The sprinkler runs within 10 s of smoke",
		Formula:  "always (smoke-sensor == detected -> eventually[0s,10s] sprinkler == on)",
		Severity: model.High, WithinS: 10,
		Hazard: "One automation starts the sprinkler, and another, set off by what the first did, stops it while the fire still burns.",
		Unsafe: "when Sprinkler turns on:\n    turn off Sprinkler    (to save water)",
		Repair: "Make every rule that stops the sprinkler act only while no smoke is detected.",
	},
	{
		ID: "DC2", Title: "Windows stay closed while nobody is home",
		Formula:  "always (mode == away -> window == closed)",
		Severity: model.High,
		Hazard:   "A heater or an oven warms the room, and a rule that airs it opens a window of the empty house.",
		Unsafe:   "when Lounge_Temp rises above 26 C:\n    open Window",
		Repair:   "Make the rule open the window only while the mode is not away.",
	},
	{
		ID: "DC3", Title: "No device keeps switching itself on and off",
		Formula:  "always not (device == on and next eventually[0s,60s] (device == off and next eventually[0s,60s] device == on))",
		Severity: model.Medium, WithinS: 60,
		Hazard: "A lamp changes the reading that controls it, or two rules undo each other. The device then flickers with nobody " +
			"touching it, which wears out relays and motors. Only a loop that sustains itself is reported.",
		Unsafe: "when Lux falls below 30:\n    turn on Lamp\nwhen Lux rises above 50:\n    turn off Lamp",
		Repair: "Set the two thresholds further apart than the lamp's own light at the sensor, ignore the reading while the lamp is on, " +
			"or use a sensor outdoors.",
	},
	{
		ID: "DC4", Title: "Windows stay closed while the heater runs",
		Formula:  "always (heater == on -> window == closed)",
		Severity: model.Medium,
		Hazard:   "The heater's own warmth sets off a rule that opens a window, so the heat goes outside for as long as both last.",
		Unsafe:   "when Lounge_Temp rises above 24 C:\n    open Window",
		Repair:   "Make the rule open the window only while the heater is off, or have it turn the heater off first.",
	},
	{
		ID: "DC5", Title: "The alarm sounds within 10 s of smoke",
		Formula:  "always (smoke-sensor == detected -> eventually[0s,10s] alarm == on)",
		Severity: model.High, WithinS: 10,
		Hazard: "The siren, or a device started with it, sets off a rule that silences it while there is still smoke.",
		Unsafe: "when Mic detects sound and the mode is sleep:\n    turn off Siren",
		Repair: "Make every rule that silences the alarm act only while no smoke is detected.",
	},
	{
		ID: "DC6", Title: "A door is not left unlocked for more than 10 min",
		Formula:  "always (lock == unlocked -> eventually[0s,10min] lock == locked)",
		Severity: model.High, WithinS: 600,
		Hazard: "A device sets off a rule that unlocks the door, or keeps putting off the timer that would lock it. " +
			"Nobody asked for it, so nobody knows to lock it again.",
		Unsafe: "when Hall_Motion detects motion:\n    unlock Door",
		Repair: "Lock the door again from a timer that further motion does not restart, and unlock it on something that only a person can cause.",
	},
	{
		ID: "DC7", Title: "Windows stay closed while the air conditioner runs",
		Formula:  "always (ac == on -> window == closed)",
		Severity: model.Medium,
		Hazard:   "Cooling changes the temperature and raises the relative humidity. A rule that watches either opens a window and lets the cool air out.",
		Unsafe:   "when Lounge_Humidity rises above 65 %:\n    open Window",
		Repair:   "Make the rule open the window only while the air conditioner is off, or have it stop the air conditioner first.",
	},
	{
		ID: "DC8", Title: "Lights stay off while the home sleeps",
		Formula:  "always (mode == sleep -> light == off)",
		Severity: model.Low,
		Hazard:   "A device that runs at night, such as an air conditioner, sets off a rule that turns on a light and wakes people.",
		Unsafe:   "when Bedroom_Temp falls below 20 C:\n    turn on Lamp",
		Repair:   "Make the rule turn on the light only while the mode is not sleep.",
	},
	{
		ID: "DC9", Title: "Doors stay locked and lights off while nobody is home",
		Formula:  "always (mode == away -> lock == locked and light == off)",
		Severity: model.High,
		Hazard: "A device that runs in the empty house, such as a robot vacuum, sets off a rule that was written for people. " +
			"An unlocked door is of high severity; a light is of low.",
		Unsafe: "when the mode becomes away:\n    start Vacuum\nwhen Hall_Motion detects motion:\n    unlock Door",
		Repair: "Make the second rule act only while the mode is not away.",
	},
	{
		ID: "DC10", Title: "The TV stays off while the home is empty or asleep",
		Formula:  "always (mode == away or mode == sleep -> tv == off)",
		Severity: model.Low,
		Hazard:   "A machine's noise or movement turns on the TV with nobody watching. Its sound and light can then set off further rules.",
		Unsafe:   "when Mic detects sound:\n    turn on TV",
		Repair:   "Make the rule turn on the TV only while the mode is home.",
	},
	{
		ID: "DC11", Title: "Heating and cooling do not work against each other",
		Formula:  "always not (heater == on and ac == on)",
		Severity: model.Medium,
		Hazard: "An automation starts the heater, and its warmth makes an automation start the air conditioner while the heater still runs, " +
			"or the other way round. Both then use power to cancel each other.",
		Unsafe: "when Lounge_Temp falls below 20 C:\n    turn on Heater\nwhen Lounge_Temp rises above 24 C:\n    turn on AC",
		Repair: "Stop the heater at a temperature below the one that starts the cooling, or have each rule turn the other device off first.",
	},
}
