package parser

import (
	"maps"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/ast"
	"github.com/iotseer/iotseer/parser/internal/front"
)

// Cache remembers the files of its last call, so that only what has changed is
// read again. Results share memory with it: copy an app's slices before changing
// them. The zero Cache is ready, and is safe for concurrent use.
type Cache struct {
	mu      sync.Mutex
	entries map[File]*entry
	items   []Item
	scripts map[string]ast.Node
}

// entry is one file's part in a result.
type entry struct {
	file     File
	document *front.Document // nil if the file is in no language that we read
	analysed bool
	apps     []model.App
	unread   []model.Unread
}

// Parse is like the function [Parse]. A nil Cache remembers nothing.
func (c *Cache) Parse(files []File, known ...Item) Result {
	if c == nil {
		c = new(Cache)
	}
	c.mu.Lock()
	defer c.mu.Unlock()

	entries := c.readAll(files)
	var result Result
	scripts := map[string]ast.Node{}
	for _, e := range entries {
		if e.document == nil {
			result.Other = append(result.Other, e.file.Path)
			continue
		}
		result.Items = append(result.Items, e.document.Items...)
		maps.Copy(scripts, e.document.Scripts)
	}
	items := slices.Concat(result.Items, known)
	home := front.NewHome(items, scripts)
	for _, e := range entries {
		if e.document != nil && e.document.Amend != nil {
			func() {
				defer survive(e.file.Path, func(fault model.Unread) { result.Unread = append(result.Unread, fault) })
				e.document.Amend(home)
			}()
		}
	}
	copy(result.Items, items)

	sameHome := maps.Equal(scripts, c.scripts) && reflect.DeepEqual(items, c.items)
	c.items, c.scripts = items, scripts
	inParallel(entries, func(e *entry) {
		if e.document != nil && (!e.analysed || !sameHome) {
			e.apps, e.unread = analyse(e.file.Path, e.document, home)
			e.analysed = true
		}
	})
	for _, e := range entries {
		result.Apps = append(result.Apps, e.apps...)
		result.Unread = append(result.Unread, e.unread...)
	}
	return result
}

// readAll returns an entry for each distinct file, and forgets all others.
func (c *Cache) readAll(files []File) []*entry {
	var entries, fresh []*entry
	kept := make(map[File]*entry, len(files))
	for _, file := range files {
		if kept[file] != nil {
			continue
		}
		e := c.entries[file]
		if e == nil {
			e = &entry{file: file}
			fresh = append(fresh, e)
		}
		kept[file] = e
		entries = append(entries, e)
	}
	c.entries = kept
	inParallel(fresh, func(e *entry) { e.document = read(e.file) })
	return entries
}

func inParallel(entries []*entry, work func(*entry)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(entries)) {
		workers.Go(func() {
			for i := next.Add(1); i <= int64(len(entries)); i = next.Add(1) {
				work(entries[i-1])
			}
		})
	}
	workers.Wait()
}
