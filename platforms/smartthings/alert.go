package smartthings

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
	"github.com/iotseer/iotseer/platforms/internal/snapshot"
)

// The routes that an alert can take.
const (
	routePush   platforms.Route = "SmartThings push"
	routeSwitch platforms.Route = "the IoTSeer Alert switch in SmartThings (a Routine of yours must turn it into a notification)"
)

const alertSwitch = "IoTSeer Alert"

// Alert pushes to the phones of the whole location. That route is outside the
// public API; where it is refused, Alert pulses a virtual switch, which
// carries no text.
func (c *Connector) Alert(ctx context.Context, alert platforms.Alert) (platforms.Route, error) {
	a, err := c.account(ctx)
	if err != nil {
		return "", err
	}
	route, err := routePush, c.push(ctx, a, alert)
	if isRefusal(err) {
		route, err = routeSwitch, c.pulse(ctx, a)
	}
	if isRefusal(err) {
		return "", fmt.Errorf("SmartThings allows neither a push nor the alert switch; grant x:notifications:* or x:devices:* (%w)", err)
	}
	if err != nil {
		return "", err
	}
	return route, nil
}

// isRefusal is true of an answer that neither waiting nor a fresh token would change.
func isRefusal(err error) bool {
	status := api.Status(err)
	return status/100 == 4 && !slices.Contains([]int{http.StatusUnauthorized, http.StatusRequestTimeout, http.StatusTooManyRequests}, status)
}

func (c *Connector) push(ctx context.Context, a account, alert platforms.Alert) error {
	literal := strings.NewReplacer("${", "$ {").Replace // which would be a placeholder
	message := map[string]string{
		"title": literal(cmp.Or(alert.Title, "IoTSeer")),
		"body":  literal(strings.TrimSpace(cmp.Or(alert.Body, alert.Title) + "\n" + alert.Link)),
	}
	body := snapshot.Object{"locationId": a.location, "type": "ALERT", "messages": []snapshot.Object{{"default": message}}}
	return c.client.JSON(ctx, api.Request{Method: http.MethodPost, Path: "/notification", Body: body, Once: true}, nil)
}

// pulse turns the switch off and then on, so that there is an edge whatever an
// earlier attempt left behind.
func (c *Connector) pulse(ctx context.Context, a account) error {
	c.alerting.Lock()
	defer c.alerting.Unlock()
	id, err := c.ensureSwitch(ctx, a)
	if err != nil {
		return err
	}
	if err := c.send(ctx, id, command{Component: "main", Capability: "switch", Command: "off"}); err != nil {
		return err
	}
	return c.send(ctx, id, command{Component: "main", Capability: "switch", Command: "on"})
}

func (c *Connector) ensureSwitch(ctx context.Context, a account) (string, error) {
	devices, err := list(ctx, c.client, "/devices", a.query(), func(d device) string { return d.ID })
	if err != nil {
		return "", err
	}
	if i := slices.IndexFunc(devices, device.ours); i >= 0 {
		return devices[i].ID, nil
	}
	body := snapshot.Object{
		"name": alertSwitch, "prototype": "VIRTUAL_SWITCH",
		"owner": map[string]string{"ownerType": "LOCATION", "ownerId": a.location},
	}
	var made device
	err = c.client.JSON(ctx, api.Request{Method: http.MethodPost, Path: "/virtualdevices/prototypes", Body: body, Once: true}, &made)
	if err == nil && made.ID == "" {
		err = c.client.Malformed("the new switch has no id")
	}
	return made.ID, err
}
