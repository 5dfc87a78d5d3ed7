package ifttt

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"sync"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/iotseer/iotseer/platforms/internal/api"
	"github.com/iotseer/iotseer/platforms/internal/snapshot"
)

const (
	mcpPath  = "/mcp"
	listTool = "my_applets"
	getTool  = "get_applet"
	maxPages = 200
)

// allowedTools are all that may be called. Others on the server create applets and operate devices.
var allowedTools = []string{listTool, getTool}

// session is one conversation with the MCP server.
type session struct {
	client *api.Client
	mcp    *mcp.ClientSession

	mu      sync.Mutex
	failure error // of the latest request that failed
}

func (c *Connector) withSession(ctx context.Context, use func(*session) error) error {
	s := &session{client: c.client}
	transport := &mcp.StreamableClientTransport{
		Endpoint: c.client.Base.String() + mcpPath, HTTPClient: &http.Client{Transport: s},
		MaxRetries: -1, DisableStandaloneSSE: true,
	}
	// The last revision with sessions, which is how IFTTT is known to work.
	options := &mcp.ClientSessionOptions{ProtocolVersion: "2025-11-25"}
	ctx, cancel := context.WithTimeout(ctx, 100*c.client.Timing.Timeout) // a server may accept a call and never answer it
	defer cancel()
	var err error
	if s.mcp, err = mcp.NewClient(&mcp.Implementation{Name: "iotseer", Version: "1"}, nil).Connect(ctx, transport, options); err != nil {
		return s.explain(ctx, "starting a session")
	}
	defer func() { _ = s.mcp.Close() }()
	return use(s)
}

// RoundTrip sends the SDK's requests through our client, for its tokens, retries and limits.
func (s *session) RoundTrip(r *http.Request) (*http.Response, error) {
	req := api.Request{Method: r.Method, Path: mcpPath, Header: map[string]string{}, Once: r.Method == http.MethodDelete}
	for name := range r.Header {
		req.Header[name] = r.Header.Get(name)
	}
	if r.Body != nil {
		defer func() { _ = r.Body.Close() }()
		body, err := io.ReadAll(r.Body)
		if err != nil {
			return nil, err
		}
		req.Body = body
	}
	reply, err := s.client.Do(r.Context(), req)
	if err != nil {
		if r.Method == http.MethodPost {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.failure = err
		}
		return nil, err
	}
	return &http.Response{StatusCode: reply.Status, Header: reply.Header, Body: io.NopCloser(bytes.NewReader(reply.Body)), Request: r}, nil
}

// explain replaces an error of the SDK, which may quote the server, with one of ours.
func (s *session) explain(ctx context.Context, doing string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case s.failure != nil:
		return s.failure
	}
	return s.client.Malformed(doing + " failed")
}

// schema is what a tool says of its arguments.
type schema struct {
	Properties map[string]json.RawMessage
	Required   []string
}

// accepts returns the first of names that is an argument, or "".
func (s schema) accepts(names ...string) string {
	for _, name := range names {
		if s.Properties[name] != nil {
			return name
		}
	}
	return ""
}

// schemas reads the arguments of the allowed tools, which IFTTT does not document.
func (s *session) schemas(ctx context.Context) (map[string]schema, error) {
	found := map[string]schema{}
	params := &mcp.ListToolsParams{}
	for range maxPages {
		result, err := s.mcp.ListTools(ctx, params)
		if err != nil {
			return nil, s.explain(ctx, "listing its tools")
		}
		for _, tool := range result.Tools {
			var arguments schema
			if data, err := json.Marshal(tool.InputSchema); err == nil && slices.Contains(allowedTools, tool.Name) && json.Unmarshal(data, &arguments) == nil {
				found[tool.Name] = arguments
			}
		}
		if len(found) == len(allowedTools) {
			return found, nil
		}
		if params = (&mcp.ListToolsParams{Cursor: result.NextCursor}); params.Cursor == "" {
			break
		}
	}
	return nil, s.client.Malformed("it no longer offers " + listTool + " and " + getTool)
}

// call runs a tool and returns its data: the structured content, else JSON in a text.
func (s *session) call(ctx context.Context, tool string, arguments snapshot.Object) (any, error) {
	if !slices.Contains(allowedTools, tool) {
		return nil, fmt.Errorf("IoTSeer does not call IFTTT's %q", tool)
	}
	result, err := s.mcp.CallTool(ctx, &mcp.CallToolParams{Name: tool, Arguments: arguments})
	if err != nil || result.IsError {
		return nil, s.explain(ctx, tool)
	}
	if result.StructuredContent != nil {
		return result.StructuredContent, nil
	}
	for _, content := range result.Content {
		var data any
		if text, ok := content.(*mcp.TextContent); ok && json.Unmarshal([]byte(text.Text), &data) == nil {
			return data, nil
		}
	}
	return nil, s.client.Malformed(tool + " gave no data")
}
