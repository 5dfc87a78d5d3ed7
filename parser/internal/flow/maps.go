package flow

import (
	"slices"

	"github.com/iotseer/iotseer/model"
)

// mapOfPairs returns the map of key -> value pairs.
func (x *Exec) mapOfPairs(pairs []Value) *Map {
	m := &Map{origin: x.here()}
	for _, v := range pairs {
		if pair, ok := v.(*List); ok && len(pair.Elements) == 2 {
			if key, known := Constant(pair.Elements[0].Value); known {
				m.Set(key.String(), pair.Elements[1].Value)
				continue
			}
		}
		m.open = true
	}
	return m
}

// lookUp returns the value under a key, which need not be a constant.
func (x *Exec) lookUp(m *Map, key Value, call *Call) Value {
	return x.Split(key, func(key Value) Value {
		name, known := Constant(key)
		if v := m.Get(name.String()); known && v != nil {
			return x.narrow(v)
		}
		found := Null()
		if m.open {
			found = x.derived(call.String(), call.At, key)
		}
		if !known {
			for _, k := range slices.Backward(m.keys) {
				found = x.choose(x.equal(key, Of(model.Const(model.ParseValue(k))), call.At), m.values[k], found)
			}
		}
		return found
	})
}

func (x *Exec) putKey(m *Map, key, v Value, at model.Position) {
	x.Split(key, func(key Value) Value {
		conditions, ok := x.changeable(m.origin, at)
		switch name, known := Constant(key); {
		case !ok:
		case known:
			m.Set(name.String(), x.overwrite(orNull(m.Get(name.String())), conditions, v))
		default:
			m.open = true
		}
		return nil
	})
}

// entries returns a list with what part makes of each key and its value.
func (x *Exec) entries(m *Map, at model.Position, part func(key, value Value) Value) *List {
	list := x.newList(nil)
	x.steps += len(m.keys)
	for _, key := range m.keys {
		v := m.values[key]
		present := trueExpr
		if _, varies := v.(*choice); varies {
			present = x.terms.not(x.equal(v, Null(), at))
		}
		list.Elements = append(list.Elements, Element{part(Text(key), v), nilIfTrue(present)})
	}
	if m.open {
		unknown := func() Value { return x.Unknown("the other keys of a map", at) }
		list.Elements = append(list.Elements, Element{part(unknown(), unknown()), unknown().Scalar()})
	}
	return list
}

// isVariable reports whether a member of one of the file's maps may change from
// run to run. Text that only constructors set stays constant, as it may name an item.
func (x *Exec) isVariable(m *Map, member string) bool {
	outsideConstructors, assigned := x.program.members[member]
	if m.store == nil || !assigned || x.app == nil {
		return false
	}
	initial, isScalar := orNull(m.Get(member)).(Scalar)
	return isScalar && (outsideConstructors || !isText(initial.Expr))
}

func (x *Exec) callMap(m *Map, call *Call) (Value, bool) {
	pairs := func() *List {
		return x.entries(m, call.At, func(key, value Value) Value { return x.newList([]Value{key, value}) })
	}
	switch member := m.Get(call.Name); {
	case (call.Form == Read || call.Form == Write) && x.isVariable(m, call.Name):
		return x.callStore(m.store, call)
	case call.Form == Write:
		x.putKey(m, Text(call.Name), call.Arg(0), call.At)
		return nil, true
	case call.Form == Invoke && member != nil && holdsFunction(member):
		return x.Invoke(member, call.At, call.positional()...), true
	case call.Form == Read && member != nil:
		return x.narrow(member), true
	}
	switch call.Name {
	case "keySet", "keys":
		return x.entries(m, call.At, func(key, _ Value) Value { return key }), true
	case "values":
		return x.entries(m, call.At, func(_, value Value) Value { return value }), true
	case "entrySet", "entries", "toList":
		return pairs(), true
	case "size", "isEmpty":
		return x.callList(pairs(), call)
	}
	if call.Form == Read {
		return x.lookUp(m, Text(call.Name), call), true
	}
	if function, ok := call.Arg(0).(*Closure); ok && len(function.Function.Parameters) == 2 && (call.Name == "each" || call.Name == "forEach") {
		x.visit(pairs(), func(e Element, _ int) {
			pair := e.Value.(*List).Elements
			x.Invoke(function, call.At, pair[0].Value, pair[1].Value)
		})
		return m, true
	} else if ok && len(function.Function.Parameters) < 2 {
		return x.callList(pairs(), call)
	}
	return x.callMapKey(m, call)
}

func (x *Exec) callMapKey(m *Map, call *Call) (Value, bool) {
	key := call.Arg(0)
	switch call.Name {
	case "get", "getAt", "getOrDefault":
		v := x.lookUp(m, key, call)
		if len(call.Args) == 2 {
			v = x.Branch(x.equal(v, Null(), call.At), func() Value { return call.Arg(1) }, func() Value { return x.narrow(v) })
		}
		return v, true
	case "containsKey", "has", "hasOwnProperty", "contains":
		return Scalar{x.terms.not(x.equal(x.lookUp(m, key, call), Null(), call.At))}, true
	case "put", "putAt", "set":
		x.putKey(m, key, call.Arg(1), call.At)
	case "remove", "delete":
		x.putKey(m, key, Null(), call.At)
	default:
		m.open = m.open || mutates(call.Name) && m.maker == x
		return nil, false
	}
	return nil, true
}
