package calibrate

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/iotseer/iotseer/internal/quantity"
	"github.com/iotseer/iotseer/internal/recording"
	"github.com/iotseer/iotseer/internal/spelling"
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
)

// pathLoss is the log-distance model, rssi = atOneMetreDBm − 10·exponent·log10(d), with log-normal shadowing.
type pathLoss struct{ atOneMetreDBm, exponent, spreadDB float64 }

// radios are fitted to the three rooms of Sadowski, Spachos and Plataniotis,
// "Memoryless Techniques and Wireless Technologies for Indoor Localization with
// the Internet of Things". The one with no name is fitted to all three radios.
var radios = map[string]pathLoss{
	"zigbee": {-50, 2, 5},
	"ble":    {-60, 2, 5},
	"wifi":   {-45, 2, 5},
	"":       {-50, 2, 9},
}

// sighting is a signal at a known distance.
type sighting struct{ distanceM, dBm float64 }

func fitPathLoss(sightings []sighting) pathLoss {
	var decades, levels []float64
	for _, s := range sightings {
		decades, levels = append(decades, math.Log10(s.distanceM)), append(levels, s.dBm)
	}
	atOneMetre, slope := stat.LinearRegression(decades, levels, nil, false)
	p := pathLoss{atOneMetreDBm: atOneMetre, exponent: -slope / 10}
	p.spreadDB = stat.StdDev(p.errors(sightings), nil)
	return p
}

func (p pathLoss) errors(sightings []sighting) []float64 {
	errs := make([]float64, len(sightings))
	for i, s := range sightings {
		errs[i] = s.dBm - p.atOneMetreDBm + 10*p.exponent*math.Log10(s.distanceM)
	}
	return errs
}

// tuned moves the model toward a home's own sightings, since radios differ in
// power. The published rooms count as two sightings, and the spread never narrows.
func (p pathLoss) tuned(sightings []sighting) pathLoss {
	if n := float64(len(sightings)); n > 0 {
		p.atOneMetreDBm += stat.Mean(p.errors(sightings), nil) * n / (n + 2)
		if n > 1 {
			p.spreadDB = max(p.spreadDB, stat.StdDev(p.errors(sightings), nil))
		}
	}
	return p
}

// metres returns the distances that give such a signal nine times in ten.
func (p pathLoss) metres(dBm float64) model.Range {
	const ninety, nearestM, furthestM = 1.645, 0.05, 100
	at := func(dBm float64) float64 {
		return min(max(math.Pow(10, (p.atOneMetreDBm-dBm)/(10*p.exponent)), nearestM), furthestM)
	}
	return model.Range{Low: at(dBm + ninety*p.spreadDB), Typical: at(dBm), High: at(dBm - ninety*p.spreadDB)}
}

// DistanceEstimate is how far a device may be from a sensor, going by radio signals.
type DistanceEstimate struct {
	Sensor string `json:"sensor"`
	Device string `json:"device"`
	Range  string `json:"range"` // such as 1.2..4.5 m
	// Direct is set if one heard the other. Otherwise each was heard by a hub, which gives only an upper bound.
	Direct bool `json:"direct"`
	// Change is the edit to offer, and is nil if the range adds nothing to what the home has.
	Change *Change `json:"change,omitempty"`
}

// radioLink is what a file says of one pair. An end is a device's name, or hubMark and a hub's.
type radioLink struct {
	levels    []float64
	radio     string
	distanceM float64
}

const hubMark = "\x00"

type radioLinks map[[2]string]*radioLink

func ends(a, b string) [2]string { return [2]string{min(a, b), max(a, b)} }

func gatherLinks(net *sim.Network, signals []recording.Signal) (radioLinks, error) {
	known, links := newDirectory(net), radioLinks{}
	resolve := func(name string) (string, error) {
		cell, err := known.find(name)
		key := cmp.Or(spelling.Fold(name), "hub")
		switch isHub := func(word string) bool { return slices.Contains(strings.Split(key, "_"), word) }; {
		case cell != nil:
			return cell.Device.Name, nil
		case slices.ContainsFunc([]string{"hub", "coordinator", "gateway", "bridge", "router"}, isHub):
			return hubMark + key, nil
		}
		return "", cmp.Or(err, fmt.Errorf("%q %w", name, ErrUnknownColumn))
	}
	for _, s := range signals {
		from, errFrom := resolve(s.From)
		to, errTo := resolve(s.To)
		radio := strings.NewReplacer("_", "", "bluetoothle", "ble", "bluetooth", "ble", "thread", "zigbee").Replace(spelling.Fold(s.Radio))
		if _, ok := radios[radio]; !ok {
			errTo = fmt.Errorf("there is no model of the radio %q; write zigbee, ble or wifi, or leave it out", s.Radio)
		}
		if err := cmp.Or(errFrom, errTo); err != nil {
			return nil, fmt.Errorf("line %d: %w", s.Line, err)
		}
		link := cmp.Or(links[ends(from, to)], &radioLink{})
		link.levels, link.radio, link.distanceM = append(link.levels, s.DBm), cmp.Or(radio, link.radio), cmp.Or(s.DistanceM, link.distanceM)
		links[ends(from, to)] = link
	}
	for _, d := range net.Home.Distances {
		if link := links[ends(d.Sensor, d.Device)]; link != nil && d.Metres.Known() {
			link.distanceM = cmp.Or(link.distanceM, d.Metres.Low)
		}
	}
	return links, nil
}

// lengths returns how long each link may be.
func (links radioLinks) lengths() map[[2]string]model.Range {
	sightings, lengths := map[string][]sighting{}, map[[2]string]model.Range{}
	for _, key := range slices.SortedFunc(maps.Keys(links), func(a, b [2]string) int { return slices.Compare(a[:], b[:]) }) {
		if link := links[key]; link.distanceM > 0 {
			sightings[link.radio] = append(sightings[link.radio], sighting{link.distanceM, quantile(link.levels, 0.5)})
		}
	}
	for key, link := range links {
		if lengths[key] = model.Exactly(link.distanceM); link.distanceM == 0 {
			lengths[key] = radios[link.radio].tuned(sightings[link.radio]).metres(quantile(link.levels, 0.5))
		}
	}
	return lengths
}

// Distances estimates how far each device is from each sensor that it may
// reach, where the distance matters. The user should confirm each before it is written.
func Distances(home *model.Home, signals []recording.Signal) ([]DistanceEstimate, error) {
	net := sim.Compose(home)
	links, err := gatherLinks(net, signals)
	if err != nil {
		return nil, err
	}
	lengths, routes := links.lengths(), layRoutes(home)
	var estimates []DistanceEstimate
	for _, sensor := range net.Sensors {
		for _, link := range sensor.Links {
			e := DistanceEstimate{Sensor: sensor.Device.Name, Device: link.Device.Name}
			var metres model.Range
			if metres, e.Direct = lengths[ends(e.Sensor, e.Device)]; !e.Direct {
				metres = byWayOfHubs(lengths, e.Sensor, e.Device)
			}
			if link.Distance == nil || link.Device.Roams || math.IsInf(metres.High, 0) {
				continue
			}
			e.Range = roughly(metres)
			was := link.Distance.Range
			if !e.Direct {
				metres.Low = min(was.Low, metres.High/2)
			}
			if metres.High-metres.Low < was.High-was.Low && (e.Direct || metres.High < was.High) {
				e.Change = &Change{Path: []string{"distances", e.Sensor, e.Device}, Value: roughly(metres), Basis: basisEstimated}
				if routes[pair{e.Device, e.Sensor}].placed {
					e.Change.Was = roughly(was)
				}
			}
			estimates = append(estimates, e)
		}
	}
	if len(estimates) == 0 {
		return nil, errors.New("no signal joins a sensor to a device that can reach it, directly or by way of a hub; add a row for each of the two")
	}
	return estimates, nil
}

// byWayOfHubs bounds a distance by the triangle inequality. It has no lower
// bound: a wall can make either of two neighbours seem far from the hub.
func byWayOfHubs(lengths map[[2]string]model.Range, a, b string) model.Range {
	metres := model.Range{High: math.Inf(1)}
	for key, first := range lengths {
		if second, ok := lengths[ends(key[0], b)]; ok && key[1] == a && strings.HasPrefix(key[0], hubMark) {
			metres.High = min(metres.High, first.High+second.High)
		}
	}
	return metres
}

// roughly writes a range of distances, rounded outward to a decimetre.
func roughly(metres model.Range) string {
	if !metres.Known() {
		metres = model.Between(max(math.Floor(metres.Low*10)/10, min(metres.Low, 0.05)), math.Ceil(metres.High*10)/10)
	}
	return quantity.Format(metres, quantity.Length, "")
}
