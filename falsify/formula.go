package falsify

import (
	"fmt"
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
	"github.com/iotseer/iotseer/policy"
)

// Monitored is a formula with each of its atoms bound to a cell.
type Monitored struct {
	id, text string
	formula  *policy.Formula
	probes   []probe
}

// probe measures one atom.
type probe struct {
	policy.Atom
	cell  *sim.Cell
	state model.State // that the atom names, if it names one of its device's
}

// Monitor parses the owner's formula, and binds each atom to the cell that resolve gives.
func Monitor(net *sim.Network, id, text string, resolve func(policy.Atom) (*sim.Cell, error)) (*Monitored, error) {
	formula, err := policy.Parse(text)
	if err != nil {
		return nil, err
	}
	m := &Monitored{id: id, text: text, formula: formula}
	for _, atom := range formula.Atoms() {
		cell, err := resolve(atom)
		if err != nil {
			return nil, err
		}
		if unit := atom.Value.Unit; unit != "" {
			if s := cell.Sensor(); s != nil && s.Channel != model.Temperature {
				return nil, fmt.Errorf("%s measures %s, so it cannot be compared with %s", atom.Signal, s.Channel, atom.Value)
			}
			atom.Value = model.Number(net.Home.TemperatureUnit.FromC(unit.ToC(atom.Value.Number)))
		}
		m.probes = append(m.probes, probe{atom, cell, StateNamed(cell, atom)})
	}
	return m, nil
}

// StateNamed returns the state of the cell's device that an atom names, or "".
// Words that mean the same on every device win over the platform's, except for
// on and off, which a lock's switch uses the other way round.
func StateNamed(cell *sim.Cell, atom policy.Atom) model.State {
	if !cell.HoldsState() || atom.Value.Kind == model.NumberValue {
		return ""
	}
	if state, _ := cell.Meaning(atom.Value); state != "" {
		return state
	}
	if state, ok := atom.State(); ok && slices.Contains(cell.Device.Possible(), state) {
		return state
	}
	for state, word := range map[model.State]string{model.Active: cell.Device.Entry.Active.Word, model.Idle: cell.Device.Entry.Idle.Word} {
		if sim.Same(atom.Value, model.Text(word)) {
			return state
		}
	}
	return ""
}

// monitorStances binds the atoms of a built-in formula to devices, in order.
func monitorStances(id string, formula *policy.Formula, devices ...*sim.Device) *Monitored {
	m := &Monitored{id: id, formula: formula}
	for i, atom := range formula.Atoms() {
		state, _ := atom.State()
		m.probes = append(m.probes, probe{atom, devices[i].States[0], state})
	}
	return m
}

func (p probe) margin(s *sim.Simulator) float64 {
	v := s.Get(p.cell)
	switch {
	case p.state != "":
		return p.Margin(oneIf(s.State(p.cell.Device) == p.state))
	case p.Value.Kind == model.TextValue:
		return p.Margin(oneIf(p.cell.Matches(v, p.Value)))
	case p.Comparison == policy.IsActive:
		return p.Margin(oneIf(v.Number != 0 || sim.Same(v, model.Text("on")) || sim.Same(v, model.Text("open"))))
	case v.Kind != model.NumberValue && p.cell.HoldsState():
		_, v.Number = p.cell.Meaning(v)
	}
	return p.marginAt(v.Number)
}

// marginAt is never zero: at its very limit a strict comparison has failed, and a loose one has not.
func (p probe) marginAt(x float64) float64 {
	margin := p.Margin(x)
	if margin == 0 {
		margin = 1e-9 * (2*oneIf(p.Comparison == policy.LessOrEqual || p.Comparison == policy.GreaterOrEqual) - 1)
	}
	return margin
}

// recording holds a run's margins, sampled whenever they change and whenever a deadline may then pass.
type recording struct {
	timesS  []float64
	margins [][]float64
	dueS    []float64
	boundsS []float64
}

func (r *recording) begin(m *Monitored) {
	r.timesS, r.dueS, r.boundsS = r.timesS[:0], r.dueS[:0], m.formula.BoundsS()
	r.margins = slices.Grow(r.margins[:0], len(m.probes))[:len(m.probes)]
	for i := range r.margins {
		r.margins[i] = r.margins[i][:0]
	}
}

// observe notes the settled state, which lasts until nextS.
func (r *recording) observe(m *Monitored, s *sim.Simulator, nextS float64) {
	last := len(r.timesS) - 1
	changed := last < 0
	for i, p := range m.probes {
		changed = changed || p.margin(s) != r.margins[i][last]
	}
	if changed {
		r.sample(m, s, s.NowS)
		for _, boundS := range r.boundsS {
			r.dueS = append(r.dueS, s.NowS+boundS)
		}
		slices.Sort(r.dueS)
	}
	for len(r.dueS) > 0 && r.dueS[0] < nextS {
		if r.dueS[0] > r.timesS[len(r.timesS)-1] {
			r.sample(m, s, r.dueS[0])
		}
		r.dueS = r.dueS[1:]
	}
}

func (r *recording) sample(m *Monitored, s *sim.Simulator, timeS float64) {
	r.timesS = append(r.timesS, timeS)
	for i, p := range m.probes {
		r.margins[i] = append(r.margins[i], p.margin(s))
	}
}

// robustness judges the run, leaving out deadlines that fall after its end.
func (r *recording) robustness(m *Monitored, endS float64) float64 {
	return m.formula.Within(max(endS-m.formula.LookaheadS(), 0)).NewMonitor().Robustness(r.timesS, r.margins)
}

// ownQuests lists the quests of the owner's formulas: one for each app that can change what one speaks of.
func (c *census) ownQuests() []*quest {
	list := c.newList()
	for _, m := range c.options.Own {
		c.applies(m.id)
		for _, command := range m.writers() {
			for _, t := range targetsOf(command) {
				for _, g := range c.directGoals(t) {
					g.formula, g.severity = m, worse(model.Medium, g.risk())
					list.add(g, command.Cell.Device, m.id, command.Cell.Device.Name, g.breaker().Name)
				}
			}
		}
	}
	return list.done()
}

// writers returns the commands on what the formula names, and on the devices that reach its sensors.
func (m *Monitored) writers() []*sim.Command {
	var commands []*sim.Command
	add := func(writers []*sim.Command) {
		for _, w := range writers {
			if (w.Moves() || !w.Cell.HoldsState()) && !w.Rule.App.Implicit && !slices.Contains(commands, w) {
				commands = append(commands, w)
			}
		}
	}
	for _, p := range m.probes {
		add(p.cell.Writers)
		if p.cell.HoldsState() {
			add(p.cell.Device.Writers())
		}
		if sensor := p.cell.Sensor(); sensor != nil {
			for _, link := range sensor.Links {
				add(link.Device.Writers())
			}
		}
	}
	return commands
}
