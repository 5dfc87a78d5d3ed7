package openhab

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
	"github.com/iotseer/iotseer/platforms/internal/snapshot"
)

// These types name the fields that are kept. States and things'
// configuration, which holds device passwords, are never decoded.
type (
	item struct {
		Name               string              `json:"name"`
		Type               string              `json:"type"`
		Label              string              `json:"label,omitempty"`
		Category           string              `json:"category,omitempty"`
		UnitSymbol         string              `json:"unitSymbol,omitempty"`
		Tags               []string            `json:"tags"`
		GroupNames         []string            `json:"groupNames"`
		GroupType          string              `json:"groupType,omitempty"`
		Function           snapshot.Object     `json:"function,omitempty"`
		StateDescription   snapshot.Object     `json:"stateDescription,omitempty"`
		CommandDescription snapshot.Object     `json:"commandDescription,omitempty"`
		Metadata           map[string]metadata `json:"metadata,omitempty"`
		Editable           bool                `json:"editable"`
	}
	metadata struct {
		Value  string          `json:"value"`
		Config snapshot.Object `json:"config,omitempty"`
	}
	thing struct {
		UID          string    `json:"UID"`
		ThingTypeUID string    `json:"thingTypeUID"`
		BridgeUID    string    `json:"bridgeUID,omitempty"`
		Label        string    `json:"label,omitempty"`
		Location     string    `json:"location,omitempty"`
		Equipment    string    `json:"semanticEquipmentTag,omitempty"`
		Channels     []channel `json:"channels"`
	}
	channel struct {
		UID            string   `json:"uid"`
		ID             string   `json:"id"`
		ChannelTypeUID string   `json:"channelTypeUID,omitempty"`
		ItemType       string   `json:"itemType,omitempty"`
		Kind           string   `json:"kind,omitempty"`
		Label          string   `json:"label,omitempty"`
		DefaultTags    []string `json:"defaultTags,omitempty"`
		LinkedItems    []string `json:"linkedItems,omitempty"`
	}
	link struct {
		ItemName      string          `json:"itemName"`
		ChannelUID    string          `json:"channelUID"`
		Configuration snapshot.Object `json:"configuration,omitempty"`
	}
)

// Pull reads items, things, links and rules.
func (c *Connector) Pull(ctx context.Context) (platforms.Snapshot, error) {
	if err := c.ready(ctx); err != nil {
		return platforms.Snapshot{}, err
	}
	items, err := list(ctx, c, "items", url.Values{"metadata": {".*"}}, func(i item) string { return i.Name })
	if err != nil {
		return platforms.Snapshot{}, err
	}
	things, err := list(ctx, c, "things", nil, func(t thing) string { return t.UID })
	noThings, err := c.client.Optional("things", err)
	if err != nil {
		return platforms.Snapshot{}, err
	}
	links, err := list(ctx, c, "links", nil, func(l link) string { return l.ItemName + l.ChannelUID })
	noLinks, err := c.client.Optional("links", err)
	if err != nil {
		return platforms.Snapshot{}, err
	}
	rules, err := list(ctx, c, "rules", nil, func(r rule) string { return r.UID })
	if err != nil {
		return platforms.Snapshot{}, err
	}
	if err := c.ready(ctx); err != nil { // it may have begun to stop
		return platforms.Snapshot{}, err
	}

	rules, sources, notes := splitRules(rules)
	if noThings || noLinks {
		notes = append(notes, "This openHAB does not list its things or links, so less is known of its devices, and link profiles were not checked.")
	}
	files, err := snapshot.Files("openhab", map[string]any{
		"items": tidyItems(items), "things": tidyThings(orEmpty(things)), "links": orEmpty(links), "rules": rules,
	})
	if err != nil {
		return platforms.Snapshot{}, err
	}
	maps.Copy(files, sources)
	return platforms.Snapshot{Files: files, Notes: notes}, nil
}

// ready fails while the server is starting or stopping, when it lists only a
// part of the home. Releases that do not give their start level are taken to be ready.
func (c *Connector) ready(ctx context.Context) error {
	_, err := c.majorVersion(ctx)
	if _, err = c.client.Optional("version", err); err != nil {
		return err
	}
	const rulesLoaded = 40
	var reply struct{ SystemInfo struct{ StartLevel *int } }
	err = c.client.Get(ctx, "/rest/systeminfo", nil, &reply)
	if err != nil && api.Status(err) != http.StatusNotFound {
		return needsAdmin(err)
	}
	if level := reply.SystemInfo.StartLevel; level != nil && *level < rulesLoaded {
		return fmt.Errorf("openHAB is starting or stopping; %w", platforms.ErrTryAgain)
	}
	return nil
}

// list reads a collection and sorts it by a key that each member must have.
func list[T any](ctx context.Context, c *Connector, name string, query url.Values, key func(T) string) ([]T, error) {
	var all []T
	if err := c.client.Get(ctx, "/rest/"+name, query, &all); err != nil {
		return nil, needsAdmin(err)
	}
	slices.SortFunc(all, func(a, b T) int { return cmp.Compare(key(a), key(b)) })
	if len(all) > 0 && key(all[0]) == "" {
		return nil, c.client.Malformed("one of the " + name + " has no name")
	}
	return all, nil
}

func tidyItems(items []item) []item {
	items = slices.DeleteFunc(items, func(i item) bool { return i.Name == alertItem })
	for n := range items {
		i := &items[n]
		i.Tags, i.GroupNames = sorted(i.Tags), sorted(i.GroupNames)
		delete(i.Metadata["semantics"].Config, "hasPoint") // any one of the points
	}
	return items
}

func tidyThings(things []thing) []thing {
	for n := range things {
		t := &things[n]
		t.Channels = orEmpty(t.Channels)
		slices.SortFunc(t.Channels, func(a, b channel) int { return cmp.Compare(a.UID, b.UID) })
		for _, ch := range t.Channels {
			slices.Sort(ch.DefaultTags)
			slices.Sort(ch.LinkedItems)
		}
	}
	return things
}

// sorted orders what the server keeps as a set.
func sorted(set []string) []string {
	slices.Sort(set)
	return orEmpty(set)
}

// orEmpty makes a missing list encode as [], as the server sends it.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
