package platforms

import (
	"context"
	"net/url"
	"sync"
	"time"
)

// Authorizer runs a platform's OAuth code flow.
type Authorizer interface {
	// Start begins a sign-in that will return to redirectURL, which must have
	// no query.
	Start(ctx context.Context, redirectURL string) (Authorization, error)
	// Exchange ends it, given the query with which the browser came back. A
	// wrong state or a refusal is ErrAuthorize.
	Exchange(ctx context.Context, started Authorization, callback url.Values) (Token, error)
}

// Authorization is a sign-in under way. Send the browser to URL and keep the
// rest secret until it returns with State.
type Authorization struct {
	URL          string `json:"url"`
	State        string `json:"state"`
	RedirectURL  string `json:"redirect_url"`
	Verifier     string `json:"verifier,omitempty"`
	ClientID     string `json:"client_id,omitempty"`
	ClientSecret string `json:"client_secret,omitempty"`
}

// String keeps the secrets out of formatted text.
func (Authorization) String() string { return "[authorization]" }

// Token is all that a connector needs to act for a user. An API token or a
// personal token sets only Access.
type Token struct {
	Access       string    `json:"access"`
	Refresh      string    `json:"refresh,omitempty"`
	Expiry       time.Time `json:"expiry,omitzero"`
	ClientID     string    `json:"client_id,omitempty"`
	ClientSecret string    `json:"client_secret,omitempty"`
	// Installation names the grant, where the platform's webhooks do.
	Installation string `json:"installation,omitempty"`
}

// String keeps the secrets out of formatted text.
func (Token) String() string { return "[token]" }

// TokenStore keeps one account's token. A connector loads it for each request,
// and saves a refreshed token before using it: the old one may be spent.
type TokenStore interface {
	Load(ctx context.Context) (Token, error)
	Save(ctx context.Context, token Token) error
}

// MemoryStore returns a store that lasts as long as the process.
func MemoryStore(token Token) TokenStore { return &memoryStore{token: token} }

type memoryStore struct {
	mu    sync.Mutex
	token Token
}

func (s *memoryStore) Load(context.Context) (Token, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.token, nil
}

func (s *memoryStore) Save(_ context.Context, token Token) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.token = token
	return nil
}
