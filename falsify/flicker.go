package falsify

import (
	"slices"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/model/sim"
)

const (
	// sustainedRounds is more than any rule blinks a lamp on purpose.
	sustainedRounds = 12
	// leastRounds will do for a slow loop that is still going when the run ends.
	leastRounds = 3
)

// flicker counts the rounds of a loop since the last input.
type flicker struct {
	rounds int
	last   int // the watched step of the latest round
	shown  int // that of the second, by which the loop has been seen whole
}

// watchLoop follows a run for a loop, and reports whether it has seen enough.
func (j *judge) watchLoop(i int) bool {
	trace, l, f := j.sim.Trace, j.trial.goal.loop, &j.flicker
	step := &trace[i]
	if step.Kind != sim.CommandStep || step.Command != l.watched.command {
		return false
	}
	if !step.Value.Known() && !slices.ContainsFunc(followers(step.Command), func(t *sim.Trigger) bool { return t.Kind != model.Changed }) {
		return false // whether an unknown value differs from the last is anyone's guess
	}
	sameInstant := f.rounds > 0 && trace[f.last].TimeS == step.TimeS
	if !sameInstant && (step.State != l.watched.state || step.State != "" && !step.Changed || step.State == "" && !step.Command.Moves()) && f.rounds > 0 {
		return false
	}
	if f.rounds > 0 && (step.TimeS-trace[f.last].TimeS > 2*l.windowS || !j.follows(i, f.last)) {
		if sameInstant {
			return false
		}
		*f = flicker{}
	}
	if f.rounds, f.last = f.rounds+1, i; f.rounds == 2 {
		f.shown = i
	}
	j.out.cost = min(j.out.cost, 1/float64(f.rounds+1))
	return f.rounds >= j.roundsNeeded(i)
}

// roundsNeeded is higher where no time passes, as rules may count their way to an end.
func (j *judge) roundsNeeded(i int) int {
	if j.sim.Trace[j.flicker.shown].TimeS == j.sim.Trace[i].TimeS {
		return 30
	}
	return sustainedRounds
}

// follows reports whether one step led to a later one, by way of a rule that answers a device or an item.
func (j *judge) follows(later, earlier int) bool {
	trace, answered := j.sim.Trace, false
	for i := later; i > earlier; {
		step := &trace[i]
		answered = answered || step.Kind == sim.FiringStep && step.Trigger.Cell != nil
		if i = step.Parent; i < earlier && step.Kind == sim.CommandStep {
			break
		}
		if i == earlier || i >= 0 && i == trace[earlier].Parent {
			return answered
		}
		if i >= 0 && trace[i].Kind == sim.CommandStep && trace[i].Parent == trace[earlier].Parent {
			return answered // another command of the same firing carried the loop on
		}
	}
	return false
}

func (j *judge) judgeLoop() {
	f, l := j.flicker, j.trial.goal.loop
	if f.rounds >= leastRounds {
		lastS := j.sim.Trace[f.last].TimeS
		alive := lastS > j.sim.Trace[f.shown].TimeS && j.horizonS-lastS <= 2*l.windowS
		if alive || f.rounds >= j.roundsNeeded(f.last) {
			j.out = outcome{hit: f.shown, endS: lastS, robustness: -1}
			return
		}
	}
	if hit := j.swamped(); hit != sim.NoStep {
		j.out = outcome{hit: hit, endS: j.sim.Trace[hit].TimeS, robustness: -1}
	}
}

// swamped looks for a loop so wide that one moment's steps fill the run before
// any chain has gone round many times. It returns a step of the loop that
// repeats one which led to it, or NoStep.
func (j *judge) swamped() int {
	const stepsAtOnce = 1000
	trace, l := j.sim.Trace, j.trial.goal.loop
	first := len(trace) - stepsAtOnce
	if first < 0 || trace[first].TimeS != trace[len(trace)-1].TimeS {
		return sim.NoStep
	}
	for i := max(j.lastInput, 0); i < len(trace); i++ {
		step := &trace[i]
		if step.Kind != sim.CommandStep || step.Command.Kind > model.Update || step.Command.Moves() && step.Command != l.watched.command || !step.Value.Known() || !slices.Contains(l.rules, step.Command.Rule) {
			continue
		}
		for earlier := step.Parent; earlier != sim.NoStep && trace[earlier].TimeS == step.TimeS; earlier = trace[earlier].Parent {
			if trace[earlier].Command == step.Command && trace[earlier].Value == step.Value {
				return i
			}
		}
	}
	return sim.NoStep
}
