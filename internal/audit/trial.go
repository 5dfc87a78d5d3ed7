package audit

import (
	"cmp"
	"context"
	"slices"

	"github.com/iotseer/iotseer/internal/check"
	"github.com/iotseer/iotseer/internal/home"
	"github.com/iotseer/iotseer/model"
)

// trial is the home with the files installed for one choice of devices.
type trial struct {
	choice choice
	home   *home.Home
	apps   map[string]bool // the audited ones
	result *check.Result
	// changed holds the findings to report, accepted ones too.
	changed []changed
}

type changed struct {
	check.Finding
	change   Change
	accepted bool
}

func (s *subject) try(ctx context.Context, c choice, before *check.Result) (*trial, error) {
	h, err := s.load(c)
	if err != nil {
		return nil, err
	}
	t := &trial{choice: c, home: h, apps: map[string]bool{}}
	for _, extra := range h.Extra {
		t.apps[extra.App] = true
	}
	if t.result, err = check.Run(ctx, h, s.options.Check); err != nil {
		return nil, err
	}

	// An app can teach the loader what a device is, or bring one with it. What
	// follows from that alone shows in the same home with the app taken out.
	var bare *check.Result
	starts := findStarts(h.Model, t.apps)
	for i, f := range slices.Concat(t.result.Findings, t.result.Accepted) {
		change := compare(before, &f)
		if t.takesPart(&f) || starts.explain(&f) {
			change = cmp.Or(change, Started)
		} else if change != "" {
			if bare == nil {
				if bare, err = check.Run(ctx, t.withoutApps(), s.options.Check); err != nil {
					return nil, err
				}
			}
			change = compare(bare, &f)
		}
		if change != "" {
			t.changed = append(t.changed, changed{f, change, i >= len(t.result.Findings)})
		}
	}
	return t, nil
}

// compare returns how a finding differs from what an earlier check found; "" if it is no worse.
func compare(before *check.Result, f *check.Finding) Change {
	for _, findings := range [][]check.Finding{before.Findings, before.Accepted} {
		for i := range findings {
			if old := &findings[i]; old.ID == f.ID && worse(f, old) {
				return Worsened
			} else if old.ID == f.ID {
				return ""
			}
		}
	}
	return Added
}

func worse(f, old *check.Finding) bool {
	return f.Severity.Rank() > old.Severity.Rank() ||
		f.Certainty == check.Expected && old.Certainty == check.Possible ||
		slices.ContainsFunc(f.Breaks, func(policy string) bool { return !slices.Contains(old.Breaks, policy) })
}

// takesPart reports whether an audited app is in the finding's witness.
func (t *trial) takesPart(f *check.Finding) bool {
	return t.apps[f.App] ||
		slices.ContainsFunc(f.Chain, func(step check.Step) bool { return t.apps[step.App] }) ||
		slices.ContainsFunc(f.Inputs, func(input check.Input) bool { return t.apps[input.App] })
}

func (t *trial) withoutApps() *home.Home {
	h, m := *t.home, *t.home.Model
	m.Apps = slices.DeleteFunc(slices.Clone(m.Apps), func(app model.App) bool { return t.apps[app.Name] })
	h.Model = &m
	return &h
}
