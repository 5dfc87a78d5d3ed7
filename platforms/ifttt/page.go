package ifttt

import (
	"maps"

	"github.com/iotseer/iotseer/platforms/internal/snapshot"
)

// page is one reply of my_applets, in any of the usual shapes of a list.
type page struct {
	applets []snapshot.Object
	facts   snapshot.Object // the fields around the list, which tell of further pages
}

// readPage is false unless it finds a list in which every member has an identity.
func readPage(data any) (page, bool) {
	p := page{facts: snapshot.Object{}}
	for {
		wrapper, ok := data.(snapshot.Object)
		if !ok {
			break
		}
		maps.Copy(p.facts, wrapper)
		if paging, ok := first(wrapper, "pagination", "page_info", "pageInfo", "meta").(snapshot.Object); ok {
			maps.Copy(p.facts, paging)
		}
		data = first(wrapper, "applets", "my_applets", "items", "results", "data", "result")
	}
	members, ok := data.([]any)
	for _, member := range members {
		applet, _ := member.(snapshot.Object)
		if first(applet, idKeys...) == nil {
			return page{}, false
		}
		p.applets = append(p.applets, applet)
	}
	return p, ok
}

func (p page) cursor() any {
	return first(p.facts, "next_cursor", "nextCursor", "end_cursor", "endCursor")
}

// more says whether further applets follow those read so far, if the page tells.
func (p page) more(read int) (more, known bool) {
	if flag, ok := first(p.facts, "has_more", "hasMore", "has_next_page", "hasNextPage").(bool); ok {
		return flag, true
	}
	if p.cursor() != nil || first(p.facts, "next_page", "nextPage") != nil {
		return true, true
	}
	total, ok := first(p.facts, "total", "total_count", "totalCount").(float64)
	return float64(read) < total, ok
}

// next returns the arguments that ask for the page after this one, or nil if there is no way to.
func (p page) next(accepted schema, number, read int) snapshot.Object {
	if name := accepted.accepts("cursor", "after", "next_cursor"); name != "" && p.cursor() != nil {
		return snapshot.Object{name: p.cursor()}
	}
	if accepted.accepts("offset") != "" {
		return snapshot.Object{"offset": read}
	}
	if accepted.accepts("page") != "" {
		return snapshot.Object{"page": number + 1}
	}
	return nil
}
