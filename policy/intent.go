package policy

import (
	"fmt"
	"slices"
	"sync"

	"github.com/iotseer/iotseer/model"
)

// Label says whether a device is meant to set off an app.
type Label struct {
	Intended bool
	Why      string // a clause for the home's owner
	// FromDescription is set when the app's own words decided the label. Its
	// author wrote them, so they must not excuse a chain that lets someone in.
	FromDescription bool
}

// Intent labels the influence of a device, through a channel, on an app.
//
// If the app's name or description says that it waits on an activity, devices
// related to that activity are intended and others are not. Otherwise motion
// and sound are unintended, since such apps look for people, and the other
// channels are intended. Intent is safe for concurrent use, and remembers the
// texts that it has read.
func Intent(app *model.App, device *model.Device, channel model.Channel) Label {
	activities := readTexts.activities(appText{app.Name, app.Description, channel})
	for _, a := range activities {
		if slices.Contains(a.kinds, device.Kind) {
			return Label{true, fmt.Sprintf("the automation speaks of %q, and %s has to do with that", a.word, device.Name), true}
		}
	}
	switch {
	case len(activities) > 0:
		return Label{false, fmt.Sprintf("the automation speaks of %q, and %s has nothing to do with that", activities[0].word, device.Name), true}
	case channel == model.Motion || channel == model.Sound:
		return Label{Why: "an automation that waits for " + string(channel) + " is meant for people, not devices"}
	}
	return Label{Intended: true, Why: "an automation that watches the " + string(channel) + " is meant to react whatever changes it"}
}

type appText struct {
	name, description string
	channel           model.Channel
}

// maxRemembered keeps a long-running service from remembering every text it ever saw.
const maxRemembered = 1 << 13

type textCache struct {
	mu    sync.Mutex
	known map[appText][]activity
}

var readTexts textCache

func (c *textCache) activities(text appText) []activity {
	c.mu.Lock()
	defer c.mu.Unlock()
	found, ok := c.known[text]
	if !ok {
		if c.known == nil || len(c.known) >= maxRemembered {
			c.known = map[appText][]activity{}
		}
		found = findActivities(text.name+". "+text.description, text.channel)
		c.known[text] = found
	}
	return found
}
