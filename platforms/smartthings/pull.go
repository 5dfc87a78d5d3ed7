package smartthings

import (
	"context"
	"fmt"
	"net/http"
	"slices"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
	"github.com/iotseer/iotseer/platforms/internal/snapshot"
)

const (
	routinesNote = "SmartThings hides the Routines and Smart Lighting automations that were made in its app, so they were not checked. Finding nothing does not mean that they are safe."
	ownRulesNote = "After a sign-in, SmartThings shows only IoTSeer's own rules. Rules that you made through its API need a personal token or their files."
)

// home is what one pull gathers.
type home struct {
	location location
	rooms    []room
	modes    []mode
	devices  []device
	rules    []snapshot.Object
	scenes   []scene
	apps     []installedApp
	notes    []string
}

// Pull reads the location with its rooms, modes, devices, rules, scenes and installed apps.
func (c *Connector) Pull(ctx context.Context) (platforms.Snapshot, error) {
	a, err := c.account(ctx)
	if err != nil {
		return platforms.Snapshot{}, err
	}
	h := &home{notes: []string{routinesNote}}
	for _, read := range []func(context.Context, account, *home) error{
		c.readLocation, c.readDevices, c.readRooms, c.readRules, c.readScenes, c.readApps,
	} {
		if err := read(ctx, a, h); err != nil {
			return platforms.Snapshot{}, forbidden(err)
		}
	}
	files, err := snapshot.Files("smartthings", map[string]any{
		"location": h.location, "rooms": items(h.rooms), "modes": items(h.modes), "devices": items(h.devices),
		"rules": items(h.rules), "scenes": items(h.scenes), "installedapps": items(h.apps),
	})
	if err != nil {
		return platforms.Snapshot{}, err
	}
	return platforms.Snapshot{Files: files, Notes: h.notes}, nil
}

func items[T any](members []T) page[T] { return page[T]{Items: append([]T{}, members...)} }

func (c *Connector) readLocation(ctx context.Context, a account, h *home) (err error) {
	absent, err := h.optional(c.client, "the location's units", c.client.Get(ctx, a.path(), nil, &h.location))
	switch {
	case err != nil:
		return err
	case absent:
		h.location.ID = a.location
	case h.location.ID == "":
		return c.client.Malformed("the location has no id")
	}
	h.modes, err = list(ctx, c.client, a.path()+"/modes", nil, func(m mode) string { return m.ID })
	_, err = h.optional(c.client, "the modes", err)
	return err
}

// optional turns the lack of a route that a check can do without into a note.
func (h *home) optional(client *api.Client, what string, err error) (absent bool, _ error) {
	if absent, err = client.Optional(what, err); absent {
		h.notes = append(h.notes, "SmartThings does not show "+what+", so the check went without them.")
	}
	return absent, err
}

func (c *Connector) readDevices(ctx context.Context, a account, h *home) error {
	query := a.query()
	query.Set("includeStatus", "true")
	devices, err := list(ctx, c.client, "/devices", query, func(d device) string { return d.ID })
	h.devices = slices.DeleteFunc(devices, device.ours)
	for _, d := range h.devices {
		for i, part := range d.Components {
			d.Components[i] = part.steady()
		}
	}
	return err
}

// readRooms keeps within the allowance of 50 calls an hour. Past it, the last
// list serves for as long as it has every device's room.
func (c *Connector) readRooms(ctx context.Context, a account, h *home) error {
	err := fmt.Errorf("SmartThings allows only 50 reads of the rooms an hour; %w", platforms.ErrTryAgain)
	if c.roomReads.AllowN(c.client.Timing.Now(), 1) {
		h.rooms, err = list(ctx, c.client, a.path()+"/rooms", nil, func(r room) string { return r.ID })
		if _, err = h.optional(c.client, "the rooms", err); err != nil && api.Status(err) != http.StatusTooManyRequests {
			return err
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil {
		c.rooms[a.location] = h.rooms
		return nil
	}
	h.rooms = c.rooms[a.location]
	inUnknownRoom := func(d device) bool {
		return d.RoomID != "" && !slices.ContainsFunc(h.rooms, func(r room) bool { return r.ID == d.RoomID })
	}
	if h.rooms == nil || slices.ContainsFunc(h.devices, inUnknownRoom) {
		return err
	}
	return nil
}

func (c *Connector) readRules(ctx context.Context, a account, h *home) (err error) {
	if a.installation != "" {
		h.notes = append(h.notes, ownRulesNote)
	}
	h.rules, err = list(ctx, c.client, "/rules", a.query(), func(rule snapshot.Object) string {
		id, _ := rule["id"].(string)
		return id
	})
	for _, rule := range h.rules {
		for _, key := range []string{"dateCreated", "dateUpdated", "executionLocation", "ownerId"} {
			delete(rule, key)
		}
		snapshot.Walk(rule, func(part snapshot.Object) {
			if part["capability"] == "lockCodes" || part["capability"] == "lockCredentials" {
				delete(part, "arguments") // a door's PIN
			}
		})
	}
	return err
}

func (c *Connector) readScenes(ctx context.Context, a account, h *home) (err error) {
	h.scenes, err = list(ctx, c.client, "/scenes", a.query(), func(s scene) string { return s.ID })
	return h.noteHidden(c.client, err, len(h.scenes), "scenes")
}

func (c *Connector) readApps(ctx context.Context, a account, h *home) error {
	apps, err := list(ctx, c.client, "/installedapps", a.query(), func(app installedApp) string { return app.ID })
	h.apps = slices.DeleteFunc(apps, func(app installedApp) bool {
		return app.ID == a.installation || c.config.AppID != "" && app.AppID == c.config.AppID
	})
	return h.noteHidden(c.client, err, len(h.apps), "installed apps")
}

// noteHidden deals with a list that gives only names. Since it holds nothing to
// check, a token that may not read it earns a note and not an error.
func (h *home) noteHidden(client *api.Client, err error, count int, what string) error {
	if api.Status(err) == http.StatusForbidden {
		h.notes = append(h.notes, "This SmartThings token may not list "+what+", so any that you have were not checked.")
		return nil
	}
	if count > 0 {
		h.notes = append(h.notes, "SmartThings names your "+what+" but hides what they do, so they were not checked.")
	}
	_, err = h.optional(client, "the "+what, err)
	return err
}
