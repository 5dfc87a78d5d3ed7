package smartthings

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
)

// ErrUnlinked ends a Watch when the user removes the app in SmartThings, which
// asks that the token and all that was read be erased. It is an ErrAuthorize.
var ErrUnlinked = fmt.Errorf("IoTSeer was unlinked in SmartThings; %w", platforms.ErrAuthorize)

// Watch polls, since no subscription reports a change of rules. With
// Config.Webhook it also passes on what the webhook receives: changes of
// devices at once, and live states.
func (c *Connector) Watch(ctx context.Context, emit func(platforms.Event)) error {
	subscribed := false
	probe := func() error {
		a, err := c.account(ctx)
		if err != nil {
			return err
		}
		if err := c.client.Get(ctx, a.path(), nil, &location{}); err != nil {
			return forbidden(err)
		}
		if c.config.Webhook && a.installation != "" && !subscribed {
			// Polling covers for subscriptions, so a fault here only means trying at the next poll.
			err := c.subscribe(ctx, a)
			subscribed = err == nil || isRefusal(err)
		}
		return nil
	}
	select {
	case <-c.unlinked: // news of an earlier grant; the probe will tell if it still holds
	default:
	}
	return c.client.Watch(ctx, emit, func(ctx context.Context, emit func(platforms.Event)) error {
		if err := probe(); err != nil {
			return err
		}
		emit(platforms.Event{Kind: platforms.Connected})
		return c.relay(ctx, emit, probe)
	})
}

func (c *Connector) relay(ctx context.Context, emit func(platforms.Event), probe func() error) error {
	poll := time.NewTicker(c.client.Timing.Poll)
	defer poll.Stop()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-c.unlinked:
			return ErrUnlinked
		case <-c.changed:
			emit(platforms.Event{Kind: platforms.Changed})
		case reading := <-c.states:
			emit(platforms.Event{Kind: platforms.State, Reading: reading})
		case <-poll.C:
			if err := probe(); err != nil {
				return err
			}
		}
	}
}

type (
	subscription struct {
		SourceType      string `json:"sourceType"`
		Capability      source `json:"capability,omitzero"`
		DeviceLifecycle source `json:"deviceLifecycle,omitzero"`
		SceneLifecycle  source `json:"sceneLifecycle,omitzero"`
	}
	source struct {
		LocationID      string `json:"locationId"`
		Capability      string `json:"capability,omitempty"`
		Attribute       string `json:"attribute,omitempty"`
		Value           any    `json:"value,omitempty"`
		StateChangeOnly bool   `json:"stateChangeOnly,omitempty"`
	}
)

// subscribe adds the subscriptions that are missing. They go by capability,
// since an installation may have only 40.
func (c *Connector) subscribe(ctx context.Context, a account) error {
	here := source{LocationID: a.location}
	missing := []subscription{{SourceType: "DEVICE_LIFECYCLE", DeviceLifecycle: here}, {SourceType: "SCENE_LIFECYCLE", SceneLifecycle: here}}
	for _, name := range []string{
		"switch", "temperatureMeasurement", "relativeHumidityMeasurement", "illuminanceMeasurement",
		"soundSensor", "soundPressureLevel", "motionSensor", "smokeDetector",
	} {
		all := source{LocationID: a.location, Capability: name, Attribute: "*", Value: "*", StateChangeOnly: true}
		missing = append(missing, subscription{SourceType: "CAPABILITY", Capability: all})
	}
	path := "/installedapps/" + api.Segment(a.installation) + "/subscriptions"
	err := pages(ctx, c.client, path, nil, func(present []subscription) bool {
		for _, p := range present {
			missing = slices.DeleteFunc(missing, func(m subscription) bool {
				return m.SourceType == p.SourceType && m.Capability.Capability == p.Capability.Capability
			})
		}
		return true
	})
	for i := 0; err == nil && i < len(missing); i++ {
		err = c.client.JSON(ctx, api.Request{Method: http.MethodPost, Path: path, Body: missing[i], Once: true}, nil)
	}
	return err
}
