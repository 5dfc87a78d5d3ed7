package smartthings

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
)

const maxPages = 500

type page[T any] struct {
	Items []T `json:"items"`
	Links struct {
		Next struct{ Href string }
	} `json:"_links,omitzero"`
}

// pages follows the next links from path until they end, a page is empty or
// visit returns false. The client refuses a link to another origin.
func pages[T any](ctx context.Context, client *api.Client, path string, query url.Values, visit func([]T) bool) error {
	seen := map[string]bool{}
	for next := path; next != ""; query = nil {
		if seen[next] || len(seen) == maxPages {
			return client.Malformed("the pages of " + path + " do not end")
		}
		seen[next] = true
		var p page[T]
		if err := client.Get(ctx, next, query, &p); err != nil {
			return err
		}
		if p.Items == nil {
			return client.Malformed("a page of " + path + " has no list of items")
		}
		if len(p.Items) == 0 || !visit(p.Items) {
			break
		}
		next = p.Links.Next.Href
	}
	return nil
}

// list reads every page and orders the members by id. One that moved between
// pages while they were read appears once.
func list[T any](ctx context.Context, client *api.Client, path string, query url.Values, id func(T) string) ([]T, error) {
	byID := map[string]T{}
	err := pages(ctx, client, path, query, func(members []T) bool {
		for _, member := range members {
			byID[id(member)] = member
		}
		return true
	})
	if err != nil {
		return nil, err
	}
	if _, nameless := byID[""]; nameless {
		return nil, client.Malformed("a member of " + path + " has no id")
	}
	all := make([]T, 0, len(byID))
	for _, key := range slices.Sorted(maps.Keys(byID)) {
		all = append(all, byID[key])
	}
	return all, nil
}

// forbidden explains a 403 on something that cannot be done without.
func forbidden(err error) error {
	if api.Status(err) == http.StatusForbidden {
		return fmt.Errorf("%w: the token lacks a scope, or the location is gone; %w", err, platforms.ErrAuthorize)
	}
	return err
}
