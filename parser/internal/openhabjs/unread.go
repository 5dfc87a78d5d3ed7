package openhabjs

import (
	"cmp"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/javascript"
)

// foreign is a part of a library that is not among the files.
type foreign struct {
	object
	library string
}

func (d *dialect) onForeign(x *flow.Exec, f foreign, call *flow.Call) flow.Value {
	switch {
	case call.Form != flow.Invoke || startsUpper(call.Name):
		return f
	case isLogging(call.Name) || strings.HasSuffix(call.Name, "Logger"):
		return flow.Inert{}
	case !isQuery(call.Name):
		d.notRead(x, call.String()+" may operate devices; it comes from "+cmp.Or(f.library, "a library")+", which is not among the files", call.At)
	}
	if d.defining {
		return f
	}
	return runLater(x, call)
}

// MayCommand reports whether a call that nobody resolved may operate a device.
func (d *dialect) MayCommand(call *flow.Call) bool {
	may := mayCommand(call)
	if may && d.defining && len(d.unread) == 0 { // one such call is warning enough
		reason := call.String() + " runs when the file is loaded, was not understood, and may operate devices"
		d.unread = append(d.unread, model.Unread{Source: call.At, Reason: reason, HidesCommands: true})
	}
	return may
}

func mayCommand(call *flow.Call) bool {
	if call.Form != flow.Invoke {
		return false
	}
	switch target := call.Target.(type) {
	case nil:
		return !startsUpper(call.Name) && !slices.Contains([]string{"typeof", "parseFloat", "parseInt", "print", "isFinite", "transform", "encodeURI", "encodeURIComponent", "decodeURIComponent"}, call.Name)
	case tool, thingActions:
		return !isQuery(call.Name)
	case *flow.Map, *flow.Store:
		return !slices.Contains([]string{"toString", "clear", "keys", "values", "entries", "forEach", "hasOwnProperty"}, call.Name)
	case namespace:
		return target == javascript.This || target == "events" || target == "rules" && call.Name != "removeRule" && !isQuery(call.Name)
	case flow.Class:
		if slices.Contains([]string{"Exec", "ExecUtil", "Runtime", "HTTP", "HttpUtil", "BusEvent", "ScriptExecution"}, target.Name) {
			return true
		}
	}
	return call.Name == "" || call.Name == "addRule" || isCommanding(call.Name)
}

// notRead records text that may hide commands, within a rule or outside any.
func (d *dialect) notRead(x *flow.Exec, reason string, at model.Position) {
	if d.defining {
		d.unread = append(d.unread, model.Unread{Source: at, Reason: reason, HidesCommands: true})
	} else {
		x.Unread(reason, at)
	}
}

func isLogging(name string) bool {
	return slices.Contains([]string{"", "info", "debug", "warn", "error", "trace"}, strings.ToLower(strings.TrimPrefix(name, "log"))) && name != ""
}

func isQuery(name string) bool {
	return strings.HasPrefix(name, "get") || strings.HasPrefix(name, "is") || strings.HasPrefix(name, "has")
}
