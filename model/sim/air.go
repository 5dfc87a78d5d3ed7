package sim

import (
	"math"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/physics"
)

// air is the state of the air at one sensor. Each device's part is kept apart,
// so that any subset of them can be summed. Sensors in one room each keep
// their own copy, which lets a run leave out those that do not matter.
type air struct {
	inFocus bool
	tripped bool // by a person
	parts   []part
	latest  int     // the latest step that changed a part
	asOfS   float64 // when the parts were last brought up to date
	knotS   float64 // when the room will next reach a setpoint
	dueS    float64 // the next sample; negative for none
	start   float64 // the level when the run began
	shift   float64 // by which an input moved the ambient level
	level   float64 // at the last sample
	cause   int     // what latest was then
	reading float64
	peak    float64
}

// part is what one device has done to the air.
type part struct {
	link         *Link
	on           bool
	flash        bool
	riseC, rateC float64 // from heating, and its rate per second
	mass         float64 // vapour in g, or smoke in mg
	switchedS    []float64
	// felt is its share at the last sample, and feltStep the device's latest
	// change by then. Blame goes by these, since one rule may stop the device
	// before another has answered the same reading.
	felt     share
	feltStep int
}

// share is a contribution in the form in which contributions add.
type share struct{ heatC, amount float64 }

func (a share) plus(b share) share { return share{a.heatC + b.heatC, a.amount + b.amount} }

// param returns a parameter's value in this run; an absent one is zero.
func (s *Simulator) param(p *Param) float64 {
	if p == nil {
		return 0
	}
	return s.params[p.index]
}

// beforeChange brings the air up to date while a device still acts as it did.
func (s *Simulator) beforeChange(d *Device) {
	for _, link := range d.Links {
		if a := &s.airs[link.Sensor.Index]; a.inFocus && len(a.parts) > 0 {
			s.advance(link.Sensor, a, s.NowS)
		}
	}
}

func (s *Simulator) afterChange(d *Device, step int) {
	on := s.devices[d.Index].state == model.Active
	for _, link := range d.Links {
		a := &s.airs[link.Sensor.Index]
		if !a.inFocus || !s.exists(link) {
			continue
		}
		p := a.part(link)
		if link.surface != nil && p.on != on {
			p.switchedS = append(p.switchedS, s.NowS)
		}
		p.on, p.flash = on, link.Flash
		a.latest, a.asOfS = step, s.NowS
		s.regulate(link.Sensor, a)
		s.sampleSoon(link.Sensor, a)
	}
}

func (s *Simulator) exists(link *Link) bool {
	for _, p := range link.Given {
		if s.param(p) < 0.5 {
			return false
		}
	}
	return true
}

func (a *air) part(link *Link) *part {
	for i := range a.parts {
		if a.parts[i].link == link {
			return &a.parts[i]
		}
	}
	n := len(a.parts)
	if n < cap(a.parts) {
		a.parts = a.parts[:n+1]
	} else {
		a.parts = append(a.parts, part{})
	}
	a.parts[n] = part{link: link, feltStep: NoStep, switchedS: a.parts[n].switchedS[:0]}
	return &a.parts[n]
}

// advance integrates heat and mass up to toS, piece by piece between setpoints.
func (s *Simulator) advance(sensor *Sensor, a *air, toS float64) {
	for !sensor.Instant() && a.asOfS < toS {
		endS := min(toS, a.knotS)
		for i := range a.parts {
			p := &a.parts[i]
			p.riseC = physics.RiseC(p.riseC, p.rateC, sensor.timeConstantS, endS-a.asOfS)
			p.mass += s.massPerS(p) * (endS - a.asOfS)
		}
		a.asOfS = endS
		if sensor.Channel == model.Humidity {
			s.limitVapor(sensor, a)
		}
		if endS == a.knotS {
			s.regulate(sensor, a)
		}
	}
}

func (s *Simulator) massPerS(p *part) float64 {
	if !p.on {
		return 0
	}
	return (s.param(p.link.vapor) + s.param(p.link.smoke)) / 60
}

// limitVapor stops dryers from taking more water than there is, and humidifiers from adding more than the air holds.
func (s *Simulator) limitVapor(sensor *Sensor, a *air) {
	var addedG, takenG, riseC float64
	for _, p := range a.parts {
		addedG, takenG, riseC = addedG+max(p.mass, 0), takenG+max(-p.mass, 0), riseC+p.riseC
	}
	if addedG == 0 && takenG == 0 {
		return
	}
	volumeM3, ambientC := s.param(sensor.volume), s.param(sensor.temperature)
	startG := s.param(sensor.Ambient) / 100 * physics.SaturationGPerM3(ambientC) * volumeM3
	roomG := max(physics.SaturationGPerM3(ambientC+riseC)*volumeM3-startG+takenG, 0)
	for i := range a.parts {
		switch p := &a.parts[i]; {
		case p.mass < 0 && takenG > startG+addedG:
			p.mass *= (startG + addedG) / takenG
		case p.mass > 0 && addedG > roomG:
			p.mass *= roomG / addedG
		}
	}
}

func (s *Simulator) setpointC(d *Device) (c float64, ok bool) {
	if d.setpointCell != nil {
		if v := s.Get(d.setpointCell); v.Kind == model.NumberValue {
			return s.net.Home.TemperatureUnit.ToC(v.Number), true
		}
	}
	return s.param(d.Setpoint), d.Setpoint != nil
}

// regulate sets each heater's and cooler's rate, and finds when that will next
// change. Short of its setpoint a device runs flat out, past it not at all, and
// at it just enough to hold the room there.
func (s *Simulator) regulate(sensor *Sensor, a *air) {
	a.knotS = math.Inf(1)
	if sensor.temperature == nil {
		return
	}
	const closeC = 1e-7
	var riseC, netC float64
	for _, p := range a.parts {
		riseC += p.riseC
	}
	ambientC := s.param(sensor.temperature)
	// gapC is how far the room is short of the part's setpoint, in the direction in which it pushes.
	gapC := func(p *part) (gap, fullC float64) {
		fullC = s.param(p.link.heating) / 60
		if !p.on || fullC == 0 {
			return math.Inf(-1), 0
		}
		target, ok := s.setpointC(p.link.Device)
		if !ok {
			return math.Inf(1), fullC
		}
		return math.Copysign(1, fullC) * (target - ambientC - riseC), fullC
	}
	for i := range a.parts {
		p := &a.parts[i]
		p.rateC = 0
		if gap, fullC := gapC(p); gap > closeC {
			p.rateC = fullC
		}
		netC += p.rateC
	}
	for i := range a.parts {
		p := &a.parts[i]
		if gap, fullC := gapC(p); math.Abs(gap) <= closeC {
			p.rateC = min(max(sensor.lossC(riseC)-netC, min(fullC, 0)), max(fullC, 0))
			netC += p.rateC
		}
	}
	for i := range a.parts {
		if gap, fullC := gapC(&a.parts[i]); math.Abs(gap) > closeC && !math.IsInf(gap, 0) {
			targetC := riseC + math.Copysign(1, fullC)*gap
			a.knotS = min(a.knotS, a.asOfS+max(physics.SecondsToRise(riseC, targetC, netC, sensor.timeConstantS), 1e-6))
		}
	}
}

// lossC returns how fast a room that stands riseC above ambient cools, per second.
func (s *Sensor) lossC(riseC float64) float64 {
	if s.timeConstantS == 0 {
		return 0
	}
	return riseC / s.timeConstantS
}

// shareOf returns a device's contribution at timeS, to which the air has been advanced.
func (s *Simulator) shareOf(p *part, timeS float64) share {
	link := p.link
	device := &s.devices[link.Device.Index]
	running := p.on && !link.Device.Travels || device.moving
	switch link.Sensor.Channel {
	case model.Sound:
		if running {
			metres := s.param(link.Distance)
			return share{amount: physics.SoundPower(s.param(link.sound)-link.dampingDB) / (metres * metres)}
		}
	case model.Illuminance:
		return share{amount: device.level * physics.IlluminanceLx(s.param(link.light), s.param(link.Distance))}
	case model.Motion:
		if p.flash || running && link.moves && s.param(link.Distance) <= s.param(link.Sensor.Threshold) {
			return share{amount: 1}
		}
	default:
		heat, sign := p.riseC, 1.0
		for _, atS := range p.switchedS {
			heat += sign * s.surfaceC(link) * physics.DiffusedShare(s.param(link.Distance), timeS-atS)
			sign = -sign
		}
		return share{heat, p.mass}
	}
	return share{}
}

// surfaceC returns how far a device's surface stands above the room.
func (s *Simulator) surfaceC(link *Link) float64 {
	return s.param(link.surface) - s.param(link.Sensor.temperature)
}

// levelOf turns summed contributions into the level at a sensor: the paper's AGG and DEP.
func (s *Simulator) levelOf(sensor *Sensor, sum share) float64 {
	ambient := s.param(sensor.Ambient) + s.airs[sensor.Index].shift
	if sum == (share{}) {
		return ambient
	}
	switch sensor.Channel {
	case model.Sound:
		return physics.PowerDB(physics.SoundPower(ambient) + sum.amount)
	case model.Illuminance:
		return ambient + sum.amount
	case model.Motion:
		return min(sum.amount, 1)
	case model.Smoke:
		return max(sum.amount/s.param(sensor.volume), 0)
	case model.Humidity:
		ambientC := s.param(sensor.temperature)
		vapor := ambient/100*physics.SaturationGPerM3(ambientC) + sum.amount/s.param(sensor.volume)
		return physics.HumidityPct(vapor, ambientC+sum.heatC)
	}
	return ambient + sum.heatC
}

// Level returns the level at a sensor at timeS, which lies between now and the
// next event. If only is not nil, the other links are left out. Call it during a run.
func (s *Simulator) Level(sensor *Sensor, timeS float64, only *Link) float64 {
	a := &s.airs[sensor.Index]
	s.advance(sensor, a, timeS)
	var sum share
	for i := range a.parts {
		if only == nil || a.parts[i].link == only {
			sum = sum.plus(s.shareOf(&a.parts[i], timeS))
		}
	}
	return s.levelOf(sensor, sum)
}

// slope bounds how fast the level can change between now and toS, per second,
// if no device changes and no setpoint is reached.
func (s *Simulator) slope(sensor *Sensor, a *air, toS float64) float64 {
	var riseC, heatingC, diffusionC, mass float64
	for i := range a.parts {
		p := &a.parts[i]
		riseC, heatingC, mass = riseC+p.riseC, heatingC+p.rateC, mass+s.massPerS(p)
		for _, atS := range p.switchedS {
			diffusionC += math.Abs(s.surfaceC(p.link)) * physics.DiffusionRatePerS(s.param(p.link.Distance), s.NowS-atS, toS-atS)
		}
	}
	heatC := math.Abs(heatingC-sensor.lossC(riseC)) + diffusionC
	switch sensor.Channel {
	case model.Smoke:
		return math.Abs(mass) / s.param(sensor.volume)
	case model.Humidity:
		coldestC := s.param(sensor.temperature) + riseC - heatC*(toS-s.NowS)
		return 100 * (math.Abs(mass)/s.param(sensor.volume)/physics.SaturationGPerM3(coldestC) + physics.SaturationGrowthPerC*heatC)
	}
	return heatC
}
