// Package xbase is the generated parser for openHAB's Rules DSL, whose rule
// bodies are written in Xbase.
package xbase

//go:generate sh ../generate.sh
