// Package openhab connects to an openHAB server, 3.0 or later, through its
// REST API and its events. openHAB has no read-only credential: reading rules
// and things takes an administrator's.
package openhab

import (
	"context"
	"crypto/tls"
	"fmt"
	"net/http"
	"net/url"
	"sync"
	"time"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
)

// heartbeat is the time between pings. The server hangs up after 10 s without one.
const heartbeat = 5 * time.Second

// Config says where a server is and how to be let in.
type Config struct {
	URL string // such as http://openhab.local:8080
	// Fingerprint pins the server's certificate by its SHA-256, in hex with or
	// without colons. A CertificateError gives the value to use.
	Fingerprint string
	Tokens      platforms.TokenStore // may be nil for Start and Exchange
	Timing      platforms.Timing
}

// Connector is a platforms.Connector, Devices and Authorizer.
type Connector struct {
	client    *api.Client
	oauth     *api.OAuth
	tls       *tls.Config
	heartbeat time.Duration
	alerting  sync.Mutex // alerts share one rule
}

// New checks config and contacts nothing.
func New(config Config) (*Connector, error) {
	client, tlsConfig, err := newClient(config)
	if err != nil {
		return nil, err
	}
	oauth := &api.OAuth{Client: client, AuthorizePath: "/auth", TokenPath: "/rest/auth/token", Scopes: []string{"admin"}, PKCE: true}
	client.Session = api.NewSession(config.Tokens, oauth)
	return &Connector{client: client, oauth: oauth, tls: tlsConfig, heartbeat: heartbeat}, nil
}

// Start begins a sign-in. openHAB registers no clients: the return address is the client's id.
// It first sees that the server can be reached and trusted, so that the user
// does not type a password in vain.
func (c *Connector) Start(ctx context.Context, redirectURL string) (platforms.Authorization, error) {
	if _, err := c.client.Do(ctx, api.Request{Path: "/rest/", Anonymous: true, Once: true}); err != nil && api.Status(err) == 0 {
		return platforms.Authorization{}, err
	}
	return c.oauth.Start(redirectURL, redirectURL)
}

// Exchange ends a sign-in.
func (c *Connector) Exchange(ctx context.Context, started platforms.Authorization, callback url.Values) (platforms.Token, error) {
	return c.oauth.Exchange(ctx, started, callback)
}

// majorVersion asks which release the server runs, which also tests the token.
func (c *Connector) majorVersion(ctx context.Context) (int, error) {
	var root struct{ RuntimeInfo struct{ Version string } }
	err := c.client.Get(ctx, "/rest/", nil, &root)
	if err != nil {
		return 0, err
	}
	var major int
	if _, err := fmt.Sscanf(root.RuntimeInfo.Version, "%d.", &major); err != nil || major < 3 {
		return 0, c.client.Malformed("this address is not that of openHAB 3.0 or later")
	}
	return major, nil
}

// needsAdmin explains the refusal that an ordinary user's token meets.
func needsAdmin(err error) error {
	if api.Status(err) == http.StatusForbidden {
		return fmt.Errorf("openHAB shows things and rules only to an administrator; %w as one", platforms.ErrAuthorize)
	}
	return err
}
