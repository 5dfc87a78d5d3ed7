// Package examples embeds the example home that `serve --demo` shows.
package examples

import "embed"

// MixedHouse holds the folder mixed-house.
//
//go:embed mixed-house
var MixedHouse embed.FS
