package platforms

import (
	"errors"
	"time"
)

// A connector's error matches at most one of these under errors.Is; any other
// is a refusal that asking again will not change. None holds a token or key.
var (
	// ErrTryAgain is a time-out, a rate limit, a server's fault or no connection.
	ErrTryAgain = errors.New("try again later")
	// ErrAuthorize means that the user must sign in again or give a new token.
	ErrAuthorize = errors.New("authorise IoTSeer again")
	// ErrMalformed is a reply that the platform's contract does not allow.
	ErrMalformed = errors.New("the reply was not understood")
)

// Timing sets a connector's patience. A zero field takes its default.
type Timing struct {
	Timeout  time.Duration // for one request; 30 s
	Attempts int           // per request, on 429, 5xx and time-outs; 4
	// Backoff is the first pause before trying again; 500 ms. It doubles, and
	// no pause exceeds 120 times it, whatever the platform asks for.
	Backoff time.Duration
	Poll    time.Duration    // between a watch's timed Changed events; 5 min
	Now     func() time.Time // time.Now
}
