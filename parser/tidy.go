package parser

import "strings"

var (
	invisible   = strings.NewReplacer("\x1a", " ", "\u200b", " ")
	curlyQuotes = strings.NewReplacer("“", `"`, "”", `"`)
)

// tidy undoes what happens to code on its way through a forum, a chat or a word
// processor: a Markdown fence around it, invisible characters, no-break spaces
// as indentation, and every quotation mark curled. Lines and columns stay as they were.
func tidy(text string) string {
	if strings.Contains(text, "\x1a") || strings.Contains(text, "\u200b") {
		text = invisible.Replace(text)
	}
	if !strings.Contains(text, `"`) && strings.Contains(text, "“") && !strings.Contains(text, "„") {
		text = curlyQuotes.Replace(text)
	}
	fenced := strings.HasPrefix(strings.TrimSpace(text), fence)
	if !fenced && !strings.Contains(text, noBreakSpace) {
		return text
	}
	var tidied strings.Builder
	for line := range strings.Lines(text) {
		rest := strings.TrimLeft(line, " \t"+noBreakSpace)
		tidied.WriteString(strings.ReplaceAll(line[:len(line)-len(rest)], noBreakSpace, " "))
		if fenced && strings.HasPrefix(rest, fence) {
			rest = rest[len(strings.TrimRight(rest, "\r\n")):]
		}
		tidied.WriteString(rest)
	}
	return tidied.String()
}

const (
	fence        = "```"
	noBreakSpace = "\u00a0"
)
