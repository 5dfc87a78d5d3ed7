// Package calibrate fits a home's physical model to recordings of the real
// house: the deployment-specific module of Ozmen et al. (CCS 2022), extended to
// everyday history in which devices overlap and the background drifts. A fitted
// strength means what it does in package sim. An effect that the recording can
// neither show nor rule out is reported as such, and left as it was.
package calibrate

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/iotseer/iotseer/internal/recording"
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/platforms"
)

// Options adjust a fit. The zero value refuses a column that matches no device.
type Options struct {
	Columns       map[string]string // the device that a column stands for, where its name does not say
	Units         map[string]string // the unit of a column that states none
	Ignore        []string          // columns to leave out
	IgnoreUnknown bool              // warn of columns that match no device, and go on
}

// Fit fits the home's effects to a recording. It changes nothing.
func Fit(context.Context, *model.Home, *recording.Recording, Options) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// Plot draws model against recording as one SVG image with no scripts: a panel
// for each of the named sensors, or for all if none is named.
func (r *Result) Plot(w io.Writer, sensors ...string) error { return errors.ErrUnsupported }

// Write makes changes in the home.yaml of the home at path, keeping its
// comments and marking each value with its basis and the day. It returns the file's path.
func Write(path string, changes []Change, day time.Time) (string, error) {
	return "", errors.ErrUnsupported
}

// History builds a recording from what the platforms kept of a period. A
// device that none of them knows is named in the recording's warnings.
func History(ctx context.Context, home *model.Home, from, to time.Time, hubs ...platforms.Devices) (*recording.Recording, error) {
	return nil, errors.ErrUnsupported
}

// PlanOptions adjust a plan. The zero value tests every device that is safe to.
type PlanOptions struct {
	Devices []string      // test only these
	Run     time.Duration // how long each runs; zero suits it to the effect
}

// NewPlan plans a guided run. It contacts nothing.
func NewPlan(*model.Home, PlanOptions) (*Plan, error) { return nil, errors.ErrUnsupported }

// Duration returns about how long the run takes.
func (p *Plan) Duration() time.Duration { return 0 }

// ErrDeclined is the error of a guided run to which the user did not agree.
var ErrDeclined = errors.New("the guided run was not agreed to, and nothing was switched")

// RunOptions connect a guided run to its user.
type RunOptions struct {
	// Confirm shows the plan and asks. Nothing is switched unless it is set and returns true.
	Confirm  func(*Plan) bool
	Progress func(message string) // optional
}

// Run carries out the plan on real devices. It puts each back as it was, also
// when ctx ends; what was recorded until then comes with the error.
func (p *Plan) Run(ctx context.Context, hub platforms.Devices, options RunOptions) (*recording.Recording, error) {
	return nil, errors.ErrUnsupported
}
