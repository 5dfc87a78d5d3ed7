package capability

import (
	"slices"
	"strings"
)

// Holder returns the first of the preferred capabilities that has the
// attribute, else the first of all that has it; empty if none does.
func Holder(attribute string, preferred []string) string {
	holds := func(name string) bool {
		c, _ := Lookup(name)
		return slices.ContainsFunc(c.Attributes, func(a Attribute) bool { return a.Name == attribute })
	}
	if i := slices.IndexFunc(preferred, holds); i >= 0 {
		return preferred[i]
	}
	for line := range strings.Lines(source) {
		if end := strings.IndexAny(line, ", \r\n"); end > 0 && holds(line[:end]) {
			return line[:end]
		}
	}
	return ""
}
