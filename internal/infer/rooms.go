package infer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/internal/spelling"
)

const maxGroupDepth = 6

type roomGuess struct {
	name, evidence string
	weak           bool
}

// atlas names the home's rooms, so that each has one name however its items spell it.
type atlas struct {
	*inventory
	ofGroup map[*record]string  // groups that are tagged as rooms
	names   map[string]string   // by mention key
	floors  map[string][]string // by mention.rooms: the floors that have such a room
	taken   map[string]bool
}

// placeInRooms guesses the room of each record that has a kind.
func (h *inventory) placeInRooms(stated Stated) {
	a := atlas{h, map[*record]string{}, map[string]string{}, map[string][]string{}, map[string]bool{}}
	var physical []*record
	for _, r := range h.records {
		if slices.ContainsFunc(r.points, func(s *subject) bool { return s.kind != "" }) {
			physical = append(physical, r)
			a.noteFloor(mentionIn(r.name))
		}
	}
	a.addPlaces()
	for _, r := range physical {
		r.room = a.locate(r)
	}
	a.shareOnThings(physical)
	a.shareByPrefix(physical)
	a.shareByGroup(physical)
	adoptStatedNames(physical, stated)
}

func (a *atlas) noteFloor(m mention) {
	if m.rooms != "" && m.floor != "" && !slices.Contains(a.floors[m.rooms], m.floor) {
		a.floors[m.rooms] = append(a.floors[m.rooms], m.floor)
	}
}

// keyOf leaves out the floor where only one floor has such a room.
func (a *atlas) keyOf(m mention) string {
	if len(a.floors[m.rooms]) <= 1 {
		m.floor = ""
	}
	return m.key()
}

func (a *atlas) nameOf(m mention) string {
	key := a.keyOf(m)
	if a.names[key] == "" {
		a.names[key] = m.written
	}
	return a.names[key]
}

// placeSort returns the sort of place that a group's tags make it; a precise
// tag counts before the bare Location.
func (r *record) placeSort() (sort placeSort) {
	for _, tag := range r.Tags {
		if s := words().places[tagKey(tag)]; r.IsGroup {
			sort = max(sort, s)
		}
	}
	return sort
}

// groupMention returns the room that a group's name, else its label, gives.
func (r *record) groupMention() mention {
	m, labelled := mentionIn(r.name), mentionIn(r.label)
	switch {
	case m.rooms == "":
		if i := slices.IndexFunc(r.name, func(t term) bool { return t.floor != "" }); i >= 0 {
			labelled.floor = r.name[i].floor
		}
		return labelled
	case m.rooms == labelled.rooms && m.floor == "":
		m.written = labelled.written
	}
	return m
}

// addPlaces names the rooms that platforms and groups declare, ahead of those
// that only names mention.
func (a *atlas) addPlaces() {
	var groups []*record
	for _, r := range a.records {
		if r.IsGroup && r.placeSort() != widerPlace {
			groups = append(groups, r)
			a.noteFloor(r.groupMention())
		}
		if m := mentionIn(read(r.Room)); m.whole && a.names[m.key()] == "" {
			a.names[m.key()] = r.Room
		}
	}
	for _, g := range groups {
		if g.placeSort() == 0 {
			continue
		}
		name := strings.ToLower(cmp.Or(g.Label, g.Name))
		if a.taken[name] {
			name = strings.ToLower(g.Name)
		}
		if g.placeSort() == outdoorPlace && !Outdoor(name) {
			name = "outdoor " + name
		}
		a.ofGroup[g], a.taken[name] = name, true
		for _, m := range []mention{g.groupMention(), mentionIn(g.label)} {
			if key := a.keyOf(m); m.rooms != "" && a.names[key] == "" {
				a.names[key] = name
			}
		}
	}
	for _, g := range groups {
		if m := g.groupMention(); m.whole {
			a.nameOf(m)
		}
	}
	a.addTagNames(groups)
}

// addTagNames lets the only group tagged LivingRoom answer to every word for a living room.
func (a *atlas) addTagNames(groups []*record) {
	tagged := map[string][]string{}
	for _, g := range groups {
		for _, tag := range g.Tags {
			if m := mentionIn(read(tagKey(tag))); m.whole && a.ofGroup[g] != "" && g.groupMention().rooms == "" {
				tagged[m.key()] = append(tagged[m.key()], a.ofGroup[g])
			}
		}
	}
	for key, names := range tagged {
		if len(names) == 1 && a.names[key] == "" {
			a.names[key] = names[0]
		}
	}
}

// locate tries the evidence for a record's room, best first.
func (a *atlas) locate(r *record) roomGuess {
	if r.Room != "" {
		return roomGuess{name: r.Room, evidence: "the platform says so"}
	}
	ancestors := a.ancestors(r)
	named := mentionIn(r.name)
	for _, g := range ancestors {
		// A place that only gathers others, such as the whole plot, says less than the item's name.
		if name := a.ofGroup[g]; name != "" && (named.rooms == "" || g.groupMention().rooms != "" || !g.tagged("location")) {
			return roomGuess{name: name, evidence: "it is in the location " + g.Name}
		}
	}
	if named.rooms != "" {
		return roomGuess{name: a.nameOf(named), evidence: fmt.Sprintf("%q in its name", named.written)}
	}
	for _, g := range ancestors {
		if m := g.groupMention(); m.whole {
			return roomGuess{name: a.nameOf(m), evidence: "it is in the group " + g.Name}
		}
	}
	if m := mentionIn(r.label); m.rooms != "" {
		return roomGuess{name: a.nameOf(m), evidence: fmt.Sprintf("%q in its label", m.written)}
	}
	for _, g := range ancestors {
		if m := g.groupMention(); m.rooms != "" {
			return roomGuess{name: a.nameOf(m), evidence: "it is in the group " + g.Name}
		}
	}
	return roomGuess{}
}

// ancestors returns the groups above a record, nearest first, short of floors
// and buildings.
func (a *atlas) ancestors(r *record) []*record {
	const most = 32
	var found []*record
	level := []*record{r}
	for range maxGroupDepth {
		start := len(found)
		for _, member := range level {
			for _, name := range member.Groups {
				g := a.group(name)
				if len(found) < most && g.placeSort() != widerPlace && !slices.Contains(found, g) {
					found = append(found, g)
				}
			}
		}
		level = found[start:]
	}
	return found
}

// share gives a room to the records that have none, where those with the same
// key agree on one. With invent set, a key that none of its records places is
// a room itself, if it joins a sensor and an actuator.
func share(records []*record, keys func(*record) []string, evidence string, invent bool) {
	type pool struct {
		room             string
		mixed            bool
		sensor, actuator bool
	}
	pools := map[string]*pool{}
	for _, r := range records {
		for _, key := range keys(r) {
			p := cmp.Or(pools[key], &pool{})
			pools[key] = p
			p.mixed = p.mixed || p.room != "" && r.room.name != "" && r.room.name != p.room
			p.room = cmp.Or(p.room, r.room.name)
			senses := isSensor(r.mainPoint().kind)
			p.sensor, p.actuator = p.sensor || senses, p.actuator || !senses
		}
	}
	for _, r := range records {
		for _, key := range keys(r) {
			switch p := pools[key]; {
			case r.room.name != "" || p.mixed:
			case p.room != "":
				r.room = roomGuess{name: p.room, evidence: fmt.Sprintf(evidence, key), weak: invent}
			case invent && p.sensor && p.actuator:
				r.room = roomGuess{name: strings.ToLower(key), evidence: fmt.Sprintf(evidence, key), weak: true}
			}
		}
	}
}

func (a *atlas) shareOnThings(records []*record) {
	share(records, func(r *record) []string {
		if r.link.thing == "" || words().buses[r.link.binding] {
			return nil
		}
		return []string{r.link.thing}
	}, "other items of the thing %s are there", false)
}

// shareByPrefix takes the unknown word that starts several names for a room, such as Annas_Lamp.
func (a *atlas) shareByPrefix(records []*record) {
	share(records, func(r *record) []string {
		x := r.name
		if len(x) == 0 {
			x = r.label
		}
		var prefix []string
		for i, t := range x {
			if t.floor == "" && t.known && !t.is(ownerWord) && (!t.is(numeral) || i == 0) {
				break
			}
			prefix = append(prefix, t.written)
			if t.floor == "" && (i+1 == len(x) || !x[i+1].is(numeral)) {
				return []string{strings.Join(prefix, " ")}
			}
		}
		return nil
	}, "several devices' names start with %q", true)
	// A group of the same name confirms it.
	for _, r := range records {
		if r.room.weak && slices.ContainsFunc(r.Groups, func(g string) bool { return fold(g) == fold(r.room.name) || fold(g) == "g"+fold(r.room.name) }) {
			r.room.evidence, r.room.weak = r.room.evidence+", as does their group's", false
		}
	}
}

func (a *atlas) shareByGroup(records []*record) {
	share(records, func(r *record) []string {
		return slices.DeleteFunc(slices.Clone(r.Groups), func(name string) bool {
			g := a.group(name)
			return g.placeSort() != 0 || g.name.allKnown() || g.name.lastKind() >= 0 || g.name.has(asideWord|derivedWord)
		})
	}, "it shares the group %s with other devices", true)
}

// adoptStatedNames renames each guessed room to the owner's name for it: the
// same word in any language, or else where the owner put its other devices.
func adoptStatedNames(records []*record, stated Stated) {
	names := slices.Clone(stated.Rooms)
	for _, device := range stated.Devices {
		names = append(names, device.Room)
	}
	guessed := map[string]bool{}
	for _, r := range records {
		guessed[spelling.Fold(r.room.name)] = true
	}
	owners := map[string]string{}
	for _, name := range slices.Backward(names) {
		owners[spelling.Fold(name)] = name
		if m := mentionIn(read(name)); m.whole && !guessed[spelling.Fold(name)] {
			owners[m.key()] = name
		}
	}
	for _, r := range records {
		if key := spelling.Fold(r.room.name); r.stated != nil && r.stated.Room != "" && owners[key] == "" &&
			!guessed[spelling.Fold(r.stated.Room)] && mentionIn(read(r.stated.Room)).rooms == "" {
			owners[key] = r.stated.Room
		}
	}
	for _, r := range records {
		if r.room.name != "" && len(names) > 0 {
			r.room.name = cmp.Or(owners[spelling.Fold(r.room.name)], owners[mentionIn(read(r.room.name)).key()], r.room.name)
		}
	}
}
