package flow

import (
	"math"
	"strings"

	"github.com/iotseer/iotseer/model"
)

// IsLibraryName reports whether name is a class or package of the Java or
// JavaScript library that rules commonly use.
func IsLibraryName(name string) bool {
	switch name {
	case "java", "javax", "org", "com", "Math", "Thread", "System", "String", "Boolean", "Object", "Objects", "Arrays", "Array",
		"Collections", "List", "Map", "Set", "Date", "Calendar", "TimeUnit", "ChronoUnit", "ZoneId", "ZoneOffset", "Locale",
		"DateTimeFormatter", "LocalDate", "DayOfWeek", "Month", "RoundingMode", "URLEncoder", "Pattern", "JSON", "Collectors":
		return true
	}
	return isNumberType(name) || isInstantType(name) || name == "Duration"
}

func isNumberType(name string) bool {
	switch name {
	case "Number", "Float", "Double", "BigDecimal", "float", "double":
		return true
	}
	return isWholeType(name)
}

func isWholeType(name string) bool {
	switch name {
	case "Integer", "Long", "Short", "BigInteger", "int", "long", "short":
		return true
	}
	return false
}

// callFunction resolves a call that has no target.
func (x *Exec) callFunction(call *Call) (Value, bool) {
	switch call.Name {
	case "parseInt":
		return x.calculate(model.OpFloor, call.At, call.Arg(0)), true
	case "parseFloat", "Number":
		return x.toNumber(call.Arg(0)), true
	case "String":
		return x.concat(Text(""), call.Arg(0), call.At), true
	case "newArrayList", "newLinkedList", "newHashSet", "newLinkedHashSet", "newImmutableList", "newImmutableSet":
		return x.newList(call.Args), true
	case "newHashMap", "newLinkedHashMap", "newImmutableMap":
		return x.mapOfPairs(call.Args), true
	case "println", "print":
		return nil, true
	}
	return nil, false
}

func (x *Exec) construct(call *Call) (Value, bool) {
	switch name := call.Name; {
	case isNumberType(name):
		return x.toNumber(call.Arg(0)), true
	case name == "String" && len(call.Args) == 1:
		return call.Arg(0), true
	case name == "Date" || isInstantType(name):
		return x.newInstant(call)
	case name == "StringBuilder" || name == "StringBuffer":
		return x.composed(call.At), true
	case name == "Map" && asList(call.Arg(0)) != nil && certain(asList(call.Arg(0))):
		var pairs []Value
		for _, e := range asList(call.Arg(0)).Elements {
			pairs = append(pairs, e.Value)
		}
		return x.mapOfPairs(pairs), true
	case name == "Object" || strings.HasSuffix(name, "Map") || name == "Hashtable":
		return &Map{origin: x.here(), open: len(call.Args) > 0}, true
	case name == "Array" || strings.HasSuffix(name, "List") || strings.HasSuffix(name, "Set"):
		list := x.newList(nil)
		if from, ok := call.Arg(0).(*List); ok {
			x.addAll(list, from, call.At)
		}
		return list, len(call.Args) == 0 || len(list.Elements) > 0
	case strings.HasSuffix(name, "Lock") || name == "Semaphore":
		return Inert{}, true
	}
	return nil, false
}

func (x *Exec) convert(call *Call) Value {
	if _, scalar := call.Target.(Scalar); scalar && isNumberType(call.Name) {
		return x.toNumber(call.Target)
	}
	return call.Target
}

func (x *Exec) typeTest(call *Call) (Value, bool) {
	switch target := call.Target.(type) {
	case *List:
		return Bool(strings.HasSuffix(call.Name, "List") || call.Name == "Collection" || call.Name == "Array"), true
	case *Map:
		return Bool(strings.HasSuffix(call.Name, "Map") || call.Name == "Object"), true
	case Scalar:
		if v, ok := Constant(target); ok && (call.Name == "String" || isNumberType(call.Name)) {
			return Bool(v.Kind == model.TextValue && call.Name == "String" || v.Kind == model.NumberValue && call.Name != "String"), true
		}
	}
	return x.derived("the type of "+call.String(), call.At, call.Target), true
}

// toNumber reads constant text as a number; other values are taken to be numbers already.
func (x *Exec) toNumber(v Value) Value {
	return x.Split(v, func(v Value) Value {
		if c, ok := Constant(v); ok {
			return Scalar{x.terms.constant(numeric(c))}
		}
		return v
	})
}

func (x *Exec) callStatic(class Class, call *Call) (Value, bool) {
	switch name := class.Name; {
	case call.Form == Read && isPackage(name):
		return Class{call.Name}, true
	case name == "Math":
		return x.callMath(call)
	case name == "Thread" && call.Name == "sleep":
		x.Sleep(x.scaled(call.Arg(0), 0.001, call.At))
		return nil, true
	case isNumberType(name) && (strings.HasPrefix(call.Name, "parse") || call.Name == "valueOf") && len(call.Args) == 1:
		return x.toNumber(call.Arg(0)), true
	case (name == "String" && call.Name == "valueOf" || call.Name == "toString") && len(call.Args) == 1:
		return x.concat(Text(""), call.Arg(0), call.At), true
	case name == "String" && call.Name == "format":
		return x.format(call), true
	case name == "Boolean" && call.Form == Read:
		return Bool(call.Name == "TRUE"), true
	case name == "Arrays" && call.Name == "asList", (name == "List" || name == "Set") && call.Name == "of":
		return x.newList(call.Args), true
	case name == "Array" && call.Name == "from":
		return call.Arg(0), true
	case name == "Object" && (call.Name == "keys" || call.Name == "values" || call.Name == "entries"):
		return x.Dispatch(&Call{Target: call.Arg(0), Name: call.Name, At: call.At, Node: call.Node}), true
	}
	return x.callTimeStatic(class, call)
}

func isPackage(name string) bool { return name != "" && name == strings.ToLower(name) }

func (x *Exec) callMath(call *Call) (Value, bool) {
	a := call.Arg(0)
	switch call.Name {
	case "PI":
		return Number(math.Pi), true
	case "min", "max":
		op := model.OpMin
		if call.Name == "max" {
			op = model.OpMax
		}
		if len(call.Args) > 1 {
			return x.calculate(op, call.At, call.Args...), true
		}
	case "pow":
		return x.power(a, call.Arg(1), call.At), true
	case "abs", "floor", "ceil", "round", "rint", "trunc":
		return x.callNumber(&Call{Target: a, Name: call.Name, At: call.At})
	}
	return nil, false
}

func (x *Exec) callNumber(call *Call) (Value, bool) {
	n, at := call.Target, call.At
	switch call.Name {
	case "floatValue", "doubleValue", "toFloat", "toDouble", "toBigDecimal", "toFixed", "setScale", "valueOf", "booleanValue":
		return x.toNumber(n), true
	case "intValue", "longValue", "toInteger", "toLong", "floor", "trunc":
		return x.calculate(model.OpFloor, at, n), true
	case "round", "rint":
		if len(call.Args) > 0 {
			return n, true
		}
		return x.calculate(model.OpFloor, at, x.calculate(model.OpAdd, at, n, Number(0.5))), true
	case "ceil":
		return x.calculate(model.OpSubtract, at, Number(0), x.calculate(model.OpFloor, at, x.calculate(model.OpSubtract, at, Number(0), n))), true
	case "abs":
		return x.calculate(model.OpAbs, at, n), true
	case "add":
		return x.calculate(model.OpAdd, at, n, call.Arg(0)), true
	case "subtract", "compareTo":
		return x.calculate(model.OpSubtract, at, n, call.Arg(0)), true
	case "multiply":
		return x.calculate(model.OpMultiply, at, n, call.Arg(0)), true
	case "divide":
		return x.calculate(model.OpDivide, at, n, call.Arg(0)), true
	case "times":
		rounds := x.numbers(Number(0), n, false, at)
		return x.Dispatch(&Call{Target: rounds, Name: "each", Args: call.Args, At: at, Node: call.Node}), true
	}
	return nil, false
}

// scaled returns v times a constant.
func (x *Exec) scaled(v Value, factor float64, at model.Position) *model.Expr {
	if factor < 1 {
		return x.terms.apply(model.OpDivide, x.Expr(v, at), x.terms.number(math.Round(1/factor)))
	}
	return x.terms.apply(model.OpMultiply, x.Expr(v, at), x.terms.number(factor))
}
