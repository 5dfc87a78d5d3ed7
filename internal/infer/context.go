package infer

import (
	"cmp"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
)

// refine corrects a kind by the other words around the one that named it.
func (h *inventory) refine(s *subject, v verdict) verdict {
	switch v.kind {
	case "temperature-sensor", "humidity-sensor", "illuminance-sensor", "sound-sensor":
		if !h.measuresRoomAir(s.record, v.kind) {
			return verdict{}
		}
		// "Sound" or "Brightness" is a sensor beyond doubt once rules wait on it.
		v.weak = v.weak && !s.isPlainlyWaitedOn(v.kind)
		if v.weak && !s.linked() && s.use.written() {
			return verdict{} // such as Is_Dark, which a rule works out
		}
	case "voice-assistant", "smoke-sensor":
		v.weak = v.weak && !s.isPlainlyWaitedOn(v.kind)
	case "light":
		isWallDimmer := s.shape == dimmerShape && s.use.listened && !s.use.commanded && s.name.has(powerWord)
		v.weak = v.weak || isWallDimmer
	case "motion-sensor":
		if s.mentions("camera") {
			v.kind, v.evidence = "camera", v.evidence+", on a camera"
		}
	case "camera":
		if !s.use.listened && s.ref.Attribute == "" {
			return verdict{}
		}
		v.weak = v.weak || !s.mentions("motion-sensor")
	case "presence-sensor":
		if s.ref.Attribute == "" && mentionIn(s.name).rooms != "" {
			v.kind, v.evidence, v.weak = "motion-sensor", v.evidence+", with a room", !s.says(sensorWord) && !s.linked() && s.use.written()
		}
	case "heater", "thermostat", "ac", "fan":
		if s.says(waterWord) && v.kind == "heater" {
			v.kind = "water-heater"
		} else if s.isNotRoomAir() {
			return verdict{}
		}
		if v.kind == "fan" && s.isInWetRoom() {
			v.kind, v.evidence = "extractor", v.evidence+", in a bathroom"
		}
		// "Heat" and "Cool" are beyond doubt where a room's temperature works them.
		v.weak = v.weak && (!s.name.names(v.kind) || !s.name.allKnown() || !s.followsRoomTemperature())
	case "water-heater":
		if s.followsRoomTemperature() && !s.says(waterWord) {
			v.kind, v.evidence, v.weak = "heater", v.evidence+", and a room's temperature works it", true
		}
	case "vacuum":
		v.weak = v.weak && !slices.ContainsFunc(s.use.values(), func(value model.Value) bool {
			return slices.ContainsFunc([]string{"clean", "vacuum", "sweep", "dock"}, func(word string) bool { return strings.Contains(fold(value.Text), word) })
		})
	case "sprinkler", "valve":
		return h.refineWater(s, v)
	case "alarm":
		// An alarm that nothing sounds is a report of some kind.
		if !s.use.commanded && (v.weak || s.used) {
			return verdict{}
		}
		v.weak = v.weak && (s.use.tested || !s.name.allKnown())
	}
	return v
}

// isPlainlyWaitedOn reports an item that rules use and whose name ends in a word for the kind.
func (s *subject) isPlainlyWaitedOn(kind string) bool {
	last := s.name.lastKind()
	return s.used && !s.use.written() && last >= 0 && (s.name.names(kind) || s.reading(s.name[last].kind) == kind) && s.name[last:].allKnown()
}

func (s *subject) isInWetRoom() bool {
	return slices.ContainsFunc(s.name, func(t term) bool { return oneOf(t.room, "bathroom", "shower", "toilet") }) &&
		!slices.ContainsFunc(s.name, func(t term) bool { return t.word == "ceilingfan" })
}

func (s *subject) followsRoomTemperature() bool {
	return slices.ContainsFunc(s.use.causes, func(ref model.Ref) bool {
		x := read(ref.String())
		return x.names("temperature-sensor") && !x.has(notAirWord|waterWord|outdoorWord) && !x.names("water-heater")
	})
}

func (r *record) isNotRoomAir() bool {
	return r.says(notAirWord|waterWord) || r.link.maker.has(notAirWord) || r.mentions("water-heater")
}

// measuresRoomAir is false of the weather, and of readings inside appliances.
func (h *inventory) measuresRoomAir(r *record, kind string) bool {
	if r.isNotRoomAir() && !r.mentions("leak-sensor") {
		return false
	}
	for _, name := range r.Groups {
		if group := h.group(name); group.name.has(notAirWord) || group.tagged("weatherservice") {
			return false
		}
	}
	ofClimate := oneOf(kind, "temperature-sensor", "humidity-sensor")
	for _, t := range slices.Concat(r.name, r.label, r.link.tail) {
		inAppliance := oneOf(t.kind, "oven", "cooker", "coffee-maker", "washer", "dryer", "dishwasher", "light", "switch")
		if t.room == "outside" || ofClimate && (t.is(outdoorWord) || inAppliance && !t.doubtful && !r.says(sensorWord)) {
			return false
		}
	}
	return true
}

// refineWater tells a fire sprinkler from a garden's, and the water main from either.
func (h *inventory) refineWater(s *subject, v verdict) verdict {
	isFire := func(x text) bool { return x.has(fireWord) || x.names("smoke-sensor") }
	startedBy := func(is func(text) bool) bool {
		return slices.ContainsFunc(s.use.causes, func(ref model.Ref) bool { return is(read(ref.String())) })
	}
	switch {
	case s.says(outdoorWord):
		v.kind, v.evidence, v.weak = "irrigation", v.evidence+", outdoors", false
	case v.kind == "valve":
		v.weak = v.weak && !s.says(waterWord) && !startedBy(func(x text) bool { return x.names("leak-sensor") })
	case isFire(s.name) || isFire(s.label) || !v.weak && len(s.Categories) > 0:
		v.weak = false
	case startedBy(isFire):
		v.evidence, v.weak = v.evidence+", and smoke starts it", false
	case mentionIn(s.name).rooms != "":
		v.evidence += ", indoors"
	default:
		v.kind, v.evidence, v.weak = "irrigation", v.evidence+", and no sign of fire", true
	}
	return v
}

// dropFeatures takes the kind from items that are one of a product's many
// features, such as a speaker's night mode, rather than the product itself.
func (h *inventory) dropFeatures() {
	const crowded = 4 // items on one thing
	family := func(s *subject) string { return s.kind + " " + s.name[:s.name.lastKind()+1].key(0) }
	hasPlain := map[string]bool{}
	var doubted []*subject
	for _, s := range h.subjects {
		switch {
		case s.kind != "" && s.evidence == "" && s.isPlain():
			hasPlain[family(s)] = true
		case !s.isGuessedItem() || s.role == model.Setpoint || oneOf(s.shape, shutterShape, playerShape):
		case s.kind == "light" && s.weak && !s.use.commanded && h.onThing[s.link.thing] >= crowded:
			s.verdict = verdict{} // the LED of some machine
		case oneOf(s.kind, "light", "switch", "alarm-state") || isSensor(s.kind):
		case s.isPlain() || s.isTaggedAsItsDevice() && (h.onThing[s.link.thing] < crowded || !words().buses[s.link.binding]):
			hasPlain[family(s)] = true
		default:
			doubted = append(doubted, s)
		}
	}
	for _, s := range doubted {
		switch {
		case h.onThing[s.link.thing] >= crowded, hasPlain[family(s)] && !s.use.commanded:
			s.verdict = verdict{}
		case hasPlain[family(s)], s.name.lastKind() < 0 && s.label.lastKind() < 0:
			s.weak = true
		}
	}
}

func (s *subject) isGuessedItem() bool {
	return s.kind != "" && s.evidence != "" && s.ref.Attribute == ""
}

// isTaggedAsItsDevice reports tags that make an item its equipment's main point, whatever its name.
func (s *subject) isTaggedAsItsDevice() bool {
	return s.name.lastKind() < 0 && s.label.lastKind() < 0 && slices.ContainsFunc(s.Tags, func(tag string) bool {
		return oneOf(tagKey(tag), "power", "switch", "openstate", "lockstate") || words().kindTags[tagKey(tag)].kind == s.kind
	})
}

// isPlain reports that no word for a feature follows the word for the item's kind.
func (s *subject) isPlain() bool {
	isFeature := func(t term) bool {
		return !t.known || t.kind != "" && t.kind != s.kind && !t.is(levelWord) && !oneOf(t.kind, "switch", "valve", "door", "thermostat")
	}
	if tail := s.link.tail; tail.has(powerWord|levelWord) && !slices.ContainsFunc(tail, isFeature) {
		return true
	}
	for _, x := range []text{s.name, s.label} {
		for i, t := range slices.Backward(x) {
			if s.reading(t.kind) == s.kind {
				return !slices.ContainsFunc(x[i:], isFeature)
			}
		}
	}
	return len(s.name) > 0 && s.name[len(s.name)-1].is(powerWord)
}

// findUnnamedMotion takes a sensor that says nothing of itself, and that
// switches lights, for a motion sensor.
func (h *inventory) findUnnamedMotion() {
	for _, light := range h.subjects {
		if light.kind != "light" {
			continue
		}
		for _, ref := range light.use.causes {
			s := h.byName[ref.Device].point(ref.Attribute)
			if s.kind == "" && (s.stated == nil || s.stated.Kind == "") && s.shape == switchShape && s.linked() && s.says(sensorWord) && !s.isSetOff() && !s.isAside() {
				s.verdict = verdict{kind: "motion-sensor", role: model.Power, evidence: "a sensor that switches " + light.Name, weak: true}
			}
		}
	}
}

// isSetOff reports that rules do more to the item than reset it.
func (s *subject) isSetOff() bool {
	return s.use.written() && (len(s.use.sent) != 1 || !holds(s.use.sent, model.Text("OFF")))
}

// doubtUnplaced weakens readings that are in no room and have words in their
// names that may well mean a machine.
func (h *inventory) doubtUnplaced() {
	for _, s := range h.subjects {
		isPlaced := s.room.name != "" && !s.room.weak || s.stated != nil && s.stated.Room != ""
		if s.isGuessedItem() && oneOf(s.kind, "temperature-sensor", "humidity-sensor", "thermostat") && s.linked() &&
			!isPlaced && !s.name.allKnown() && !s.says(sensorWord) && !s.mentions("thermostat") {
			s.evidence, s.weak = s.evidence+", but it may be inside a machine", true
		}
	}
}

// dropProxies takes the kind from virtual items that stand for hardware which
// has its own item. Where hardly any item is linked, the items are the devices.
func (h *inventory) dropProxies() {
	const linkedOneIn = 4
	hardware := map[string]bool{}
	linked, all := 0, 0
	for _, s := range h.subjects {
		if s.kind == "" || s.ref.Attribute != "" {
			continue
		}
		all++
		if s.linked() {
			linked++
			hardware[s.kind] = true
		}
	}
	if linked == 0 {
		return
	}
	twins := map[string]bool{}
	for _, s := range h.subjects {
		if s.kind != "" && s.linked() {
			twins[s.stem()] = true
		}
	}
	for _, s := range h.subjects {
		if s.isGuessedItem() && !s.linked() && len(s.Capabilities)+len(s.Categories) == 0 &&
			(linked*linkedOneIn >= all || twins[s.stem()]) {
			s.judgeUnlinked(hardware[s.kind])
		}
	}
}

// judgeUnlinked keeps the kind of an item with no channel only if rules use it
// as they would hardware, whose link may have been made outside the files.
func (s *subject) judgeUnlinked(homeHasHardware bool) {
	u := s.use
	passesOn := u.listened || u.updated || !u.commanded || s.name.has(statusWord) || s.name.lastKind() < 0 && len(s.Tags) == 0
	switch {
	case oneOf(s.kind, "alarm-state", "presence-sensor"), s.mirrorsRobot() && homeHasHardware:
	case isSensor(s.kind):
		if u.written() || !s.used {
			s.verdict = verdict{}
		}
	case s.weak, passesOn && (homeHasHardware || u.updated && !u.commanded):
		s.verdict = verdict{}
	case passesOn, s.Type == "" && homeHasHardware:
		s.evidence, s.weak = s.evidence+", but it has no channel", true
	}
}

// mirrorsRobot reports an item into which a rule copies a vacuum's state. The
// guards that test it must see the vacuum run.
func (s *subject) mirrorsRobot() bool {
	return s.kind == "vacuum" && !s.weak && s.use.updated && s.use.tested && !s.use.commanded &&
		(!s.use.listened || mentionIn(s.name).rooms == "") // with a room, it asks for that room to be cleaned
}

// findRobotReports takes Vacuum_Running for a report on Roomba if the home has no
// other robot. The guards that test the one must see the other run.
func (h *inventory) findRobotReports() {
	var items []*subject
	robots, things := map[string]bool{}, map[string]bool{}
	for _, s := range h.subjects {
		if s.kind != "vacuum" || s.ref.Attribute != "" {
			continue
		}
		items = append(items, s)
		if s.use.commanded || !s.name.has(powerWord|idleWhenOnWord) || s.name.has(numeral|sideWord) {
			robots[cmp.Or(s.link.thing, s.stem())] = true
		}
		if s.link.thing != "" && !words().buses[s.link.binding] {
			things[s.link.thing] = true
		}
	}
	for _, s := range items {
		s.isOnlyRobot = len(robots) == 1 && len(things) <= 1
	}
}

// stem is what the names of one device's items have in common.
func (s *subject) stem() string {
	return s.kind + " " + s.name.key(fillerWord|powerWord|levelWord|setpointWord|idleWhenOnWord)
}
