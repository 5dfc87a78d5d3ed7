package home

import "errors"

// Options changes what [Load] reads. The zero value reads the home as it is on disk.
type Options struct {
	// Overlay replaces or adds files, by their path in positions. The bytes
	// are as they would be saved, in any encoding.
	Overlay map[string][]byte
	// Extra adds apps that are not part of the home.
	Extra []ExtraApp
	// Cache, if set, saves work when one home is loaded again and again.
	Cache *Cache
}

// ExtraApp is a file of automations to load as if it were installed.
type ExtraApp struct {
	Path string // absolute, or relative to the working directory
	// Bind gives inputs their devices or values, like `bind` in home.yaml.
	Bind map[string][]string
}

// Cache remembers what was worked out from files that have not changed. The
// zero value is ready, and safe for concurrent use.
type Cache struct{}

// Load reads the home at path, which is a folder or a home.yaml.
func Load(path string, options Options) (*Home, error) {
	return nil, errors.New("loading " + path + " is not available yet")
}
