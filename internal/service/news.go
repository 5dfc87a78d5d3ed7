package service

import (
	"time"

	"github.com/iotseer/iotseer/internal/check"
	"github.com/iotseer/iotseer/internal/store"
	"github.com/iotseer/iotseer/model"
)

// news is how a result differs from what was remembered of the last.
type news struct {
	remembered []store.Finding
	// fresh and resolved hold only what the settings say to alert, worst first.
	fresh, resolved []store.Finding
}

// compare tells new findings from old. One that grew worse counts as new. One
// that is no longer made is resolved, unless it was accepted, its files were
// withdrawn, or less of its automation can be read than before.
func compare(before []store.Finding, h *model.Home, result *check.Result, settings Settings, now time.Time) news {
	standing := map[string]store.Finding{}
	for _, f := range before {
		if f.Resolved.IsZero() {
			standing[f.ID] = f
		}
	}
	var n news
	for _, f := range result.Findings {
		made := store.Finding{
			ID: f.ID, Summary: f.Summary, Severity: f.Severity, Certainty: string(f.Certainty),
			App: f.App, File: f.Source.File, BlindSpots: blindSpots(h, f.App, f.Source.File),
		}
		old, stood := standing[f.ID]
		worse := !stood || made.Severity.Rank() > old.Severity.Rank()
		if settings.alertsOn(made.Severity, made.Certainty) && (worse || !settings.alertsOn(old.Severity, old.Certainty)) {
			n.fresh = append(n.fresh, made)
		}
		made.Unseen = worse || old.Unseen
		n.remembered = append(n.remembered, made)
	}
	for _, f := range before {
		switch {
		case hasFinding(result.Findings, f.ID), hasFinding(result.Accepted, f.ID):
			continue
		case !f.Resolved.IsZero():
		case f.Withdrawn:
			continue
		case blindSpots(h, f.App, f.File) <= f.BlindSpots:
			f.Resolved, f.Unseen = now, false
			if settings.AlertResolved && settings.alertsOn(f.Severity, f.Certainty) {
				n.resolved = append(n.resolved, f)
			}
		}
		n.remembered = append(n.remembered, f)
	}
	return n
}

// blindSpots counts the places where an app's commands could be hiding: in the
// app itself, or, if it is gone, in what is left unread of its file.
func blindSpots(h *model.Home, app, file string) int {
	count := func(unread []model.Unread) (n int) {
		for _, u := range unread {
			if u.HidesCommands && u.Source.File == file {
				n++
			}
		}
		return n
	}
	inFile := count(h.Unread)
	for _, a := range h.Apps {
		switch {
		case a.Name == app && a.NotRead:
			return 1 + count(a.Unread)
		case a.Name == app:
			return count(a.Unread)
		case a.NotRead && a.Source.File == file:
			inFile++
		}
	}
	return inFile
}
