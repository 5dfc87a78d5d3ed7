// Package api is what the connectors share: requests with retries, tokens and
// their refreshing, the OAuth code flow, and the loop that keeps a watch alive.
// Its errors quote no reply and no query, either of which may hold a secret.
package api

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/go-resty/resty/v2"

	"github.com/iotseer/iotseer/platforms"
)

// MaxReplyBytes is the largest reply or event that is read.
const MaxReplyBytes = 32 << 20

// Client talks to one origin and follows no redirects.
type Client struct {
	Name   string // the platform, for errors
	Base   *url.URL
	Timing platforms.Timing // with its defaults filled in
	// Session supplies the bearer token for requests that are not Anonymous.
	Session *Session

	rest      *resty.Client
	partsRead sync.Map // by Optional's name for each
}

// New returns a client for address. tlsConfig may be nil.
func New(name, address string, timing platforms.Timing, tlsConfig *tls.Config) (*Client, error) {
	base, err := url.Parse(strings.TrimRight(strings.TrimSpace(address), "/"))
	switch {
	case err != nil, base.Scheme != "http" && base.Scheme != "https", base.Hostname() == "":
		return nil, fmt.Errorf("the address of %s must start with http:// or https:// and name a host", name)
	case base.User != nil, base.RawQuery != "", base.Fragment != "":
		return nil, fmt.Errorf("the address of %s must hold no password, ? or #; give the token separately", name)
	}
	timing.Timeout = cmp.Or(timing.Timeout, 30*time.Second)
	timing.Attempts = cmp.Or(timing.Attempts, 4)
	timing.Backoff = cmp.Or(timing.Backoff, 500*time.Millisecond)
	timing.Poll = cmp.Or(timing.Poll, 5*time.Minute)
	if timing.Now == nil {
		timing.Now = time.Now
	}
	rest := resty.NewWithClient(&http.Client{
		Transport:     &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: tlsConfig, IdleConnTimeout: 30 * time.Second},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	})
	rest.SetResponseBodyLimit(MaxReplyBytes).SetHeader("User-Agent", "IoTSeer").SetHeader("Accept", "application/json")
	return &Client{Name: name, Base: base, Timing: timing, rest: rest}, nil
}

// Request is one call.
type Request struct {
	Method string // default GET
	// Path is already escaped, and lies under the client's address. It may
	// instead be a whole URL on the same origin.
	Path   string
	Query  url.Values
	Header map[string]string
	Body   any // sent as JSON, unless it is url.Values, a string or bytes
	// Label stands for the path in errors, where the path holds a secret.
	Label     string
	Anonymous bool
	// Once marks a call that must not take effect twice. It is repeated only
	// after a 429, which shows that it had no effect.
	Once bool
}

// Reply is a successful answer.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte
}

// Get decodes the JSON at path into out.
func (c *Client) Get(ctx context.Context, path string, query url.Values, out any) error {
	return c.JSON(ctx, Request{Path: path, Query: query}, out)
}

// JSON sends a request and decodes its reply into out, unless out is nil.
func (c *Client) JSON(ctx context.Context, req Request, out any) error {
	reply, err := c.Do(ctx, req)
	if err != nil || out == nil {
		return err
	}
	if json.Unmarshal(reply.Body, out) != nil || strings.TrimSpace(string(reply.Body)) == "null" {
		return c.Malformed(req.describe() + " did not give the expected JSON")
	}
	return nil
}

// Do sends a request, retrying what can recover and refreshing a rejected token once.
func (c *Client) Do(ctx context.Context, req Request) (*Reply, error) {
	if req.Anonymous {
		return c.retry(ctx, req, "")
	}
	token, err := c.Session.Token(ctx)
	if err != nil {
		return nil, err
	}
	reply, err := c.retry(ctx, req, token.Access)
	if Status(err) != http.StatusUnauthorized || token.Refresh == "" {
		return reply, err
	}
	if token, err = c.Session.replace(ctx, token.Access); err != nil {
		return nil, err
	}
	return c.retry(ctx, req, token.Access)
}

func (c *Client) retry(ctx context.Context, req Request, bearer string) (*Reply, error) {
	for attempt := 1; ; attempt++ {
		reply, err := c.send(ctx, req, bearer)
		if !errors.Is(err, platforms.ErrTryAgain) || attempt >= c.Timing.Attempts ||
			req.Once && Status(err) != http.StatusTooManyRequests {
			return reply, err
		}
		pause := c.backoff(attempt)
		if refusal, ok := errors.AsType[*statusError](err); ok {
			pause = max(pause, refusal.wait)
		}
		if err := c.Pause(ctx, pause); err != nil {
			return nil, err
		}
	}
}

func (c *Client) send(ctx context.Context, req Request, bearer string) (*Reply, error) {
	limited, cancel := context.WithTimeout(ctx, c.Timing.Timeout)
	defer cancel()
	call, address, err := c.prepare(limited, req, bearer)
	if err != nil {
		return nil, err
	}
	resp, err := call.Execute(cmp.Or(req.Method, http.MethodGet), address)
	switch {
	case err != nil && ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, resty.ErrResponseBodyTooLarge):
		return nil, c.Malformed(fmt.Sprintf("%s gave more than %d MB", req.describe(), MaxReplyBytes>>20))
	case err != nil:
		return nil, c.Unreachable(err)
	case !resp.IsSuccess():
		return nil, c.refused(req, resp.StatusCode(), resp.Header())
	}
	return &Reply{Status: resp.StatusCode(), Header: resp.Header(), Body: resp.Body()}, nil
}

// Stream opens a reply that does not end, without retries. The caller closes
// its body, and ends ctx if the server falls silent.
func (c *Client) Stream(ctx context.Context, req Request) (*http.Response, error) {
	token, err := c.Session.Token(ctx)
	if err != nil {
		return nil, err
	}
	call, address, err := c.prepare(ctx, req, token.Access)
	if err != nil {
		return nil, err
	}
	resp, err := call.SetDoNotParseResponse(true).Get(address)
	if err != nil {
		return nil, c.Unreachable(err)
	}
	if !resp.IsSuccess() {
		_ = resp.RawBody().Close()
		return nil, c.refused(req, resp.StatusCode(), resp.Header())
	}
	return resp.RawResponse, nil
}

func (c *Client) prepare(ctx context.Context, req Request, bearer string) (*resty.Request, string, error) {
	address := req.Path
	if strings.HasPrefix(address, "/") {
		address = c.Base.String() + address
	}
	if !c.Owns(address) {
		return nil, "", c.Malformed("it pointed to another origin, which was not followed")
	}
	call := c.rest.R().SetContext(ctx).SetQueryParamsFromValues(req.Query)
	switch body := req.Body.(type) {
	case nil:
	case url.Values:
		call.SetFormDataFromValues(body)
	case string:
		call.SetHeader("Content-Type", "text/plain; charset=utf-8").SetBody(body)
	default:
		call.SetHeader("Content-Type", "application/json").SetBody(body)
	}
	call.SetHeaders(req.Header)
	if bearer != "" {
		call.SetHeader("Authorization", "Bearer "+bearer)
	}
	return call, address, nil
}

// Owns reports whether address is on the client's origin.
func (c *Client) Owns(address string) bool {
	u, err := url.Parse(address)
	return err == nil && u.User == nil && origin(u) == origin(c.Base)
}

func origin(u *url.URL) [3]string {
	usualPort := map[string]string{"http": "80", "https": "443"}[u.Scheme]
	return [3]string{u.Scheme, strings.ToLower(u.Hostname()), cmp.Or(u.Port(), usualPort)}
}

func (r Request) describe() string {
	path := r.Label
	if u, err := url.Parse(r.Path); path == "" && err == nil {
		path = u.EscapedPath()
	}
	return cmp.Or(r.Method, http.MethodGet) + " " + path
}

// Segment escapes a name so that it stays one element of a path.
func Segment(name string) string {
	if name == "" || name == "." || name == ".." {
		return "%20" + name // no escaping keeps a server from resolving these
	}
	return url.PathEscape(name)
}
