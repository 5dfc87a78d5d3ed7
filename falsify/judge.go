package falsify

import (
	"cmp"
	"math"
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
)

// runWork ends a run in which rules keep each other busy; see [sim.Env.Work].
const runWork = 600_000

// outcome is how one run went.
type outcome struct {
	hit        int     // the step that does the harm, or NoStep
	endS       float64 // when the violation was plain
	robustness float64 // negative with a hit
	// cost is how far the run was from a hit: a whole unit for each hop that
	// it did not reach, and a fraction for the margin by which the next failed.
	cost float64
}

func (o outcome) violates() bool { return o.hit != sim.NoStep }

// judge runs trials and says whether they reach their goals.
type judge struct {
	net      *sim.Network
	sim      *sim.Simulator
	horizonS float64
	runs     int
	share    int64 // of all the work; see [shareOf]
	// lenientTo holds the causes of a sum that still counts where a part of it is enough.
	lenientTo []sim.Cause
	// blamesAll also traces the commands that the goal does not ask about, for the account of a witness.
	blamesAll bool

	trial     *trial
	out       outcome
	candidate int // a hit that stands if the state, once settled, bears it out
	lastInput int
	flicker   flicker
	recording recording
	watcher   sim.Watcher
}

func newJudge(net *sim.Network, horizonS float64, share int64) *judge {
	j := &judge{net: net, sim: net.NewSimulator(), horizonS: horizonS, share: share}
	j.watcher = sim.Watcher{Trying: j.trying, Step: j.step, Leaving: j.leaving}
	return j
}

// try runs a trial. The simulator keeps its trace until the next.
func (j *judge) try(t *trial) outcome {
	g := t.goal
	j.run(t, &t.Scenario)
	switch {
	case g.loop != nil:
		j.judgeLoop()
	case g.formula != nil:
		j.judgeFormula()
	}
	if b := t.bar; !j.out.violates() && b.sensor != nil && b.rising && j.out.cost >= float64(len(g.hops)+1) {
		limit := t.Value(b.sensor.Threshold)
		if b.numeric {
			limit = j.net.Unshown(b.sensor, b.pass)
		}
		j.out.cost += squash(limit - j.sim.Peak(b.sensor))
	}
	return j.out
}

func (j *judge) run(t *trial, scenario *sim.Scenario) {
	j.runs++
	if j.sim.MaxWork = min(runWork, j.share); j.blamesAll {
		j.sim.MaxWork *= 100 // blame is work too, and must not cut the replay short
	}
	j.trial, j.candidate, j.lastInput, j.flicker = t, sim.NoStep, sim.NoStep, flicker{}
	j.out = outcome{hit: sim.NoStep, cost: float64(len(t.goal.hops) + 1)}
	if j.sim.Blames = nil; t.goal.start == throughAir && !j.blamesAll {
		j.sim.Blames = t.goal.entry().Rule.App
	}
	untilS := cmp.Or(t.untilS, j.horizonS)
	if m := t.goal.formula; m != nil {
		j.recording.begin(m)
		untilS += m.formula.LookaheadS()
	}
	j.sim.Run(scenario, untilS, j.watcher)
}

// squash maps a shortfall of any size into [0, 1).
func squash(x float64) float64 {
	x = math.Log1p(max(x, 0))
	return x / (1 + x)
}

func (j *judge) trying(t *sim.Trigger) {
	hops := j.trial.goal.hops
	for i, h := range hops {
		if left := float64(len(hops) - i); h.trigger == t && j.out.cost >= left {
			margin := min(j.sim.Margin(t.Rule.Condition), j.sim.Margin(h.command.Guard))
			j.out.cost = min(j.out.cost, left+squash(-margin)*0.999)
		}
	}
}

func (j *judge) step(i int) (stop bool) {
	step, g := &j.sim.Trace[i], j.trial.goal
	switch {
	case step.Kind == sim.InputStep:
		j.lastInput, j.flicker = i, flicker{}
		if g.formula != nil && !g.blocks && !g.late {
			j.candidate = sim.NoStep // else a person, not the app, would have the last word
		}
	case g.loop != nil:
		return j.watchLoop(i)
	case g.late && g.gate != nil:
		if step.Kind == sim.ReadingStep && step.Cell == g.gate.entry().Cell && j.candidate == sim.NoStep && j.swayed(step) {
			j.candidate = i
		}
	case g.late:
		if step.Kind == sim.ReadingStep && step.Cell == g.entry().Cell && j.candidate == sim.NoStep {
			j.candidate = i
		}
	case step.Command == g.harm() && step.Kind == sim.CommandStep && j.candidate == sim.NoStep && j.harms(i):
		j.candidate, j.out.cost = i, 0.5
	}
	return false
}

func (j *judge) leaving(nextS float64) (stop bool) {
	g := j.trial.goal
	switch {
	case g.formula != nil:
		j.recording.observe(g.formula, j.sim, nextS)
	case j.candidate == sim.NoStep:
	case len(g.premises) == 0 || j.premisesHold() && j.sim.State(g.harm().Cell.Device) == g.state:
		j.out.hit, j.out.endS, j.out.robustness = j.candidate, j.sim.NowS, -1
		if blame := &j.sim.Trace[j.candidate].Blame; g.start == throughAir || g.start == pastGate {
			j.out.robustness = -blame.Margin
		}
		return true
	default:
		j.candidate = sim.NoStep
	}
	return false
}

// harms reports whether a step of the goal's last command is what the goal asks for.
func (j *judge) harms(i int) bool {
	step, g := &j.sim.Trace[i], j.trial.goal
	mustChange := g.start != unaided || g.state != ""
	if mustChange && !step.Changed || step.State != g.state && g.state != "" {
		return false
	}
	if g.formula == nil && (!j.premisesHold() || g.severity != model.High && j.overtaken(i)) {
		return false
	}
	switch g.start {
	case throughAir:
		return j.blamed(&step.Blame)
	case pastGate:
		return !step.Blame.Unintended() && j.swayed(step)
	case byCommand:
		if step.Blame.Class == sim.Blameless && slices.ContainsFunc(g.hops, func(h hop) bool { return h.trigger.Latched() }) {
			return false // a flag fires no schedule, so only a device's effect makes this an interaction
		}
		return !step.Blame.Unintended() && j.commandedByAnother(i) && (g.severity == model.High || !j.askedFor(i))
	case unaided:
		return step.Blame.Class == sim.Blameless
	}
	return true
}

func (j *judge) premisesHold() bool {
	g := j.trial.goal
	return !slices.ContainsFunc(g.premises, func(s Stance) bool {
		return j.sim.State(s.Device) != s.State || g.premisesByApp && j.sim.Trace[j.sim.LastChange(s.Device)].Kind != sim.CommandStep
	})
}

// origin returns the input, reading or stop from which rules led to a step.
func (j *judge) origin(i int) int {
	for j.sim.Trace[i].Kind == sim.CommandStep || j.sim.Trace[i].Kind == sim.FiringStep {
		i = j.sim.Trace[i].Parent
	}
	return i
}

// askedFor reports whether a step goes back to a person's press of a button or a scene.
func (j *judge) askedFor(i int) bool {
	step := &j.sim.Trace[j.origin(i)]
	return step.Kind == sim.InputStep && isRequest(step.Trigger, step.Cell)
}

// overtaken reports whether a person brought a premise about only while the command was already on its way.
func (j *judge) overtaken(i int) bool {
	trace, i := j.sim.Trace, j.origin(i)
	return slices.ContainsFunc(j.trial.goal.premises, func(s Stance) bool {
		change := j.sim.LastChange(s.Device)
		return change > i && trace[change].Kind == sim.InputStep
	})
}

// blamed reports whether a command is blamed on the goal's influence.
func (j *judge) blamed(blame *sim.Blame) bool {
	g := j.trial.goal
	if blame.Class == sim.Blameless || blame.Trigger.Rule.App != g.entry().Rule.App || blame.Trigger.Cell.Sensor() != g.sensor() {
		return false
	}
	switch class := g.air.class; {
	case class < sim.Alone:
		return !blame.Unintended()
	case class == sim.Alone:
		return blame.Class == class && slices.ContainsFunc(blame.Causes, func(c sim.Cause) bool { return c.Link == g.air.links[0] }) &&
			(g.sensor().Instant() || g.air.links[0].Device.RunsFor > 0 || j.cleared(g.air.links))
	case j.lenientTo != nil:
		return blame.Class != sim.Ended && !slices.ContainsFunc(blame.Causes, func(c sim.Cause) bool {
			return !slices.ContainsFunc(j.lenientTo, func(known sim.Cause) bool { return known.Link == c.Link })
		})
	case blame.Class != class:
		return false
	}
	return g.sensor().Instant() || !j.partSuffices(blame)
}

// partSuffices reports whether some of a sum's causes would have done it without the rest, only later.
func (j *judge) partSuffices(blame *sim.Blame) bool {
	var sides [2][]*sim.Link
	for _, c := range blame.Causes {
		side := &sides[int(oneIf(blame.Trigger.Intends(c.Link)))]
		if *side = append(*side, c.Link); j.cleared([]*sim.Link{c.Link}) {
			return true
		}
	}
	return blame.Class == sim.Tipped && (j.cleared(sides[0]) || j.cleared(sides[1]))
}

func (j *judge) cleared(links []*sim.Link) bool {
	return j.trial.bar.clearedBy(j.net, links, &j.trial.Scenario, j.horizonS)
}

// commandedByAnother reports whether another app's command started the rule behind a step, timers aside.
func (j *judge) commandedByAnother(i int) bool {
	trace := j.sim.Trace
	app := trace[i].Command.Rule.App
	for i = trace[i].Parent; trace[i].Trigger.Timer != nil; {
		i = trace[trace[i].Parent].Parent
	}
	cause := &trace[trace[i].Parent]
	return trace[i].Trigger.Cell != nil && cause.Kind == sim.CommandStep && cause.Command.Rule.App != app && !cause.Command.Rule.App.Implicit
}

// judgeFormula makes the candidate a hit if the formula fails, and holds without its command.
func (j *judge) judgeFormula() {
	t, g := j.trial, j.trial.goal
	robustness := j.recording.robustness(g.formula, j.sim.NowS)
	if j.candidate == sim.NoStep || robustness >= 0 {
		if j.candidate != sim.NoStep {
			j.out.cost = squash(robustness)
		}
		return
	}
	hit := outcome{hit: j.candidate, endS: j.recording.timesS[len(j.recording.timesS)-1], robustness: robustness}
	if !g.late || g.gate != nil {
		innocent := t.innocent()
		j.run(t, &innocent)
		if j.recording.robustness(g.formula, j.sim.NowS) < 0 {
			j.out = outcome{hit: sim.NoStep, cost: 0.9}
			return
		}
		j.run(t, &t.Scenario) // for its trace
	}
	j.out = hit
}

// commandsLike returns the target's command and those that do just the same, since one could stand in for it.
func commandsLike(t target) map[*sim.Command]bool {
	alike := map[*sim.Command]bool{t.command: true}
	if t.state != "" {
		for _, w := range t.command.Cell.Device.Writers() {
			alike[w] = alike[w] || slices.Equal(targetsOf(w), []target{{w, t.state}})
		}
	} else if cell, value := t.command.Cell, t.command.Value; cell != nil && value.Op == model.OpConst {
		for _, w := range cell.Writers {
			alike[w] = alike[w] || w.Value.Op == model.OpConst && w.Value.Value == value.Value
		}
	}
	return alike
}

// innocent returns the trial's scenario without what its goal blames: the command, or what withholds it.
func (t *trial) innocent() sim.Scenario {
	if t.goal.late {
		return t.withoutCauses()
	}
	muted, alike := t.Scenario, commandsLike(t.goal.target())
	muted.Mute = func(c *sim.Command, _ float64) bool { return alike[c] }
	return muted
}
