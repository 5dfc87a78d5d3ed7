package syntax

// marker rewrites the lexer's tokens into the parser's. It settles what in
// Groovy takes long look-ahead: which newlines end a statement, which braces
// open a closure, and where types and calls without parentheses begin. It
// rejects nothing; what it cannot place it passes on for the parser to report.
type marker struct {
	text string
	in   []token // brackets are paired
	next int
	end  int // of the brackets being read
	out  []token
	// afterOperand is set while the last token out completes an operand.
	afterOperand bool
}

// kindAt returns the kind of a token, taking a reserved word as a keyword.
func (m *marker) kindAt(i int) int {
	if i >= m.end {
		return tEOF
	}
	if m.in[i].kind == tName {
		if keyword := keywords[m.textAt(i)]; keyword != 0 {
			return keyword
		}
	}
	return m.in[i].kind
}

func (m *marker) textAt(i int) string {
	if i >= m.end {
		return ""
	}
	return m.text[m.in[i].start:m.in[i].stop]
}

func (m *marker) peek() int { return m.kindAt(m.next) }

func (m *marker) lastKind() int {
	if len(m.out) == 0 {
		return tEnd
	}
	return m.out[len(m.out)-1].kind
}

// take passes on the next token as the given kind.
func (m *marker) take(kind int) { m.merge(kind, m.next+1) }

// merge passes on the tokens before stop as one.
func (m *marker) merge(kind, stop int) {
	t := m.in[m.next]
	t.kind, t.stop = kind, m.in[stop-1].stop
	m.out, m.next = append(m.out, t), stop
	m.afterOperand = endsOperand(kind) || kind == tStep && m.afterOperand
}

// insert passes on a token that covers no text.
func (m *marker) insert(kind int) {
	t := m.in[min(m.next, len(m.in)-1)]
	t.kind, t.stop = kind, t.start
	m.out, m.afterOperand = append(m.out, t), false
}

func (m *marker) afterNewlines(i int) int {
	for i < m.end && m.in[i].kind == tNewline {
		i++
	}
	return i
}

func (m *marker) skipNewlines() { m.next = m.afterNewlines(m.next) }

func (m *marker) skipSeparators() {
	for m.next < m.end && (m.in[m.next].kind == tNewline || m.in[m.next].kind == tSemicolon) {
		m.next++
	}
}

// brackets passes on a pair of brackets, the first as the given kind. inside
// must read all that lies between.
func (m *marker) brackets(kind int, inside func()) {
	outer := m.end
	m.end = int(m.in[m.next].partner)
	m.take(kind)
	inside()
	m.end = outer
	if m.lastKind() == tComma {
		m.out = m.out[:len(m.out)-1]
	}
	m.take(m.in[m.next].kind)
}

func (m *marker) statements() {
	for m.skipSeparators(); m.next < m.end; {
		m.statement()
	}
}

// statement reads a statement with its else, catch and finally parts, and the
// separators after it.
func (m *marker) statement() {
	for more := true; more; {
		for m.heading() {
			m.skipNewlines()
		}
		m.body()
		stop := m.next
		m.skipSeparators()
		kind := m.peek()
		if more = kind == tElse || kind == tCatch || kind == tFinally; !more {
			stop, m.next = m.next, stop
			m.insert(tEnd)
			m.next = stop
		}
	}
}

// heading reads something that a statement must follow, such as "if (…)", and
// reports whether there was one.
func (m *marker) heading() bool {
	switch kind := m.peek(); kind {
	case tIf, tWhile, tSwitch, tFor, tCatch:
		m.take(kind)
		if m.skipNewlines(); m.peek() == tLParen {
			m.brackets(tLParen, func() {
				if kind == tFor || kind == tCatch {
					m.declarationHead(true)
				}
				if kind == tFor && m.peek() == tName && m.kindAt(m.next+1) == tIn {
					m.take(tName)
					m.take(tColon)
				}
				m.list()
			})
		}
	case tElse, tTry, tFinally:
		m.take(kind)
	case tName:
		if m.kindAt(m.next+1) != tColon {
			return false
		}
		m.merge(tLabel, m.next+2)
	default:
		return false
	}
	m.afterOperand = false
	return true
}

func (m *marker) body() {
	switch kind := m.peek(); kind {
	case tSemicolon:
		m.insert(tBlockOpen)
		m.insert(tRBrace)
	case tCase, tDefault:
		m.take(kind)
		if m.expression(tColon); m.peek() == tColon {
			m.take(tColon)
		}
	case tImport:
		stop := m.next + 1
		for stop < m.end && m.in[stop].kind != tNewline && m.in[stop].kind != tSemicolon && closerOf(m.in[stop].kind) == 0 {
			stop++
		}
		m.merge(tImport, stop)
	default:
		if !m.declaration() {
			m.expression(tEnd)
		}
	}
}

// list reads all that is left in the brackets, where newlines mean nothing.
func (m *marker) list() { m.expression(tEOF) }

// expression reads up to the end of the brackets or to a token of the kind
// stop. For tEnd that is whatever ends a statement.
func (m *marker) expression(stop int) {
	questions := 0 // each claims a colon
	for m.next < m.end {
		kind := m.wordKind()
		switch {
		case stop == tEnd && m.endsStatement(kind):
			return
		case kind == stop && questions == 0, kind == tArrow && stop == tComma:
			return
		case kind == tQuestion:
			questions++
		case kind == tColon && questions > 0:
			questions--
		case m.afterOperand && onlyStartsOperand(kind):
			m.insert(tCommand)
		}
		m.element(kind)
	}
}

// wordKind is like peek, but a reserved word is a plain name after a dot and
// as the key of a map.
func (m *marker) wordKind() int {
	kind := m.peek()
	if kind == m.in[m.next].kind {
		return kind
	}
	switch last := m.lastKind(); {
	case last == tDot:
		return tName
	case m.kindAt(m.next+1) == tColon && (m.afterOperand || last == tLParen || last == tLBrack || last == tComma):
		return tName
	}
	return kind
}

func (m *marker) endsStatement(kind int) bool {
	switch kind {
	case tSemicolon, tElse:
		return true
	case tCase:
		return m.afterOperand || m.lastKind() == tBreak
	case tNewline:
		last := m.lastKind()
		if !m.afterOperand {
			return last == tReturn || last == tBreak || last == tContinue || last == tInclude
		}
		m.next = m.afterNewlines(m.next) - 1
		switch m.kindAt(m.next + 1) {
		case tDot, tQuestion, tColon, tOperator, tAssign, tComma:
			return false
		case tLBrace, tParametersOpen:
			return last != tName && last != tRParen
		}
		return true
	}
	return false
}

// element passes on one token of an expression, or a pair of brackets.
func (m *marker) element(kind int) {
	switch kind {
	case tNewline:
		m.next++
	case tComma:
		if m.lastKind() == tComma { // hubs accept a doubled comma
			m.out = m.out[:len(m.out)-1]
		}
		m.take(kind)
	case tLParen:
		if m.atCast() {
			m.merge(tCast, int(m.in[m.next].partner)+1)
			return
		}
		m.brackets(kind, m.list)
	case tLBrack, tStringOpen:
		m.brackets(kind, m.list)
	case tLBrace, tParametersOpen, tStringCode:
		m.brackets(kind, m.closure)
	case tAs, tInstanceOf, tNew:
		m.take(kind)
		m.skipNewlines()
		if stop := m.typeEnd(m.next); stop > m.next {
			m.merge(tType, stop)
		}
	default:
		m.take(kind)
	}
}

func (m *marker) closure() {
	if m.lastKind() == tParametersOpen {
		m.parameters()
	}
	if m.peek() == tArrow {
		m.take(tArrow)
	}
	m.statements()
}
