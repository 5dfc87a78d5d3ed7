package home

import (
	"reflect"
	"slices"
	"sync"

	"github.com/iotseer/iotseer/internal/infer"
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser"
)

// Cache remembers what was worked out from files that have not changed. The
// zero value is ready, and safe for concurrent use.
type Cache struct {
	parsed parser.Cache

	mu     sync.Mutex
	recent [3]*inference // one load makes up to three
}

type evidence struct {
	items  []parser.Item
	apps   []model.App
	stated infer.Stated
}

type inference struct {
	from    evidence
	devices []model.Device
}

func (c *Cache) parse(files []parser.File) parser.Result {
	if c == nil {
		return parser.Parse(files)
	}
	return c.parsed.Parse(files)
}

// devices returns a slice of its own, whose devices share their slices and
// pointers with the cache.
func (c *Cache) devices(from evidence) []model.Device {
	if c == nil {
		return infer.Devices(from.items, from.apps, from.stated)
	}
	c.mu.Lock()
	recent := c.recent
	c.mu.Unlock()
	for _, past := range recent {
		if past != nil && reflect.DeepEqual(past.from, from) {
			return slices.Clone(past.devices)
		}
	}
	devices := infer.Devices(from.items, from.apps, from.stated)
	from.apps = slices.Clone(from.apps) // the caller keeps this slice
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent = [...]*inference{{from, devices}, c.recent[0], c.recent[1]}
	return slices.Clone(devices)
}
