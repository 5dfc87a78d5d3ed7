package flow

import (
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
)

// The parts of a date that the model leaves open.
const (
	DayOfWeek = "the day of the week"
	DayOfYear = "the date"
)

// calendarPart returns which of them a member asks for, if any. The short names
// count only on what is sure to be a date.
func calendarPart(member string, isInstant bool) string {
	switch member {
	case "dayOfWeek":
		return DayOfWeek
	case "dayOfMonth", "dayOfYear", "monthValue", "monthOfYear", "weekOfWeekyear":
		return DayOfYear
	case "day":
		if isInstant {
			return DayOfWeek
		}
	case "date", "month", "year", "fullYear":
		if isInstant {
			return DayOfYear
		}
	}
	return ""
}

// calendarField resolves get(Calendar.HOUR_OF_DAY) and its like.
func (x *Exec) calendarField(when Value, field string, at model.Position) Value {
	switch field {
	case "HOUR_OF_DAY", "MINUTE", "SECOND":
		return x.Dispatch(&Call{Target: when, Name: strings.ReplaceAll(field, "_", ""), At: at})
	case "DAY_OF_WEEK":
		return x.Outside(DayOfWeek, at)
	case "DAY_OF_MONTH", "DAY_OF_YEAR", "DATE", "MONTH", "YEAR", "WEEK_OF_YEAR":
		return x.Outside(DayOfYear, at)
	}
	return x.Unknown("a part of a date", at)
}

// changeDate resolves a call that changes a Date or a Calendar in place, by
// giving the name that holds it a new value.
func (x *Exec) changeDate(target ast.Node, call *Call) bool {
	name, isName := target.(*ast.Name)
	when, isInstant := call.Target.(Instant)
	changes := call.Form == Write || strings.HasPrefix(call.Name, "set") || call.Name == "add" || call.Name == "roll" || call.Name == "clearTime"
	if !isName || !isInstant || !changes {
		return false
	}
	x.assignName(name, x.changedDate(when, call))
	return true
}

func (x *Exec) changedDate(when Instant, call *Call) Value {
	part, args := strings.ToLower(strings.TrimPrefix(call.Name, "set")), call.Args
	if field, ok := ConstantText(call.Arg(0)); ok && part == "" {
		part, args = strings.ToLower(field), args[1:]
	}
	c := x.clockOf(x.Expr(when, call.At))
	var parts []**model.Expr
	switch strings.TrimSuffix(part, "s") {
	case "timezone", "millisecond":
		return when
	case "cleartime":
		return x.atTime(when, &Call{At: call.At})
	case "hour_of_day":
		parts = []**model.Expr{&c.hour}
	case "hour":
		parts = []**model.Expr{&c.hour, &c.minute, &c.second}
	case "minute":
		parts = []**model.Expr{&c.minute, &c.second}
	case "second":
		parts = []**model.Expr{&c.second}
	}
	if parts == nil || part == "hour" { // Calendar.HOUR runs to twelve
		return Instant{x.Unknown(call.String(), call.At).Scalar()}
	}
	for i := range min(len(parts), len(args)) {
		*parts[i] = x.Expr(args[i], call.At)
	}
	return x.instantOf(c)
}
