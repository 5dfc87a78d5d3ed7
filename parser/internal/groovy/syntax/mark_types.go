package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxTypeTokens bounds the look-ahead that tells List<T> from a comparison.
const maxTypeTokens = 64

// declaration reads what precedes the name of a variable, or the whole of a
// method or class. It reports whether that ended the statement.
func (m *marker) declaration() (complete bool) {
	first := len(m.out)
	declared := m.declarationHead(false)
	switch kind := m.peek(); {
	case kind == tTypeDefinition:
		m.out = m.out[:first]
		m.typeDefinition()
		return true
	case kind == tLBrace:
		m.brackets(tBlockOpen, m.statements)
		return true
	case declared && kind == tLParen:
		m.brackets(tLParen, m.parameterList)
	case declared && m.atMethodName():
		m.method()
		return true
	}
	return false
}

// declarationHead reads modifiers and a type, and reports whether there were
// any. Unless a declaration is expected, "a b" is a call and "A b" declares b.
func (m *marker) declarationHead(expected bool) bool {
	first := len(m.out)
	for m.skipNewlines(); m.modifier(); {
		m.skipNewlines()
	}
	expected = expected || len(m.out) > first
	for stop := m.typeEnd(m.next); stop > m.next; stop = m.typeEnd(m.next) {
		if expected && m.textAt(stop) == "|" && m.lastKind() != tModifier { // catch (A | B e)
			m.merge(tType, stop+1)
			continue
		}
		if m.kindAt(stop) == tName && (expected || m.namesClass(m.next)) {
			m.merge(tType, stop)
		}
		break
	}
	m.afterOperand = false
	return len(m.out) > first
}

func (m *marker) modifier() bool {
	stop := m.next + 1
	switch m.peek() {
	case tModifier:
		if m.textAt(m.next) == "synchronized" && m.kindAt(stop) == tLParen {
			m.next = int(m.in[stop].partner) + 1 // only its block matters
			return false
		}
	case tAt:
		if stop = m.typeEnd(stop); m.kindAt(stop) == tLParen {
			stop = int(m.in[stop].partner) + 1
		}
	default:
		return false
	}
	m.merge(tModifier, stop)
	return true
}

func (m *marker) atMethodName() bool {
	if kind := m.peek(); kind != tName && kind != tPlainString || m.kindAt(m.next+1) != tLParen {
		return false
	}
	after := m.kindAt(m.afterNewlines(int(m.in[m.next+1].partner) + 1))
	return after == tLBrace || after == tThrows
}

func (m *marker) method() {
	m.take(tMethodName)
	m.brackets(tLParen, m.parameterList)
	m.skipNewlines()
	for kind := m.peek(); kind == tThrows || kind == tComma; kind = m.peek() {
		m.take(kind)
		if stop := m.typeEnd(m.next); stop > m.next {
			m.merge(tType, stop)
		}
		m.skipNewlines()
	}
	if m.peek() == tLBrace {
		m.brackets(tBlockOpen, m.statements)
	}
}

// parameters reads up to an arrow or the end of the brackets.
func (m *marker) parameters() {
	for {
		m.declarationHead(true)
		if m.expression(tComma); m.peek() != tComma {
			return
		}
		m.take(tComma)
	}
}

func (m *marker) parameterList() {
	m.parameters()
	m.list()
}

// typeDefinition passes on a class as one token. No hub lets an app define one.
func (m *marker) typeDefinition() {
	stop := m.next + 1
	for stop < m.end && closerOf(m.in[stop].kind) == 0 {
		stop++
	}
	if stop < m.end {
		stop = int(m.in[stop].partner) + 1
	}
	m.merge(tTypeDefinition, stop)
}

// atCast reports whether the parentheses ahead hold a type and precede an operand.
func (m *marker) atCast() bool {
	closer := int(m.in[m.next].partner)
	if m.afterOperand || closer == m.next+1 || m.typeEnd(m.next+1) != closer || !m.namesClass(m.next+1) {
		return false
	}
	kind := m.kindAt(closer + 1)
	return onlyStartsOperand(kind) || kind == tLParen || kind == tLBrack
}

// nameEnd returns where the dotted name that starts at i ends.
func (m *marker) nameEnd(i int) int {
	for i++; m.textAt(i) == "." && m.kindAt(i+1) == tName; {
		i += 2
	}
	return i
}

// namesClass reports whether the dotted name at i is written as types are.
func (m *marker) namesClass(i int) bool {
	switch m.textAt(i) {
	case "void", "boolean", "byte", "char", "short", "int", "long", "float", "double":
		return true
	}
	initial, _ := utf8.DecodeRuneInString(m.textAt(m.nameEnd(i) - 1))
	return unicode.IsUpper(initial)
}

// typeEnd returns where the type that starts at i ends, or i if none does.
func (m *marker) typeEnd(i int) int {
	if m.kindAt(i) != tName {
		return i
	}
	i = m.typeArgumentsEnd(m.nameEnd(i))
	for m.kindAt(i) == tLBrack && m.kindAt(i+1) == tRBrack {
		i += 2
	}
	if m.kindAt(i) == tEllipsis {
		i++
	}
	return i
}

func (m *marker) typeArgumentsEnd(start int) int {
	if m.textAt(start) != "<" {
		return start
	}
	depth := 0
	for i := start; i < start+maxTypeTokens; i++ {
		switch kind, text := m.kindAt(i), m.textAt(i); {
		case text == "<":
			depth++
		case kind == tOperator && strings.Trim(text, ">") == "":
			if depth -= len(text); depth == 0 {
				return i + 1
			}
		case kind == tLBrack && m.kindAt(i+1) == tRBrack:
			i++
		case kind != tName && kind != tDot && kind != tComma && kind != tQuestion:
			return start
		}
	}
	return start
}
