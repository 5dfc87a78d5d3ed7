package infer

import (
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
)

// plainSwitch is the evidence for a switch of which nothing else is known.
const plainSwitch = "a Switch that rules command"

// judgeItem decides what an item is, apart from the items around it.
func (h *inventory) judgeItem(s *subject) verdict {
	if s.isStatedName() {
		return verdict{kind: s.stated.Kind, role: s.roleAs(s.stated.Kind)}
	}
	guess := h.guessItem(s)
	if s.stated == nil || s.stated.Kind == "" {
		return guess
	}
	// An alias is the stated device, unless it is one of its other sensors or a side matter.
	kind := s.stated.Kind
	switch {
	case guess.role == model.Setpoint:
		return verdict{kind: kind, role: model.Setpoint}
	case channelOf(guess.kind) != "" && !senseAlike(guess.kind, kind) && !guess.weak:
		return guess
	case guess.kind == "" && (s.isAside() || s.shape == otherShape || s.shape == numberShape && !s.use.commanded && !isSensor(kind)):
		return verdict{}
	}
	return verdict{kind: kind, role: s.roleAs(kind)}
}

func (h *inventory) guessItem(s *subject) verdict {
	if s.shape == otherShape {
		return verdict{}
	}
	if words().services[s.link.binding] {
		if s.mentions("presence-sensor") && s.shape == switchShape {
			return verdict{kind: "presence-sensor", role: model.Power, evidence: "its name, and the binding " + s.link.binding}
		}
		return verdict{}
	}
	if v := s.asAlarmState(); v.kind != "" {
		return v
	}
	if s.isAside() {
		return verdict{}
	}
	if oneOf(s.shape, numberShape, anyShape) && (s.says(setpointWord) || s.tagged("setpoint") || s.isCommandedTemperature()) {
		return h.asSetpoint(s)
	}
	v := h.refine(s, h.cluesFor(s).verdict())
	if v.kind == "" && s.linked() && s.shape == switchShape && s.use.commanded {
		v = verdict{kind: "switch", evidence: plainSwitch}
	}
	if v.kind != "" {
		v.role = s.roleAs(v.kind)
	}
	return v
}

// isAside reports an item that is about a device, such as its battery or timer.
func (s *subject) isAside() bool {
	aside := asideWord | enableWord | timeOfDayWord
	if !s.switchesClimate() {
		aside |= modeWord
	}
	if oneOf(s.shape, numberShape, anyShape) {
		aside |= derivedWord
	}
	// Labels are chatty, so they count only where the name says nothing.
	tail := s.link.tail[s.link.tail.lastKind()+1:]
	return s.name.isAbout(aside) || tail.has(aside&^derivedWord) || s.name.lastKind() < 0 && s.label.isAbout(aside) ||
		s.isLockout() || s.isRuleSwitch()
}

// isAbout is like has, but passes over the words that only describe a kind named after them.
func (x text) isAbout(aside class) bool {
	kind := x.lastKind()
	return x[kind+1:].has(aside) || slices.ContainsFunc(x[:kind+1], func(t term) bool { return t.is(aside) && !t.is(leadingWord) })
}

// isRuleSwitch reports a virtual item such as Lights_Motion_Active, which says
// whether a sensor is to work a device.
func (s *subject) isRuleSwitch() bool {
	last := s.name.lastKind()
	return !s.linked() && s.use.commanded && s.use.tested && last > 0 && isSensor(s.name[last].kind) && !s.name[last].doubtful &&
		s.name[:last].lastKind() >= 0 && s.name[last+1:].has(powerWord)
}

// isLockout reports a "lock" that holds back an automation or a keypad.
func (s *subject) isLockout() bool {
	return s.name.names("lock") && slices.ContainsFunc(slices.Concat(s.name, s.label, s.link.tail), func(t term) bool {
		return oneOf(t.kind, "light", "motion-sensor", "heater", "thermostat", "blinds", "washer", "oven", "tv", "switch") && !t.doubtful
	})
}

// switchesClimate reports a mode that rules set to heat or cool.
func (s *subject) switchesClimate() bool {
	return holds(s.use.sent, model.Text("heat")) || holds(s.use.sent, model.Text("cool"))
}

func (s *subject) isCommandedTemperature() bool {
	if s.use.commanded && (s.name.names("thermostat") || s.name.names("heater") || s.name.names("ac")) && s.isSentRoomTemperatures() {
		return true
	}
	return s.isTemperature() && (s.use.commanded && s.linked() || s.tagged("control"))
}

// isSentRoomTemperatures tells 21 °C from a percentage, which is sooner or later 0 or 100.
func (s *subject) isSentRoomTemperatures() bool {
	const coldest, warmestC, warmestF = 4, 35, 90
	warmest := float64(warmestC)
	if s.name.names("thermostat") {
		warmest = warmestF
	}
	return len(s.use.sent) > 0 && !slices.ContainsFunc(s.use.sent, func(v model.Value) bool { return v.Number < coldest || v.Number > warmest })
}

func (s *subject) isTemperature() bool {
	return s.mentions("temperature-sensor") || s.dimension() == "temperature" || s.tagged("temperature") || strings.Contains(s.Format, "°")
}

// asSetpoint takes a target temperature as part of what heats or cools. One
// that reaches no hardware is only a number for rules to compare with.
func (h *inventory) asSetpoint(s *subject) verdict {
	isClimate := func(t term) term {
		if !oneOf(t.kind, "heater", "ac", "thermostat") {
			t.kind = ""
		}
		return t
	}
	var t tally
	t.addText(s.name, "its name", directWeight, isClimate)
	t.addText(s.label, "its label", firmWeight, isClimate)
	t.addText(s.link.maker, "its channel", firmWeight, isClimate)
	for _, name := range s.Groups {
		t.addTags(h.group(name).Tags, "tag %s on its group", firmWeight, isClimate)
	}
	if len(t) == 0 && s.linked() && s.isTemperature() {
		t.add(term{kind: "thermostat"}, firmWeight, "a target temperature")
	}
	if len(t) == 0 || !s.linked() && !s.use.commanded || s.isNotRoomAir() || s.mentions("humidity-sensor") {
		return verdict{}
	}
	v := t.verdict()
	v.role = model.Setpoint
	return v
}

// asAlarmState recognises the item that says whether the burglar alarm is armed.
func (s *subject) asAlarmState() verdict {
	if !oneOf(s.shape, switchShape, textShape, contactShape, anyShape, numberShape) || s.name.has(asideWord|fireWord|waterWord) {
		return verdict{}
	}
	found := func(evidence string, weak bool) verdict {
		return verdict{kind: "alarm-state", role: model.Power, evidence: evidence, weak: weak}
	}
	for _, t := range s.name {
		if t.kind != "" && !oneOf(t.kind, "alarm", "alarm-state") {
			return verdict{}
		}
	}
	for _, v := range s.use.values() {
		if value := fold(v.Text); strings.HasPrefix(value, "armed") || strings.HasPrefix(value, "disarm") || isArmingValue(value) {
			return found("rules use its value "+v.Text, false)
		}
	}
	isSiren := slices.ContainsFunc(s.name, func(t term) bool { return t.kind == "alarm" && !t.doubtful })
	switch {
	case isSiren || s.shape == numberShape:
	case s.name.names("alarm-state"):
		isPlain := s.name[s.name.lastKind():].allKnown()
		if slices.ContainsFunc(s.name, func(t term) bool { return t.kind == "alarm-state" && !t.doubtful }) {
			return found("its name", !isPlain)
		}
		if isPlain && s.use.tested {
			return found("its name", !s.name.has(enableWord|modeWord))
		}
	case !s.name.names("alarm") || !s.name.allKnown():
	case s.name.has(enableWord | modeWord | idleWhenOnWord | awayWord):
		return found("its name", false)
	case s.use.tested && !s.use.commanded && !s.linked():
		return found("an alarm that rules test and never sound", true)
	}
	return verdict{}
}

func isArmingValue(folded string) bool {
	_, ok := words().meanings["alarm-state"][folded]
	return ok
}

// fit implements [fit] for an item.
func (s *subject) fit(t term) term {
	named := t.kind
	if t.kind = s.reading(named); t.kind == "" || !s.canBe(t.kind) {
		t.kind = ""
	}
	switch {
	case t.kind == "valve" && s.says(waterWord):
		t.doubtful = false
	case t.kind == "illuminance-sensor" && named == "light" && !s.says(sensorWord) && !s.tagged("measurement"):
		t.doubtful = true
	}
	return t
}

// fitEquipment is fit for a word that names the whole product or group, of
// whose many numbers this item could be any.
func (s *subject) fitEquipment(t term) term {
	if s.shape == numberShape && !s.says(levelWord) {
		return term{}
	}
	return s.fit(t)
}

// fitProduct is fitEquipment for a binding's name for the product, where
// "lighting" is often only the protocol of a plug.
func (s *subject) fitProduct(t term) term {
	if t.kind == "light" && s.shape == switchShape && !s.link.tail.has(levelWord) {
		return term{}
	}
	return s.fitEquipment(t)
}

// reading returns what a word for the kind means on this item: a window that
// only reports is a contact, and a light that is a measured number is a sensor.
func (s *subject) reading(kind string) string {
	measures := !s.use.commanded && (s.says(sensorWord) || s.tagged("measurement"))
	switch {
	case kind == "window" && s.shape == shutterShape && !s.says(skylightWord):
		return "blinds"
	case kind == "blinds" && s.says(skylightWord) && !s.name.names(kind) && !s.label.names(kind):
		return "window"
	case kind == "door" && s.says(unlocksWord) && s.shape == switchShape:
		return "lock"
	case oneOf(kind, "window", "door") && !s.use.commanded && s.shape != shutterShape,
		kind == "garage-door" && !s.use.commanded && (s.shape == contactShape || measures):
		return "contact-sensor"
	case kind == "door" && (s.says(unlocksWord) || s.name.names("lock") || read(s.Icon).names("lock")):
		return "lock"
	case kind == "light" && s.shape == numberShape && (measures || s.isOnlyCompared()):
		return "illuminance-sensor"
	case kind == "illuminance-sensor" && (s.use.commanded || s.shape == dimmerShape || s.shape == switchShape && s.tagged("light")):
		return "light"
	}
	return kind
}

// isOnlyCompared reports a number that rules compare with levels and never set.
func (s *subject) isOnlyCompared() bool {
	return !s.use.written() && len(s.use.compared) > 0 && !s.holdsOnlyBits() && !strings.Contains(s.Format, "%%") && s.dimension() == ""
}

// canBe reports whether the item's type and use allow the kind.
func (s *subject) canBe(kind string) bool {
	switch {
	case oneOf(kind, "mode", "alarm-state"):
		return false
	case isSensor(kind):
		return s.canSense(kind)
	}
	switch s.shape {
	case contactShape:
		return s.use.commanded || oneOf(kind, "lock", "vacuum")
	case dimmerShape:
		return isGraded(kind)
	case shutterShape:
		return oneOf(kind, "blinds", "garage-door", "window", "vent")
	case playerShape:
		return oneOf(kind, "speaker", "tv")
	case numberShape:
		return isGraded(kind) && s.use.commanded && oneOf(s.dimension(), "", "dimensionless")
	case textShape:
		return s.hasKnownValue(kind) || oneOf(kind, "vacuum", "blinds") && (s.says(controlWord) || len(s.use.values()) == 0 && s.says(powerWord))
	}
	return true
}

func (s *subject) canSense(kind string) bool {
	// Rules reset a motion sensor now and then, but never set one off.
	if s.use.commanded && (s.isSetOff() || !s.use.listened) || s.name.has(controlWord) && !oneOf(kind, "voice-assistant", "button") {
		return false
	}
	switch s.shape {
	case numberShape:
		expected := map[string]string{"temperature-sensor": "temperature", "illuminance-sensor": "illuminance"}[kind]
		return oneOf(s.dimension(), "", "dimensionless", expected) && !s.hasForeignUnit() && (isMeasured(kind) || s.holdsOnlyBits() && s.link.tail.allKnown())
	case switchShape, contactShape:
		return !oneOf(kind, "temperature-sensor", "humidity-sensor")
	case textShape:
		return kind == "voice-assistant" && s.use.listened || kind == "button" || s.hasKnownValue(kind)
	}
	return s.shape == anyShape
}

// hasForeignUnit reports a number shown in a unit that no channel of the air has.
func (s *subject) hasForeignUnit() bool {
	fields := strings.Fields(s.Format + " " + s.Unit)
	return len(fields) > 0 && oneOf(fields[len(fields)-1], "W", "kW", "Wh", "kWh", "V", "A", "mA", "s", "min", "h", "ppm", "hPa", "dBm")
}

// isGraded reports a kind that can be partly on.
func isGraded(kind string) bool {
	return oneOf(kind, "light", "blinds", "fan", "extractor", "vent", "window", "valve", "heater")
}

// isMeasured reports a kind of sensor that usually gives a number.
func isMeasured(kind string) bool {
	return oneOf(kind, "temperature-sensor", "humidity-sensor", "illuminance-sensor", "sound-sensor")
}

func (s *subject) hasKnownValue(kind string) bool {
	return slices.ContainsFunc(s.use.values(), func(v model.Value) bool {
		_, ok := words().meaningOf(kind, v.Text)
		if !ok && kind == "vacuum" {
			_, ok = words().meaningOfWords(kind, v.Text)
		}
		return ok
	})
}

// holdsOnlyBits reports a number that rules treat as yes or no.
func (s *subject) holdsOnlyBits() bool {
	values := s.use.values()
	return len(values) > 0 && !slices.ContainsFunc(values, func(v model.Value) bool { return !oneOf(v.Number, 0, 1, 255) })
}

// roleAs returns the item's part in a device of that kind.
func (s *subject) roleAs(kind string) model.Role {
	hasNumbers := oneOf(s.shape, numberShape, dimmerShape, shutterShape)
	switch {
	case s.stated != nil && slices.ContainsFunc(s.stated.Values, isNumberSpelling) && s.shape == numberShape:
		return model.Power
	case isMeasured(kind) && (hasNumbers || s.shape == anyShape && kind != "sound-sensor"):
		return model.Reading
	case kind == "smoke-sensor" && hasNumbers && !s.holdsOnlyBits():
		return model.Reading
	case isSensor(kind) || kind == "mode" || !hasNumbers:
		return model.Power
	case s.shape != numberShape:
		return model.Level
	case oneOf(kind, "heater", "ac", "thermostat") && s.holdsTemperature(kind):
		return model.Setpoint
	case isGraded(kind) && !s.holdsOnlyBits():
		return model.Level
	}
	return model.Power
}

func (s *subject) holdsTemperature(kind string) bool {
	return s.isTemperature() || s.says(setpointWord) || kind == "thermostat" && !s.holdsOnlyBits()
}

func isNumberSpelling(s model.Spelling) bool { return s.Value.Kind == model.NumberValue }
