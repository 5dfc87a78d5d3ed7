package sim

import (
	"slices"

	"github.com/iotseer/iotseer/model"
)

const (
	// wallDampingDB is what an inside wall with a door in it takes from sound.
	wallDampingDB = 15
	// nearestM keeps the point-source laws away from their singularity.
	nearestM = 0.05
)

var (
	unknownDistanceM  = model.Range{Low: 0.5, Typical: 2.5, High: 6}
	nextDoorDistanceM = model.Range{Low: 1.5, Typical: 4, High: 8}
	// roamingDistanceM is how near a robot comes to a microphone or a light sensor.
	roamingDistanceM = model.Range{Low: 0.5, Typical: 1, High: 2}
)

type pair struct{ first, second string }

// linker adds the physical transitions.
type linker struct {
	net       *Network
	rooms     map[string]*model.Room
	distances map[pair]model.Range
	shared    map[pair]*Param // by device or room, and key
	oneRoom   bool
}

func (n *Network) addSensors() {
	l := linker{net: n, rooms: map[string]*model.Room{}, distances: map[pair]model.Range{}, shared: map[pair]*Param{}}
	for i := range n.Home.Rooms {
		l.rooms[n.Home.Rooms[i].Name] = &n.Home.Rooms[i]
	}
	l.oneRoom = len(l.rooms) <= 1
	for _, d := range n.Home.Distances {
		l.distances[pair{d.Sensor, d.Device}] = d.Metres
	}
	candidates := l.candidates()
	for _, d := range n.Devices {
		if d.Sensor == nil {
			continue
		}
		sensor := l.addSensor(d)
		for _, i := range candidates(d) {
			l.link(n.Devices[i], sensor)
		}
	}
}

// candidates returns a function that lists, by index, the devices with effects
// that may be near a sensor, so that not every pair need be looked at.
func (l *linker) candidates() func(sensor *Device) []int {
	var all, anywhere []int
	byName, inRoom, measured := map[string]int{}, map[string][]int{}, map[string][]int{}
	for _, d := range l.net.Devices {
		if len(d.Effects) == 0 || d.Sensor != nil {
			continue
		}
		if all, byName[d.Name] = append(all, d.Index), d.Index; d.Roams || d.Room == "" {
			anywhere = append(anywhere, d.Index)
		}
		inRoom[d.Room] = append(inRoom[d.Room], d.Index)
	}
	for _, d := range l.net.Home.Distances {
		if i, ok := byName[d.Device]; ok {
			measured[d.Sensor] = append(measured[d.Sensor], i)
		}
	}
	nextDoor := map[string][]int{}
	for _, room := range l.net.Home.Rooms {
		for _, other := range room.NextTo {
			nextDoor[room.Name], nextDoor[other] = append(nextDoor[room.Name], inRoom[other]...), append(nextDoor[other], inRoom[room.Name]...)
		}
	}
	return func(sensor *Device) []int {
		if sensor.Room == "" {
			return all
		}
		near := slices.Concat(anywhere, inRoom[sensor.Room], nextDoor[sensor.Room], measured[sensor.Name])
		slices.Sort(near)
		return slices.Compact(near)
	}
}

func (l *linker) room(d *Device) *model.Room {
	if l.rooms[d.Room] == nil {
		unknown := model.UnknownRoom(d.Room)
		l.rooms[d.Room] = &unknown
	}
	return l.rooms[d.Room]
}

func (l *linker) addSensor(d *Device) *Sensor {
	spec, room := d.Sensor, l.room(d)
	s := &Sensor{
		Index: len(l.net.Sensors), Device: d, Channel: spec.Channel, PeriodS: spec.Period.Seconds(),
		resolution: spec.Resolution, timeConstantS: room.TimeConstant.Seconds(),
	}
	if s.PeriodS <= 0 {
		s.PeriodS = 1
	}
	if s.resolution <= 0 {
		s.resolution = 0.1
	}
	d.Meter = s
	l.net.Sensors = append(l.net.Sensors, s)
	for _, point := range d.Points {
		if point.Role == model.Reading {
			s.Cells = append(s.Cells, l.net.byRef[point.Ref])
		}
	}
	if s.Cells = append(s.Cells, d.States...); len(s.Cells) == 0 {
		s.Cells = []*Cell{l.net.byRef[handPoint(d).Ref]}
	}

	threshold := Param{Range: spec.Threshold, Kind: SensorParam, Sensor: d, Key: "threshold"}
	level := func(key string, r model.Range) *Param {
		owner := "room " + d.Room
		if d.Room == "" {
			owner = "around " + d.Name
		}
		return l.share(owner, Param{Range: r, Kind: RoomParam, Sensor: d, Key: key})
	}
	switch s.Channel {
	case model.Temperature:
		s.temperature = level("temperature", room.TemperatureC)
		s.Ambient = s.temperature
	case model.Humidity:
		s.temperature, s.volume = level("temperature", room.TemperatureC), level("volume", room.VolumeM3)
		s.Ambient = level("humidity", room.HumidityPct)
	case model.Illuminance:
		s.Ambient = level("illuminance", room.IlluminanceLx)
	case model.Sound:
		s.Ambient = level("sound", room.SoundDB)
	case model.Smoke:
		s.volume = level("volume", room.VolumeM3)
	case model.Motion:
		threshold.Range, threshold.Key = spec.RangeM, "range"
	}
	s.Threshold = l.net.addParam(threshold)
	return s
}

func (l *linker) share(owner string, p Param) *Param {
	key := pair{owner, p.Key}
	if l.shared[key] == nil {
		l.shared[key] = l.net.addParam(p)
	}
	return l.shared[key]
}

// reach says how a device and a sensor are placed.
type reach uint8

const (
	apart reach = iota
	nextDoor
	unplaced // the room of one of them is not known
	together
	roaming
)

func (l *linker) reach(d, sensor *Device, measured bool) reach {
	here, there := l.room(sensor), l.room(d)
	switch {
	case d.Roams && len(d.RoamsIn) == 0:
		if outdoors := there.Outdoor || d.Kind == "mower"; outdoors == here.Outdoor || measured {
			return roaming
		}
		return apart
	case d.Roams && slices.Contains(d.RoamsIn, sensor.Room):
		return roaming
	case d.Roams && d.Room == "" && sensor.Room != "" && !measured:
		return apart
	case measured && (!d.roomStated() || !sensor.roomStated()):
		return together
	case d.Room == "" || sensor.Room == "":
		return unplaced
	case d.Room == sensor.Room:
		return together
	case measured || slices.Contains(here.NextTo, d.Room) || slices.Contains(there.NextTo, sensor.Room):
		return nextDoor
	}
	return apart
}

func (d *Device) roomStated() bool {
	return d.Room != "" && !slices.ContainsFunc(d.Guesses, func(g model.Guess) bool { return g.About == "room" })
}

func (l *linker) link(d *Device, s *Sensor) {
	metres, measured := l.distances[pair{s.Device.Name, d.Name}]
	reach := l.reach(d, s.Device, measured)
	if reach == apart || reach == nextDoor && s.Channel != model.Sound {
		return
	}
	link := &Link{Device: d, Sensor: s, place: len(s.Links)}
	if !l.addEffects(link) {
		return
	}
	if !measured {
		metres = unknownDistanceM
	}
	switch {
	case reach == nextDoor:
		if link.dampingDB = wallDampingDB; !measured {
			metres = nextDoorDistanceM
		}
	case reach == roaming && !measured:
		metres = roamingDistanceM
	case reach == unplaced:
		same := Param{Range: model.Range{High: 1}, Kind: SameRoomParam, Device: d, Sensor: s.Device}
		if l.oneRoom {
			same.Typical = 1
		}
		link.Given = append(link.Given, l.net.addParam(same))
	}
	if link.sound != nil || link.light != nil || link.surface != nil || link.moves && (measured || reach != roaming) {
		metres = model.Range{Low: max(metres.Low, nearestM), Typical: max(metres.Typical, nearestM), High: max(metres.High, nearestM)}
		link.Distance = l.net.addParam(Param{Range: metres, Kind: DistanceParam, Device: d, Sensor: s.Device})
	}
	s.Links = append(s.Links, link)
	d.Links = append(d.Links, link)
}

// addEffects puts on the link each effect that its sensor can measure, and reports whether there is any.
func (l *linker) addEffects(link *Link) bool {
	d, s := link.Device, link.Sensor
	technology := s.Device.Sensor.Technology
	strength := func(kind model.EffectKind) *Param {
		e, ok := effectOf(d.Effects, kind)
		if !ok || e.Strength.Low == 0 && e.Strength.High == 0 {
			return nil
		}
		return l.share("device "+d.Name, Param{Range: e.Strength, Kind: StrengthParam, Device: d, Key: string(kind)})
	}
	if !s.Instant() && l.room(s.Device).Outdoor {
		return false
	}
	switch s.Channel {
	case model.Sound:
		own, _ := effectOf(d.Effects, model.SoundEffect)
		usual, _ := effectOf(d.Entry.Effects, model.SoundEffect)
		if technology != model.Voice || own.Speech || usual.Speech {
			link.sound = strength(model.SoundEffect)
		}
	case model.Illuminance:
		link.light = strength(model.LightEffect)
	case model.Motion:
		link.moves = strength(model.MotionEffect) != nil
		link.Flash = technology == model.Camera && strength(model.LightEffect) != nil
	case model.Humidity:
		link.vapor = strength(model.VaporEffect)
		fallthrough // relative humidity depends on the temperature
	case model.Temperature:
		link.heating, link.surface = strength(model.HeatingEffect), strength(model.SurfaceEffect)
	case model.Smoke:
		if link.smoke = strength(model.SmokeEffect); link.smoke == nil {
			l.addMist(link, technology)
		}
	}
	return link.moves || link.Flash || len(link.Strengths()) > 0
}

// addMist links a humidifier to a smoke sensor that is, or may be, photoelectric.
// Stating a humidifier's vapour does not take its mist away.
func (l *linker) addMist(link *Link, technology model.Technology) {
	d := link.Device
	mist, ok := effectOf(d.Effects, model.MistEffect)
	if vapor, _ := effectOf(d.Effects, model.VaporEffect); !ok && vapor.Strength.High > 0 && technology == model.Photoelectric {
		mist, ok = effectOf(d.Entry.Effects, model.MistEffect)
	}
	if !ok || mist.Strength.High <= 0 || technology != model.Photoelectric && technology != "" {
		return
	}
	link.Mist = true
	link.smoke = l.share("device "+d.Name, Param{Range: mist.Strength, Kind: StrengthParam, Device: d, Key: string(mist.Kind)})
	if technology == "" {
		sensor := link.Sensor.Device
		is := Param{Range: model.Range{High: 1}, Kind: PhotoelectricParam, Sensor: sensor, Key: "technology"}
		link.Given = append(link.Given, l.share("device "+sensor.Name, is))
	}
}

func effectOf(effects []model.Effect, kind model.EffectKind) (model.Effect, bool) {
	for _, e := range effects {
		if e.Kind == kind {
			return e, true
		}
	}
	return model.Effect{}, false
}
