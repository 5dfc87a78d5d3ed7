package routine

import (
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/idiom"
)

// test is what one phrase of a condition says.
type test struct {
	state *model.Expr // what holds; false for a mere moment
	// moment is the event of a test that is more than its state, such as a time.
	moment *model.Event
	// happens is set when the phrase speaks of a change ("opens"), not of a
	// state ("is open").
	happens bool
	seconds float64 // how long the state must last
	// subject and verb are the lengths of those parts of the phrase.
	subject, verb int
}

func isCondition(p phrase) bool {
	_, ok := readTests(p)
	return ok
}

// isPlainCondition is for phrases that could as well be a service and its
// trigger: the device must have a name of one word.
func isPlainCondition(p phrase) bool {
	tests, ok := readTests(p)
	return ok && tests[0].subject <= 1
}

// continuesCondition reports whether p is a condition that lacks only its
// device, or its device and verb.
func continuesCondition(p phrase) bool {
	_, isPredicate := readPredicate(subject{device: "it"}, p)
	_, isComplement := readComplement(subject{device: "it"}, p)
	return isPredicate || isComplement
}

// readTests reads one test, or a test and the times to which it is limited.
func readTests(p phrase) ([]test, bool) {
	if len(p) == 0 || len(p) > maxPhraseWords {
		return nil, false
	}
	if t, ok := readTest(p); ok {
		return []test{t}, true
	}
	for i := 1; i < len(p); i++ {
		limit, ok := readTime(p[i:])
		if !ok && p[i].says("in") {
			limit, ok = readOccupancy(p[i:])
		}
		if ok {
			if t, ok := readTest(p[:i]); ok {
				return []test{t, limit}, true
			}
		}
	}
	return nil, false
}

func readTest(p phrase) (test, bool) {
	if t, ok := readTime(p); ok {
		return t, true
	}
	if t, ok := readOccupancy(p); ok {
		return t, true
	}
	if i := p.lastIndex("for"); i > 0 {
		seconds, timed := idiom.ParseDuration(p[i+1:].without("at least|more than|over").key())
		if t, ok := readTest(p[:i]); ok && timed && len(idiom.Refs(t.state)) > 0 {
			t.seconds, t.happens = seconds, true
			return t, true
		}
	}
	if t, ok := readDetectionFirst(p); ok {
		return t, true
	}
	for i := 1; i < len(p); i++ {
		if s, named := readSubject(p[:i]); named {
			if t, ok := readPredicate(s, p[i:]); ok {
				t.subject = i
				return t, true
			}
		}
	}
	return test{}, false
}

// readOccupancy takes who is at home for the home's mode.
func readOccupancy(p phrase) (test, bool) {
	away := idiom.Compare(model.Ref{Device: modeName}, model.OpEqual, model.Text(string(model.Away)))
	switch p.key() {
	case "nobody is home", "no one is home", "nobody is at home", "everyone is away", "i am away", "we are away":
		return test{state: away}, true
	case "everyone leaves", "everyone leaves home", "i leave", "i leave home", "we leave", "we leave home":
		return test{state: away, happens: true}, true
	case "someone is home", "someone is at home", "anyone is home", "i am home", "we are home":
		return test{state: model.Not(away)}, true
	case "someone arrives", "someone arrives home", "someone comes home", "anyone arrives", "i arrive", "i arrive home", "i come home", "i get home":
		return test{state: model.Not(away), happens: true}, true
	}
	if mode, ok := p.without("the").without("house is|home is|it is|we are").cut("in"); ok && len(mode) == 2 && mode[1].says("mode") {
		return test{state: idiom.Compare(model.Ref{Device: modeName}, model.OpEqual, model.Text(mode[0].text))}, true
	}
	return test{}, false
}

// readDetectionFirst reads "motion is detected by Hall" and "no motion on Hall".
func readDetectionFirst(p phrase) (test, bool) {
	p, absent := p.without("there is").cut("no")
	for _, d := range detections {
		if rest, ok := p.cut(d.words); ok {
			rest, placed := rest.without("is detected|detected").cut("by|on|in|at|from")
			s, named := readSubject(rest)
			if _, isSentence := readTest(rest); placed && named && !isSentence {
				return is(s, d.setting(!absent), rest[0].at, true), true
			}
		}
	}
	return test{}, false
}

// changeVerbs are the verbs that name a change by themselves, with the state after it.
var changeVerbs = map[string]string{
	"opens": "open", "closes": "closed", "shuts": "closed", "locks": "locked", "unlocks": "unlocked",
	"starts": "on", "stops": "off", "finishes": "off", "docks": "off", "starts cleaning": "on", "stops cleaning": "off",
	"starts running": "on", "stops running": "off", "starts playing": "playing", "stops playing": "paused",
	"arrives": "present", "arrives home": "present", "leaves": "absent", "leaves home": "absent", "triggers": "triggered", "trips": "triggered", "arms": "armed", "disarms": "disarmed",
}

const (
	becomeVerbs = "becomes|become|turns|turn|switches to|switches|goes|gets|changes to|changed to|is turned|is switched|is set to|rises to|rises|climbs|drops to|drops|falls to|falls"
	denyVerbs   = "is not|are not|isn't|aren't|is no longer|!="
	stateVerbs  = "is|are|==|=|equals|stays|stay|remains|remain|has been|have been|reads|is left|are left|is still"
)

// readPredicate reads what follows the name of a device.
func readPredicate(s subject, p phrase) (test, bool) {
	key, at := p.key(), p[0].at
	if word, ok := changeVerbs[key]; ok {
		t, ok := readComplement(s, phrase{{text: word, lower: word, at: at}})
		t.happens = true
		return t, ok
	}
	if key == "goes off" && s.mentions("smoke|fire") {
		return is(s, setting{"smoke", "detected"}, at, true), true
	}
	if key == "sounds" || key == "goes off" && s.mentions("alarm|siren") {
		return is(s, setting{"alarm", "siren"}, at, true), true
	}
	if key == "changes" {
		return test{state: idiom.False(), moment: new(idiom.Change(s.ref(measures(s.device)), at)), happens: true}, true
	}
	if t, ok := readDetection(s, p); ok {
		return t, true
	}
	if _, isState := states[key]; isState || key == "detected" { // "Door open"
		t, ok := readComplement(s, p)
		t.happens = t.happens || key == "opened" || key == "detected"
		return t, ok
	}
	if rest, ok := p.cut("changes from|goes from"); ok && rest.lastIndex("to") > 0 {
		return readTransition(s, rest[:rest.lastIndex("to")], rest[rest.lastIndex("to")+1:])
	}
	for _, verbs := range []string{becomeVerbs, denyVerbs, stateVerbs} {
		for verb := range strings.SplitSeq(verbs, "|") {
			rest, said := p.cut(verb)
			if !said {
				continue
			}
			if t, ok := readComplement(s, rest); ok {
				t.verb, t.happens = len(p)-len(rest), t.happens || verbs == becomeVerbs || rest.key() == "opened"
				if verbs == denyVerbs {
					t.state = model.Not(t.state)
				}
				return t, true
			}
		}
	}
	t, ok := readComparison(s, p)
	t.happens = p[0].says("exceeds", "reaches")
	return t, ok && !p[0].says("between")
}

// readTransition reads the two states of "changes from off to on".
func readTransition(s subject, from, to phrase) (test, bool) {
	before, isState := s.state(from)
	t, ok := readComplement(s, to)
	if !isState || !ok || t.moment != nil {
		return test{}, false
	}
	event := idiom.Narrow(idiom.Change(idiom.Refs(t.state)[0], to[0].at), t.state)
	event.From = model.Text(before.value)
	return test{state: t.state, moment: &event, happens: true}, event.To.Known()
}

func readDetection(s subject, p phrase) (test, bool) {
	rest, absent := p.cut("detects no|stops detecting|no longer detects|does not detect|doesn't detect|sees no|hears no|senses no|reports no|has no")
	if !absent {
		var said bool
		if rest, said = p.cut("detects|detect|senses|sees|hears|reports|starts detecting"); !said {
			return test{}, false
		}
	}
	for _, d := range detections {
		if end, ok := rest.without("a|any").cut(d.words); ok && len(end) == 0 {
			return is(s, d.setting(!absent), p[0].at, !p[0].says("does", "doesn't", "has")), true
		}
	}
	if level, loud := rest.cut("noise|sound"); loud && !absent && len(level) > 0 {
		t, ok := readComparison(s, level)
		t.happens = true
		return t, ok
	}
	return test{}, false
}

// readComplement reads what follows "is" or "becomes".
func readComplement(s subject, p phrase) (test, bool) {
	if len(p) == 0 {
		return test{}, false
	}
	if t, ok := readComparison(s, p); ok {
		return t, true
	}
	if q, ok := idiom.ParseQuantity(p.key()); ok {
		return test{state: idiom.Compare(s.reading(q), model.OpEqual, q.Value)}, true
	}
	value, ok := s.state(p)
	return is(s, value, p[0].at, false), ok
}

func is(s subject, value setting, at model.Position, happens bool) test {
	ref := s.ref(value.attribute)
	if ref.Attribute == "button" {
		event := idiom.Change(ref, at)
		event.To = model.Text(value.value)
		return test{state: idiom.False(), moment: &event, happens: true}
	}
	return test{state: idiom.Compare(ref, model.OpEqual, model.Text(value.value)), happens: happens}
}

var comparators = []struct {
	before, after string
	op            model.Op
}{
	{"at or above|to or above|or above|at least|greater than or equal to|reaches|>=|≥", "or more", model.OpGreaterOrEqual},
	{"at or below|to or below|or below|at most|less than or equal to|<=|≤", "or less", model.OpLessOrEqual},
	{"above|over|greater than|more than|higher than|warmer than|brighter than|louder than|exceeds|>", "", model.OpGreater},
	{"below|under|less than|lower than|colder than|darker than|<", "", model.OpLess},
}

func readComparison(s subject, p phrase) (test, bool) {
	for _, c := range comparators {
		number, ok := p.cut(c.before)
		if !ok && len(p) > 2 && p[len(p)-2:].key() == c.after {
			number, ok = p[:len(p)-2], true
		}
		if q, isNumber := idiom.ParseQuantity(number.key()); ok && isNumber {
			return test{state: idiom.Compare(s.reading(q), c.op, q.Value)}, true
		}
	}
	bounds, ok := p.cut("between")
	and := slices.IndexFunc(bounds, func(t *token) bool { return t.says("and") })
	if !ok || and < 0 {
		return test{}, false
	}
	low, isLow := idiom.ParseQuantity(bounds[:and].key())
	high, isHigh := idiom.ParseQuantity(bounds[and+1:].key())
	if low.Value.Unit == "" {
		low.Value.Unit = high.Value.Unit
	}
	ref := s.reading(high)
	return test{state: model.And(idiom.Compare(ref, model.OpGreaterOrEqual, low.Value), idiom.Compare(ref, model.OpLessOrEqual, high.Value))}, isLow && isHigh
}
