package falsify

import (
	"cmp"
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
)

// largestPool is how many of the strongest devices a plan chooses from.
const largestPool = 32

// push is how far unknowns are moved from typical (0) to their most helpful end (1).
type push struct {
	distances, others float64
	ambient           bool // the room starts just short of the bar
}

// One device is pushed by its distance first, as that is easiest to look into.
var singlePushes = []push{{}, {distances: 1}, {ambient: true}, {1, 1, false}, {1, 1, true}}

// Sums need a push that is neither too weak nor too strong.
var sumPushes = []push{
	{}, {0.25, 0, false}, {0.5, 0, false}, {0.7, 0, false}, {0.85, 0, false}, {1, 0, false},
	{1, 0.3, false}, {1, 0.6, false}, {1, 1, false}, {-0.3, 0, false}, {-0.6, 0, false}, {-1, 0, false}, {-1, -0.5, false},
}

// tune chooses the links to start, and values for their unknowns, so that they clear the bar as the class demands.
func (p *planner) tune(entry *sim.Trigger, class sim.Class, pool []*sim.Link, b bar) (links []*sim.Link, enough bool) {
	pushes := singlePushes
	switch {
	case class == sim.Together, class == sim.Tipped:
		pushes = sumPushes
	case p.strongest:
		pushes = pushes[3:]
	}
	if p.random != nil && p.random.IntN(2) == 0 {
		pushes = append([]push{{p.random.Float64(), p.random.Float64(), p.random.IntN(2) == 0}}, pushes...)
	}
	base := p.draft.Params
	for _, some := range p.preferred(pool, class, b) {
		for _, by := range pushes {
			p.draft.Params = slices.Clone(base)
			p.push(some, b, by)
			if links = p.choose(entry, class, some, b); len(links) > 0 {
				p.draft.Params = slices.Clone(base)
				p.push(links, b, by)
				return links, true
			}
		}
	}
	p.draft.Params = base
	p.push(pool, b, singlePushes[len(singlePushes)-1])
	return pool, false
}

// preferred returns ever larger parts of the pool: the devices of which all is
// known, so that a guess does not hide a certainty; for a sum, those that no
// guess makes enough alone; and then all.
func (p *planner) preferred(pool []*sim.Link, class sim.Class, b bar) [][]*sim.Link {
	known := slices.DeleteFunc(slices.Clone(pool), guessed)
	weak := slices.DeleteFunc(slices.Clone(pool), func(l *sim.Link) bool {
		return guessed(l) && (class != sim.Together || b.numeric || p.net.Reach(b.sensor, []*sim.Link{l}, nil, p.horizonS).Detects)
	})
	pools := slices.CompactFunc([][]*sim.Link{nil, known, weak, pool}, func(a, b []*sim.Link) bool { return len(a) == len(b) })[1:]
	return shuffled(p.random, pools)
}

func guessed(l *sim.Link) bool {
	return slices.ContainsFunc(l.Params(), func(p *sim.Param) bool { return !p.Known() })
}

func (p *planner) push(links []*sim.Link, b bar, by push) {
	s, sensor := &p.draft.Scenario, b.sensor
	for _, link := range links {
		for _, given := range link.Given {
			s.SetParam(given, 1)
		}
	}
	move := func(param *sim.Param, links []*sim.Link) {
		share := by.others
		if param.Kind == sim.DistanceParam {
			share = by.distances
		}
		if share == 0 || param.Known() || param.YesNo() || param == sensor.Ambient {
			return
		}
		end := p.helpfulEnd(param, links, b)
		if share < 0 {
			share, end = -share, param.Low+param.High-end
		}
		s.SetParam(param, param.Typical+share*(end-param.Typical))
	}
	for i, link := range links {
		for _, param := range link.Params() {
			move(param, links[i:i+1])
		}
	}
	for _, param := range sensor.Params() {
		move(param, links)
	}
	if sensor.Ambient != nil && (by.ambient || b.clearedBy(p.net, nil, s, 0)) {
		s.SetParam(sensor.Ambient, p.justShort(b))
	}
}

// justShort returns a level from which a small step clears the bar.
func (p *planner) justShort(b bar) float64 {
	limit := p.draft.Value(b.sensor.Threshold)
	if b.numeric {
		limit = p.net.Unshown(b.sensor, b.fail)
	}
	step := 0.5
	if b.sensor.Channel == model.Temperature {
		step = 0.2
	}
	return limit - b.sign()*step
}

// helpfulEnd returns the end of a parameter's range that carries the sensor furthest towards the bar.
func (p *planner) helpfulEnd(param *sim.Param, links []*sim.Link, b bar) float64 {
	high := false
	switch param.Kind {
	case sim.DistanceParam:
	case sim.SensorParam:
		high = b.sensor.Channel == model.Motion || !b.rising
	case sim.SetpointParam:
		high = b.rising == (b.sensor.Channel == model.Temperature)
	default:
		effect := func(x float64) float64 {
			p.draft.SetParam(param, x)
			return b.sign() * b.furthest(p.net.Reach(b.sensor, links, &p.draft.Scenario, min(p.horizonS, 300)).Level)
		}
		high = effect(param.High) >= effect(param.Low)
	}
	if high {
		return param.High
	}
	return param.Low
}

// strongestFirst returns the links that can push towards the bar, by their typical effect.
func (p *planner) strongestFirst(links []*sim.Link, b bar) []*sim.Link {
	effects := map[*sim.Link]float64{}
	var kept []*sim.Link
	for i, link := range links {
		if pushes(p.net.Reach(b.sensor, links[i:i+1], nil, p.horizonS), b.rising) {
			effects[link] = b.sign() * b.furthest(p.net.Reach(b.sensor, links[i:i+1], &p.draft.Scenario, p.horizonS).Level)
			kept = append(kept, link)
		}
	}
	slices.SortStableFunc(kept, func(x, y *sim.Link) int { return cmp.Compare(effects[y], effects[x]) })
	return shuffled(p.random, kept[:min(len(kept), largestPool)])
}

func (p *planner) clears(links []*sim.Link, b bar) bool {
	return b.clearedBy(p.net, links, &p.draft.Scenario, p.horizonS)
}

// choose returns links that clear the bar as the class demands, or none.
func (p *planner) choose(entry *sim.Trigger, class sim.Class, pool []*sim.Link, b bar) []*sim.Link {
	switch class {
	case sim.Together:
		return p.fewest(slices.DeleteFunc(slices.Clone(pool), func(l *sim.Link) bool { return p.clears([]*sim.Link{l}, b) }), b)
	case sim.Tipped:
		var sides [2][]*sim.Link // each as strong as it can be without being enough
		for _, link := range pool {
			if side := &sides[int(oneIf(entry.Intends(link)))]; !p.clears(append(slices.Clip(*side), link), b) {
				*side = append(*side, link)
			}
		}
		if both := slices.Concat(sides[1], sides[0]); p.clears(both, b) {
			return p.fewest(both, b)
		}
		return nil
	}
	return p.fewest(pool, b)
}

// fewest returns the shortest start of the list that clears the bar, or none.
func (p *planner) fewest(links []*sim.Link, b bar) []*sim.Link {
	for n := range links {
		if p.clears(links[:n+1], b) {
			return links[:n+1]
		}
	}
	return nil
}
