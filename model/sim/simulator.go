package sim

import (
	"math"

	"github.com/iotseer/iotseer/model"
)

const (
	// firingsPerInstant cuts short rules that fire each other with no time passing.
	firingsPerInstant = 64
	// unknownDelayS stands in for a wait whose length could not be read.
	unknownDelayS = 60
	// stepWork is about how many terms can be evaluated in the time that a step takes.
	stepWork = 20
)

// Watcher follows a run. Any of its functions may be nil.
type Watcher struct {
	// Trying is called when a rule is about to be evaluated.
	Trying func(*Trigger)
	// Step is called once step i has taken effect; true ends the run.
	Step func(i int) (stop bool)
	// Leaving is called when all that happens at NowS has happened, and
	// nothing more will until nextS; true ends the run.
	Leaving func(nextS float64) (stop bool)
}

// Simulator runs scenarios on a network. It reuses its buffers, so a trace is
// good only until the next run, and it is not for concurrent use.
type Simulator struct {
	*Env
	Trace []Step
	// MaxWork ends a run that has added this much to Work.
	MaxWork int64
	// Blames, if set, limits blame to the chains that begin with that app, which is quicker.
	Blames *model.App

	params    []float64
	devices   []deviceState
	moved     []int
	airs      []air
	rules     []ruleState
	timerGen  []int32
	focus     *Slice
	inFocus   []bool // by rule
	agenda    agenda
	events    []event
	issued    []issued
	causes    []Cause
	scratch   blameScratch
	scenario  *Scenario
	watcher   Watcher
	instantID int
	lastWork  int64
	stopped   bool
}

type ruleState struct {
	instantID, firings int
	pollS              float64 // the tick for which it is already due
}

// event is a change or command on its way to the rules.
type event struct {
	Occurrence
	commanded, updated, changed bool
	step                        int
}

// cause is what a firing inherits from the chain before it.
type cause struct {
	step   int
	origin *Trigger // the sensor's trigger at the head of the chain, if a device set it off
}

type issued struct {
	command *Command
	value   model.Value
	delayS  float64
	blame   Blame
}

// NewSimulator returns a simulator of the whole network.
func (n *Network) NewSimulator() *Simulator {
	s := &Simulator{
		Env: n.NewEnv(), MaxWork: 1 << 20 * stepWork,
		params: make([]float64, len(n.params)), devices: make([]deviceState, len(n.Devices)),
		airs: make([]air, len(n.Sensors)), rules: make([]ruleState, len(n.Rules)),
		timerGen: make([]int32, len(n.timers)), inFocus: make([]bool, len(n.Rules)), focus: &Slice{},
	}
	for i, p := range n.params {
		s.params[i] = p.Typical
	}
	for i, d := range n.Devices {
		s.devices[i] = restingState(d)
	}
	s.Focus(nil)
	return s
}

// Focus limits later runs to a slice of the network; nil is all of it.
func (s *Simulator) Focus(slice *Slice) {
	if slice == nil {
		slice = &Slice{rules: s.net.Rules, sensors: s.net.Sensors}
	}
	s.markFocus(false)
	s.focus = slice
	s.markFocus(true)
}

func (s *Simulator) markFocus(in bool) {
	for _, r := range s.focus.rules {
		s.inFocus[r.Index] = in
	}
	for _, sensor := range s.focus.sensors {
		s.airs[sensor.Index].inFocus = in
	}
}

// Run plays a scenario until untilS, and reports whether it got there. The
// state stays as the run left it.
func (s *Simulator) Run(scenario *Scenario, untilS float64, w Watcher) (finished bool) {
	s.begin(scenario, w)
	defer s.restoreParams()
	for !s.stopped {
		nextS := s.agenda.nextS()
		if nextS > s.NowS {
			if w.Leaving != nil && w.Leaving(min(nextS, math.Nextafter(untilS, math.Inf(1)))) {
				return false
			}
			if nextS > untilS {
				s.NowS = untilS
				return true
			}
			s.NowS = nextS
			s.instantID++
		}
		s.perform(s.agenda.pop())
		s.deliver()
	}
	return false
}

func (s *Simulator) begin(scenario *Scenario, w Watcher) {
	s.Reset()
	for _, i := range s.moved {
		s.devices[i] = restingState(s.net.Devices[i])
	}
	s.moved, s.Trace, s.events, s.causes = s.moved[:0], s.Trace[:0], s.events[:0], s.causes[:0]
	s.agenda.clear()
	s.scenario, s.watcher, s.stopped, s.ClockS = scenario, w, false, scenario.ClockS
	s.instantID++
	s.lastWork = s.Work + s.MaxWork
	for _, setting := range scenario.Params {
		s.params[setting.Param.index] = setting.Value
	}
	for _, t := range scenario.Assumed {
		s.Assume(t, true)
	}
	for _, preset := range scenario.Presets {
		s.Set(preset.Cell, preset.Value)
	}
	for _, r := range s.focus.rules {
		s.rules[r.Index].pollS = 0
	}
	for _, sensor := range s.focus.sensors {
		s.beginAir(sensor)
	}
	for i, input := range scenario.Inputs {
		s.agenda.push(task{timeS: input.TimeS, kind: inputTask, index: i})
	}
}

func (s *Simulator) restoreParams() {
	for _, setting := range s.scenario.Params {
		s.params[setting.Param.index] = setting.Param.Typical
	}
}

func (s *Simulator) perform(t task) {
	switch t.kind {
	case inputTask:
		s.input(s.scenario.Inputs[t.index])
	case sampleTask:
		if a := &s.airs[t.index]; a.dueS == t.timeS {
			s.sample(s.net.Sensors[t.index], a)
		}
	case reportTask:
		a := &s.airs[t.index]
		s.report(s.net.Sensors[t.index], a, a.level, NoStep)
	case stopTask:
		s.runOut(s.net.Devices[t.index], t.generation)
	case laterTask:
		s.resume(s.agenda.later[t.index], t.generation)
	}
}

// resume carries out what an earlier step put off.
func (s *Simulator) resume(l later, generation int32) {
	s.Event = l.event
	switch {
	case l.timer != nil:
		if s.timerGen[l.timer.index] != generation {
			return
		}
		s.pending[l.timer.index]--
		for _, t := range l.timer.Triggers {
			s.fire(t, Occurrence{}, l.cause)
		}
	case l.poll != nil:
		l.event.Value = s.Get(l.event.Cell)
		s.fire(l.poll, l.event, l.cause)
	case s.Holds(l.issued.command.Recheck):
		s.execute(l.issued, l.cause)
	}
}

// deliver hands the waiting events to their rules, oldest first.
func (s *Simulator) deliver() {
	for i := 0; i < len(s.events) && !s.stopped; i++ {
		e := s.events[i]
		for _, t := range e.Cell.Triggers {
			if !s.inFocus[t.Rule.Index] || !t.hears(e) {
				continue
			}
			from := cause{e.step, nil}
			switch step := &s.Trace[e.step]; {
			case step.Kind == ReadingStep && step.Parent != NoStep && !s.airs[e.Cell.Device.Meter.Index].tripped:
				from.origin = t
			case step.Kind == CommandStep:
				from.origin = step.Blame.Trigger
			}
			if t.Polls {
				s.poll(t, e.Occurrence, from)
			} else {
				s.fire(t, e.Occurrence, from)
			}
		}
	}
	s.events = s.events[:0]
}

func (t *Trigger) hears(e event) bool {
	switch {
	case t.Polls:
		return e.changed
	case t.Kind == model.Changed && e.changed, t.Kind == model.Updated && e.updated, t.Kind == model.Commanded && e.commanded:
		return t.accepts(e.Occurrence)
	}
	return false
}

func (s *Simulator) poll(t *Trigger, o Occurrence, from cause) {
	tickS := nextTickS(s.NowS, t.Every.Seconds())
	if state := &s.rules[t.Rule.Index]; state.pollS != tickS {
		state.pollS = tickS
		s.agenda.putOff(tickS, 0, later{poll: t, event: o, cause: from})
	}
}

// nextTickS returns the first multiple of periodS that lies after nowS.
func nextTickS(nowS, periodS float64) float64 { return (math.Floor(nowS/periodS+1e-9) + 1) * periodS }

// fire evaluates a rule on the present state, then carries out its commands.
func (s *Simulator) fire(t *Trigger, o Occurrence, from cause) {
	r := t.Rule
	if s.stopped = s.stopped || s.Work >= s.lastWork; s.stopped || !s.inFocus[r.Index] {
		return
	}
	s.Event = o
	if s.watcher.Trying != nil {
		s.watcher.Trying(t)
	}
	if !s.Holds(r.Condition) {
		return
	}
	s.issued = s.issued[:0]
	for _, c := range r.Commands {
		if s.Holds(c.Guard) && (s.scenario.Mute == nil || !s.scenario.Mute(c, s.NowS)) {
			s.issued = append(s.issued, s.issue(t, c, from))
		}
	}
	if len(s.issued) == 0 || s.runsAway(t, from.step) {
		return
	}
	from.step = s.record(Step{Kind: FiringStep, Parent: from.step, Trigger: t, Value: o.Value})
	for _, i := range s.issued {
		if i.command.Kind < model.StartTimer && (i.delayS > 0 || i.command.Recheck != nil) ||
			i.command.Kind == model.CancelTimer && i.delayS > 0 {
			s.agenda.putOff(s.NowS+i.delayS, 0, later{issued: i, event: o, cause: from})
		} else {
			s.execute(i, from)
		}
	}
}

func (s *Simulator) runsAway(t *Trigger, parent int) bool {
	state := &s.rules[t.Rule.Index]
	if state.instantID != s.instantID {
		state.instantID, state.firings = s.instantID, 0
	}
	if state.firings++; state.firings == firingsPerInstant {
		s.record(Step{Kind: RunawayStep, Parent: parent, Trigger: t})
	}
	return state.firings >= firingsPerInstant
}

func (s *Simulator) issue(t *Trigger, c *Command, from cause) issued {
	i := issued{command: c, value: s.valueOf(c)}
	if c.Delay != nil {
		if i.delayS = unknownDelayS; s.Eval(c.Delay).Kind == model.NumberValue {
			i.delayS = max(s.Eval(c.Delay).Number, 0)
		}
	}
	switch {
	case from.origin == nil, s.Blames != nil && from.origin.Rule.App != s.Blames, s.anyway(t, c):
	case from.origin != t && s.Trace[from.step].Blame.Class != Blameless:
		i.blame = s.Trace[from.step].Blame
	default:
		i.blame = s.blame(from.origin, t, i)
	}
	return i
}

// valueOf returns what a command sends. A toggle or an unknown becomes one of the device's states.
func (s *Simulator) valueOf(c *Command) model.Value {
	if c.Value == nil {
		return model.Value{}
	}
	v := s.Eval(c.Value)
	if !c.Cell.HoldsState() || v.Known() && !isToggle(v) {
		return v
	}
	if v.Known() && s.devices[c.Cell.Device.Index].state != model.Active || !v.Known() && s.Holds(c.unknown) {
		return c.Cell.Spell(model.Active)
	}
	return c.Cell.Spell(model.Idle)
}

// add appends a step to the trace. The caller tells the watcher once the step has taken effect.
func (s *Simulator) add(step Step) int {
	step.TimeS = s.NowS
	s.Work += stepWork
	s.Trace = append(s.Trace, step)
	return len(s.Trace) - 1
}

func (s *Simulator) tell(i int) {
	if !s.stopped && (s.watcher.Step != nil && s.watcher.Step(i) || s.Work >= s.lastWork) {
		s.stopped = true
	}
}

func (s *Simulator) record(step Step) int {
	i := s.add(step)
	s.tell(i)
	return i
}
