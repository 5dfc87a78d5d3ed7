package ifttt

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/snapshot"
)

const experimentalNote = "Reading IFTTT is experimental. It may leave out an applet's filter code or its chosen devices, and it does not say where devices are."

// idKeys are the names that an applet's identity may go by, likeliest first.
var idKeys = []string{"applet_slug", "slug", "applet_id", "id"}

// Pull reads each of the user's applets.
func (c *Connector) Pull(ctx context.Context) (platforms.Snapshot, error) {
	applets := []snapshot.Object{}
	err := c.withSession(ctx, func(s *session) error {
		schemas, err := s.schemas(ctx)
		if err != nil {
			return err
		}
		listed, err := s.listApplets(ctx, schemas[listTool])
		if err != nil {
			return err
		}
		for _, id := range slices.Sorted(maps.Keys(listed)) {
			applet, err := s.getApplet(ctx, schemas[getTool], listed[id])
			if err != nil {
				return err
			}
			if !c.ours(applet) {
				applets = append(applets, applet)
			}
		}
		return nil
	})
	if err != nil {
		return platforms.Snapshot{}, err
	}
	files, err := snapshot.Files("ifttt", map[string]any{"applets": applets})
	if err != nil {
		return platforms.Snapshot{}, err
	}
	return platforms.Snapshot{Files: files, Notes: []string{experimentalNote}}, nil
}

// listApplets returns the summaries on every page, by identity.
func (s *session) listApplets(ctx context.Context, accepted schema) (map[string]snapshot.Object, error) {
	listed := map[string]snapshot.Object{}
	arguments := snapshot.Object{}
	for number := 1; number <= maxPages; number++ {
		data, err := s.call(ctx, listTool, arguments)
		if err != nil {
			return nil, err
		}
		p, ok := readPage(data)
		if !ok {
			return nil, s.client.Malformed(listTool + " gave no list of applets")
		}
		before := len(listed)
		for _, summary := range p.applets {
			listed[fmt.Sprint(first(summary, idKeys...))] = summary
		}
		more, known := p.more(len(listed))
		arguments = p.next(accepted, number, len(listed))
		stuck := arguments == nil || len(listed) == before
		if known && !more || !known && stuck {
			return listed, nil
		}
		if stuck {
			break
		}
	}
	return nil, s.client.Malformed(listTool + " gave only some of the applets")
}

func (s *session) getApplet(ctx context.Context, accepted schema, summary snapshot.Object) (snapshot.Object, error) {
	argument := accepted.accepts(slices.Concat(accepted.Required, idKeys)...)
	if argument == "" {
		return nil, s.client.Malformed(getTool + " takes no applet")
	}
	id := first(summary, slices.Concat([]string{argument, strings.TrimPrefix(argument, "applet_")}, idKeys)...)
	data, err := s.call(ctx, getTool, snapshot.Object{argument: id})
	if err != nil {
		return nil, err
	}
	applet, _ := data.(snapshot.Object)
	for _, wrapper := range []string{"result", "data", "applet"} {
		if inner, ok := applet[wrapper].(snapshot.Object); ok {
			applet = inner
		}
	}
	if len(applet) == 0 || applet["error"] != nil {
		return nil, s.client.Malformed(getTool + " gave no applet")
	}
	maps.DeleteFunc(applet, func(key string, _ any) bool { return isLive(key) })
	return applet, nil
}

// isLive is true of an applet's dates and counters, which change as it runs.
func isLive(key string) bool {
	lower := strings.ToLower(key)
	return strings.HasPrefix(lower, "last") || strings.HasSuffix(lower, "count") && !strings.HasSuffix(lower, "account") ||
		strings.HasSuffix(key, "_at") || strings.HasSuffix(key, "At")
}

// ours reports whether an applet only passes IoTSeer's alerts on to a person.
// One that also works a device is the user's automation, and is checked.
func (c *Connector) ours(applet snapshot.Object) bool {
	trigger := lowerJSON(first(applet, "trigger", "applet_trigger"))
	fromUs := strings.Contains(trigger, `"iotseer.`) || strings.Contains(trigger, `"iotseer"`) ||
		strings.Contains(trigger, "webhooks") && strings.Contains(trigger, `"`+strings.ToLower(c.event)+`"`)
	actions, _ := first(applet, "actions", "applet_actions").([]any)
	worksDevice := func(action any) bool {
		step, _ := action.(snapshot.Object)
		name := lowerJSON([]any{step["id"], step["step"], step["step_id"], step["step_identifier"], step["service"], step["service_slug"], step["channel_module_name"]})
		return !slices.ContainsFunc([]string{"notification", "mail", "sms", "telegram", "slack"}, func(word string) bool { return strings.Contains(name, word) })
	}
	return fromUs && len(actions) > 0 && !slices.ContainsFunc(actions, worksDevice)
}

func lowerJSON(decoded any) string {
	data, _ := json.Marshal(decoded) // it came from JSON
	return strings.ToLower(string(data))
}

// first returns the value of the first of keys that is set.
func first(o snapshot.Object, keys ...string) any {
	for _, key := range keys {
		if value := o[key]; value != nil && value != "" {
			return value
		}
	}
	return nil
}
