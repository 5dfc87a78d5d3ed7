package api

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/iotseer/iotseer/platforms"
)

// expiryMargin is how long before its end a token is refreshed.
const expiryMargin = time.Minute

// Session hands out one account's token. Callers take turns, so that a
// refresh token which works once is spent once.
type Session struct {
	oauth *OAuth
	store platforms.TokenStore
	turn  chan struct{}
	// unsaved is a refreshed token that the store has yet to take. It is the
	// only copy, and supersedes the stored token whose Access is spent.
	unsaved *platforms.Token
	spent   string
}

// NewSession returns a session over store, which may be nil before a sign-in.
func NewSession(store platforms.TokenStore, oauth *OAuth) *Session {
	if store == nil {
		store = platforms.MemoryStore(platforms.Token{})
	}
	return &Session{oauth: oauth, store: store, turn: make(chan struct{}, 1)}
}

// Token returns a token that is saved and has not expired.
func (s *Session) Token(ctx context.Context) (platforms.Token, error) { return s.replace(ctx, "") }

// replace also refreshes the token if it is still the rejected one.
func (s *Session) replace(ctx context.Context, rejected string) (platforms.Token, error) {
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return platforms.Token{}, ctx.Err()
	}
	client := s.oauth.Client
	token, err := s.load(ctx)
	if err != nil {
		return platforms.Token{}, err
	}
	expired := !token.Expiry.IsZero() && client.Timing.Now().Add(expiryMargin).After(token.Expiry)
	if token.Refresh == "" || !expired && token.Access != rejected {
		return token, nil
	}
	// A refresh that is abandoned half way loses the account, so it outlives its caller.
	ctx = context.WithoutCancel(ctx)
	fresh, err := s.oauth.refresh(ctx, token)
	if err != nil {
		return platforms.Token{}, err
	}
	s.unsaved, s.spent = &fresh, token.Access
	return s.save(ctx)
}

func (s *Session) load(ctx context.Context) (platforms.Token, error) {
	name := s.oauth.Client.Name
	token, err := s.store.Load(ctx)
	switch {
	case err != nil:
		return platforms.Token{}, fmt.Errorf("%s: loading the token: %w", name, err)
	case s.unsaved != nil && token.Access == s.spent:
		return s.save(ctx)
	case token.Access == "":
		return platforms.Token{}, fmt.Errorf("%s: there is no token; %w", name, platforms.ErrAuthorize)
	case strings.ContainsFunc(token.Access, func(r rune) bool { return r <= ' ' || r > '~' }):
		return platforms.Token{}, fmt.Errorf("%s: the token holds a space or a stray character; %w", name, platforms.ErrAuthorize)
	}
	s.unsaved = nil
	return token, nil
}

func (s *Session) save(ctx context.Context) (platforms.Token, error) {
	token := *s.unsaved
	if err := s.store.Save(ctx, token); err != nil {
		return platforms.Token{}, fmt.Errorf("%s: saving the refreshed token: %w; %w", s.oauth.Client.Name, err, platforms.ErrTryAgain)
	}
	s.unsaved = nil
	return token, nil
}
