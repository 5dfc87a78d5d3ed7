package parser

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestInputPastALimitIsListed(t *testing.T) {
	deep := strings.Repeat("(", 5000) + "1" + strings.Repeat(")", 5000)
	const loops = "for (var i = 0; i < 250; i++) { for (var j = 0; j < 250; j++) { for (var k = 0; k < 250; k++) { %s } } }"
	padded := func(f File, megabytes int) File {
		return File{f.Path, f.Text + strings.Repeat("\n", megabytes*megabyte)}
	}
	for _, tc := range []struct {
		file File
		want string
	}{
		{inDSL(deep), "nested"},
		{inJS("", deep), "nested"},
		{inGroovy(deep), "nested"},
		{inDSL(fmt.Sprintf(loops, "A.sendCommand(ON)")), "more commands than"},
		{inJS("", fmt.Sprintf(loops, "k + 1")), "more steps than"},
		{inJS("function f() { f() }", "f()"), "calls itself"},
		{padded(inDSL(""), 4), "larger than 4 MB"},
		{padded(inGroovy(""), 1), "larger than 1 MB"},
		{padded(File{"a.routines", "if Door opens then turn on Lamp"}, 1), "larger than 1 MB"},
		{padded(File{"a.yaml", "version: 1\nrules:\n  r: {}"}, 1), "larger than 1 MB"},
	} {
		if got := sketchOf(tc.file); !strings.Contains(got, tc.want) {
			t.Errorf("%s: got %.200s, want %q", tc.file.Path, got, tc.want)
		}
	}
}

// FuzzParse gives each text to the front end that its extension and content choose.
func FuzzParse(f *testing.F) {
	extensions := []string{".rules", ".js", ".groovy", ".ifttt", ".json", ".routines", ".items", ".yaml", ".script", ".txt", ".py"}
	add := func(file File) { f.Add(uint8(slices.Index(extensions, extension(file.Path))), file.Text) }
	for _, tc := range idioms {
		add(tc.file)
	}
	add(uiRule)
	add(oneLamp)
	add(File{"a.routines", "when I leave home, turn Lamp and Fan off, then lock Door after 2 min\nturn on Porch at 30 % at sunset"})
	add(File{"a.yaml", "version: 1\nrules:\n  r:\n    actions: [{type: Script, config: {type: JS, script: 'items.A.sendCommand(1)'}}]"})
	f.Fuzz(func(t *testing.T, kind uint8, text string) {
		file := File{"a" + extensions[int(kind)%len(extensions)], strings.ToValidUTF8(text, "?")}
		if got := sketchOf(file, oneLamp); strings.Contains(got, "a fault in IoTSeer") {
			t.Error(got)
		}
	})
}
