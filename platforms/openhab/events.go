package openhab

import (
	"encoding/json"
	"strings"
	"time"

	"github.com/iotseer/iotseer/platforms"
)

// envelope is an event on either transport. Its payload is JSON inside a string.
type envelope struct {
	Type    string `json:"type"`
	Topic   string `json:"topic"`
	Payload string `json:"payload"`
}

// The events of interest: by type for the WebSocket, by topic for SSE.
const (
	eventTypes = `["RuleAddedEvent","RuleRemovedEvent","RuleUpdatedEvent","RuleStatusInfoEvent",` +
		`"ItemAddedEvent","ItemRemovedEvent","ItemUpdatedEvent","ItemStateChangedEvent",` +
		`"ThingAddedEvent","ThingRemovedEvent","ThingUpdatedEvent","ItemChannelLinkAddedEvent","ItemChannelLinkRemovedEvent"]`
	eventTopics = "openhab/rules/*,openhab/*/added,openhab/*/removed,openhab/*/updated,openhab/items/*/statechanged"
)

// translator turns one connection's events into ours.
type translator struct {
	emit    func(platforms.Event)
	now     func() time.Time
	running map[string]bool // by rule
}

func (t *translator) handle(message []byte) {
	var event envelope
	if json.Unmarshal(message, &event) != nil {
		t.emit(platforms.Event{Kind: platforms.Changed}) // it may have been one
		return
	}
	parts := strings.Split(event.Topic, "/")
	if len(parts) < 4 || parts[2] == pushRule || parts[2] == alertItem {
		return
	}
	subject, verb := parts[2], parts[len(parts)-1]
	switch {
	case event.Type == "ItemStateChangedEvent":
		var state struct{ Type, Value string }
		if json.Unmarshal([]byte(event.Payload), &state) == nil {
			r := reading(platforms.Ref{Device: subject}, state.Value, state.Type == "Quantity", t.now())
			t.emit(platforms.Event{Kind: platforms.State, Reading: r})
		}
	case event.Type == "RuleStatusInfoEvent" && t.isRun(subject, event.Payload):
	case event.Type == "RuleStatusInfoEvent", verb == "added", verb == "removed", verb == "updated":
		t.emit(platforms.Event{Kind: platforms.Changed})
	}
}

// isRun tells a rule's RUNNING and the IDLE after it from its being enabled or
// disabled, of which a status is the only sign.
func (t *translator) isRun(uid, payload string) bool {
	var status ruleStatus
	if json.Unmarshal([]byte(payload), &status) != nil {
		return false
	}
	if status.Status == "RUNNING" {
		t.running[uid] = true
		return true
	}
	ran := t.running[uid]
	delete(t.running, uid)
	return ran && status.Status == "IDLE"
}
