// Package routine reads automations that a person has written down in plain
// text: IFTTT applets, which name services, and routines and scenes, which name
// the home's own devices. One line may mix the two.
//
// A file is cut into statements by its lines. Each is lexed, its tokens are
// classified, and the grammar gives its structure. A statement that cannot be
// read becomes an app that is not read, and costs no other.
package routine

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/antlr4-go/antlr/v4"

	grammar "github.com/iotseer/iotseer/grammar/ifttt"
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/idiom"
)

// Language is the [model.App.Language] of a statement that names no service.
const Language = "routine"

// The limits on one statement, and on one condition or action in it.
const (
	maxBytes       = 16 << 10
	maxTokens      = 500
	maxPhraseWords = 30
)

// fault is why a statement cannot be read.
type fault struct {
	at     model.Position
	reason string
}

// tree is the parts of a statement.
type tree struct {
	tokens       phrase
	condition    grammar.IConditionContext // nil for a scene
	restrictions []grammar.IRestrictionContext
	actions      []grammar.IActionsContext // then, and else if there is one
}

// Read returns an app for each statement of a file. In a file of applets, a step
// with no colon may name any service.
func Read(file, text string, applets bool) []model.App {
	return readAll(split(file, text), applets)
}

// ReadSentence returns the applet of one line that stands within another file.
func ReadSentence(text string, at model.Position) model.App {
	return readAll([]*statement{{at: at, lines: []string{strings.ReplaceAll(text, "\n", " ")}, started: true}}, true)[0]
}

var ifThen = idiom.Pattern(`(?im)^\W*(.*:\s*)?((if|when|whenever)\s|scene\s.*:)`)

// Recognises reports whether text is routines, not prose or code: at least half
// of its first statements must be valid.
func Recognises(text string) bool {
	const sampleBytes = 4 << 10
	if text = text[:min(len(text), sampleBytes)]; !ifThen().MatchString(text) {
		return false
	}
	apps := Read("", text, false)
	valid := 0
	for _, app := range apps {
		valid += count(!app.NotRead)
	}
	return valid > 0 && 2*valid >= len(apps)
}

func readAll(statements []*statement, applets bool) []model.App {
	trees := make([]tree, len(statements))
	scenes := map[string]grammar.IActionsContext{}
	for i, s := range statements {
		if trees[i] = s.parse(applets); s.fault == nil && trees[i].condition == nil && len(trees[i].restrictions) == 0 {
			scenes[strings.ToLower(s.title)] = trees[i].actions[0]
		}
	}
	apps := make([]model.App, len(statements))
	for i, s := range statements {
		b := &builder{scenes: scenes, fault: s.fault, running: []string{strings.ToLower(s.title)},
			app: model.App{Name: cmp.Or(s.title, trees[i].name(), "Routine"), Description: s.description, Language: Language, Source: s.at}}
		if trees[i].condition != nil {
			b.running = nil
		}
		if len(trees[i].tokens) > 1 {
			b.app.Source = trees[i].tokens[0].at
		}
		if b.fault == nil {
			b.build(s, trees[i])
		}
		if apps[i] = b.app; b.fault != nil {
			apps[i].NotRead, apps[i].Rules, apps[i].Inputs = true, nil, nil
			apps[i].Unread = []model.Unread{{Source: b.fault.at, Reason: b.fault.reason, HidesCommands: true}}
		}
	}
	return apps
}

// name returns the statement's own words. It leaves out restrictions, so that
// adding one as a fix renames nothing.
func (t tree) name() string {
	var kept phrase
	restricted := false
	for _, token := range t.tokens {
		restricted = token.is(kindWhile, kindUnless) || restricted && !token.is(kindThen)
		if secondComma := len(kept) > 0 && token.text == "," && kept[len(kept)-1].text == ","; !restricted && !secondComma {
			kept = append(kept, token)
		}
	}
	return kept.String()
}

// parse returns the statement's tree, or sets its fault.
func (s *statement) parse(isApplet bool) (t tree) {
	tooLong := &fault{s.at, fmt.Sprintf("this is longer than %d words or %d kB; split it into several routines", maxTokens, maxBytes>>10)}
	switch {
	case !s.started:
		s.fault = cmp.Or(s.fault, &fault{s.at, "nothing follows this title; add a line like: if Door opens then turn on Lamp"})
		return t
	case len(strings.Join(strings.Fields(strings.Join(s.lines, " ")), " ")) > maxBytes:
		s.fault = tooLong
		return t
	}
	tokens, lexer := lex(s)
	if len(tokens) > maxTokens {
		s.fault = tooLong
		return t
	}
	tokens = supplyIf(supplyThen(tokens))
	conditionFirst := classify(tokens, isApplet)
	p := grammar.NewIFTTTParser(antlr.NewCommonTokenStream(&replay{lexer, tokens}, antlr.TokenDefaultChannel))
	p.GetInterpreter().SetPredictionMode(antlr.PredictionModeSLL)
	p.RemoveErrorListeners()
	p.AddErrorListener(&listener{statement: s, tokens: tokens, conditionFirst: conditionFirst})
	if conditionFirst {
		r := p.Routine()
		return tree{tokens, r.Condition(), r.AllRestriction(), r.AllActions()}
	}
	r := p.Scene()
	if s.title == "" && r.Condition() == nil && !startsAction(tokens) {
		s.fault = &fault{tokens[0].at, `this is no routine; write one like: if Door opens then turn on Lamp, or begin a comment with #`}
	}
	return tree{tokens, r.Condition(), r.AllRestriction(), []grammar.IActionsContext{r.Actions()}}
}

// listener keeps a statement's first syntax error.
type listener struct {
	antlr.DefaultErrorListener
	statement      *statement
	tokens         phrase
	conditionFirst bool
}

// SyntaxError says what would have been valid in place of a token.
func (l *listener) SyntaxError(_ antlr.Recognizer, symbol any, _, _ int, _ string, _ antlr.RecognitionException) {
	found, ok := symbol.(*token)
	if !ok {
		found = l.tokens[0]
	}
	l.statement.fault = cmp.Or(l.statement.fault, &fault{found.at, l.explain(found)})
}

func (l *listener) explain(found *token) string {
	has := func(kind int) (n int) {
		for _, t := range l.tokens {
			n += count(t.is(kind))
		}
		return n
	}
	switch {
	case has(kindStray) > 0:
		return "a quotation mark is not closed"
	case l.conditionFirst && has(kindThen) == 0:
		return `"then" is missing; write: if CONDITION then ACTION`
	case has(kindOpen) != has(kindClose):
		return "a bracket is not closed"
	case found.is(kindEnd):
		return "the routine ends too early; a condition, an action or a field's value is missing"
	case found.is(kindOr):
		return `"or" can join only conditions; join actions with "and"`
	}
	return fmt.Sprintf("%q cannot stand here; write: if CONDITION then ACTION, and put quotation marks around a name that holds such a word", found.text)
}
