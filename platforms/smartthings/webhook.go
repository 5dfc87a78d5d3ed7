package smartthings

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
)

const maxDeliveryBytes = 1 << 20

type (
	delivery struct {
		MessageType, Lifecycle string // which of them is set depends on the kind of app
		PingData               struct{ Challenge string }
		ConfirmationData       struct{ AppID, ConfirmationURL string }
		EventData              struct {
			InstalledApp struct{ InstalledAppID string }
			Events       []event
		}
		UninstallData struct {
			InstalledApp struct{ InstalledAppID string }
		}
	}
	event struct {
		EventType   string
		EventTime   json.RawMessage // RFC 3339, or milliseconds
		DeviceEvent struct {
			state
			EventID, DeviceID, ComponentID, Attribute string
		}
		InstalledAppLifecycleEvent struct{ Lifecycle, InstalledAppID string }
	}
)

type webhook struct {
	verifier
	appID  string
	client *api.Client
	find   func(installation string) *Connector

	seenMu sync.Mutex
	seen   map[string]time.Time // signatures and event ids, and when each came
}

// NewWebhook returns the handler for an app's target URL, which must have no
// query and reach the handler with its path unchanged. It refuses what is
// unsigned, stale or replayed, confirms the URL when config.AppID is asked to,
// and hands events to the Watch of the connector that find returns for their
// Token.Installation. find returns nil for a stranger's.
func NewWebhook(config Config, find func(installation string) *Connector) (http.Handler, error) {
	client, err := newClient(config)
	if err != nil {
		return nil, err
	}
	keyServer, err := api.New("SmartThings' key server", cmp.Or(config.KeyURL, "https://key.smartthings.com"), config.Timing, nil)
	if err != nil {
		return nil, err
	}
	return &webhook{
		verifier: verifier{keyServer: keyServer, fetches: rate.NewLimiter(1, 10), keys: map[string]signingKey{}},
		appID:    config.AppID, client: client, find: find, seen: map[string]time.Time{},
	}, nil
}

func (h *webhook) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxDeliveryBytes))
	var d delivery
	if r.Method != http.MethodPost || err != nil || json.Unmarshal(body, &d) != nil {
		http.Error(w, "expected a POST of at most 1 MB of JSON", http.StatusBadRequest)
		return
	}
	kind := cmp.Or(d.MessageType, d.Lifecycle)
	if kind == "PING" { // the one message that comes unsigned
		answer(w, map[string]map[string]string{"pingData": {"challenge": d.PingData.Challenge}})
		return
	}
	signature, err := h.verify(r, body)
	switch {
	case errors.Is(err, platforms.ErrTryAgain):
		http.Error(w, "the signature cannot be checked now", http.StatusServiceUnavailable)
	case err != nil || !h.first(string(signature)):
		http.Error(w, errForged.Error(), http.StatusUnauthorized)
	case kind == "CONFIRMATION":
		h.confirm(w, r, d)
	default:
		h.dispatch(kind, d)
		answer(w, struct{}{})
	}
}

// answer completes the reply, so that the sender need not wait for what follows.
func answer(w http.ResponseWriter, body any) {
	data, _ := json.Marshal(body) // maps of strings
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Content-Length", strconv.Itoa(len(data)))
	_, _ = w.Write(data)
	_ = http.NewResponseController(w).Flush()
}

// first reports whether key is new. It remembers for as long as a date could still be accepted.
func (h *webhook) first(key string) bool {
	now := h.client.Timing.Now()
	h.seenMu.Lock()
	defer h.seenMu.Unlock()
	maps.DeleteFunc(h.seen, func(_ string, at time.Time) bool { return now.Sub(at) > 2*maxSkew })
	_, repeat := h.seen[key]
	h.seen[key] = now
	return !repeat
}

// confirm visits the confirmation link, if it is on the API's origin and for
// our app: SmartThings signs every app's deliveries with the same key.
func (h *webhook) confirm(w http.ResponseWriter, r *http.Request, d delivery) {
	link := d.ConfirmationData.ConfirmationURL
	u, err := url.Parse(link)
	if err != nil || h.appID == "" || d.ConfirmationData.AppID != h.appID || !h.client.Owns(link) ||
		strings.TrimPrefix(u.Path, "/v1") != "/apps/"+h.appID+"/confirm-registration" {
		http.Error(w, "this confirmation is not for the configured app", http.StatusForbidden)
		return
	}
	answer(w, map[string]string{"targetUrl": "https://" + r.Host + r.RequestURI})
	// If this fails the app stays pending, polling goes on, and the user can have the link sent again.
	_, _ = h.client.Do(context.WithoutCancel(r.Context()), api.Request{Path: link, Anonymous: true})
}

func (h *webhook) dispatch(kind string, d delivery) {
	installation := cmp.Or(d.EventData.InstalledApp.InstalledAppID, d.UninstallData.InstalledApp.InstalledAppID)
	if installation == "" {
		return
	}
	c := h.find(installation)
	if c == nil {
		return
	}
	if kind == "UNINSTALL" {
		offer(c.unlinked, struct{}{})
	}
	for _, e := range d.EventData.Events {
		switch changed, app := e.DeviceEvent, e.InstalledAppLifecycleEvent; {
		case e.EventType == "DEVICE_EVENT":
			if cmp.Or(changed.ComponentID, "main") == "main" && (changed.EventID == "" || h.first(installation+changed.EventID)) {
				ref := platforms.Ref{Device: changed.DeviceID, Attribute: changed.Attribute}
				offer(c.states, platforms.Reading{Ref: ref, Value: changed.text(), Unit: changed.Unit, Time: e.time(h.client.Timing.Now())})
			}
		case app.Lifecycle == "DELETE" && app.InstalledAppID == installation:
			offer(c.unlinked, struct{}{})
		case strings.HasSuffix(e.EventType, "_LIFECYCLE_EVENT"):
			offer(c.changed, struct{}{})
		}
	}
}

func (e event) time(otherwise time.Time) time.Time {
	if ms, err := strconv.ParseInt(string(e.EventTime), 10, 64); err == nil {
		return time.UnixMilli(ms).UTC()
	}
	var at time.Time
	if json.Unmarshal(e.EventTime, &at) != nil || at.IsZero() {
		return otherwise
	}
	return at
}

// offer never blocks a delivery. A signal that finds the channel full is already pending.
func offer[T any](channel chan T, value T) {
	select {
	case channel <- value:
	default:
	}
}
