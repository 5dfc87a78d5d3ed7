package sim

import (
	"math"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/physics"
)

// Interval is a closed range of numbers.
type Interval struct{ Low, High float64 }

// Reach bounds what some of a sensor's links can do to it, at any timing.
type Reach struct {
	Ambient Interval // with no device running, as rules read it
	Level   Interval // in the channel's unit
	Reading Interval // as rules read it
	Detects bool     // whether a yes/no point can turn active
	// Rises and Falls say which ways the links can push the level.
	Rises, Falls bool
}

// Reach bounds a sensor over a run of the given length. With no scenario the
// bound is sound: it holds for any value in range, however often devices are
// started. With one it is for that scenario's values, and one run of each device.
func (n *Network) Reach(sensor *Sensor, links []*Link, scenario *Scenario, seconds float64) Reach {
	b := bounder{sensor: sensor, scenario: scenario, seconds: seconds}
	for _, link := range links {
		b.add(link)
	}
	ambient, level, threshold := b.of(sensor.Ambient), b.level(), b.of(sensor.Threshold)
	reading := Interval{level.Low - sensor.resolution/2, level.High + sensor.resolution/2}
	if ambient.Low == ambient.High {
		reading = Interval{sensor.rounded(ambient.Low, level.Low-1e-9), sensor.rounded(ambient.Low, level.High+1e-9)}
	}
	shown := func(i Interval) Interval { return Interval{n.Shown(sensor, i.Low), n.Shown(sensor, i.High)} }
	detects := level.High >= threshold.Low
	if sensor.Channel == model.Motion {
		detects = level.High > 0
	}
	warms, cools := b.heatingC.High+b.surfaceC.High > 0, b.heatingC.Low+b.surfaceC.Low < 0
	if sensor.Channel == model.Humidity {
		warms, cools = cools, warms
	}
	return Reach{shown(ambient), level, shown(reading), detects, warms || b.amount.High > 0, cools || b.amount.Low < 0}
}

// bounder sums the most that each link can add and take away.
type bounder struct {
	sensor   *Sensor
	scenario *Scenario
	seconds  float64

	amount, heatingC, surfaceC Interval
	limitC                     Interval // the furthest setpoints
}

func (b *bounder) of(p *Param) Interval {
	switch {
	case p == nil:
		return Interval{}
	case b.scenario != nil:
		x := b.scenario.Value(p)
		return Interval{x, x}
	}
	return Interval{p.Low, p.High}
}

func (i *Interval) widen(by Interval, scale float64) {
	i.Low += min(by.Low*scale, 0)
	i.High += max(by.High*scale, 0)
}

func (b *bounder) add(link *Link) {
	for _, given := range link.Given {
		if b.of(given).High < 0.5 {
			return
		}
	}
	nearestM := b.of(link.Distance).Low
	switch {
	case link.sound != nil:
		b.amount.High += physics.SoundPower(physics.SoundDB(b.of(link.sound).High, nearestM) - link.dampingDB)
	case link.light != nil:
		b.amount.widen(b.of(link.light), physics.IlluminanceLx(1, nearestM))
	case link.Flash, link.moves && nearestM <= b.of(b.sensor.Threshold).High:
		b.amount.High = 1
	}
	runsS := b.seconds
	if d := link.Device; b.scenario != nil && d.RunsFor > 0 && !d.Travels {
		runsS = min(runsS, d.RunsFor.Seconds())
	}
	b.amount.widen(b.of(link.vapor), runsS/60)
	b.amount.widen(b.of(link.smoke), runsS/60)
	if link.surface != nil {
		surface, room := b.of(link.surface), b.of(b.sensor.temperature)
		b.surfaceC.widen(Interval{surface.Low - room.High, surface.High - room.Low}, peakShare(nearestM, runsS, b.seconds))
	}
	if link.heating != nil {
		b.addHeating(link, runsS)
	}
}

// peakShare returns the most of a surface's heat that diffuses to distanceM
// within seconds, if it is hot for runsS. The pulse has one peak, after it ends.
func peakShare(distanceM, runsS, seconds float64) float64 {
	share := func(t float64) float64 {
		return physics.DiffusedShare(distanceM, t) - physics.DiffusedShare(distanceM, t-runsS)
	}
	for from := runsS; seconds-from > 1; {
		if third := (seconds - from) / 3; share(from+third) <= share(seconds-third) {
			from += third
		} else {
			seconds -= third
		}
	}
	return share(seconds)
}

func (b *bounder) addHeating(link *Link, runsS float64) {
	if b.heatingC == (Interval{}) {
		b.limitC = Interval{math.Inf(1), math.Inf(-1)}
	}
	rate, target := b.of(link.heating), b.of(link.Device.Setpoint)
	if link.Device.Setpoint == nil || link.Device.setpointCell != nil {
		target = Interval{math.Inf(-1), math.Inf(1)}
	}
	b.heatingC.widen(rate, physics.RiseC(0, 1.0/60, b.sensor.timeConstantS, runsS))
	if rate.High > 0 {
		b.limitC.High = max(b.limitC.High, target.High)
	}
	if rate.Low < 0 {
		b.limitC.Low = min(b.limitC.Low, target.Low)
	}
}

// heatC bounds the change of temperature in a room that starts at startC.
func (b *bounder) heatC(startC float64) Interval {
	return Interval{
		max(b.heatingC.Low, min(b.limitC.Low-startC, 0)) + b.surfaceC.Low,
		min(b.heatingC.High, max(b.limitC.High-startC, 0)) + b.surfaceC.High,
	}
}

func (b *bounder) level() Interval {
	ambient, roomC, smallestM3 := b.of(b.sensor.Ambient), b.of(b.sensor.temperature), b.of(b.sensor.volume).Low
	switch b.sensor.Channel {
	case model.Sound:
		return Interval{ambient.Low, max(physics.PowerDB(physics.SoundPower(ambient.High)+b.amount.High), ambient.High)}
	case model.Smoke:
		return Interval{0, b.amount.High / smallestM3}
	case model.Temperature:
		return Interval{roomC.Low + b.heatC(roomC.Low).Low, roomC.High + b.heatC(roomC.High).High}
	case model.Humidity:
		// RH = (RH₀ + 100·Δw/ws(T₀)) · ws(T₀)/ws(T), and ws is exponential in T.
		pctPerG := 100 / smallestM3 / physics.SaturationGPerM3(roomC.Low)
		warmed := math.Exp(-physics.SaturationGrowthPerC * b.heatC(roomC.Low).High)
		cooled := math.Exp(-physics.SaturationGrowthPerC * b.heatC(roomC.High).Low)
		return Interval{
			max((ambient.Low+b.amount.Low*pctPerG)*warmed, 0),
			min((ambient.High+b.amount.High*pctPerG)*cooled, 100),
		}
	}
	return Interval{ambient.Low + b.amount.Low, ambient.High + b.amount.High}
}
