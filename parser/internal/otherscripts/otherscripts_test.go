package otherscripts_test

import (
	"strings"
	"testing"

	"github.com/iotseer/iotseer/parser"
	"github.com/iotseer/iotseer/parser/internal/apptest"
)

func TestRulesAreListedWithTheirTriggers(t *testing.T) {
	for _, tc := range []struct{ path, text, want string }{
		{"hall.py", "from core.rules import rule\n@rule('Let in')\n@when(\"Item Motion changed from OFF to ON\")\n# @when('Item Old changed')\ndef f(event): pass\n" +
			"@rule(\"Ring\")\n@when('Item Bell received command')\ndef g(event): pass", "Let in: Motion=ON => ; Ring: Bell => "},
		{"automation/python/hall.py", "@rule(triggers=[\n  ItemStateChangeTrigger('Motion', state='ON'),\n])\nclass Hall: pass", "hall.py: Motion=ON => "},
		{"conf/automation/ruby/hall.rb", "rule 'Let in' do\n  changed Motion, to: ON\n  run { Lock.off }\nend", "Let in: Motion=ON => "},
		{"automation/jsr223/hall.groovy", `t.withTypeUID("core.ItemCommandTrigger").withConfiguration(new Configuration([itemName: "Bell"]))`, "hall.groovy: Bell => "},
		{"automation/ruby/hall.rb", "every(:day) { Fan.on }", "hall.rb: "},
		{"automation/lib/python/tools.py", "from core.rules import rule", ""},
		{"bin/timetable.py", "print('bus')", ""},
	} {
		var got []string
		for _, app := range parser.Parse([]parser.File{{Path: tc.path, Text: tc.text}}).Apps {
			got = append(got, app.Name+": "+apptest.Sketch(app))
			if !app.NotRead || len(app.Unread) != 1 || !app.Unread[0].HidesCommands {
				t.Errorf("%s is taken to be read: %+v", tc.path, app)
			}
		}
		if strings.Join(got, "; ") != tc.want {
			t.Errorf("%s: got %q, want %q", tc.path, got, tc.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("@rule('a')\n@when('Member of G received update 3')\nchanged G.members, from: ON")
	f.Fuzz(func(t *testing.T, text string) {
		result := parser.Parse([]parser.File{{Path: "automation/ruby/a.rb", Text: text}})
		if len(result.Apps) == 0 || len(result.Unread) > 0 {
			t.Fatalf("%+v", result)
		}
	})
}
