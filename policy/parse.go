package policy

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/antlr4-go/antlr/v4"

	"github.com/iotseer/iotseer/grammar/mtl"
	"github.com/iotseer/iotseer/model"
)

// maxFormulaLength, in characters, also bounds how deeply a formula nests.
const maxFormulaLength = 4096

// Parse reads a formula such as
//
//	always (Mode == away -> eventually[0s,2min] Den_Temp < 26 C)
//
// An error gives the column and what would be valid there.
func Parse(text string) (*Formula, error) {
	if n := utf8.RuneCountInString(text); n > maxFormulaLength {
		return nil, fmt.Errorf("the formula has %d characters and the limit is %d; split it into several policies", n, maxFormulaLength)
	}
	lexer := mtl.NewMTLLexer(antlr.NewInputStream(text))
	lexer.RemoveErrorListeners()
	parser := mtl.NewMTLParser(antlr.NewCommonTokenStream(lexer, antlr.TokenDefaultChannel))
	parser.GetInterpreter().SetPredictionMode(antlr.PredictionModeSLL)
	parser.RemoveErrorListeners()
	var b builder
	parser.AddErrorListener(&b)
	tree := parser.Formula()
	if b.err != nil {
		return nil, b.err
	}
	root := b.implication(tree.Implication())
	if b.err != nil {
		return nil, b.err
	}
	return &Formula{root: root, atoms: b.atoms}, nil
}

// builder turns a parse tree into nodes, keeping the first error.
type builder struct {
	antlr.DefaultErrorListener
	atoms []Atom
	err   error
}

func (b *builder) fail(at antlr.Token, format string, args ...any) {
	if b.err == nil {
		b.err = fmt.Errorf("column %d: %s", at.GetStart()+1, fmt.Sprintf(format, args...))
	}
}

// SyntaxError implements antlr.ErrorListener.
func (b *builder) SyntaxError(recognizer antlr.Recognizer, _ any, _, _ int, _ string, _ antlr.RecognitionException) {
	parser := recognizer.(antlr.Parser)
	token := parser.GetCurrentToken()
	found := fmt.Sprintf("found %q", token.GetText())
	if token.GetTokenType() == antlr.TokenEOF {
		found = "the formula ends"
	}
	b.fail(token, "%s; expected %s%s", found, expected(parser.GetExpectedTokens()), hint(parser))
}

func expected(tokens *antlr.IntervalSet) string {
	var words []string
	for _, token := range []struct {
		kind  int
		words string
	}{
		{mtl.MTLParserNUMBER, "a number"},
		{mtl.MTLParserQUOTED, "a name"},
		{mtl.MTLParserCOMPARISON, "a comparison (== != < <= > >=)"},
		{mtl.MTLParserOPEN_BOUNDS, "bounds such as [0s,2min]"},
		{mtl.MTLParserALWAYS, `"always", "eventually", "next", "not", "("`},
		{mtl.MTLParserCOMMA, `","`},
		{mtl.MTLParserCLOSE_BOUNDS, `"]"`},
		{mtl.MTLParserCLOSE, `"and", "or", "->", "until" or ")"`},
		{antlr.TokenEOF, `"and", "or", "->", "until" or the end`},
	} {
		if slices.ContainsFunc(tokens.GetIntervals(), func(i antlr.Interval) bool { return i.Contains(token.kind) }) {
			words = append(words, token.words)
		}
	}
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " or " + words[last]
	}
	return strings.Join(words, "")
}

// hint names the likely slip where a name is followed by another.
func hint(parser antlr.Parser) string {
	previous := parser.GetTokenStream().LT(-1)
	if previous == nil || previous.GetTokenType() != mtl.MTLParserNAME {
		return ""
	}
	switch parser.GetCurrentToken().GetTokenType() {
	case mtl.MTLParserNAME, mtl.MTLParserNUMBER:
		return " (put a name that has spaces in quotes)"
	case mtl.MTLParserOPEN, mtl.MTLParserOPEN_BOUNDS:
		return fmt.Sprintf(" (%q is not one of always, eventually, until, next and not)", previous.GetText())
	}
	return ""
}

func (b *builder) implication(c mtl.IImplicationContext) *node {
	left := chain(opOr, c.Disjunction().AllConjunction(), b.conjunction)
	if c.Implication() == nil {
		return left
	}
	return &node{op: opImplies, left: left, right: b.implication(c.Implication())}
}

func (b *builder) conjunction(c mtl.IConjunctionContext) *node {
	return chain(opAnd, c.AllSequence(), b.sequence)
}

func chain[C any](op operator, operands []C, build func(C) *node) *node {
	n := build(operands[0])
	for _, operand := range operands[1:] {
		n = &node{op: op, left: n, right: build(operand)}
	}
	return n
}

func (b *builder) sequence(c mtl.ISequenceContext) *node {
	left := b.unary(c.Unary())
	if c.Sequence() == nil {
		return left
	}
	return &node{op: opUntil, left: left, window: b.window(c.Bounds()), right: b.sequence(c.Sequence())}
}

func (b *builder) unary(c mtl.IUnaryContext) *node {
	switch c.GetStart().GetTokenType() {
	case mtl.MTLParserNOT:
		return &node{op: opNot, left: b.unary(c.Unary())}
	case mtl.MTLParserNEXT:
		return &node{op: opNext, left: b.unary(c.Unary())}
	case mtl.MTLParserALWAYS:
		return &node{op: opAlways, window: b.window(c.Bounds()), left: b.unary(c.Unary())}
	case mtl.MTLParserEVENTUALLY:
		return &node{op: opEventually, window: b.window(c.Bounds()), left: b.unary(c.Unary())}
	case mtl.MTLParserOPEN:
		return b.implication(c.Implication())
	}
	return b.atom(c.Atom())
}

func (b *builder) window(c mtl.IBoundsContext) window {
	if c == nil {
		return forever()
	}
	w := window{b.seconds(c.Duration(0)), b.seconds(c.Duration(1))}
	if w.fromS < 0 || w.fromS > w.toS || math.IsInf(w.fromS, 1) {
		b.fail(c.GetStart(), "the bounds %s must rise from zero or more, as in [0s,2min]", c.GetText())
	}
	return w
}

func (b *builder) seconds(c mtl.IDurationContext) float64 {
	if word := c.GetInfinite(); word != nil {
		if !strings.EqualFold(word.GetText(), "inf") {
			b.fail(word, "found %q; expected a time such as 30s or 2min, or inf", word.GetText())
		}
		return math.Inf(1)
	}
	n := b.number(c.GetStart(), c.GetStart().GetText())
	if c.GetUnit() == nil {
		return n
	}
	switch strings.ToLower(c.GetUnit().GetText()) {
	case "ms":
		return n / 1000
	case "s", "sec", "secs", "second", "seconds":
		return n
	case "m", "min", "mins", "minute", "minutes":
		return n * 60
	case "h", "hr", "hour", "hours":
		return n * 3600
	case "d", "day", "days":
		return n * 86400
	}
	b.fail(c.GetUnit(), "%q is not a unit of time; use ms, s, min, h or d", c.GetUnit().GetText())
	return 0
}

func (b *builder) number(at antlr.Token, text string) float64 {
	n, err := strconv.ParseFloat(strings.Replace(text, "−", "-", 1), 64)
	if err != nil {
		b.fail(at, "%s is not a number that can be used; write one such as 26.5", text)
	}
	return n
}

func (b *builder) atom(c mtl.IAtomContext) *node {
	switch strings.ToLower(c.GetText()) {
	case "true":
		return &node{op: opTrue}
	case "false":
		return &node{op: opNot, left: &node{op: opTrue}}
	}
	atom := Atom{Signal: unquoted(c.Name())}
	if c.Value() != nil {
		atom.Comparison = comparison(c.COMPARISON().GetText())
		atom.Value, atom.Unit = b.value(c.Value())
		if atom.Value.Kind == model.TextValue && atom.Comparison != Equal && atom.Comparison != NotEqual {
			b.fail(c.Value().GetStart(), "%s needs a number, not %q; compare a state with == or !=", atom.Comparison, atom.Value.Text)
		}
	}
	index := slices.Index(b.atoms, atom)
	if index < 0 {
		index, b.atoms = len(b.atoms), append(b.atoms, atom)
	}
	return &node{op: opAtom, atom: index}
}

func unquoted(c mtl.INameContext) string {
	if c.QUOTED() == nil {
		return c.GetText()
	}
	characters := []rune(c.GetText())
	return string(characters[1 : len(characters)-1])
}

func comparison(symbol string) Comparison {
	switch symbol {
	case "=":
		return Equal
	case "≠":
		return NotEqual
	case "≤":
		return LessOrEqual
	case "≥":
		return GreaterOrEqual
	}
	return Comparison(symbol)
}

func (b *builder) value(c mtl.IValueContext) (value model.Value, unit string) {
	if c.Name() != nil {
		return model.Text(unquoted(c.Name())), ""
	}
	digits := c.GetWhole().GetText()
	if c.GetFraction() != nil {
		fraction := c.GetFraction().GetText()
		if len(fraction) == 3 && strings.Trim(digits, "+-−0") != "" {
			b.fail(c.GetWhole(), "%[1]s,%[2]s could be %[1]s%[2]s or %[1]s.%[2]s; write one of those", digits, fraction)
		}
		digits += "." + fraction
	}
	value = model.Number(b.number(c.GetWhole(), digits))
	if c.GetUnit() == nil {
		return value, ""
	}
	unit = c.GetUnit().GetText()
	switch strings.ToUpper(strings.TrimLeft(unit, "°º ")) {
	case "C", "℃":
		value.Unit = model.Celsius
	case "F", "℉":
		value.Unit = model.Fahrenheit
	case "K":
		value.Unit = model.Kelvin
	default:
		return value, unit
	}
	return value, string(value.Unit)
}
