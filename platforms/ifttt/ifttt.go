// Package ifttt reads a user's applets through IFTTT's MCP server, and alerts
// through Webhooks. Reading is experimental: IFTTT does not publish the shape
// of its replies. Its token could operate devices, so only a fixed list of
// reading tools is ever called.
package ifttt

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
)

// Config says how to read applets and how to alert; either can be left out.
type Config struct {
	URL    string               // default https://ifttt.com
	Tokens platforms.TokenStore // may be nil for Start, Exchange and Alert

	WebhooksURL string // default https://maker.ifttt.com
	WebhooksKey string
	Event       string // the event that the user's applet waits for; default iotseer

	Timing platforms.Timing
}

// Connector is a platforms.Connector and Authorizer.
type Connector struct {
	client, webhooks *api.Client
	oauth            *api.OAuth
	key, event       string
}

// New checks config and contacts nothing.
func New(config Config) (*Connector, error) {
	address := strings.TrimSuffix(strings.TrimRight(cmp.Or(config.URL, "https://ifttt.com"), "/"), mcpPath)
	client, err := api.New("IFTTT", address, config.Timing, nil)
	if err != nil {
		return nil, err
	}
	webhooks, err := api.New("IFTTT Webhooks", cmp.Or(config.WebhooksURL, "https://maker.ifttt.com"), config.Timing, nil)
	if err != nil {
		return nil, err
	}
	event := cmp.Or(config.Event, "iotseer")
	if strings.Trim(strings.ToLower(event), "abcdefghijklmnopqrstuvwxyz0123456789_") != "" {
		return nil, errors.New("the name of an IFTTT event can hold only letters A to Z, digits and _")
	}
	oauth := &api.OAuth{
		Client: client, AuthorizePath: "/oauth/authorize", TokenPath: "/oauth/token",
		Scopes: []string{"mcp"}, PKCE: true, Resource: client.Base.String() + mcpPath,
	}
	client.Session = api.NewSession(config.Tokens, oauth)
	return &Connector{client: client, webhooks: webhooks, oauth: oauth, key: strings.TrimSpace(config.WebhooksKey), event: event}, nil
}

// Start registers IoTSeer as a client (RFC 7591) and begins a sign-in.
func (c *Connector) Start(ctx context.Context, redirectURL string) (platforms.Authorization, error) {
	request := map[string]any{
		"client_name": "IoTSeer", "redirect_uris": []string{redirectURL}, "scope": "mcp",
		"grant_types": []string{"authorization_code", "refresh_token"}, "response_types": []string{"code"},
		"token_endpoint_auth_method": "client_secret_post",
	}
	var registered struct {
		ID     string `json:"client_id"`
		Secret string `json:"client_secret"`
	}
	err := c.client.JSON(ctx, api.Request{Method: http.MethodPost, Path: "/oauth/register", Body: request, Anonymous: true}, &registered)
	if err != nil {
		return platforms.Authorization{}, err
	}
	if registered.ID == "" {
		return platforms.Authorization{}, c.client.Malformed("registering gave no client id")
	}
	started, err := c.oauth.Start(registered.ID, redirectURL)
	started.ClientSecret = registered.Secret
	return started, err
}

// Exchange ends a sign-in.
func (c *Connector) Exchange(ctx context.Context, started platforms.Authorization, callback url.Values) (platforms.Token, error) {
	return c.oauth.Exchange(ctx, started, callback)
}

// Watch polls: IFTTT announces no changes.
func (c *Connector) Watch(ctx context.Context, emit func(platforms.Event)) error {
	return c.client.Watch(ctx, emit, func(ctx context.Context, emit func(platforms.Event)) error {
		probe := func() error { return c.withSession(ctx, func(*session) error { return nil }) }
		if err := probe(); err != nil {
			return err
		}
		emit(platforms.Event{Kind: platforms.Connected})
		return api.Every(ctx, c.client.Timing.Poll, probe)
	})
}
