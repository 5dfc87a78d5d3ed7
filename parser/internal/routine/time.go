package routine

import (
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/idiom"
)

var (
	dayNames = idiom.Pattern(`^((mon|tues|wednes|thurs|fri|satur|sun|week)days?|weekends?|a weekday|the weekend)$`)
	sunTimes = idiom.Pattern(`^(.+ (before|after) )?(sunrise|sunset|dawn|dusk)$`)
)

// readTime reads a schedule, or the times at which a routine may run. What
// depends on the sun or the calendar is left for the search to choose.
func readTime(p phrase) (test, bool) {
	said := p
	p = p.without("the time is|time is|it is|it's")
	if len(p) == 0 {
		return test{}, false
	}
	open := test{state: model.Unknown(p.text(), p[0].at)}
	if dayNames().MatchString(p.without("on").key()) || slices.Contains([]string{"night", "at night", "daytime", "nighttime", "during the day", "during the night", "dark", "dark outside", "light outside", "daylight"}, p.key()) {
		return open, true
	}
	if seconds, ok := readSchedule(p); ok {
		return test{state: idiom.False(), moment: new(idiom.Every(said.text(), seconds, p[0].at)), happens: true}, true
	}
	from, to, ok := readWindow(p)
	start, fixedStart := idiom.ParseClock(from)
	end, fixedEnd := idiom.ParseClock(to)
	switch {
	case !ok || !isTime(from) || !isTime(to):
		return test{}, false
	case !fixedStart || !fixedEnd:
		return open, true
	case end == 0:
		end = idiom.DaySeconds
	}
	return test{state: idiom.During(start, end)}, true
}

func isTime(key string) bool {
	if _, ok := idiom.ParseClock(key); ok {
		return true
	}
	m := sunTimes().FindStringSubmatch(key)
	if m == nil || m[1] == "" {
		return m != nil
	}
	_, ok := idiom.ParseDuration(strings.TrimSuffix(m[1], " "+m[2]+" "))
	return ok
}

// readSchedule returns the period of a schedule; zero for a time of day.
func readSchedule(p phrase) (seconds float64, ok bool) {
	if rest, repeats := p.cut("every"); repeats && len(rest) > 0 {
		if seconds, ok := idiom.ParseDuration(rest.key()); ok {
			return seconds, true
		}
		if seconds := idiom.UnitSeconds(rest.key()); seconds > 0 {
			return seconds, true
		}
		if !rest[0].says("day", "morning", "evening", "night") && !dayNames().MatchString(rest[0].lower) {
			return 0, false
		}
		p = rest[1:]
	}
	return 0, isTime(strings.TrimSuffix(strings.TrimSuffix(p.without("daily").without("at").key(), " every day"), " daily"))
}

func readWindow(p phrase) (from, to string, ok bool) {
	if rest, ok := p.cut("after"); ok {
		if i := rest.lastIndex("before"); i > 0 {
			return strings.TrimSuffix(rest[:i].key(), " and"), rest[i+1:].key(), true
		}
		return rest.key(), "midnight", true
	}
	if rest, ok := p.cut("before"); ok {
		return "midnight", rest.key(), true
	}
	rest, ok := p.cut("between|from")
	if i := rest.lastIndex("and", "to", "until"); ok && i > 0 {
		return rest[:i].key(), rest[i+1:].key(), true
	}
	return "", "", false
}
