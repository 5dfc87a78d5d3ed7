package flow

import (
	"strings"
	"time"

	"github.com/iotseer/iotseer/model"
)

const (
	minuteS = 60
	hourS   = 60 * minuteS
	dayS    = 24 * hourS
)

// clock is an instant taken apart.
type clock struct{ midnight, hour, minute, second *model.Expr }

func isInstantType(name string) bool {
	switch name {
	case "DateTime", "ZonedDateTime", "LocalDateTime", "OffsetDateTime", "LocalTime", "Instant":
		return true
	}
	return false
}

// UnitSeconds returns the length of a unit of time, named in any case, singular or plural.
func UnitSeconds(name string) (float64, bool) {
	seconds, ok := map[string]float64{
		"nano": 1e-9, "milli": 1e-3, "millisecond": 1e-3, "second": 1, "minute": minuteS, "hour": hourS, "day": dayS, "week": 7 * dayS,
	}[strings.TrimSuffix(strings.ToLower(name), "s")]
	return seconds, ok
}

// Until returns the seconds from now until an [Instant], or the length of a [Duration].
func (x *Exec) Until(when Value, at model.Position) *model.Expr {
	return x.Expr(x.Split(when, func(when Value) Value {
		if d, ok := when.(Duration); ok {
			return Scalar{d.Seconds}
		}
		return x.calculate(model.OpSubtract, at, when, Now())
	}), at)
}

// SecondsOf returns a number of milliseconds, or null for none, as seconds.
func (x *Exec) SecondsOf(millis Value, at model.Position) *model.Expr {
	if same(orNull(millis), Null()) {
		return x.terms.number(0)
	}
	return x.scaled(millis, 0.001, at)
}

// Today returns the instant of this day that lies that many seconds after midnight.
func (x *Exec) Today(seconds *model.Expr) Instant {
	return Instant{x.Apply(model.OpAdd, x.clockOf(x.Apply(model.OpNow)).midnight, seconds)}
}

// timeOfDay returns the seconds from the midnight before an instant.
func (x *Exec) timeOfDay(instant *model.Expr) *model.Expr {
	now, today := x.Apply(model.OpNow), x.Apply(model.OpTimeOfDay)
	if instant == now {
		return today
	}
	if c, ok := x.program.clocks[instant]; ok {
		return x.Apply(model.OpSubtract, instant, c.midnight)
	}
	sinceMidnight := x.Apply(model.OpAdd, x.Apply(model.OpSubtract, instant, now), today)
	if n, ok := bareNumber(sinceMidnight); ok && n >= 0 && n < dayS {
		return sinceMidnight
	}
	return x.Apply(model.OpRemainder, instant, x.terms.number(dayS))
}

func (x *Exec) clockOf(instant *model.Expr) clock {
	if c, ok := x.program.clocks[instant]; ok {
		return c
	}
	t, seconds := x.terms, x.timeOfDay(instant)
	whole := func(e *model.Expr, unit float64) *model.Expr {
		return t.apply(model.OpFloor, t.apply(model.OpDivide, e, t.number(unit)))
	}
	return clock{
		midnight: t.apply(model.OpSubtract, instant, seconds),
		hour:     whole(seconds, hourS),
		minute:   whole(t.apply(model.OpRemainder, seconds, t.number(hourS)), minuteS),
		second:   t.apply(model.OpRemainder, seconds, t.number(minuteS)),
	}
}

// instantOf puts a clock together, and remembers its parts for the next change to one of them.
func (x *Exec) instantOf(c clock) Instant {
	t := x.terms
	seconds := t.apply(model.OpAdd, c.midnight,
		t.apply(model.OpMultiply, c.hour, t.number(hourS)), t.apply(model.OpMultiply, c.minute, t.number(minuteS)), c.second)
	x.program.clocks[seconds] = c
	return Instant{seconds}
}

// atTime returns the day of an instant at the hour, minute and second that the call gives.
func (x *Exec) atTime(day Value, call *Call) Instant {
	part := func(i int) *model.Expr {
		if i >= len(call.Args) {
			return x.terms.number(0)
		}
		return x.Expr(call.Args[i], call.At)
	}
	return x.instantOf(clock{x.clockOf(x.Expr(day, call.At)).midnight, part(0), part(1), part(2)})
}

func (x *Exec) newInstant(call *Call) (Value, bool) {
	switch from := call.Arg(0).(type) {
	case Instant:
		return from, true
	case Scalar:
		if len(call.Args) == 0 {
			return Now(), true
		}
		if millis := x.scaled(from, 0.001, call.At); len(call.Args) == 1 && isSum(from.Expr) {
			return Instant{millis}, true
		}
	}
	return nil, false
}

func (x *Exec) callTimeStatic(class Class, call *Call) (Value, bool) {
	name := call.Name
	switch {
	case class.Name == "Date" && name == "now", class.Name == "System" && name == "currentTimeMillis":
		return Scalar{x.scaled(Now(), 1000, call.At)}, true
	case isInstantType(class.Name) && name == "now":
		return Now(), true
	case class.Name == "Calendar" && call.Property() == "instance":
		return Now(), true
	case (class.Name == "Calendar" || class.Name == "DayOfWeek" || class.Name == "Month") && call.Form == Read:
		return Text(name), true
	case class.Name == "LocalDate" && name == "now":
		return x.Today(x.terms.number(0)), true
	case class.Name == "LocalTime":
		return x.localTime(call)
	case class.Name == "Duration" && name == "between":
		return Duration{x.calculate(model.OpSubtract, call.At, call.Arg(1), call.Arg(0)).Scalar()}, true
	case class.Name == "Duration":
		unit, ok := UnitSeconds(strings.TrimPrefix(name, "of"))
		return Duration{x.scaled(call.Arg(0), max(unit, 1e-9), call.At)}, ok
	case class.Name == "ChronoUnit" || class.Name == "TimeUnit":
		unit, ok := UnitSeconds(name)
		return Duration{x.terms.number(unit)}, ok
	}
	return nil, false
}

// localTime reads a time with no date as that time today.
func (x *Exec) localTime(call *Call) (Value, bool) {
	switch call.Name {
	case "of":
		return x.atTime(Now(), call), true
	case "MIDNIGHT", "MIN":
		return x.Today(x.terms.number(0)), true
	case "NOON":
		return x.Today(x.terms.number(dayS / 2)), true
	case "parse":
		text, _ := ConstantText(call.Arg(0))
		if seconds, ok := ParseTimeOfDay(text); ok {
			return x.Today(x.terms.number(seconds)), true
		}
	}
	return nil, false
}

// ParseTimeOfDay returns the seconds after midnight of a time such as 7:45 or 22:30:15.
func ParseTimeOfDay(text string) (seconds float64, ok bool) {
	for _, layout := range []string{"15:04", "15:04:05"} {
		if t, err := time.Parse(layout, strings.TrimSpace(text)); err == nil {
			return float64(t.Hour()*hourS + t.Minute()*minuteS + t.Second()), true
		}
	}
	return 0, false
}

func (x *Exec) callDuration(d Duration, call *Call) (Value, bool) {
	switch call.Name {
	case "between": // d is a unit
		span := x.calculate(model.OpSubtract, call.At, call.Arg(1), call.Arg(0))
		return x.calculate(model.OpFloor, call.At, x.calculate(model.OpDivide, call.At, span, d)), true
	case "sleep":
		x.Sleep(x.calculate(model.OpMultiply, call.At, call.Arg(0), d).Scalar())
		return nil, true
	case "abs":
		return Duration{x.Apply(model.OpAbs, d.Seconds)}, true
	}
	if unit, ok := UnitSeconds(strings.TrimPrefix(call.Property(), "to")); ok {
		return x.calculate(model.OpFloor, call.At, x.calculate(model.OpDivide, call.At, d, Number(unit))), true
	}
	if shifted, ok := x.shift(call); ok {
		return Duration{shifted}, true
	}
	return nil, false
}

// shift resolves plusMinutes(n), minus(duration), plus(n, unit) and their like.
func (x *Exec) shift(call *Call) (*model.Expr, bool) {
	op := model.OpAdd
	unitName, ok := strings.CutPrefix(call.Name, "plus")
	if !ok {
		op = model.OpSubtract
		if unitName, ok = strings.CutPrefix(call.Name, "minus"); !ok {
			return nil, false
		}
	}
	amount := call.Arg(0)
	if unit, ok := UnitSeconds(unitName); ok {
		amount = Scalar{x.scaled(amount, unit, call.At)}
	} else if unit, ok := call.Arg(1).(Duration); ok && unitName == "" {
		amount = x.calculate(model.OpMultiply, call.At, amount, unit)
	} else if _, ok := amount.(Duration); !ok {
		return nil, false
	}
	return x.calculate(op, call.At, call.Target, amount).Scalar(), true
}

func (x *Exec) callInstant(call *Call) (Value, bool) {
	if shifted, ok := x.shift(call); ok {
		return Instant{shifted}, true
	}
	when, at := call.Target, call.At
	_, isInstant := when.(Instant)
	switch call.Property() {
	case "isBefore", "before":
		return x.calculate(model.OpLess, at, when, x.FromMillis(call.Arg(0), at)), true
	case "isAfter", "after":
		return x.calculate(model.OpGreater, at, when, x.FromMillis(call.Arg(0), at)), true
	case "isBeforeNow", "beforeNow":
		return x.calculate(model.OpLess, at, when, Now()), true
	case "isAfterNow", "afterNow":
		return x.calculate(model.OpGreater, at, when, Now()), true
	case "millis", "toEpochMilli", "timeInMillis":
		return Scalar{x.scaled(when, 1000, at)}, true
	case "time":
		return Scalar{x.scaled(when, 1000, at)}, isInstant
	case "toEpochSecond", "epochSecond":
		return Scalar{when.Scalar()}, true
	case "toInstant", "instant", "zonedDateTime", "calendar", "toLocalDateTime", "toDateTime", "toDate", "atZone",
		"withZoneSameInstant", "withZone", "withNano", "withMillisOfSecond":
		return Instant{when.Scalar()}, true
	case "toLocalTime":
		return x.Today(x.timeOfDay(x.Expr(when, at))), true
	case "withTimeAtStartOfDay", "atStartOfDay", "toDateMidnight":
		return x.atTime(when, &Call{At: at}), true
	case "with", "atTime":
		if clockTime, ok := call.Arg(0).(Instant); ok {
			return Instant{x.Apply(model.OpAdd, x.clockOf(x.Expr(when, at)).midnight, x.timeOfDay(x.Expr(clockTime, at)))}, true
		}
		return x.atTime(when, call), len(call.Args) > 1 && call.Name == "atTime"
	case "toLocalDate":
		return x.atTime(when, &Call{At: at}), true
	case "withTime":
		return x.atTime(when, call), true
	case "toString":
		return when, isInstant && len(call.Args) == 0
	case "get":
		field, _ := ConstantText(call.Arg(0))
		return x.calendarField(when, field, at), isInstant
	}
	if what := calendarPart(call.Property(), isInstant); what != "" {
		return x.Outside(what, at), true
	}
	return x.callClock(call, isInstant)
}

// FromMillis returns what is plainly a time in milliseconds as an [Instant], and any other value as it is.
func (x *Exec) FromMillis(v Value, at model.Position) Value {
	if s, ok := v.(Scalar); ok && isSum(s.Expr) {
		var parts sum
		if parts.add(s.Expr, 1); len(parts.parts) > 0 && parts.parts[0].factor == 1000 {
			return Instant{x.scaled(s, 0.001, at)}
		}
	}
	return v
}

// callClock reads or sets the hour, minute or second of an instant.
func (x *Exec) callClock(call *Call, isInstant bool) (Value, bool) {
	name, setting := strings.CutPrefix(call.Property(), "with")
	name = strings.ToLower(name)
	if isInstant {
		name = strings.TrimSuffix(name, "s")
	}
	switch name {
	case "secondofday", "tosecondofday":
		return Scalar{x.timeOfDay(x.Expr(call.Target, call.At))}, !setting
	case "minuteofday":
		return x.calculate(model.OpFloor, call.At, Scalar{x.scaled(Scalar{x.timeOfDay(x.Expr(call.Target, call.At))}, 1.0/minuteS, call.At)}), !setting
	case "hour", "hourofday", "minute", "minuteofhour", "second", "secondofminute":
	default:
		return nil, false
	}
	c := x.clockOf(x.Expr(call.Target, call.At))
	part := map[byte]**model.Expr{'h': &c.hour, 'm': &c.minute, 's': &c.second}[name[0]]
	if !setting {
		return Scalar{*part}, true
	}
	*part = x.Expr(call.Arg(0), call.At)
	return x.instantOf(c), true
}
