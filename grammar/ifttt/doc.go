// Package ifttt is the generated parser for one IFTTT applet or routine in plain text.
package ifttt

//go:generate sh ../generate.sh
