package fix

import (
	"context"
	"fmt"
	"slices"

	"github.com/iotseer/iotseer/internal/check"
	"github.com/iotseer/iotseer/internal/home"
)

// Suggest fills in the Remedy of each finding with the one that [Make] tries
// first. It runs no check, so that it costs next to nothing, and each line says so.
func Suggest(ctx context.Context, h *home.Home, result *check.Result, _ Options) {
	if len(result.Findings) == 0 {
		return
	}
	s := newSurvey(h)
	for i := 0; i < len(result.Findings) && ctx.Err() == nil; i++ {
		f := &result.Findings[i]
		if suggestion := s.suggestion(*f); suggestion != "" {
			f.Remedy = suggestion + " (not yet checked: run iotseer fix)."
		}
	}
}

func (s *survey) suggestion(f check.Finding) string {
	app := s.apps[f.App]
	for _, idea := range s.ideas(f) {
		isUnseen := func(when situation) bool {
			return slices.ContainsFunc(when, func(f fact) bool { return !s.sees(app, f) })
		}
		switch {
		case idea.kind == Hysteresis:
			return fmt.Sprintf("Set the thresholds for %s further apart", s.label(f.Sensor))
		case idea.kind == Threshold:
			return fmt.Sprintf("Move the rule's threshold for %s", s.label(f.Sensor))
		case !slices.ContainsFunc(idea.situations, isUnseen):
			return "Pause the rule " + s.describe(idea.situations)
		}
	}
	switch causes := s.movable(f); {
	case len(causes) > 0:
		return fmt.Sprintf("Keep %s away from %s", s.label(causes[0]), s.label(f.Sensor))
	case s.respondsToFire(f):
		return ""
	}
	return "Disable the rule"
}
