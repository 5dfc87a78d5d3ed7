package main

import (
	"os"
	"regexp"
	"testing"
)

// manualPages names the page under docs/ that describes each command's flags.
var manualPages = map[string]string{
	"audit": "audit.md", "calibrate": "calibrate.md", "check": "check.md", "fix": "fix.md",
	"init": "inference.md", "monitor": "formulas.md", "pull": "platforms.md", "rules": "rules.md",
	"serve": "service.md", "simulate": "model.md",
}

func TestEveryFlagIsInTheManual(t *testing.T) {
	usageLine := regexp.MustCompile(`(?m)^ +(?:-\w, )?(--[\w-]+)`)
	for _, newCommand := range commands {
		cmd := newCommand()
		if !cmd.HasAvailableFlags() {
			continue
		}
		page, err := os.ReadFile("../../docs/" + manualPages[cmd.Name()])
		flags := usageLine.FindAllStringSubmatch(cmd.Flags().FlagUsages(), -1)
		if err != nil || len(flags) == 0 {
			t.Errorf("%s: found %d flags, and its page: %v", cmd.Name(), len(flags), err)
			continue
		}
		for _, flag := range flags {
			if !regexp.MustCompile(flag[1] + `[^\w-]`).Match(page) {
				t.Errorf("docs/%s lacks %s %s", manualPages[cmd.Name()], cmd.Name(), flag[1])
			}
		}
	}
}
