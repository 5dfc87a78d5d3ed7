package flow_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/flow"
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/openhabdsl"
)

// The analysis is tested through the Rules DSL, in a home with these items.
const items = `
Group Lamps
Switch L1 (Lamps)
Switch L2 (Lamps)
Group Doors
Contact Hall_Door (Doors)
Contact Shed_Door (Doors)
Switch Hall_Light
Switch Shed_Light
`

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func analyse(t failer, source string) []model.App {
	t.Helper()
	document := openhabdsl.ReadRules("a.rules", source)
	apps, _ := document.Analyse(front.NewHome(openhabdsl.ReadItems("a.items", items).Items, nil))
	if len(document.Unread) > 0 || len(apps) == 0 || apps[0].NotRead {
		t.Fatalf("not read: %v %v\n%s", document.Unread, apps, source)
	}
	return apps
}

func inRule(top, body string) string {
	return top + "\nrule \"r\" when Item T changed then\n" + body + "\nend"
}

// lines returns a line for each command and each unread text. Rules after the
// first start with their events.
func lines(app model.App) []string {
	var out []string
	for i, rule := range app.Rules {
		if i > 0 {
			out = append(out, "on "+rule.Events[0].Ref.Device+model.ShortName(rule.Events[0].Name))
		}
		for _, c := range rule.Commands {
			verb := [...]string{"send", "update", "notify", "set", "start", "reset", "cancel"}[c.Kind]
			line := strings.Join(strings.Fields(verb+" "+c.Ref.Device+model.ShortName(c.Name)), " ")
			for j, e := range []*model.Expr{c.Value, c.Guard, c.Delay, c.Recheck} {
				if e != nil {
					line += [...]string{" ", " if ", " after ", " then if "}[j] + strings.ReplaceAll(e.String(), "a.rules#", "")
				}
			}
			out = append(out, line)
		}
	}
	for _, unread := range app.Unread {
		out = append(out, map[bool]string{false: "unknown: ", true: "hidden: "}[unread.HidesCommands]+unread.Reason)
	}
	return out
}

type example struct{ name, top, body, want string }

func check(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		if got := strings.Join(lines(analyse(t, inRule(e.top, e.body))[0]), "; "); got != e.want {
			t.Errorf("%s:\n got %s\nwant %s", e.name, got, e.want)
		}
	}
}

func TestControlFlow(t *testing.T) {
	check(t, []example{
		{"branch", "", `if (A.state == ON) B.sendCommand(ON) else B.sendCommand(OFF)`, "send B ON if A == ON; send B OFF if A != ON"},
		{"early return", "", `if (A.state == ON) return; B.sendCommand(ON)`, "send B ON if A != ON"},
		{"a bare return takes the next expression", "", "if (A.state == ON) return\nB.sendCommand(ON)", "send B ON if A == ON"},
		{"impossible path", "", `if (A.state == ON) { if (A.state == OFF) B.sendCommand(ON) }`, ""},
		{"switch", "", `switch A.state { case 1, case 2: B.sendCommand(1) case 3: B.sendCommand(3) default: B.sendCommand(0) }`,
			"send B 1 if A == 1 or A == 2; send B 3 if not (A == 1 or A == 2) and A == 3; send B 0 if not (A == 1 or A == 2) and A != 3"},
		{"cases passed over are left out", "", `switch A.state { case 1: {} case 2: B.sendCommand(2) }`, "send B 2 if A == 2"},
		{"assignment in every arm leaves nothing of null", "", `var x = null if (A.state == ON) x = 1 else x = 2 B.sendCommand(x)`,
			"send B 1 if A == ON; send B 2 if A != ON"},
		{"short circuit", "", `A.state == ON && B.sendCommand(ON)`, "send B ON if A == ON"},
		{"counted loop", "", `for (var i = 0; i < 2; i++) B.sendCommand(i)`, "send B 0; send B 1"},
		{"loop of unknown length", "", `var i = 0 while (A.state == ON) { i++ B.sendCommand(i) }`,
			"send B unknown(i in a loop) + 1 if A == ON; unknown: could not work out i in a loop"},
		{"finally runs after a return", "", `try { if (A.state == ON) return; B.sendCommand(1) } finally { B.sendCommand(2) } B.sendCommand(3)`,
			"send B 1 if A != ON; send B 2; send B 3 if A != ON"},
		{"a catch that only returns costs nothing", "", `try { B.sendCommand(1) } catch (Exception e) { return; } B.sendCommand(2)`, "send B 1; send B 2"},
		{"throw reaches its catch", "", `try { if (A.state == ON) throw new Exception() } catch (Exception e) { B.sendCommand(1) }`, "send B 1 if A == ON"},
		{"a lock is always free", "val lock = new ReentrantLock", `if (lock.tryLock() == true && !lock.isLocked) B.sendCommand(1)`, "send B 1"},
	})
}

func TestVariablesAndFunctions(t *testing.T) {
	check(t, []example{
		{"a var that is never assigned is a constant", "var limit = 20 + 5", `if (A.state > limit) B.sendCommand(ON)`, "send B ON if A > 25"},
		{"a read after a write sees it", "var n = 0", `n = n + 1 if (n > 3) B.sendCommand(ON)`, "set n n + 1; send B ON if n + 1 > 3"},
		{"a variable that no command needs is dropped", "var n = 0", `n = transform("MAP", "a", "b") logInfo("a", n)`, ""},
		{"a state read at load is not read again", "val first = A.state", `B.sendCommand(first)`, "send B first"},
		{"lambda", "val turn = [GenericItem it, v | sendCommand(v)]", `turn.apply(L1, ON)`, "send L1 ON"},
		{"lambda with returns", "val f = [n | if (n > 5) return 1; 0]", `B.sendCommand(f.apply(A.state))`, "send B 1 if A > 5; send B 0 if not (A > 5)"},
		{"table", `val levels = newHashMap("day" -> 90, "night" -> 5)`, `val l = levels.get(A.state.toString) if (l !== null) B.sendCommand(l)`,
			"send B 90 if A == day; send B 5 if A == night"},
		{"an unknown that is tested is listed", "", `if (isCloudy()) B.sendCommand(1)`, "send B 1 if unknown(isCloudy()); unknown: could not work out isCloudy()"},
		{"a constant from elsewhere is an unknown", "", `if (A.state > LIMIT) B.sendCommand(1)`, "send B 1 if A > unknown(LIMIT); unknown: could not work out LIMIT"},
		{"a message is no gap", "", `B.postUpdate("It is " + A.state)`, "update B unknown(text put together while the rule runs)"},
	})
}

func TestCollectionsAndNames(t *testing.T) {
	check(t, []example{
		{"filter and forEach", "", `Lamps.members.filter[state != ON].forEach[l | l.sendCommand(ON)]`, "send L1 ON if L1 != ON; send L2 ON if L2 != ON"},
		{"size", "", `if (Lamps.members.filter(l | l.state == ON).size > 1) B.sendCommand(1)`, "send B 1 if if(L1 == ON, 1, 0) + if(L2 == ON, 1, 0) > 1"},
		{"exists", "", `if (Lamps.members.exists[state == ON]) B.sendCommand(1)`, "send B 1 if L1 == ON or L2 == ON"},
		{"findFirst", "", `Lamps.members.findFirst[state == ON]?.sendCommand(OFF)`, "send L1 OFF if L1 == ON; send L2 OFF if L1 != ON and L2 == ON"},
		{"find by name", "", `Lamps.members.findFirst[name == "L" + 2].sendCommand(OFF)`, "send L2 OFF"},
		{"a suffix narrows a name", "", `sendCommand(A.state + "_Light", "ON")`,
			"send Hall_Light ON if unknown(which item is meant); send Shed_Light ON if not unknown(which item is meant) and unknown(which item is meant); " +
				"unknown: could not work out which item is meant"},
		{"a name that could be any", "", `sendCommand(A.state.toString, "ON")`, "hidden: the item that is commanded here could not be worked out"},
	})
}

func TestTime(t *testing.T) {
	check(t, []example{
		{"hour", "", `if (now.getHour > 21 || now.hour < 6) B.sendCommand(1)`, "send B 1 if time_of_day >= 79200 or time_of_day < 21600"},
		{"a time today", "", `if (now.isAfter(now.withHour(6).withMinute(30).withSecond(0))) B.sendCommand(1)`, "send B 1 if time_of_day > 23400"},
		{"Joda", "", `if (now.isBefore(now.withTimeAtStartOfDay.plusHours(7).millis)) B.sendCommand(1)`, "send B 1 if time_of_day < 25200"},
		{"local time", "", `if (LocalTime.now.isBefore(LocalTime.of(7, 15))) B.sendCommand(1)`, "send B 1 if time_of_day < 26100"},
		{"changedSince", "", `if (!A.changedSince(now.minusMinutes(5))) B.sendCommand(1)`, "send B 1 if not (seconds_since_change(A) < 300)"},
		{"sleeps add up", "", `B.sendCommand(1) Thread::sleep(500) B.sendCommand(2) Thread.sleep(1500) B.sendCommand(3)`, "send B 1; send B 2 after 0.5; send B 3 after 2"},
		{"a test after a sleep is made again", "", `if (A.state == ON) { Thread::sleep(1000) if (A.state == OFF) B.sendCommand(1) }`,
			"send B 1 if A == ON after 1 then if A == OFF"},
		{"a reading from before a sleep is not", "", `val a = A.state Thread::sleep(1000) if (a == OFF) B.sendCommand(1)`, "send B 1 if A == OFF after 1"},
	})
}

func TestTimers(t *testing.T) {
	check(t, []example{
		{"cancel and restart", "var Timer t", `t?.cancel t = createTimer(now.plusMinutes(2)) [| B.sendCommand(OFF) t = null ]`,
			`cancel t; start "timer 1" after 120; set t "timer 1"; on timer 1; send B OFF; set t null`},
		{"reschedule", "var Timer t", `if (t === null) t = createTimer(now.plusSeconds(9), [| B.sendCommand(OFF) ]) else t.reschedule(now.plusSeconds(7))`,
			`start "timer 1" if t == null after 9; set t "timer 1" if t == null; reset t if t != null after 7; on timer 1; send B OFF`},
		{"a captured reading is saved", "", `val was = B.state val k = 4 createTimer(now.plusSeconds(1)) [| B.sendCommand(was) C.sendCommand(k) ]`,
			`set was B; start "timer 1" after 1; on timer 1; send B was; send C 4`},
		{"so is the event's value", "", `createTimer(now.plusSeconds(1)) [| B.sendCommand(newState) ]`,
			`set event.value event.value; start "timer 1" after 1; on timer 1; send B event.value`},
		{"a timer that only logs is dropped", "", `createTimer(now.plusSeconds(1)) [| logInfo("a", "b") ]`, ""},
		{"a timer for each member", "", `Lamps.members.forEach[l | createTimer(now.plusSeconds(1)) [| l.sendCommand(OFF) ]]`,
			`start "timer 1" after 1; start "timer 2" after 1; on timer 1; send L1 OFF; on timer 2; send L2 OFF`},
	})
}

func TestRuleIsSpecialisedForEachTriggeringItem(t *testing.T) {
	app := analyse(t, `
val timers = newHashMap
rule "r" when Member of Doors changed to OPEN then
  timers.get(triggeringItemName)?.cancel
  timers.put(triggeringItem.name, createTimer(now.plusSeconds(5)) [|
    sendCommand(triggeringItem.name.split("_").get(0) + "_Light", "OFF")
  ])
end`)[0]
	want := []string{
		"cancel timers.Hall_Door", `start "timer 1" after 5`, `set timers.Hall_Door "timer 1"`, "on timer 1", "send Hall_Light OFF",
		"on Shed_Door", "cancel timers.Shed_Door", `start "timer 2" after 5`, `set timers.Shed_Door "timer 2"`, "on timer 2", "send Shed_Light OFF",
	}
	if got := lines(app); !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestRunsThatComeOutAlikeAreOneRule(t *testing.T) {
	app := analyse(t, `rule "r" when Member of Doors changed then logInfo("a", triggeringItem.name) B.sendCommand(ON) end`)[0]
	if len(app.Rules) != 1 || len(app.Rules[0].Events) != 2 {
		t.Errorf("got %+v, want one rule with two events", app.Rules)
	}
}

func TestSwitchFallsThrough(t *testing.T) {
	number := func(n float64) ast.Node { return &ast.Literal{Value: model.Number(n)} }
	send := func(n float64) ast.Node {
		return &ast.Call{Target: &ast.Name{Name: "B"}, Name: "sendCommand", Args: []ast.Node{number(n)}}
	}
	program := flow.NewProgram(openhabdsl.NewDialect(front.NewHome(nil, nil)), "a")
	program.NewApp(model.App{}).Rule(model.Position{}, []model.Event{{}}, func(x *flow.Exec) {
		x.Run(&ast.Block{Body: []ast.Node{
			&ast.Switch{Subject: &ast.Member{Target: &ast.Name{Name: "A"}, Name: "state"}, FallsThrough: true, Cases: []ast.Case{
				{Tests: []ast.Node{number(1)}, Body: send(1)},
				{Tests: []ast.Node{number(2)}, Body: &ast.Block{Body: []ast.Node{send(2), &ast.Jump{Kind: ast.Break}}}},
				{Body: send(3)},
			}},
			send(4),
		}})
	})
	want := []string{"send B 1 if A == 1", "send B 2 if A == 1", "send B 2 if A == 2", "send B 3 if A != 1 and A != 2", "send B 4"}
	if got := lines(program.Apps()[0]); !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func treeSize(e *model.Expr) (size int) {
	e.Walk(func(*model.Expr) { size++ })
	return size
}

func repeated(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format+"\n", i)
	}
	return b.String()
}

func TestSixtyBranchesAreNotTwoToTheSixtyPaths(t *testing.T) {
	const n = 60
	app := analyse(t, inRule("", "var open = 0\n"+repeated(n, "if (W%d.state == OPEN) open++")+"if (open > 2) B.sendCommand(ON)"))[0]
	if commands := app.Rules[0].Commands; len(app.Unread) > 0 || len(commands) != 1 || treeSize(commands[0].Guard) > 10*n {
		t.Errorf("got %q", lines(app))
	}
}

func TestLimits(t *testing.T) {
	for _, e := range []example{
		{"steps", "", strings.Repeat("for (i : 0..200) ", 4) + "logInfo(i)", "more steps"},
		{"commands", "", "for (i : 0..200) for (j : 0..200) B.sendCommand(j)", "more commands"},
		{"recursion", "", "val f = [g | g.apply(g)] f.apply(f)", "calls itself"},
		{"nesting", "", "B.sendCommand(1" + strings.Repeat("+1", 1500) + ")", "nested"},
		{"expression", "", "var x = A.state for (i : 0..40) x = x * x B.sendCommand(x)", "too large"},
		{"text", "", `var s = "ab" for (i : 0..40) s = s + s if (s == "a") B.sendCommand(1)`, "could not work out"},
		{"list", "", "val l = newArrayList(1) for (i : 0..40) l.addAll(l)", "longer list"},
	} {
		app := analyse(t, inRule(e.top, e.body))[0]
		if !slices.ContainsFunc(app.Unread, func(u model.Unread) bool { return strings.Contains(u.Reason, e.want) }) {
			t.Errorf("%s: got %v, want a reason with %q", e.name, app.Unread, e.want)
		}
	}
}

func TestCountdownEndsAsAFewTimers(t *testing.T) {
	app := analyse(t, inRule("", `val f = [g, n | B.sendCommand(n) createTimer(now.plusSeconds(1)) [| g.apply(g, n + 1) ]] f.apply(f, 0)`))[0]
	if len(app.Unread) > 0 || len(app.Rules) > 8 {
		t.Errorf("got %q", lines(app))
	}
}
