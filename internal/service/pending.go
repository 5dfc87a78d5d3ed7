// Package service keeps homes checked: it holds their files and connections,
// watches the platforms, checks again after each change and sends the alerts.
// The JSON API and the pages are thin layers over it.
package service

import (
	"context"
	"errors"
	"io"
	"net/url"
	"time"

	"github.com/rs/zerolog"

	"github.com/iotseer/iotseer/internal/homefile"
)

// Limits of an upload, and of a home's folder.
const (
	MaxUploadBytes = 32 << 20
	MaxHomeBytes   = 128 << 20
	MaxHomeFiles   = 5000
)

// Names that the pages and the API share.
const (
	MinPasswordLength = 10
	SessionCookie     = "iotseer_session"
	OAuthReturnPath   = "/oauth/callback"
	WebhookPath       = "/webhooks/smartthings"
)

// Config says where the service keeps its data.
type Config struct {
	DataDir string
	Log     zerolog.Logger
}

// Service is safe for concurrent use.
type Service struct{}

var errLater = errors.ErrUnsupported

func Open(Config) (*Service, error) { return nil, errLater }
func (s *Service) Close() error     { return errLater }

func (s *Service) NeedsSetup() bool                 { return true }
func (s *Service) SetupSecret() string              { return "" }
func (s *Service) IsSetupSecret(secret string) bool { return false }
func (s *Service) SetUp(ctx context.Context, secret, password string) (Session, error) {
	return Session{}, errLater
}
func (s *Service) SignIn(ctx context.Context, remoteAddr, password string) (Session, error) {
	return Session{}, errLater
}
func (s *Service) Session(ctx context.Context, secret string) (Session, error) {
	return Session{}, errLater
}
func (s *Service) SignOut(ctx context.Context, secret string) error { return errLater }
func (s *Service) ChangePassword(ctx context.Context, remoteAddr, current, next string) (Session, error) {
	return Session{}, errLater
}
func (s *Service) CreateAPIToken(ctx context.Context, name string) (token APIToken, secret string, err error) {
	return APIToken{}, "", errLater
}
func (s *Service) APITokens(ctx context.Context) ([]APIToken, error)   { return nil, errLater }
func (s *Service) RevokeAPIToken(ctx context.Context, id string) error { return errLater }

func (s *Service) Homes() []Home                                        { return nil }
func (s *Service) Home(id string) (Home, error)                         { return Home{}, errLater }
func (s *Service) Settled(ctx context.Context, id string) (Home, error) { return Home{}, errLater }
func (s *Service) Subscribe(ctx context.Context, id string) (<-chan struct{}, error) {
	return nil, errLater
}
func (s *Service) CreateHome(ctx context.Context, name string) (Home, error)         { return Home{}, errLater }
func (s *Service) RenameHome(ctx context.Context, id, name string) error             { return errLater }
func (s *Service) DeleteHome(ctx context.Context, id string) error                   { return errLater }
func (s *Service) OpenDemo(ctx context.Context) (Home, error)                        { return Home{}, errLater }
func (s *Service) Recheck(id string) error                                           { return errLater }
func (s *Service) MarkSeen(ctx context.Context, id string, findings ...string) error { return errLater }

func (s *Service) Import(id string, files []File) (Imported, error)                { return Imported{}, errLater }
func (s *Service) Export(id string, w io.Writer) error                             { return errLater }
func (s *Service) Files(id string) ([]string, error)                               { return nil, errLater }
func (s *Service) ReadFile(id, path string) ([]byte, error)                        { return nil, errLater }
func (s *Service) WriteFile(id, path string, data []byte) error                    { return errLater }
func (s *Service) RemoveFile(id, path string) error                                { return errLater }
func (s *Service) EditHomeFile(id string, edit func(*homefile.Editor) error) error { return errLater }
func (s *Service) Change(id string, change func(dir string) error) error           { return errLater }

func (s *Service) BeginOAuth(ctx context.Context, id string, access Access, origin string) (authorizeURL string, err error) {
	return "", errLater
}
func (s *Service) FinishOAuth(ctx context.Context, callback url.Values) (homeID string, err error) {
	return "", errLater
}
func (s *Service) Connect(ctx context.Context, id string, access Access) error { return errLater }
func (s *Service) Disconnect(ctx context.Context, id string, platform Platform, removeFiles bool) error {
	return errLater
}
func (s *Service) TestAlert(ctx context.Context, id string, platform Platform) (route string, err error) {
	return "", errLater
}
func (s *Service) Alerts(ctx context.Context, id string) ([]Alert, error) { return nil, errLater }
func (s *Service) History(ctx context.Context, id string, from, to time.Time) (csv []byte, err error) {
	return nil, errLater
}

func (s *Service) Settings() Settings                                        { return Settings{} }
func (s *Service) SaveSettings(ctx context.Context, settings Settings) error { return errLater }
