package parser

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/iotseer/iotseer/parser/internal/front"
)

var (
	lampsRule = File{"a.rules", `rule "All on" when System started then Lamps.members.forEach[sendCommand(ON)] end`}
	oneLamp   = File{"z.items", "Group Lamps\nSwitch L1 (Lamps)"}
)

func commanded(result Result) (devices []string) {
	for _, app := range result.Apps {
		for _, rule := range app.Rules {
			for _, command := range rule.Commands {
				devices = append(devices, command.Ref.Device)
			}
		}
	}
	return devices
}

func TestRulesSeeItemsOfLaterFilesAndKnownOnes(t *testing.T) {
	result := Parse([]File{lampsRule, {"notes.txt", "buy milk"}, oneLamp}, Item{Name: "L2", Groups: []string{"Lamps"}})
	if got := commanded(result); !slices.Equal(got, []string{"L1", "L2"}) || len(result.Items) != 2 || !slices.Equal(result.Other, []string{"notes.txt"}) {
		t.Errorf("got commands to %v, %d items, and other files %v", got, len(result.Items), result.Other)
	}
}

func TestCandidate(t *testing.T) {
	for path, want := range map[string]bool{
		"rules/a.rules": true, `rules\A.RULES`: true, "a.items": true, "pasted.txt": true,
		"a.png": false, "rules/._a.rules": false, "jsondb/users.json": false, "jsondb/backup/1--automation_rules.json": false,
	} {
		if got := Candidate(path); got != want {
			t.Errorf("%s: got %v", path, got)
		}
	}
}

func TestCacheRedoesOnlyWhatChanged(t *testing.T) {
	var cache Cache
	first := cache.Parse([]File{lampsRule, oneLamp})
	again := cache.Parse([]File{lampsRule, oneLamp, {"b.rules", `rule b when System started then end`}})
	if &first.Apps[0].Rules[0] != &again.Apps[0].Rules[0] {
		t.Error("an unchanged file was analysed again")
	}
	files := []File{lampsRule, {oneLamp.Path, oneLamp.Text + "\nSwitch L2 (Lamps)"}}
	if got, want := cache.Parse(files), Parse(files); !reflect.DeepEqual(got, want) || len(commanded(got)) != 2 {
		t.Errorf("after a change of items: got %+v, want %+v", got, want)
	}
}

func TestFaultCostsOnlyItsFile(t *testing.T) {
	all := frontEnds
	t.Cleanup(func() { frontEnds = all })
	frontEnds = append(slices.Clone(all), frontEnd{owns: []string{".bad"}, read: func(_, _ string) front.Document { panic("oh") }})

	result := Parse([]File{{"a.bad", ""}, {"big.rules", strings.Repeat(" ", MaxFileBytes+1)}, lampsRule, oneLamp})
	if len(result.Apps) != 1 || len(result.Unread) != 2 || result.Unread[0].Source.File != "a.bad" || !strings.Contains(result.Unread[1].Reason, "larger than") {
		t.Errorf("got %d apps and %v", len(result.Apps), result.Unread)
	}
}
