package routine

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tdewolff/parse/v2"
	"github.com/tdewolff/parse/v2/js"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/idiom"
	"github.com/iotseer/iotseer/parser/internal/ifttt"
)

// statement is the text of one routine or applet.
type statement struct {
	title, description string
	delay              string // as written on a line of its own
	filter             ifttt.Filter
	fault              *fault

	at     model.Position // of its first line, where lines[0] begins
	indent int
	// lines hold what the grammar reads. Everything else is blanked, which keeps
	// positions true.
	lines   []string
	started bool // lines hold more than blanks
	open    bool // the last of them ends in the middle of a sentence
}

var (
	commentLine  = idiom.Pattern(`^\s*(?:#+|//+)\s*(.*)$`)
	headerLine   = idiom.Pattern(`(?i)^\s*(title|name|applet|routine|description|delay)\s*[:=]\s*(.*)$`)
	bullet       = idiom.Pattern(`^\s*(?:[-*•]|\d+[.)])\s+`)
	opening      = idiom.Pattern(`(?i)^\s*(if|when|whenever|scene|routine|applet)\b`)
	continuation = idiom.Pattern(`(?i)^\s*((then|and|or|but|else|otherwise|while|unless|only|provided|with|wait|delay|filter)\b|->|=>|[)\]}])`)
	unfinished   = idiom.Pattern(`(?i)(\b(if|when|then|and|or|else|otherwise|while|unless|with)|[,:([{])\s*$`)
	filterStart  = idiom.Pattern("(?i)(?:^\\s*filter(?: code)?\\s*:?\\s*$|(?:\\bwith\\s+)?\\bfilter(?: code)?\\s*:?\\s*\\{|^\\s*filter(?: code)?\\s*:)")
	titlePrefix  = idiom.Pattern(`(?i)^\s*(?:` +
		`(?:scene|routine|applet)?\s*["“]([^"”]*)["”]\s*(?::|$)()` + // quoted
		`|(?:(?:scene|routine|applet)\s+)?(\S.*?)\s*:\s*($|(?:if|when|whenever|at|every)\s)` + // before a routine
		`|scene\s+([^:]+?)\s*:())`) // before a scene's actions
	conditionFirst = idiom.Pattern(`(?i)^\s*(if|when|whenever)\b`)
)

// splitter cuts a file into statements by its lines, so that a fault in one
// cannot spread.
type splitter struct {
	text       string
	locate     front.Locator
	statements []*statement
	current    *statement // nil between statements
	comment    []string   // the comment lines just passed
}

func split(file, text string) []*statement {
	s := &splitter{text: text, locate: front.InFile(file, text)}
	at := model.Position{File: file, Line: 1, Column: 1}
	for offset := 0; offset < len(text); {
		end := s.line(offset, at)
		at.Line += strings.Count(text[offset:end], "\n")
		offset = end
	}
	return s.statements
}

func lineEnd(text string, offset int) int {
	if i := strings.IndexByte(text[offset:], '\n'); i >= 0 {
		return offset + i + 1
	}
	return len(text)
}

func indentOf(line string) int { return len(line) - len(strings.TrimLeft(line, " \t")) }

// blank replaces all but line ends by spaces.
func blank(text string) string {
	return strings.Map(func(r rune) rune {
		if r == '\n' {
			return r
		}
		return ' '
	}, text)
}

// line takes in the line at offset, and returns where the next begins.
func (s *splitter) line(offset int, at model.Position) (end int) {
	end = lineEnd(s.text, offset)
	line := strings.TrimRightFunc(s.text[offset:end], unicode.IsSpace)
	if m := commentLine().FindStringSubmatch(line); m != nil {
		s.comment = append(s.comment, m[1])
		return end
	}
	defer func() { s.comment = nil }()
	if line == "" || s.header(line, at) {
		return end
	}
	if marker := bullet().FindString(line); marker != "" {
		line = blank(marker) + line[len(marker):]
	}
	if !s.continues(line, at) {
		s.begin(line, at)
	}
	if m := filterStart().FindStringIndex(s.text[offset:end]); m != nil && strings.Count(s.text[offset:offset+m[0]], `"`)%2 == 0 {
		line, end = s.cutFilter(line, offset, offset+m[0], offset+m[1])
	}
	if !s.current.started {
		line = s.current.cutTitle(line)
	}
	s.current.add(line, at)
	return end
}

func (s *splitter) continues(line string, at model.Position) bool {
	c := s.current
	switch {
	case c == nil:
		return false
	case !c.started:
		return c.title == "" || conditionFirst().MatchString(line) || !titlePrefix().MatchString(line)
	case opening().MatchString(line):
		return false
	case continuation().MatchString(line):
		return true
	}
	adjacent := at.Line <= c.at.Line+len(c.lines)+len(s.comment)
	return adjacent && (c.open && !titlePrefix().MatchString(line) || indentOf(line) > c.indent)
}

func (s *splitter) begin(line string, at model.Position) {
	s.current = &statement{at: at, indent: indentOf(line), description: strings.Join(s.comment, " ")}
	s.statements = append(s.statements, s.current)
}

// header takes in a line such as "title: Porch light", if it is one.
func (s *splitter) header(line string, at model.Position) bool {
	m := headerLine().FindStringSubmatch(line)
	if m == nil {
		return false
	}
	key, value, c := strings.ToLower(m[1]), unquote(m[2]), s.current
	follows := c != nil && c.started && at.Line == c.at.Line+len(c.lines)
	belongs := follows && (key == "delay" || indentOf(line) > c.indent)
	switch {
	case (key == "applet" || key == "routine") && conditionFirst().MatchString(value), key == "name" && belongs:
		return false
	case c == nil || c.started && !belongs:
		s.begin(line, at)
	}
	switch key {
	case "delay":
		s.current.delay = value
	case "description":
		s.current.description = value
	default:
		s.current.title = value
	}
	s.current.add("", at)
	return true
}

// cutFilter takes out the filter code whose keyword runs from start to code. It
// returns the line without it, and where the next line begins.
func (s *splitter) cutFilter(line string, offset, start, code int) (rest string, end int) {
	before := string([]rune(line + "  ")[:min(utf8.RuneCountInString(s.text[offset:start]), utf8.RuneCountInString(line))])
	if next := len(s.text) - len(strings.TrimLeftFunc(s.text[code:], unicode.IsSpace)); s.text[code-1] != '{' && strings.HasPrefix(s.text[next:], "{") {
		code = next + 1
	}
	end = lineEnd(s.text, code-1)
	stop, closed := 0, false
	if s.text[code-1] == '{' {
		if stop, closed = closingBrace(s.text[code:]); !closed {
			s.current.fault = &fault{s.locate(code - 1), "this filter code lacks its closing }"}
		}
	}
	if closed {
		stop, end = code+stop, lineEnd(s.text, code+stop)
		rest = blank(s.text[start:stop+1]) + strings.TrimRightFunc(s.text[stop+1:end], unicode.IsSpace)
	} else {
		end = s.indentedEnd(end, indentOf(line))
		stop, rest = end, blank(strings.TrimRightFunc(s.text[start:end], unicode.IsSpace))
	}
	if s.current.filter.Code != "" {
		s.current.fault = &fault{s.locate(start), "an applet has one piece of filter code; join the two"}
	}
	s.current.filter = ifttt.Filter{Code: s.text[code:stop], Locate: func(i int) model.Position { return s.locate(code + i) }}
	return before + rest, end
}

// indentedEnd returns where the lines from offset stop being indented further than indent.
func (s *splitter) indentedEnd(offset, indent int) int {
	for line := range strings.Lines(s.text[offset:]) {
		if strings.TrimSpace(line) != "" && indentOf(line) <= indent {
			break
		}
		offset += len(line)
	}
	return offset
}

// maxFilterBytes is how far a filter's closing brace is sought.
const maxFilterBytes = 64 << 10

// closingBrace finds the end of a block of JavaScript whose opening brace has been passed.
func closingBrace(code string) (offset int, ok bool) {
	lexer := js.NewLexer(parse.NewInputString(code[:min(len(code), maxFilterBytes)]))
	for depth, previous := 1, js.OpenBraceToken; ; {
		kind, text := lexer.Next()
		if kind == js.DivToken && js.IsPunctuator(previous) && previous != js.CloseParenToken && previous != js.CloseBracketToken {
			kind, text = lexer.RegExp()
		}
		switch kind {
		case js.ErrorToken:
			return 0, false
		case js.OpenBraceToken:
			depth++
		case js.CloseBraceToken:
			if depth--; depth == 0 {
				return offset, true
			}
		}
		if offset += len(text); kind != js.WhitespaceToken {
			previous = kind
		}
	}
}

// cutTitle takes a title from the start of a statement's first line.
func (s *statement) cutTitle(line string) string {
	m := titlePrefix().FindStringSubmatchIndex(line)
	if m == nil || conditionFirst().MatchString(line) {
		return line
	}
	for groups := m[2:]; len(groups) > 0; groups = groups[4:] { // the title, what follows
		if groups[0] >= 0 {
			s.title = line[groups[0]:groups[1]]
			return blank(line[:groups[2]]) + line[groups[2]:]
		}
	}
	return line
}

func (s *statement) add(text string, at model.Position) {
	for len(s.lines) < at.Line-s.at.Line {
		s.lines = append(s.lines, "")
	}
	s.lines = append(s.lines, strings.Split(text, "\n")...)
	if strings.TrimSpace(text) != "" {
		s.started, s.open = true, unfinished().MatchString(text)
	}
}

func unquote(text string) string {
	if first, _ := utf8.DecodeRuneInString(text); strings.ContainsRune(`"'“„`, first) {
		if runes := []rune(text); len(runes) > 1 && strings.ContainsRune(`"'“”`, runes[len(runes)-1]) {
			return string(runes[1 : len(runes)-1])
		}
	}
	return text
}
