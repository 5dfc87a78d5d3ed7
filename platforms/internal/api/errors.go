package api

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"strconv"
	"time"

	"github.com/iotseer/iotseer/platforms"
)

// maxBackoffs is the longest pause, as a multiple of the first.
const maxBackoffs = 120

// statusError is an answer other than 2xx.
type statusError struct {
	what   string
	status int
	wait   time.Duration // how long the server asked us to hold off
}

func (e *statusError) Error() string {
	text := fmt.Sprintf("%s answered %d %s", e.what, e.status, http.StatusText(e.status))
	if kind := e.Unwrap(); kind != nil {
		return text + "; " + kind.Error()
	}
	if e.status/100 == 3 {
		return text + "; redirects are not followed, so give the final address"
	}
	return text
}

func (e *statusError) Unwrap() error {
	switch {
	case e.status == http.StatusUnauthorized:
		return platforms.ErrAuthorize
	case e.status == http.StatusTooManyRequests, e.status == http.StatusRequestTimeout, e.status >= 500:
		return platforms.ErrTryAgain
	}
	return nil
}

// Status returns the HTTP status that err reports, or 0.
func Status(err error) int {
	if refusal, ok := errors.AsType[*statusError](err); ok {
		return refusal.status
	}
	return 0
}

func (c *Client) refused(req Request, status int, header http.Header) error {
	refusal := &statusError{what: c.Name + ": " + req.describe(), status: status}
	asked := header.Get("Retry-After")
	if status == http.StatusTooManyRequests {
		asked = cmp.Or(asked, header.Get("X-RateLimit-Reset"))
	}
	if seconds, err := strconv.ParseUint(asked, 10, 32); err == nil {
		refusal.wait = time.Duration(seconds) * time.Second
	} else if at, err := http.ParseTime(asked); err == nil {
		refusal.wait = at.Sub(c.Timing.Now())
	}
	return refusal
}

// Malformed returns an ErrMalformed that says what was wrong.
func (c *Client) Malformed(what string) error {
	return fmt.Errorf("%s: %w: %s", c.Name, platforms.ErrMalformed, what)
}

// Unreachable turns a fault of the connection into one of our errors. It keeps
// only causes that cannot quote the URL or the reply.
func (c *Client) Unreachable(err error) error {
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fmt.Errorf("%s: %w", c.Name, untrusted.Err)
	}
	cause := "the connection failed"
	if failed, ok := errors.AsType[*net.OpError](err); ok {
		cause = failed.Err.Error()
	}
	switch late, isNet := errors.AsType[net.Error](err); {
	case errors.Is(err, http.ErrSchemeMismatch):
		return fmt.Errorf("%s: %s does not speak HTTPS; check the address and its port", c.Name, c.Base.Host)
	case isNet && late.Timeout():
		cause = "it timed out"
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		cause = "the connection was closed"
	}
	return fmt.Errorf("%s: no answer from %s (%s); %w", c.Name, c.Base.Host, cause, platforms.ErrTryAgain)
}

// backoff is the pause after so many failures, with jitter so that homes do not return in step.
func (c *Client) backoff(failures int) time.Duration {
	pause := c.Timing.Backoff << min(failures-1, 7)
	return pause + rand.N(pause/4+1)
}

// Pause waits for d, but no longer than the longest pause that Timing allows.
func (c *Client) Pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(min(d, maxBackoffs*c.Timing.Backoff)):
		return nil
	}
}
