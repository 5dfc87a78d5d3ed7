package jsondoc

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestNodesKnowTheirPlace(t *testing.T) {
	for _, tc := range []struct{ file, text, want string }{
		{"a.json", "{\r\n \"é\": {\"on\": [1, \"two\"]}}", "a.json:2:18"},
		{"a.yaml", "# note\r\né:\r\n  on:\r\n    - 1\r\n    - \"two\"\r\n", "a.yaml:5:7"},
	} {
		root, err := Parse(tc.file, tc.text)
		if err != nil {
			t.Fatal(err)
		}
		list := root.Get("é", "on")
		if got := list.Strings(); !slices.Equal(got, []string{"1", "two"}) {
			t.Fatalf("%s: got %q", tc.file, got)
		}
		if two := list.Items[1]; two.Pos.String() != tc.want || !strings.HasPrefix(tc.text[two.Start:], `"two"`) {
			t.Errorf("got %s at offset %d, want %s", two.Pos, two.Start, tc.want)
		}
		if root.Get("missing", "on").Str() != "" {
			t.Error("a missing key has text")
		}
	}
}

func TestSeveralDocumentsAreAnArray(t *testing.T) {
	for file, text := range map[string]string{"a.json": "{\"n\":1}\n{\"n\":2}\n", "a.yml": "n: 1\n---\nn: 2\n"} {
		root, err := Parse(file, text)
		if err != nil || len(root.Items) != 2 || root.Items[1].Get("n").Str() != "2" {
			t.Errorf("%s: got %+v, %v", file, root, err)
		}
	}
}

func TestYAMLMergesAndBlocks(t *testing.T) {
	root, err := ParseYAML("a", "base: &b {x: 1, y: 2}\nown:\n  y: 3\n  <<: *b\ncode: |\n  a()\n  b()\n")
	if err != nil {
		t.Fatal(err)
	}
	if x, y := root.Get("own", "x").Str(), root.Get("own", "y").Str(); x != "1" || y != "3" {
		t.Errorf("merged x, y = %s, %s; want 1, 3", x, y)
	}
	if code := root.Get("code"); !code.Block || code.Pos.Line != 5 || code.Text != "a()\nb()\n" {
		t.Errorf("got %+v", code)
	}
}

func TestFaultsSayWhereAndWhy(t *testing.T) {
	laughs := "a0: &a0 [x, x, x, x, x, x, x, x]\n"
	for i := range 12 {
		laughs += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 8))
	}
	for _, tc := range []struct{ file, text, want string }{
		{"a.json", "{\"a\": 1,\n}", "a.json:2:1: this is not valid JSON: remove the comma"},
		{"a.json", "{\"a\": 1\n \"b\": 2}", "a.json:2:2: this is not valid JSON: a comma or closing bracket is missing"},
		{"a.json", "{} {'a': 1}", "a.json:1:5: this is not valid JSON: write text between straight"},
		{"a.json", "[1,\n2\n", "a.json:2:2: the JSON ends too early"},
		{"a.json", "", "ends too early"},
		{"a.json", strings.Repeat("[", 300) + strings.Repeat("]", 300), "nest more than 200"},
		{"a.yaml", strings.Repeat("[", 30000), "nest more than 200"},
		{"a.yaml", "a: 1\nb: [1\n", "a.yaml:2:"},
		{"a.yaml", "a: *nowhere\n", "no anchor"},
		{"a.yaml", "a: &a [*a]\n", "nest more than 200"},
		{"a.yaml", laughs, "aliases repeat"},
	} {
		if _, err := Parse(tc.file, tc.text); err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%.30q: got %v, want %q", tc.text, err, tc.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`{"a": [1, true, null, {"b": "c"}]}`)
	f.Add("a: &x\n  - b: |\n      c\nd: *x\n")
	f.Fuzz(func(t *testing.T, text string) {
		if root, err := ParseYAML("a", text); (root == nil) == (err == nil) {
			t.Fatalf("YAML gave %v and %v", root, err)
		}
		root, err := ParseJSON("a", text)
		if err != nil {
			return
		}
		for _, n := range root.List() {
			if !json.Valid([]byte(text[n.Start:n.End])) {
				t.Fatalf("%q is not a value", text[n.Start:n.End])
			}
		}
	})
}

func TestLocatorFindsAWordOfAScript(t *testing.T) {
	for _, tc := range []struct{ file, text, want string }{
		{"a.json", `{"s": "é\n\u00e9\ud83d\ude00 go"}`, "a.json:1:30"},
		{"a.yaml", "s: |-\n\n    if (é)\n      é go\n", "a.yaml:4:9"},
		{"a.yaml", "s: let go", "a.yaml:1:8"},
	} {
		root, err := Parse(tc.file, tc.text)
		if err != nil {
			t.Fatal(err)
		}
		s := root.Get("s")
		if got := s.Locator(tc.text)(strings.Index(s.Text, "go")); got.String() != tc.want {
			t.Errorf("%q: got %s, want %s", tc.text, got, tc.want)
		}
	}
}
