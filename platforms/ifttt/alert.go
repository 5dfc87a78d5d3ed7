package ifttt

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
)

// routeWebhooks is the route that an alert takes.
const routeWebhooks platforms.Route = "IFTTT Webhooks"

// errNoKey is what Alert returns when Config has no WebhooksKey.
var errNoKey = errors.New("alerts in IFTTT need your Webhooks key")

// Alert fires the Webhooks event with the title, body and link as Value1 to
// Value3. IFTTT accepts it whether or not an applet is waiting.
func (c *Connector) Alert(ctx context.Context, alert platforms.Alert) (platforms.Route, error) {
	if c.key == "" {
		return "", errNoKey
	}
	path := "/trigger/" + c.event + "/with/key/"
	_, err := c.webhooks.Do(ctx, api.Request{
		Method: http.MethodPost, Path: path + api.Segment(c.key), Label: path + "…", Anonymous: true, Once: true,
		Body: map[string]string{"value1": alert.Title, "value2": alert.Body, "value3": alert.Link},
	})
	if err != nil {
		return "", err
	}
	return routeWebhooks, nil
}

// Realtime is how an IFTTT service tells IFTTT to poll its triggers now.
type Realtime struct {
	URL        string // default https://realtime.ifttt.com
	ServiceKey string
	Timing     platforms.Timing
}

// NotifyRealtime says that the triggers with these identities have news.
func NotifyRealtime(ctx context.Context, realtime Realtime, identities []string) error {
	const maxPerCall = 1000
	client, err := api.New("IFTTT Realtime", cmp.Or(realtime.URL, "https://realtime.ifttt.com"), realtime.Timing, nil)
	if err != nil {
		return err
	}
	type entry struct {
		Identity string `json:"trigger_identity"`
	}
	for batch := range slices.Chunk(identities, maxPerCall) {
		var entries []entry
		for _, identity := range batch {
			entries = append(entries, entry{identity})
		}
		_, err := client.Do(ctx, api.Request{
			Method: http.MethodPost, Path: "/v1/notifications", Anonymous: true,
			Header: map[string]string{"IFTTT-Service-Key": realtime.ServiceKey}, Body: map[string][]entry{"data": entries},
		})
		if err != nil {
			return err
		}
	}
	return nil
}
