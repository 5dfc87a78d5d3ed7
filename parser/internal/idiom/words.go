package idiom

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/iotseer/iotseer/model"
)

const numberPattern = `(?:\d+(?:[.,]\d+)?|\.\d+)`

// Pattern returns a regular expression that is compiled when first used.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

var (
	quantityPattern = Pattern(`^([-+−]?` + numberPattern + `)\s*(°|º|degrees?|deg)?\s*(\S*)$`)
	durationPattern = Pattern(`^(` + numberPattern + `|an? |one )\s*([a-z]+)\s*`)
	clockPattern    = Pattern(`^(\d\d?)(?:[:.h](\d\d)(?::\d\d)?)?\s*(?:([ap])\.?m\.?|o'clock)?$`)
)

// parseNumber takes a comma for a decimal point, unless it can only separate thousands.
func parseNumber(text string) float64 {
	if whole, fraction, ok := strings.Cut(text, ","); ok && len(fraction) == 3 && whole != "0" {
		text = whole + fraction
	}
	n, _ := strconv.ParseFloat(strings.NewReplacer(",", ".", "−", "-").Replace(text), 64)
	return n
}

// Quantity is a number as a person writes it.
type Quantity struct {
	Value model.Value
	// Measures is the attribute that its unit implies. A percentage implies "%",
	// which may be a level or a humidity.
	Measures string
}

// ParseQuantity reads 26, 26,5 °C, 78F, 50 % and 30 lux.
func ParseQuantity(text string) (q Quantity, ok bool) {
	m := quantityPattern().FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if m == nil || len(m[1]) > 20 {
		return q, false
	}
	q.Value = model.Number(parseNumber(m[1]))
	switch m[3] {
	case "c", "celsius", "℃":
		q.Value.Unit = model.Celsius
	case "f", "fahrenheit", "℉":
		q.Value.Unit = model.Fahrenheit
	case "%", "percent":
		q.Measures = "%"
	case "%rh":
		q.Measures = "humidity"
	case "lx", "lux":
		q.Measures = "illuminance"
	case "db", "dba", "decibels":
		q.Measures = "soundPressureLevel"
	case "w", "watts":
		q.Measures = "power"
	case "ppm":
		q.Measures = "carbonDioxide"
	case "":
	default:
		return q, false
	}
	if m[2] != "" || q.Value.Unit != "" {
		q.Measures = "temperature"
	}
	return q, true
}

// ParseDuration reads 90 s, 2 minutes, an hour and 1 h 30 min, as seconds.
func ParseDuration(text string) (seconds float64, ok bool) {
	for rest := strings.ToLower(strings.TrimSpace(text)); rest != ""; ok = true {
		m := durationPattern().FindStringSubmatch(rest)
		if m == nil || UnitSeconds(m[2]) == 0 || len(m[1]) > 9 {
			return 0, false
		}
		count := 1.0
		if !strings.HasSuffix(m[1], " ") {
			count = parseNumber(m[1])
		}
		seconds, rest = seconds+count*UnitSeconds(m[2]), rest[len(m[0]):]
	}
	return seconds, ok
}

// UnitSeconds returns the length of a unit of time; zero if it is none.
func UnitSeconds(unit string) float64 {
	switch strings.ToLower(unit) {
	case "s", "sec", "secs", "second", "seconds":
		return 1
	case "m", "min", "mins", "minute", "minutes":
		return 60
	case "h", "hr", "hrs", "hour", "hours", "hourly":
		return 60 * 60
	case "day", "days", "daily":
		return DaySeconds
	case "week", "weeks", "weekly":
		return 7 * DaySeconds
	case "month", "months", "monthly":
		return 30 * DaySeconds
	case "year", "years", "yearly":
		return 365 * DaySeconds
	}
	return 0
}

// ParseClock reads 22:00, 10:30 pm, 7am and noon, as seconds since midnight. A
// bare number is no time.
func ParseClock(text string) (seconds float64, ok bool) {
	switch text = strings.ToLower(text); text {
	case "midnight":
		return 0, true
	case "noon", "midday":
		return DaySeconds / 2, true
	}
	m := clockPattern().FindStringSubmatch(text)
	if m == nil || m[0] == m[1] {
		return 0, false
	}
	hour, minute := parseNumber(m[1]), parseNumber(m[2])
	if minute > 59 || hour*60+minute > 24*60 || m[3] != "" && hour > 12 {
		return 0, false
	}
	if m[3] != "" && hour == 12 {
		hour = 0
	}
	if m[3] == "p" {
		hour += 12
	}
	return WrapDay(hour*3600 + minute*60), true
}
