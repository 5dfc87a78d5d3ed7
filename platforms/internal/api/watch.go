package api

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/iotseer/iotseer/platforms"
)

// Listener holds one connection open. It emits Connected once it would hear of
// a change, and returns only with an error.
type Listener func(ctx context.Context, emit func(platforms.Event)) error

// Watch keeps listen running, as platforms.Connector describes.
func (c *Client) Watch(ctx context.Context, emit func(platforms.Event), listen Listener) error {
	w := &watcher{emit: emit}
	ticking, stop := context.WithCancel(ctx)
	var ticker sync.WaitGroup
	defer ticker.Wait()
	defer stop()
	ticker.Go(func() {
		_ = Every(ticking, c.Timing.Poll, func() error {
			w.report(platforms.Event{Kind: platforms.Changed})
			return nil
		})
	})

	for failures := 1; ; failures++ {
		began := time.Now()
		err := listen(ctx, w.report)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		w.report(platforms.Event{Kind: platforms.Lost, Err: err})
		if errors.Is(err, platforms.ErrAuthorize) {
			return err
		}
		if time.Since(began) > maxBackoffs*c.Timing.Backoff {
			failures = 1 // it held for a while, so this is a new outage
		}
		if err := c.Pause(ctx, c.backoff(failures)); err != nil {
			return err
		}
	}
}

// Every calls f at each interval until it fails or ctx ends.
func Every(ctx context.Context, interval time.Duration, f func() error) error {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-ticker.C:
			if err := f(); err != nil {
				return err
			}
		}
	}
}

// watcher passes events on one at a time: one Lost per outage, and nothing during it.
type watcher struct {
	mu    sync.Mutex
	emit  func(platforms.Event)
	state platforms.EventKind // Connected or Lost; empty at first
}

func (w *watcher) report(event platforms.Event) {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch event.Kind {
	case platforms.Connected:
		w.state = event.Kind
		w.emit(event)
		w.emit(platforms.Event{Kind: platforms.Changed})
	case platforms.Lost:
		if w.state != platforms.Lost || errors.Is(event.Err, platforms.ErrAuthorize) {
			w.emit(event)
		}
		w.state = event.Kind
	default:
		if w.state == platforms.Connected {
			w.emit(event)
		}
	}
}
