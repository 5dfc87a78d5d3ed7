package strules

import (
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/idiom"
	"github.com/iotseer/iotseer/parser/internal/jsondoc"
)

// operand is one side of a comparison. It has at least one value.
type operand struct {
	values      []*model.Expr
	aggregation string
	choices     bool // the values are constants, of which one must match
}

func one(e *model.Expr) operand { return operand{values: []*model.Expr{e}} }

func (r *run) operand(n *jsondoc.Node) operand {
	if n.Text != "" { // a bare value, as the API's command route takes
		return one(model.Const(model.ParseValue(n.Text)))
	}
	switch key, body := pick(n, "string", "integer", "decimal", "boolean", "device", "location", "array", "map", "time", "date", "datetime"); key {
	case "string":
		return one(idiom.Text(body.Str()))
	case "boolean":
		return one(model.Const(model.Bool(body.True())))
	case "integer", "decimal":
		if number, ok := body.Float(); ok {
			return one(idiom.Number(number))
		}
		return one(r.unknown(body.Pos, "the number "+body.Str(), "write it in digits"))
	case "device":
		return r.deviceOperand(body)
	case "location":
		return one(r.locationOperand(body))
	case "array":
		return r.arrayOperand(body)
	case "map", "time", "date", "datetime":
		return one(model.Unknown("a "+key, body.Pos))
	}
	return one(r.unknown(n.Pos, strayKey(n, "operand"), "operands are string, integer, decimal, boolean, device, location, time, date, array and map"))
}

func triggers(operand *jsondoc.Node) bool {
	return !strings.EqualFold(operand.Get("trigger").Str(), "Never")
}

func (r *run) deviceOperand(body *jsondoc.Node) operand {
	devices, attribute := body.Get("devices").Strings(), body.Get("attribute").Str()
	if len(devices) == 0 || attribute == "" {
		return one(r.unknown(body.Pos, "this device operand", `it needs "devices" and an "attribute"`))
	}
	o := operand{aggregation: body.Get("aggregation").Str()}
	for _, device := range devices {
		ref := model.Ref{Device: pointOwner(device, body.Get("component").Str()), Attribute: attribute}
		if r.spend() && triggers(body) {
			r.trigger(idiom.Change(ref, body.Pos))
		}
		o.values = append(o.values, model.StateOf(ref))
	}
	if path := body.Get("path").Str(); path != "" {
		return one(r.unknown(body.Pos, "the path "+path, "any value is tried"))
	}
	return o
}

// locationOperand reads the mode, the security state, or the weather, which no
// device in the home can change.
func (r *run) locationOperand(body *jsondoc.Node) *model.Expr {
	attribute := body.Get("attribute").Str()
	event := model.Event{Kind: model.External, Name: "the location's " + attribute + " changes", Source: body.Pos}
	value := model.Unknown("the location's "+attribute, body.Pos)
	if strings.EqualFold(attribute, "Mode") {
		event, value = idiom.Change(model.ModeRef, body.Pos), model.StateOf(model.ModeRef)
	}
	if triggers(body) {
		r.trigger(event)
	}
	return value
}

func (r *run) arrayOperand(body *jsondoc.Node) operand {
	o := operand{aggregation: body.Get("aggregation").Str(), choices: true}
	for _, n := range body.Get("operands").List() {
		for _, v := range r.operand(n).values {
			o.values = append(o.values, v)
			o.choices = o.choices && v.Op == model.OpConst
		}
	}
	if len(o.values) == 0 {
		return one(r.unknown(body.Pos, "this array", `it needs "operands"`))
	}
	o.choices = o.choices && !strings.EqualFold(o.aggregation, "All")
	return o
}
