package sim

import "math"

type taskKind uint8

const (
	inputTask  taskKind = iota // index is in Scenario.Inputs
	sampleTask                 // index is a sensor
	reportTask                 // index is a sensor
	stopTask                   // index is a device
	laterTask                  // index is in agenda.later
)

// urgency orders the tasks of one moment: every sensor feels the air before
// any reports, and each report is answered before the next.
type urgency uint8

const (
	reporting urgency = iota + 1
	reportingFirst
	sampling
)

// task is something due at a later time. One whose generation has passed was cancelled.
type task struct {
	timeS      float64
	order      int
	index      int
	generation int32
	kind       taskKind
	urgency    urgency
}

// later is a timer, a polling rule's next tick or a delayed command.
type later struct {
	timer  *Timer
	poll   *Trigger
	issued issued
	event  Occurrence
	cause  cause
}

// agenda is a binary heap of tasks, by time, urgency and order of
// arrival. It is written out because container/heap allocates for each task.
type agenda struct {
	tasks  []task
	later  []later
	pushed int
}

func (a *agenda) clear() { a.tasks, a.later, a.pushed = a.tasks[:0], a.later[:0], 0 }

func (a *agenda) nextS() float64 {
	if len(a.tasks) == 0 {
		return math.Inf(1)
	}
	return a.tasks[0].timeS
}

func (a *agenda) putOff(timeS float64, generation int32, l later) {
	a.later = append(a.later, l)
	a.push(task{timeS: timeS, kind: laterTask, index: len(a.later) - 1, generation: generation})
}

func (a *agenda) before(i, j int) bool {
	x, y := &a.tasks[i], &a.tasks[j]
	if x.timeS != y.timeS {
		return x.timeS < y.timeS
	}
	return x.urgency > y.urgency || x.urgency == y.urgency && x.order < y.order
}

func (a *agenda) push(t task) {
	a.pushed++
	t.order = a.pushed
	a.tasks = append(a.tasks, t)
	for i := len(a.tasks) - 1; i > 0 && a.before(i, (i-1)/2); i = (i - 1) / 2 {
		a.tasks[i], a.tasks[(i-1)/2] = a.tasks[(i-1)/2], a.tasks[i]
	}
}

func (a *agenda) pop() task {
	first, last := a.tasks[0], len(a.tasks)-1
	a.tasks[0] = a.tasks[last]
	a.tasks = a.tasks[:last]
	for i := 0; ; {
		child := 2*i + 1
		if child+1 < last && a.before(child+1, child) {
			child++
		}
		if child >= last || !a.before(child, i) {
			return first
		}
		a.tasks[i], a.tasks[child] = a.tasks[child], a.tasks[i]
		i = child
	}
}
