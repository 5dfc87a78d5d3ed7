// Package items is the generated parser for openHAB's .items files.
package items

//go:generate sh ../generate.sh
