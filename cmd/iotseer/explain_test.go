package main

import (
	"os"
	"strings"
	"testing"

	"github.com/iotseer/iotseer/policy"
)

// The reference ends with what explain prints; -update rewrites that part.
func TestPolicyReferenceIsCurrent(t *testing.T) {
	const path, heading = "../../docs/policies.md", "## Built-in policies\n"
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	got := strings.ReplaceAll(string(data), "\r\n", "\n")
	introduction, _, _ := strings.Cut(got, heading)
	var want strings.Builder
	want.WriteString(introduction + heading)
	for _, p := range policy.Builtins() {
		want.WriteString("\n### ")
		if code := run(t.Context(), []string{"explain", p.ID}, &want, t.Output()); code != 0 {
			t.Fatalf("explain %s: exit code %d", p.ID, code)
		}
	}
	if *update {
		if err := os.WriteFile(path, []byte(want.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if got != want.String() {
		t.Errorf("%s is out of date; run go test ./cmd/iotseer -run PolicyReference -update", path)
	}
}
