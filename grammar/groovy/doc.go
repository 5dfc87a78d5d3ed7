// Package groovy holds the lexer and parser generated from the grammar of
// Groovy 2.4, the language of SmartApps and Hubitat apps. The parser does not
// read the lexer's tokens as they come: GroovyLexer.g4 lists what a pass
// between the two must settle.
package groovy

//go:generate sh ../generate.sh
