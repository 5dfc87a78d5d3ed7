package openhab

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
	"github.com/iotseer/iotseer/platforms/internal/snapshot"
)

// The routes that an alert can take.
const (
	routePush platforms.Route = "openHAB Cloud push"
	routeItem platforms.Route = "the IoTSeer page in openHAB"
)

// All that IoTSeer ever puts on a server.
const (
	pushRule  = "iotseer-alert"
	alertItem = "IoTSeer_Alert"
	alertPage = `{"uid":"iotseer","component":"oh-layout-page","tags":[],"config":{"label":"IoTSeer","sidebar":true},
"slots":{"masonry":[],"grid":[],"canvas":[],"default":[{"component":"oh-block","config":{},"slots":{"default":[
{"component":"oh-label-card","config":{"title":"Latest alert","item":"` + alertItem + `"}}]}}]}}`
)

var errNoPush = errors.New("openHAB cannot push")

// Alert pushes to phones where the openHAB Cloud add-on is installed.
// Otherwise it sets a String item, which a page in Main UI shows.
func (c *Connector) Alert(ctx context.Context, alert platforms.Alert) (platforms.Route, error) {
	c.alerting.Lock()
	defer c.alerting.Unlock()
	route, err := routePush, c.push(ctx, alert)
	if errors.Is(err, errNoPush) {
		route, err = routeItem, c.display(ctx, alert)
	}
	if err != nil {
		return "", needsAdmin(err)
	}
	return route, nil
}

// push runs a rule whose one action holds the text as a setting. No script is involved.
func (c *Connector) push(ctx context.Context, alert platforms.Alert) error {
	action, err := c.pushAction(ctx, alert)
	if err != nil {
		return err
	}
	path := "/rest/rules/" + pushRule
	body := rule{
		UID: pushRule, Name: "IoTSeer alert", Description: "IoTSeer rewrites and runs this rule to send each alert.",
		Tags: []string{"IoTSeer"}, Triggers: []module{}, Conditions: []module{}, Actions: []module{action},
	}
	_, err = c.client.Do(ctx, api.Request{Method: http.MethodPut, Path: path, Body: body})
	if api.Status(err) == http.StatusNotFound {
		_, err = c.client.Do(ctx, api.Request{Method: http.MethodPost, Path: "/rest/rules", Body: body, Once: true})
	}
	if err != nil {
		return err
	}
	if err := c.awaitIdle(ctx, path); err != nil {
		return err
	}
	_, err = c.client.Do(ctx, api.Request{Method: http.MethodPost, Path: path + "/runnow", Body: "", Once: true})
	return err
}

// pushAction fills in the richest notification action that is installed, with
// only the settings that this revision of the add-on declares.
func (c *Connector) pushAction(ctx context.Context, alert platforms.Alert) (module, error) {
	for _, kind := range []string{"notification.SendExtended2BroadcastNotification", "notification.SendBroadcastNotification"} {
		var described struct{ ConfigDescriptions []struct{ Name string } }
		err := c.client.Get(ctx, "/rest/module-types/"+kind, nil, &described)
		if api.Status(err) == http.StatusNotFound {
			continue
		}
		if err != nil {
			return module{}, err
		}
		offered := map[string]string{"title": alert.Title, "referenceId": alert.ID, "tag": alert.Severity}
		if strings.HasPrefix(alert.Link, "http://") || strings.HasPrefix(alert.Link, "https://") {
			offered["onClickAction"] = alert.Link // any other action could command an item
		}
		settings := snapshot.Object{"message": literal(oneText(alert))}
		for _, setting := range described.ConfigDescriptions {
			if value := offered[setting.Name]; value != "" {
				settings[setting.Name] = literal(value)
			}
		}
		if settings["title"] != nil && alert.Body != "" {
			settings["message"] = literal(alert.Body)
		}
		return module{ID: "1", Type: kind, Configuration: settings}, nil
	}
	return module{}, errNoPush
}

// literal keeps the rule engine from taking text for a reference to a setting.
func literal(text string) string {
	return strings.NewReplacer("${", "$ {", "{{{", "{ { { ", "{{", "{ { ").Replace(text)
}

// awaitIdle waits until a rule can run: runnow answers 200 even when it cannot.
func (c *Connector) awaitIdle(ctx context.Context, path string) error {
	const looks = 20
	for range looks {
		var r rule
		if err := c.client.Get(ctx, path, nil, &r); err != nil || r.Status.Status == "IDLE" {
			return err
		}
		if r.Status.Status == "UNINITIALIZED" && r.Status.Detail != "NONE" {
			break
		}
		if err := c.client.Pause(ctx, c.client.Timing.Backoff/5); err != nil {
			return err
		}
	}
	return errNoPush
}

func (c *Connector) display(ctx context.Context, alert platforms.Alert) error {
	const itemPath, pagesPath = "/rest/items/" + alertItem, "/rest/ui/components/ui:page"
	newItem := item{Name: alertItem, Type: "String", Label: "IoTSeer alert", Tags: []string{}, GroupNames: []string{}}
	if err := c.ensure(ctx, itemPath, api.Request{Method: http.MethodPut, Path: itemPath, Body: newItem}); err != nil {
		return err
	}
	newPage := api.Request{Method: http.MethodPost, Path: pagesPath, Body: json.RawMessage(alertPage), Once: true}
	if err := c.ensure(ctx, pagesPath+"/iotseer", newPage); err != nil {
		return err
	}
	_, err := c.client.Do(ctx, api.Request{Method: http.MethodPut, Path: itemPath + "/state", Body: oneText(alert), Once: true})
	return err
}

// ensure creates what is missing at path, and leaves alone what the user may have restyled.
func (c *Connector) ensure(ctx context.Context, path string, create api.Request) error {
	err := c.client.Get(ctx, path, nil, nil)
	if api.Status(err) == http.StatusNotFound {
		_, err = c.client.Do(ctx, create)
	}
	return err
}

func oneText(alert platforms.Alert) string {
	return strings.TrimSpace(alert.Title + "\n" + alert.Body + "\n" + alert.Link)
}
