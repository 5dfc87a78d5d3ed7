// Package grammar holds the ANTLR grammars, one to a folder, each beside the Go
// generated from it. The generated names follow the grammars and are not a
// stable API. Regenerating needs Node.js: run go generate ./grammar/...
package grammar
