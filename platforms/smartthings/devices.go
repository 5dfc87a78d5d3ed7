package smartthings

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/time/rate"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
)

type command struct {
	Component  string `json:"component"`
	Capability string `json:"capability"`
	Command    string `json:"command"`
	Arguments  []any  `json:"arguments,omitempty"`
}

// attribute is where on a device a value lives.
type attribute struct {
	component, capability, name string
	state
}

// Read returns one attribute of a device; with none named, its switch.
func (c *Connector) Read(ctx context.Context, ref platforms.Ref) (platforms.Reading, error) {
	found, err := c.find(ctx, ref)
	if err != nil {
		return platforms.Reading{}, err
	}
	return platforms.Reading{Ref: ref, Value: found.text(), Unit: found.Unit, Time: c.client.Timing.Now()}, nil
}

// Command sends the command that gives an attribute a value: lock for locked,
// setLevel for a level. It needs Config.Control, or a personal token.
func (c *Connector) Command(ctx context.Context, ref platforms.Ref, value string) error {
	found, err := c.find(ctx, ref)
	if err != nil {
		return err
	}
	return c.send(ctx, ref.Device, found.command(value))
}

func (a attribute) command(value string) command {
	cmd := command{Component: a.component, Capability: a.capability}
	switch a.name {
	case "switch", "alarm", "lock", "door", "valve", "windowShade", "playbackStatus":
		verbs := map[string]string{"locked": "lock", "unlocked": "unlock", "closed": "close", "playing": "play", "paused": "pause", "stopped": "stop"}
		cmd.Command = cmp.Or(verbs[value], value)
	default:
		cmd.Command, cmd.Arguments = "set"+strings.ToUpper(a.name[:1])+a.name[1:], []any{value}
		if number, err := strconv.ParseFloat(value, 64); err == nil && !math.IsNaN(number) && !math.IsInf(number, 0) {
			cmd.Arguments = []any{number}
		}
	}
	return cmd
}

// find looks for an attribute in the main component first, and among the
// standard capabilities before a maker's own.
func (c *Connector) find(ctx context.Context, ref platforms.Ref) (attribute, error) {
	var status struct {
		Components map[string]map[string]map[string]state
	}
	if err := c.onDevice(ctx, api.Request{Path: "/devices/" + api.Segment(ref.Device) + "/status"}, &status); err != nil {
		return attribute{}, err
	}
	name := cmp.Or(ref.Attribute, "switch")
	for _, part := range append([]string{"main"}, slices.Sorted(maps.Keys(status.Components))...) {
		capabilities := slices.SortedFunc(maps.Keys(status.Components[part]), func(a, b string) int {
			return cmp.Or(strings.Count(a, ".")-strings.Count(b, "."), cmp.Compare(a, b))
		})
		for _, offered := range capabilities {
			if value, ok := status.Components[part][offered][name]; ok {
				return attribute{component: part, capability: offered, name: name, state: value}, nil
			}
		}
	}
	return attribute{}, fmt.Errorf("the SmartThings device %q has no attribute %q", ref.Device, name)
}

func (c *Connector) send(ctx context.Context, id string, cmd command) error {
	var reply struct{ Results []struct{ Status string } }
	req := api.Request{Method: http.MethodPost, Path: "/devices/" + api.Segment(id) + "/commands", Body: map[string][]command{"commands": {cmd}}, Once: true}
	if err := c.onDevice(ctx, req, &reply); err != nil {
		return err
	}
	if len(reply.Results) > 0 && reply.Results[0].Status == "FAILED" {
		return fmt.Errorf("the SmartThings device %q could not carry out %q", id, cmd.Command)
	}
	return nil
}

// onDevice paces a device's route to the 12 calls a minute that it allows.
func (c *Connector) onDevice(ctx context.Context, req api.Request, out any) error {
	now := c.client.Timing.Now()
	c.mu.Lock()
	if c.deviceCalls[req.Path] == nil {
		c.deviceCalls[req.Path] = rate.NewLimiter(rate.Every(7500*time.Millisecond), 4)
	}
	wait := c.deviceCalls[req.Path].ReserveN(now, 1).DelayFrom(now)
	c.mu.Unlock()
	if err := c.client.Pause(ctx, wait); err != nil {
		return err
	}
	return c.client.JSON(ctx, req, out)
}

// History reads an attribute's events, of which about a week is kept.
func (c *Connector) History(ctx context.Context, ref platforms.Ref, from, to time.Time) ([]platforms.Reading, error) {
	a, err := c.account(ctx)
	if err != nil {
		return nil, err
	}
	query := a.query()
	query.Set("deviceId", ref.Device)
	query.Set("limit", "300")
	query.Set("oldestFirst", "true")
	query.Set("pagingAfterEpoch", strconv.FormatInt(from.UnixMilli()-1, 10))
	type event struct {
		state
		Component, Attribute string
		Epoch                int64 // its time field is not RFC 3339
	}
	byComponent := map[string][]platforms.Reading{}
	err = pages(ctx, c.client, "/history/devices", query, func(events []event) bool {
		for _, e := range events {
			if e.Attribute == cmp.Or(ref.Attribute, "switch") && e.Epoch >= from.UnixMilli() && e.Epoch <= to.UnixMilli() {
				r := platforms.Reading{Ref: ref, Value: e.text(), Unit: e.Unit, Time: time.UnixMilli(e.Epoch).UTC()}
				byComponent[e.Component] = append(byComponent[e.Component], r)
			}
		}
		return min(events[0].Epoch, events[len(events)-1].Epoch) <= to.UnixMilli()
	})
	if err != nil {
		return nil, err
	}
	// One component's values only: a fridge's and its freezer's must not be mixed.
	readings := byComponent["main"]
	if readings == nil && len(byComponent) > 0 {
		readings = byComponent[slices.Min(slices.Collect(maps.Keys(byComponent)))]
	}
	slices.SortStableFunc(readings, func(a, b platforms.Reading) int { return a.Time.Compare(b.Time) })
	return readings, nil
}
