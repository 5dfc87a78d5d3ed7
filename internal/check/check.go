package check

import (
	"context"
	"errors"

	"github.com/iotseer/iotseer/internal/home"
)

// Options adjust a check. The zero value checks every policy by falsification.
type Options struct {
	Seed     uint64
	Policies []string // ids, in any letter case; empty for all
	Grid     bool     // test a grid of times in place of annealing
	Cache    *Cache
	Progress func(done, total int)
}

// Cache keeps searches from one check of a home to the next.
type Cache struct{}

// NewCache returns an empty cache.
func NewCache() *Cache { return &Cache{} }

// Run checks a home.
func Run(context.Context, *home.Home, Options) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// Plot returns the picture of the finding with that id; ok is false if there
// is none, or if no sensor takes part in it.
func (r *Result) Plot(id string) (plot Plot, ok bool) { return Plot{}, false }

// Links returns every way in which one part of the home can affect another.
func Links(*home.Home) []Link { return nil }

// Abilities returns what the app can be brought to do by a person, the weather
// or its schedule, with no device's influence on its sensor: phrases like
// [Finding.Consequence], sorted.
func Abilities(h *home.Home, app string) []string { return nil }
