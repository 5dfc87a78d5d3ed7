package falsify

import (
	"cmp"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
)

// quest is the search for one finding. Reaching any of its goals will do.
type quest struct {
	policy, key string
	device      *sim.Device // what the finding is about, if not the harm's own device
	goals       []goal
	// sequels ask, once the finding is made, whether it also breaks other policies.
	sequels []*quest
}

// goal is one way to make a finding: a route's last command takes effect, for
// the right reason and in the right circumstances.
type goal struct {
	route
	start    start
	air      influence // for throughAir and pastGate; with another start, the devices that may serve to move a reading
	premises []Stance
	severity model.Severity

	premisesByApp bool       // automations, not people, must have brought the premises about
	formula       *Monitored // must fail, and hold without the command
	blocks        bool       // the command may come before the inputs that make the formula fail
	late          bool       // the formula must fail for want of the command, not because of it
	gate          *route     // for pastGate
	loop          *loop      // must sustain itself
}

// start says what must have set a route off.
type start uint8

const (
	anyhow     start = iota
	throughAir       // the goal's influence
	pastGate         // something else, while the goal's influence decides its gate
	byCommand        // another app's command
	unaided          // a person, the weather or a clock
)

// influence is some devices acting on a sensor.
type influence struct {
	class sim.Class
	links []*sim.Link
}

// census lists the quests of a network.
type census struct {
	net     *sim.Network
	options Options
	report  *Report
	kinds   map[string][]*sim.Device
	// onward holds, for each trigger on a sensor, the routes that it begins.
	onward  map[*sim.Trigger][]route
	cut     map[*sim.Trigger]bool // some of those routes were left out
	reaches map[*sim.Sensor]sim.Reach
	toward  map[target][]goal
	spoiled map[target][]duty
}

func newCensus(net *sim.Network, options Options) *census {
	options.HorizonS = cmp.Or(options.HorizonS, DefaultHorizonS)
	c := &census{
		net: net, options: options, report: &Report{Efforts: map[string]*Effort{}}, kinds: map[string][]*sim.Device{},
		onward: map[*sim.Trigger][]route{}, cut: map[*sim.Trigger]bool{},
		reaches: map[*sim.Sensor]sim.Reach{}, toward: map[target][]goal{}, spoiled: map[target][]duty{},
	}
	for _, d := range net.Devices {
		if len(d.States) > 0 {
			c.kinds[d.Kind] = append(c.kinds[d.Kind], d)
		}
	}
	letsIn := map[*sim.Trigger]bool{}
	for _, sensor := range net.Sensors {
		c.reaches[sensor] = c.reach(sensor, sensor.Links)
	}
	for _, sensor := range net.Sensors {
		for _, t := range triggersOn(sensor) {
			c.onward[t] = c.routesFrom(t)
			letsIn[t] = slices.ContainsFunc(c.onward[t], route.letsIn)
		}
	}
	if options.Intended != nil {
		net.Label(func(t *sim.Trigger, l *sim.Link) bool { return options.Intended(t.Rule.App, l, letsIn[t]) })
	}
	return c
}

// triggersOn returns the triggers through which devices can set off apps by way of a sensor.
func triggersOn(sensor *sim.Sensor) []*sim.Trigger {
	var triggers []*sim.Trigger
	for _, cell := range sensor.Cells {
		for _, t := range cell.Triggers {
			if len(sensor.Links) > 0 && t.Kind != model.Commanded && !t.Rule.App.Implicit {
				triggers = append(triggers, t)
			}
		}
	}
	return triggers
}

// applies notes that the home has what a policy speaks of.
func (c *census) applies(policy string) *Effort {
	if c.report.Efforts[policy] == nil {
		c.report.Efforts[policy] = &Effort{}
	}
	return c.report.Efforts[policy]
}

// questList gathers goals into quests, in order of first mention.
type questList struct {
	census *census
	quests []*quest
	byKey  map[string]*quest
}

func (c *census) newList() *questList { return &questList{census: c, byKey: map[string]*quest{}} }

func (l *questList) add(g goal, device *sim.Device, policy string, names ...string) {
	key := policy + "\x00" + strings.Join(names, "\x00")
	if l.byKey[key] == nil {
		l.byKey[key] = &quest{policy: policy, key: key, device: device}
		l.quests = append(l.quests, l.byKey[key])
		l.census.applies(policy).Open = true
	}
	l.byKey[key].goals = append(l.byKey[key].goals, g)
}

// done returns the quests, each with its worst and most direct goals first.
func (l *questList) done() []*quest {
	for _, q := range l.quests {
		slices.SortStableFunc(q.goals, func(a, b goal) int {
			return cmp.Or(b.severity.Rank()-a.severity.Rank(), a.indirectness()-b.indirectness())
		})
	}
	return l.quests
}

func (g *goal) indirectness() int {
	n := 2 * len(g.hops)
	if g.state == model.Idle || g.air.class == sim.Ended {
		n++
	}
	if g.gate != nil {
		n += 4
	}
	if harm := g.harm(); harm.Cell != nil && (!harm.Moves() || harm.Cell.Device.Kind == "") {
		n += 8 // an item says less to its owner than the device that it leads to
	}
	return n
}

func worse(a, b model.Severity) model.Severity {
	if b.Rank() > a.Rank() {
		return b
	}
	return a
}

// raised returns the next severity up.
func raised(s model.Severity) model.Severity {
	if s == model.Low {
		return model.Medium
	}
	return model.High
}
