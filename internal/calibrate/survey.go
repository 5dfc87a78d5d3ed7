package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
)

const (
	// fewestReadings are needed to say anything.
	fewestReadings = 4
	// mostSlowReadings are kept of a level that builds up; more are averaged.
	mostSlowReadings = 20_000
	// falseAlarm is the chance that noise alone passes for an effect that the home expects.
	falseAlarm = 1e-4
	// hottestSurfaceC is the most by which a surface is believed to exceed the room.
	hottestSurfaceC = 400
)

// survey is all that is learnt from one sensor.
type survey struct {
	sensor *sim.Device
	room   model.Room
	routes []*route

	// A sensor has readings, or else states.
	readings *readings
	states   *activity
	samples  int

	estimates   []*estimate
	regulations []*regulation
	warnings    []string

	modelled []float64 // at each reading; NaN where the model has no say
	air      *readings // a thermometer's readings, less their noise
	rms      float64
	lagS     float64
	// timeConstantS is zero if the readings do not show one.
	timeConstantS model.Range
}

// estimate is what a survey finds of one effect of one device.
type estimate struct {
	*route
	kind        model.EffectKind
	site        site
	expected    bool
	verdict     Verdict
	significant bool
	runs        int
	with        []string
	note        string

	// size is what reaches the sensor, as [site.strength] takes it, within ±margin at 95 %.
	size, margin float64
	searched     float64     // the size by the paper's search
	peak         float64     // the most that it did to the reading
	bounds       model.Range // of the strength, from a yes/no sensor
	closeness
}

func (s *survey) site(r *route) site {
	at := site{distanceM: r.metres.Typical, dampingDB: r.dampingDB, volumeM3: s.room.VolumeM3.Typical, temperatureC: s.room.TemperatureC.Typical}
	if s.sensor.Sensor.Channel == model.Temperature && s.readings != nil && !s.room.TemperatureC.Known() {
		at.temperatureC = quantile(s.readings.levels, 0.5)
	}
	return at
}

// terms lists the effects to try: for each device the channel's usual one, whether or not the home expects it.
func (s *survey) terms() []*term {
	channel := s.sensor.Sensor.Channel
	var terms []*term
	add := func(r *route, kind model.EffectKind) *term {
		drive := r.drive(kind)
		terms = append(terms, &term{route: r, kind: kind, expected: r.expects(kind), steps: drive.steps(), runs: drive.spans()})
		return terms[len(terms)-1]
	}
	for _, r := range s.routes {
		t := add(r, channels[channel].effect)
		switch {
		case channel == model.Temperature && r.expects(model.SurfaceEffect):
			add(r, model.SurfaceEffect).distanceM = r.metres.Typical
		case channel == model.Humidity && !t.expected:
			// Whatever is left of its warmth in the track must not pass for drying.
			t.nuisance = r.expects(model.HeatingEffect)
		}
	}
	return terms
}

// fitLevels surveys a sensor that gives numbers. air is the temperature in its room, if that was recorded.
func (s *survey) fitLevels(ctx context.Context, air *readings) error {
	channel, terms := s.sensor.Sensor.Channel, s.terms()
	facts := channels[channel]
	f := &fitter{channel: channel, terms: terms, shape: shape{builds: facts.builds}, notable: facts.notable}
	used := s.clean(f)
	if len(used.timesS) < fewestReadings || floats.Max(used.levels) == floats.Min(used.levels) {
		reason := s.sensor.Name + " has too few readings"
		if len(used.timesS) >= fewestReadings {
			reason = s.sensor.Name + " never changed, so it may not be working"
		}
		for _, t := range slices.DeleteFunc(terms, func(t *term) bool { return !t.expected }) {
			s.estimates = append(s.estimates, s.newEstimate(t, reason))
		}
		return nil
	}
	f.track, f.periodS = newTrack(used), used.periodS
	units := plainScale
	switch channel {
	case model.Temperature:
		s.allowForSetpoints(f)
		f.statedTimeConstantS = s.room.TimeConstant.Seconds()
		f.shape.timeConstantS = f.statedTimeConstantS
	case model.Sound:
		units = f.listenInPowers()
	case model.Humidity:
		units = f.weighVapor(orSteady(air, s.room.TemperatureC.Typical))
	}
	if err := f.fit(ctx); err != nil {
		return err
	}
	estimates := s.judge(f, units, air != nil)
	if facts.builds {
		s.lagS = max(f.shape.lagS+f.shape.delayS, 0)
	}
	if channel == model.Temperature {
		s.air = &readings{timesS: f.timesS, levels: f.smoothed()}
		s.keepTimeConstant(f, estimates)
	}
	s.compare(f, units, estimates)
	return nil
}

func orSteady(air *readings, temperatureC float64) *readings {
	if air != nil {
		return air
	}
	return &readings{timesS: []float64{0}, levels: []float64{temperatureC}}
}

// clean takes the glitches out of the survey's readings, and returns those to fit.
func (s *survey) clean(f *fitter) *readings {
	if f.shape.builds {
		s.readings = s.readings.withoutSpikes(func(span) bool { return false }).crossings().averaged(mostSlowReadings)
		return s.readings
	}
	s.readings = s.readings.withoutSpikes(func(around span) bool {
		return slices.ContainsFunc(f.terms, func(t *term) bool { return t.switchesTwice(around) })
	})
	settling := measureSettling(s.readings, f.terms)
	f.shape.delayS, s.lagS = settling.delayS, math.Round(settling.settledS)
	return settling.settled(s.readings, f.terms)
}

func (t *term) switchesTwice(within span) bool {
	first := sort.Search(len(t.steps), func(i int) bool { return t.steps[i].atS >= within.fromS })
	return first+1 < len(t.steps) && t.steps[first+1].atS <= within.toS
}

func (s *survey) allowForSetpoints(f *fitter) {
	for _, t := range f.terms {
		g := findRegulation(s.readings, t)
		if g == nil {
			continue
		}
		s.regulations = append(s.regulations, g)
		for _, i := range g.held {
			f.blind[i] = true
		}
		if g.overrun && t.device.SetpointC.Known() {
			s.warnings = append(s.warnings, fmt.Sprintf("%s took %s well past the setpoint in home.yaml, at which the check stops it; correct the setpoint", t.device.Name, s.sensor.Name))
		}
	}
}

// newEstimate returns an estimate that says nothing yet.
func (s *survey) newEstimate(t *term, note string) *estimate {
	e := &estimate{route: t.route, kind: t.kind, site: s.site(t.route), expected: t.expected, verdict: TooThin, runs: len(t.runs), margin: math.Inf(1), note: note}
	if t.kind == model.SurfaceEffect {
		e.site.distanceM = t.distanceM
	}
	if len(t.runs) == 0 {
		e.note = "it never ran"
	}
	return e
}

// judge gives each term its verdict.
func (s *survey) judge(f *fitter, units scale, warmthKnown bool) map[*term]*estimate {
	terms, _ := f.included()
	chance := distuv.StudentsT{Sigma: 1, Nu: float64(max(f.seen()-len(terms), 1))}
	estimates := map[*term]*estimate{}
	for _, t := range f.terms {
		if t.nuisance || !t.expected && (math.IsInf(t.err, 0) || !t.reaches && !t.included) {
			continue
		}
		e := s.newEstimate(t, "")
		estimates[t], s.estimates = e, append(s.estimates, e)
		if math.IsInf(t.err, 0) {
			e.note = cmp.Or(e.note, f.whyUnseen(t))
			continue
		}
		t.err = math.Hypot(t.err, f.roundingError(t))
		e.size, e.margin = t.size*units.size, chance.Quantile(0.975)*t.err*units.size
		f.decide(t, e, chance.Quantile(1-falseAlarm/2), units)
		if t.kind == model.VaporEffect && !warmthKnown && t.expects(model.HeatingEffect) {
			e.verdict, e.significant, e.note = TooThin, false, "it also changes the temperature, on which relative humidity depends; record the room's temperature too"
		}
	}
	return estimates
}

func (f *fitter) whyUnseen(t *term) string {
	switch {
	case t.kind == model.SurfaceEffect:
		return "heat from its surface cannot reach the sensor in the time recorded"
	case f.neverIdle(t):
		return "it was on the whole time; record it switching"
	}
	return "the sensor gave no settled reading while it ran"
}

// roundingError is what a coarse sensor adds to a size's error where there is
// too little noise to average its steps away: each run is then off by one rounding.
func (f *fitter) roundingError(t *term) float64 {
	rounding := f.quantum * f.quantum / 12
	kept := math.Exp(-2 * math.Pi * math.Pi * max(f.drift.noise-rounding, 0) / (f.quantum * f.quantum))
	err := kept * math.Sqrt(rounding/float64(max(len(t.runs), 1))) / max(f.peak(t), 1e-12)
	if f.channel == model.Sound {
		return err * (1 + max(t.size, 0))
	}
	return err
}

// decide sets a verdict. sure is the number of standard errors that noise does not reach.
func (f *fitter) decide(t *term, e *estimate, sure float64, units scale) {
	facts, peak := channels[f.channel], f.peak(t)
	effect, _ := effectOf(t.device, t.kind)
	hoped := e.site.size(t.kind, cmp.Or(effect.Strength.Typical, effect.Strength.High)) / units.size
	least := facts.faint
	if !t.expected || hoped*t.size < 0 || t.kind == model.SurfaceEffect {
		sure, least = max(sure, surpriseScore), max(least, facts.notable/2)
	}
	shown := math.Abs(t.size) > sure*t.err && math.Abs(t.size)*peak >= least
	most := math.Abs(t.size) + 3*t.err
	lost := max(math.Sqrt(f.drift.noise), f.quantum, facts.faint) // in the noise
	switch {
	case f.neverIdle(t) && t.kind != model.SurfaceEffect && math.Abs(t.size) < facts.fastestDrift:
		e.note = f.whyUnseen(t)
	case len(t.rivals) > 0 && (!shown || t.err > 0.1*math.Abs(t.size)):
		e.verdict = Inseparable
		for _, rival := range t.rivals {
			e.with = append(e.with, rival.device.Name)
		}
		e.note = "it hardly ran apart from " + list(e.with) + "; record each on its own"
	case t.kind == model.LightEffect && t.device.Travels && t.expected:
		e.note = "what it lets in depends on the daylight, so it has no one strength"
	case shown && t.included && t.plausible(t.size) && (t.kind != model.SurfaceEffect || t.size < hottestSurfaceC):
		e.verdict, e.significant = Measured, true
	case !t.expected && most*peak <= max(3*lost, facts.notable):
		e.verdict = Absent
	case t.kind == model.SmokeEffect:
		e.note = "it made no smoke here, but may when something burns"
	case t.expected && (most < math.Abs(hoped)/4 || most < math.Abs(hoped) && most*peak <= lost):
		e.verdict = Absent
	case t.expected && math.Abs(hoped)*peak < lost:
		e.note = "its effect would be too faint for this sensor to show"
	default:
		e.note = "the readings vary too much to tell; record more runs"
	}
}

// keepTimeConstant keeps a time constant that a measured heater or cooler shows to within about half.
func (s *survey) keepTimeConstant(f *fitter, estimates map[*term]*estimate) {
	const mostErr = 0.25
	shownBy := func(t *term) bool {
		return t.kind == model.HeatingEffect && estimates[t] != nil && estimates[t].significant
	}
	if tau := f.shape.timeConstantS; f.timeConstantErr < mostErr && slices.ContainsFunc(f.terms, shownBy) {
		factor := math.Exp(1.96 * f.timeConstantErr)
		s.timeConstantS = model.Range{Low: tau / factor, Typical: tau, High: tau * factor}
	}
}
