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
