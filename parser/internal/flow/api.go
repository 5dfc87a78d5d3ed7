package flow

import (
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
)

// Program is the code that shares one set of variables, usually a file.
type Program struct{ apps []*App }

type scope struct{}

// NewProgram returns a program whose variables and timers are named within scope.
func NewProgram(dialect Dialect, scope string) *Program { return &Program{} }

// Declare evaluates the top level of a file, outside any rule. Named functions
// are declared first. A variable that neither they nor the other code assigns is
// a constant; any other outlives a run, and a map that is written to becomes a
// [Store]. Other statements are executed, so that the dialect sees the calls that
// register rules, but their commands are dropped; Declare reports whether there were any.
func (p *Program) Declare(top []ast.Node, other ...ast.Node) (commands bool) { return false }

// Store returns the store of that name, whose keys begin as initial.
func (p *Program) Store(name string, initial model.Value) *Store { return nil }

// SharedStore is like Store, but every program sees the same variables.
func (p *Program) SharedStore(name string, initial model.Value) *Store { return nil }

// Function returns the top-level function of that name, or nil.
func (p *Program) Function(name string) *Closure { return nil }

// NewApp adds an app, to which rules are then added.
func (p *Program) NewApp(app model.App) *App {
	p.apps = append(p.apps, &App{app})
	return p.apps[len(p.apps)-1]
}

// Apps finishes the program: it drops the variables and timers that no command
// depends on, and lists the unknowns that remain under Unread.
func (p *Program) Apps() []model.App { return nil }

// App is an app under analysis. Its front end may set any field but Rules and Variables.
type App struct{ model.App }

// Rule adds the rule that body describes, and the rules of the timers that it
// starts. If body calls [Exec.Trigger], it is run once for each event. Rule may
// be called from within another body, as when a handler subscribes to more events.
func (a *App) Rule(source model.Position, events []model.Event, body func(*Exec)) {}

// Exec is one symbolic run of a rule.
type Exec struct{}

// Program returns the program that is running.
func (x *Exec) Program() *Program { return nil }

// App returns the app that is running; nil within [Program.Declare].
func (x *Exec) App() *App { return nil }

// Run executes a body, from which a return leaves, and returns its value.
func (x *Exec) Run(body ast.Node) Value { return Null() }

// Define declares a name for the rest of the run.
func (x *Exec) Define(name string, v Value) {}

// Lookup returns the value of a name that the source declares.
func (x *Exec) Lookup(name string) (Value, bool) { return nil, false }

// Invoke calls a function.
func (x *Exec) Invoke(function Value, at model.Position, args ...Value) Value { return Null() }

// Dispatch resolves a call as if the source had made it.
func (x *Exec) Dispatch(call *Call) Value { return Null() }

// Trigger returns the event that started the run, which makes the rule be
// analysed once for each of its events. In a timer's body it is the event of
// the run that started the timer.
func (x *Exec) Trigger() model.Event { return model.Event{} }

// EventValue returns the value that the triggering event carries.
func (x *Exec) EventValue() Value { return Null() }

// EventPrevious returns the value before the triggering event.
func (x *Exec) EventPrevious() Value { return Null() }

// Expr returns v as an expression; an unknown at that position if it is an object.
func (x *Exec) Expr(v Value, at model.Position) *model.Expr { return nil }

// Condition returns whether v counts as true.
func (x *Exec) Condition(v Value) *model.Expr { return nil }

// Apply returns op over args, simplified.
func (x *Exec) Apply(op model.Op, args ...*model.Expr) *model.Expr { return nil }

// Unknown returns a value that cannot be worked out. It is listed under Unread
// if a command comes to depend on it.
func (x *Exec) Unknown(what string, at model.Position) Value { return Null() }

// Unread records text that may operate devices in ways that were not understood.
func (x *Exec) Unread(reason string, at model.Position) {}

// Split calls each for every alternative of a value that depends on the path,
// under that alternative's condition, and merges the results.
func (x *Exec) Split(v Value, each func(Value) Value) Value { return Null() }

// Branch runs then where condition holds and otherwise where it does not, and
// merges their values. Either may be nil.
func (x *Exec) Branch(condition *model.Expr, then, otherwise func() Value) Value { return Null() }

// Require ends the run on the paths where condition does not hold.
func (x *Exec) Require(condition *model.Expr) {}

// Path returns the condition of the paths that lead here; nil is always.
func (x *Exec) Path() *model.Expr { return nil }

// Affixes returns the constant start and end of text whose middle is not known.
func Affixes(v Value) (prefix, suffix string) { return "", "" }

// Emit records a command on the current paths. It sets Guard and Recheck, and
// adds the time slept so far to Delay.
func (x *Exec) Emit(command model.Command) {}

// Notify records that a person is told something.
func (x *Exec) Notify(verb string, at model.Position) {}

// Sleep delays the commands that follow.
func (x *Exec) Sleep(seconds *model.Expr) {}

// Until returns the seconds from now until an [Instant], or the length of a [Duration].
func (x *Exec) Until(when Value, at model.Position) *model.Expr { return nil }

// Timer is a call to be made later.
type Timer struct {
	// Name is empty for a timer that only its handle refers to. A named timer
	// can also be reached through [Exec.TimerNamed].
	Name     string
	Seconds  *model.Expr
	Function Value
	Args     []Value
	Replaces bool // starting it cancels its pending runs
	Repeats  bool // it starts again each time that it fires
	At       model.Position
}

// StartTimer starts a timer and returns its handle, which is its name as text.
// The function becomes another rule of the app.
func (x *Exec) StartTimer(timer Timer) Value { return Null() }

// TimerNamed returns the handle of the timers started under that name.
func (x *Exec) TimerNamed(name string) Value { return Null() }

// CancelTimer cancels the timer behind a handle, which may be null.
func (x *Exec) CancelTimer(handle Value, at model.Position) {}

// CancelAllTimers cancels every timer that the app starts anywhere.
func (x *Exec) CancelAllTimers(at model.Position) {}

// RescheduleTimer makes the timer behind a handle fire after that many seconds instead.
func (x *Exec) RescheduleTimer(handle Value, seconds *model.Expr, at model.Position) {}

// TimerPending returns whether the timer behind a handle is waiting to fire.
func (x *Exec) TimerPending(handle Value, at model.Position) Value { return Null() }
