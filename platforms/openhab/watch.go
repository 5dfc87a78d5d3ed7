package openhab

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/gorilla/websocket"
	"golang.org/x/sync/errgroup"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
)

// silentBeats is how many heartbeats may pass unanswered before a connection is taken for dead.
const silentBeats = 6

var errNoSocket = errors.New("no WebSocket")

// Watch listens on the WebSocket from 4.0. It uses server-sent events before
// that, when the socket would need the token in its URL, and wherever a proxy
// refuses the upgrade.
func (c *Connector) Watch(ctx context.Context, emit func(platforms.Event)) error {
	return c.client.Watch(ctx, emit, func(ctx context.Context, emit func(platforms.Event)) error {
		major, err := c.majorVersion(ctx)
		if err != nil {
			return err
		}
		events := &translator{emit: emit, now: c.client.Timing.Now, running: map[string]bool{}}
		if major >= 4 {
			if err := c.listenSocket(ctx, events); !errors.Is(err, errNoSocket) {
				return err
			}
		}
		return c.listenSSE(ctx, events)
	})
}

func (c *Connector) listenSocket(ctx context.Context, events *translator) error {
	conn, err := c.dial(ctx)
	if err != nil {
		return err
	}
	conn.SetReadLimit(api.MaxReplyBytes)
	events.emit(platforms.Event{Kind: platforms.Connected})

	group, ctx := errgroup.WithContext(ctx)
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	group.Go(func() error {
		send := func(topic, payload string) error {
			return conn.WriteJSON(envelope{Type: "WebSocketEvent", Topic: "openhab/websocket/" + topic, Payload: payload})
		}
		if err := send("filter/type", eventTypes); err != nil {
			return err
		}
		return api.Every(ctx, c.heartbeat, func() error { return send("heartbeat", "PING") })
	})
	group.Go(func() error {
		for {
			if err := conn.SetReadDeadline(time.Now().Add(silentBeats * c.heartbeat)); err != nil {
				return err
			}
			_, message, err := conn.ReadMessage()
			if err != nil {
				return err
			}
			events.handle(message)
		}
	})
	return c.client.Unreachable(group.Wait())
}

func (c *Connector) dial(ctx context.Context) (*websocket.Conn, error) {
	token, err := c.client.Session.Token(ctx)
	if err != nil {
		return nil, err
	}
	dialer := websocket.Dialer{Proxy: http.ProxyFromEnvironment, TLSClientConfig: c.tls, HandshakeTimeout: c.client.Timing.Timeout}
	address := "ws" + strings.TrimPrefix(c.client.Base.String(), "http") + "/ws"
	conn, resp, err := dialer.DialContext(ctx, address, http.Header{"Authorization": {"Bearer " + token.Access}})
	if resp != nil {
		_ = resp.Body.Close()
	}
	if errors.Is(err, websocket.ErrBadHandshake) {
		return nil, errNoSocket
	}
	if err != nil {
		return nil, c.client.Unreachable(err)
	}
	return conn, nil
}

func (c *Connector) listenSSE(ctx context.Context, events *translator) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	silence := time.AfterFunc(c.client.Timing.Timeout, cancel)
	defer silence.Stop()
	resp, err := c.client.Stream(ctx, api.Request{
		Path: "/rest/events", Query: url.Values{"topics": {eventTopics}}, Header: map[string]string{"Accept": "text/event-stream"},
	})
	if err != nil {
		return err
	}
	defer func() { _ = resp.Body.Close() }()
	if !strings.HasPrefix(resp.Header.Get("Content-Type"), "text/event-stream") {
		return c.client.Malformed("/rest/events is not a stream of events")
	}
	silence.Stop()
	events.emit(platforms.Event{Kind: platforms.Connected})

	lines := bufio.NewScanner(resp.Body)
	lines.Buffer(nil, api.MaxReplyBytes)
	for lines.Scan() {
		field, value, _ := bytes.Cut(lines.Bytes(), []byte(":"))
		switch value = bytes.TrimSpace(value); {
		case string(field) == "data":
			events.handle(value) // openHAB puts an event on one line
		case string(field) == "event" && string(value) == "alive":
			// Servers before 3.4 send none, so only now does silence mean anything.
			silence.Reset(silentBeats * c.heartbeat)
		}
	}
	return c.client.Unreachable(cmp.Or(lines.Err(), io.EOF))
}
