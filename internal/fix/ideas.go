package fix

import (
	"math"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/internal/check"
	"github.com/iotseer/iotseer/internal/spelling"
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/policy"
)

const (
	// settleS is added to a blanking time for a report to reach the hub.
	settleS = 3
	// surfaceLagS is how long warmth may go on arriving from a surface that has cooled.
	surfaceLagS = 30 * 60
	loopPolicy  = "DC3"
)

// idea is a way to change a rule that has yet to be tried.
type idea struct {
	kind       Kind
	situations []situation // in which the rule is to do nothing; nil to move a threshold
	// atCommand tests them when the command is due, not when the app is set off.
	atCommand bool
	fallback  bool // worth a trial only if nothing before it gave a patch
}

// ideas returns the changes to a rule that may remove a finding, likeliest first.
func (s *survey) ideas(f check.Finding) []idea {
	if s.respondsToFire(f) || s.apps[f.App] == nil {
		return nil
	}
	ideas := s.policyIdeas(f)
	canShift := len(s.thresholds(f)) > 0
	if f.Policy == loopPolicy && canShift {
		ideas = append(ideas, idea{kind: Hysteresis})
	}
	fallback := len(ideas) > 0 && f.Policy != loopPolicy
	for _, idea := range s.causeIdeas(f) {
		idea.fallback = idea.fallback || fallback
		ideas = append(ideas, idea)
	}
	if isIntent(f) && canShift {
		ideas = append(ideas, idea{kind: Threshold})
	}
	return ideas
}

// isIntent reports whether a finding is about an unintended influence as such.
func isIntent(f check.Finding) bool { return slices.Contains([]string{"G1", "G2", "G3"}, f.Policy) }

// situationsLike returns the situations of the finding's idea that is most like another.
func (s *survey) situationsLike(f check.Finding, like idea) []situation {
	ideas := slices.DeleteFunc(s.ideas(f), func(i idea) bool { return i.situations == nil })
	if len(ideas) == 0 {
		return nil
	}
	return ideas[max(slices.IndexFunc(ideas, func(i idea) bool { return i.kind == like.kind }), 0)].situations
}

// culprits returns a finding's unintended causes, or all of them if none is.
func (s *survey) culprits(f check.Finding) (names []string, intended bool) {
	known := slices.DeleteFunc(slices.Clone(f.Causes), func(name string) bool { return s.devices[name] == nil })
	names = slices.DeleteFunc(slices.Clone(known), func(name string) bool {
		return slices.ContainsFunc(f.Labels, func(l check.Label) bool { return l.Device == name && l.Intended })
	})
	if len(names) == 0 {
		return known, true
	}
	return names, false
}

// causeIdeas guard on the devices that reach the sensor: on all of them together
// or, of several, on those that the app's platform can see.
func (s *survey) causeIdeas(f check.Finding) []idea {
	causes, _ := s.culprits(f)
	app := s.apps[f.App]
	if seen := slices.DeleteFunc(slices.Clone(causes), func(name string) bool { return !s.sees(app, inState(name, model.Active)) }); len(seen) > 0 {
		causes = seen
	}
	sensor := s.devices[f.Sensor]
	if len(causes) == 0 || sensor == nil || sensor.Sensor == nil {
		return nil
	}
	guarded := idea{kind: CauseGuard, situations: []situation{nil}}
	var after []situation
	for _, name := range causes {
		d := s.devices[name]
		changed := justChanged(name, blankingS(d, sensor.Sensor))
		after = append(after, situation{changed})
		if isFlash := f.Channel == model.Motion && !hasEffect(d, model.MotionEffect); d.Travels || isFlash {
			guarded.kind, guarded.situations[0] = Blanking, append(guarded.situations[0], changed)
		} else {
			guarded.situations[0] = append(guarded.situations[0], inState(name, model.Active))
		}
	}
	switch {
	case f.Policy == loopPolicy:
		return []idea{{kind: Blanking, situations: after}, guarded}
	case f.Channel == model.Temperature || f.Channel == model.Humidity: // the reading lags
		return []idea{guarded, {kind: Blanking, situations: append(slices.Clone(guarded.situations), after...), fallback: true}}
	}
	return []idea{guarded}
}

// blankingS returns for how long a sensor may go on reporting a device's change.
func blankingS(d *model.Device, sensor *model.Sensor) float64 {
	seconds := max(sensor.Period.Seconds(), 1) + settleS
	if d.Travels {
		seconds += d.RunsFor.Seconds()
	}
	if (sensor.Channel == model.Temperature || sensor.Channel == model.Humidity) && hasEffect(d, model.SurfaceEffect) {
		return surfaceLagS
	}
	return 5 * math.Ceil(seconds/5)
}

func hasEffect(d *model.Device, kind model.EffectKind) bool {
	return slices.ContainsFunc(d.Effects, func(e model.Effect) bool { return e.Kind == kind })
}

// policyIdeas guard on what else the broken formula speaks of.
func (s *survey) policyIdeas(f check.Finding) []idea {
	if builtin, ok := policy.Lookup(f.Policy); ok && !isIntent(f) {
		return s.builtinIdeas(f, atomsOf(builtin.Formula))
	}
	var ideas []idea
	for _, own := range s.home.Policies {
		if own.ID != f.Policy {
			continue
		}
		for _, atom := range atomsOf(own.Formula) {
			ideas = append(ideas, s.atomIdeas(f, atom)...)
		}
	}
	return ideas
}

func atomsOf(text string) []policy.Atom {
	formula, err := policy.Parse(text)
	if err != nil { // the check has reported it
		return nil
	}
	return formula.Atoms()
}

// builtinIdeas reads a formula over kinds. What makes a command harmful is the
// mode that it names or else, being active, another of the kinds that it names.
func (s *survey) builtinIdeas(f check.Finding, atoms []policy.Atom) []idea {
	harmed := s.devices[f.Device]
	var inMode, opposed, inWitness []situation
	for _, atom := range atoms {
		state, _ := atom.State()
		for _, d := range s.home.Model.Devices {
			switch active := (situation{inState(d.Name, model.Active)}); {
			case d.Kind != atom.Signal || harmed != nil && harmed.Kind == d.Kind:
			case d.Kind == "mode" && len(s.pointsFor(inState(d.Name, state))) > 0:
				inMode = append(inMode, situation{inState(d.Name, state)})
			case d.Kind == "mode":
			case slices.ContainsFunc(f.Chain, func(step check.Step) bool { return step.Device == d.Name || step.Sensor == d.Name }):
				inWitness = append(inWitness, active)
			default:
				opposed = append(opposed, active)
			}
		}
	}
	switch {
	case len(inMode) > 0:
		return []idea{{kind: ModeGuard, situations: inMode, atCommand: true}}
	case len(inWitness) > 0:
		return []idea{{kind: OpposingGuard, situations: inWitness, atCommand: true}}
	case len(opposed) > 0:
		return []idea{{kind: OpposingGuard, situations: opposed, atCommand: true}}
	}
	return nil
}

var negations = map[model.Op]model.Op{
	model.OpLess: model.OpGreaterOrEqual, model.OpGreaterOrEqual: model.OpLess,
	model.OpGreater: model.OpLessOrEqual, model.OpLessOrEqual: model.OpGreater,
}

var orderings = map[policy.Comparison]model.Op{
	policy.Less: model.OpLess, policy.LessOrEqual: model.OpLessOrEqual,
	policy.Greater: model.OpGreater, policy.GreaterOrEqual: model.OpGreaterOrEqual,
}

// atomIdeas guard on an atom of the owner's own formula, and on its opposite.
// The side on which the device is not at rest comes first.
func (s *survey) atomIdeas(f check.Finding, atom policy.Atom) []idea {
	i := slices.IndexFunc(s.home.Model.Devices, func(d model.Device) bool { return spelling.Fold(d.Name) == spelling.Fold(atom.Signal) })
	if i < 0 || s.home.Model.Devices[i].Name == f.Device {
		return nil
	}
	d := &s.home.Model.Devices[i]
	kind, states := OpposingGuard, []model.State{model.Idle, model.Active}
	if d.Kind == "mode" {
		kind, states = ModeGuard, []model.State{model.AtHome, model.Away, model.Asleep}
	}
	var sides []fact
	if op, ordered := orderings[atom.Comparison]; ordered {
		sides = []fact{{device: d.Name, op: op, level: atom.Value}, {device: d.Name, op: negations[op], level: atom.Value}}
	} else if state, ok := stateNamed(d, atom); ok {
		sides = []fact{inState(d.Name, state), inState(d.Name, slices.DeleteFunc(slices.Clone(states), func(s model.State) bool { return s == state })...)}
		if state == states[0] {
			slices.Reverse(sides)
		}
	}
	var ideas []idea
	for _, side := range sides {
		ideas = append(ideas, idea{kind: kind, situations: []situation{{side}}, atCommand: true})
	}
	return ideas
}

func stateNamed(d *model.Device, atom policy.Atom) (model.State, bool) {
	if state, ok := atom.State(); ok {
		return state, true
	}
	for _, point := range d.Points {
		for _, s := range point.Spellings {
			if strings.EqualFold(s.Value.String(), atom.Value.String()) {
				return s.State, true
			}
		}
	}
	return "", false
}
