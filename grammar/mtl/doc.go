// Package mtl is the generated parser for metric temporal logic formulas.
package mtl

//go:generate sh ../generate.sh
