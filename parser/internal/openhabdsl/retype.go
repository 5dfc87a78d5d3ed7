package openhabdsl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/antlr4-go/antlr/v4"

	"github.com/iotseer/iotseer/grammar/xbase"
)

// retyper gives tokens the types that depend on their neighbours; see Xbase.g4.
type retyper struct {
	in, out []*token
	open    []bracket
	// What the last token was: the end of an operand, a name that may be called,
	// or something that a lambda may follow.
	afterOperand, callable, takesLambda bool
	fault                               *syntaxError
}

type bracket uint8

const (
	plainBracket   bracket = iota
	callBracket            // around arguments
	controlBracket         // after if, while and the like
)

// longestType bounds the look-ahead for a type or a list of parameters, in tokens.
const longestType = 200

// retypeBody returns the tokens of Xbase code, retyped.
func retypeBody(tokens []*token) ([]*token, *syntaxError) {
	r := &retyper{in: tokens, out: make([]*token, 0, len(tokens)+len(tokens)/8)}
	for len(r.in) > 0 {
		r.next()
	}
	return r.out, r.fault
}

func (r *retyper) peek(i int) int {
	if i < 0 || i >= len(r.in) {
		return antlr.TokenEOF
	}
	return r.in[i].kind
}

func (r *retyper) previous() int {
	if len(r.out) == 0 {
		return antlr.TokenEOF
	}
	return r.out[len(r.out)-1].kind
}

// take passes the next token on, with that type.
func (r *retyper) take(kind int) {
	t := r.in[0]
	if t.kind != kind {
		t = t.as(kind)
	}
	r.in, r.out = r.in[1:], append(r.out, t)
}

func (r *retyper) pass() { r.take(r.peek(0)) }

func (r *retyper) insert(kind int) { r.out = append(r.out, r.in[0].as(kind)) }

func (r *retyper) next() {
	afterOperand, callable, takesLambda := r.afterOperand, r.callable, r.takesLambda
	r.afterOperand, r.callable, r.takesLambda = false, false, false
	switch kind := r.peek(0); kind {
	case xbase.XbaseParserID:
		r.name()
	case xbase.XbaseParserDOT, xbase.XbaseParserSAFE_DOT, xbase.XbaseParserSTATIC_DOT:
		r.pass()
		r.typeArguments()
		if next := r.peek(0); next >= xbase.XbaseParserVAL && next <= xbase.XbaseParserNULL {
			r.name()
		}
	case xbase.XbaseParserLPAREN:
		r.openParenthesis(callable)
	case xbase.XbaseParserLBRACKET:
		if takesLambda {
			kind = xbase.XbaseParserTRAILING_OPEN
		}
		r.push(kind, plainBracket)
		r.parameters()
	case xbase.XbaseParserLBRACE, xbase.XbaseParserLIST_OPEN, xbase.XbaseParserSET_OPEN:
		r.push(kind, plainBracket)
	case xbase.XbaseParserRPAREN, xbase.XbaseParserRBRACKET, xbase.XbaseParserRBRACE:
		closed := r.pop()
		r.afterOperand = closed != controlBracket && kind != xbase.XbaseParserRBRACE
		r.takesLambda = closed == callBracket
	case xbase.XbaseParserPLUS, xbase.XbaseParserMINUS:
		if !afterOperand {
			kind = xbase.XbaseParserSIGN
		}
		r.take(kind)
	case xbase.XbaseParserBAR:
		if r.pass(); r.peek(0) == xbase.XbaseParserID || r.peek(0) == xbase.XbaseParserPERCENT {
			r.pass()
			r.afterOperand = true
		}
	case xbase.XbaseParserNUMBER, xbase.XbaseParserSTRING, xbase.XbaseParserUNIT, xbase.XbaseParserTRUE, xbase.XbaseParserFALSE,
		xbase.XbaseParserNULL, xbase.XbaseParserINCREMENT, xbase.XbaseParserDECREMENT:
		r.pass()
		r.afterOperand = true
	default:
		r.keyword(kind)
	}
}

func (r *retyper) name() {
	r.take(xbase.XbaseParserID)
	r.afterOperand, r.callable, r.takesLambda = true, true, true
}

func (r *retyper) keyword(kind int) {
	if kind == xbase.XbaseParserRETURN && startsExpression(r.peek(1)) {
		kind = xbase.XbaseParserRETURN_VALUE
	}
	switch r.take(kind); kind {
	case xbase.XbaseParserVAL, xbase.XbaseParserVAR:
		r.variable()
	case xbase.XbaseParserSWITCH:
		r.loopVariable()
	case xbase.XbaseParserAS, xbase.XbaseParserINSTANCEOF:
		r.passType(r.typeEnd(0))
		r.afterOperand = true
	case xbase.XbaseParserNEW:
		for r.peek(0) == xbase.XbaseParserID {
			if r.name(); r.peek(0) != xbase.XbaseParserDOT {
				break
			}
			r.take(xbase.XbaseParserTYPE_DOT)
		}
		r.typeArguments()
	}
}

func startsExpression(kind int) bool {
	switch kind {
	case xbase.XbaseParserID, xbase.XbaseParserNUMBER, xbase.XbaseParserSTRING, xbase.XbaseParserTRUE, xbase.XbaseParserFALSE,
		xbase.XbaseParserNULL, xbase.XbaseParserLPAREN, xbase.XbaseParserLBRACKET, xbase.XbaseParserLBRACE, xbase.XbaseParserLIST_OPEN,
		xbase.XbaseParserSET_OPEN, xbase.XbaseParserNOT, xbase.XbaseParserPLUS, xbase.XbaseParserMINUS, xbase.XbaseParserNEW,
		xbase.XbaseParserIF, xbase.XbaseParserSWITCH, xbase.XbaseParserFOR, xbase.XbaseParserWHILE, xbase.XbaseParserDO, xbase.XbaseParserTRY:
		return true
	}
	return false
}

func (r *retyper) push(kind int, b bracket) {
	if len(r.open) == maxBrackets && r.fault == nil {
		r.fault = &syntaxError{r.in[0].offset, fmt.Sprintf("brackets are nested more than %d deep; simplify it", maxBrackets)}
	}
	r.open = append(r.open, b)
	r.take(kind)
}

func (r *retyper) pop() (closed bracket) {
	if n := len(r.open) - 1; n >= 0 {
		closed, r.open = r.open[n], r.open[:n]
	}
	r.pass()
	return closed
}

func (r *retyper) openParenthesis(callable bool) {
	switch before := r.previous(); {
	case callable:
		r.push(xbase.XbaseParserCALL_OPEN, callBracket)
		r.parameters()
	case before == xbase.XbaseParserFOR:
		r.push(xbase.XbaseParserLPAREN, controlBracket)
		r.loopVariable()
	case before == xbase.XbaseParserCATCH:
		r.push(xbase.XbaseParserLPAREN, controlBracket)
		r.variable()
	case before == xbase.XbaseParserIF || before == xbase.XbaseParserWHILE || before == xbase.XbaseParserSYNCHRONIZED:
		r.push(xbase.XbaseParserLPAREN, controlBracket)
	default:
		r.push(xbase.XbaseParserLPAREN, plainBracket)
	}
}

// parameters marks a lambda's parameters, if they come next.
func (r *retyper) parameters() {
	end := 0
	for r.peek(end) != xbase.XbaseParserBAR {
		if end > 0 && r.peek(end) == xbase.XbaseParserCOMMA {
			end++
		} else if end > 0 {
			return
		}
		if end = r.variableEnd(end); end < 0 || end > longestType {
			return
		}
	}
	r.insert(xbase.XbaseParserPARAMETERS)
	for rest := len(r.in) - end; len(r.in) > rest; {
		if r.variable(); r.peek(0) == xbase.XbaseParserCOMMA {
			r.pass()
		}
	}
	r.take(xbase.XbaseParserLAMBDA_BAR)
}

func (r *retyper) loopVariable() {
	if r.peek(r.variableEnd(0)) == xbase.XbaseParserCOLON {
		r.insert(xbase.XbaseParserEACH)
		r.variable()
	}
}

// variable passes on a name, and its type if it has one.
func (r *retyper) variable() {
	if end := r.variableEnd(0); end > 1 {
		r.insert(xbase.XbaseParserTYPED)
		r.passType(end - 1)
	}
	if r.peek(0) == xbase.XbaseParserID {
		r.pass()
	}
}

// variableEnd returns the index after the variable that starts at i, or -1.
func (r *retyper) variableEnd(i int) int {
	end := r.typeEnd(i)
	switch {
	case r.peek(end) == xbase.XbaseParserID && (end > i+1 || r.in[end].GetLine() == r.in[i].GetLine()):
		return end + 1
	case r.peek(i) == xbase.XbaseParserID:
		return i + 1
	}
	return -1
}

// typeEnd returns the index after the type that starts at i, or -1.
func (r *retyper) typeEnd(i int) int {
	if r.peek(i) == xbase.XbaseParserLPAREN {
		for i++; i < longestType && (r.peek(i) == xbase.XbaseParserCOMMA || isTypeArgumentPart(r.peek(i))); {
			i++
		}
		if r.peek(i) != xbase.XbaseParserRPAREN || r.peek(i+1) != xbase.XbaseParserARROW {
			return -1
		}
		i++
	}
	if r.peek(i) == xbase.XbaseParserARROW {
		i++
	}
	if r.peek(i) != xbase.XbaseParserID {
		return -1
	}
	for i++; i < longestType && r.peek(i) == xbase.XbaseParserDOT && r.peek(i+1) == xbase.XbaseParserID; {
		i += 2
	}
	for end := r.typeArgumentsEnd(i); end > 0; end = r.typeArgumentsEnd(i) {
		i = end
	}
	return i
}

func isTypeArgumentPart(kind int) bool {
	return slices.Contains([]int{
		xbase.XbaseParserID, xbase.XbaseParserDOT, xbase.XbaseParserCOMMA, xbase.XbaseParserQUESTION, xbase.XbaseParserLESS,
		xbase.XbaseParserGREATER, xbase.XbaseParserSHIFT_RIGHT, xbase.XbaseParserLBRACKET, xbase.XbaseParserRBRACKET,
	}, kind)
}

// typeArgumentsEnd returns the index after the <…> or [] that starts at i, or -1.
func (r *retyper) typeArgumentsEnd(i int) int {
	switch first := r.peek(i); {
	case i > longestType:
		return -1
	case first == xbase.XbaseParserDIAMOND:
		return i + 1
	case first == xbase.XbaseParserLBRACKET && r.peek(i+1) == xbase.XbaseParserRBRACKET:
		return i + 2
	case first != xbase.XbaseParserLESS:
		return -1
	}
	for depth := 0; i < longestType && isTypeArgumentPart(r.peek(i)); i++ {
		if depth += strings.Count(r.in[i].text, "<") - strings.Count(r.in[i].text, ">"); depth == 0 {
			return i + 1
		}
	}
	return -1
}

// typeArguments makes one token of the <…> or [] that comes next, if one does.
func (r *retyper) typeArguments() bool {
	end := r.typeArgumentsEnd(0)
	if end > 0 {
		r.insert(xbase.XbaseParserTYPE_ARGUMENTS)
		r.in = r.in[end:]
	}
	return end > 0
}

func (r *retyper) passType(end int) {
	for rest := len(r.in) - end; len(r.in) > rest; {
		if !r.typeArguments() {
			r.pass()
		}
	}
}
