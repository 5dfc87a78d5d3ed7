package service

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/iotseer/iotseer/internal/check"
	"github.com/iotseer/iotseer/internal/fix"
	"github.com/iotseer/iotseer/internal/home"
)

// Checked returns a home once its latest change has been checked, so that
// Loaded and Result are set and describe its files as they are.
func (s *Service) Checked(ctx context.Context, id string) (Home, error) {
	h, err := s.Settled(ctx, id)
	if err == nil && h.Problem != "" {
		err = fmt.Errorf("%w: %s", ErrNotChecked, h.Problem)
	}
	return h, err
}

func (s *Service) checkedKeeper(ctx context.Context, id string) (*keeper, Home, error) {
	k, err := s.keeper(id)
	if err != nil {
		return nil, Home{}, err
	}
	h, err := s.Checked(ctx, id)
	return k, h, err
}

// Preview checks the home as it would be with overlay's files, by path. It
// saves nothing and alerts nobody.
func (s *Service) Preview(ctx context.Context, id string, overlay map[string][]byte) (result *check.Result, err error) {
	k, err := s.keeper(id)
	if err != nil {
		return nil, err
	}
	err = s.compute(ctx, func() error {
		var loaded *home.Home
		err := k.withFolder(func() (err error) {
			loaded, err = k.load(overlay)
			return err
		})
		if err == nil {
			result, err = check.Run(ctx, loaded, check.Options{Cache: k.searches})
		}
		return err
	})
	return result, err
}

// Fixes plans checked remedies for some findings, or for all if none is named.
func (s *Service) Fixes(ctx context.Context, id string, findings ...string) (plan *fix.Plan, err error) {
	k, h, err := s.checkedKeeper(ctx, id)
	if err != nil {
		return nil, err
	}
	err = s.compute(ctx, func() error {
		plan, err = fix.Make(ctx, h.Loaded, h.Result, k.fixOptions(), findings...)
		return err
	})
	if errors.Is(err, fix.ErrNoFinding) {
		err = fmt.Errorf("the finding was %w", ErrNotFound)
	}
	return plan, err
}

// ApplyFix writes a patch that Fixes planned into the home's files. It refuses
// one for a connected platform's rules, which IoTSeer does not change.
func (s *Service) ApplyFix(id string, patch fix.Patch) error {
	if patch.Diff == "" {
		return invalidf("", "this remedy changes no file; follow its steps")
	}
	return s.withFolder(id, func(k *keeper) error {
		if err := k.refuseCopies(patchedFiles(patch)...); err != nil {
			return err
		}
		defer k.changed(quietly)
		_, err := patch.Write()
		return k.refusal(err)
	})
}

// patchedFiles returns each path in the diff's headers, with and without Git's prefix.
func patchedFiles(patch fix.Patch) []string {
	var names []string
	for line := range strings.Lines(patch.Diff) {
		if name, ok := strings.CutPrefix(strings.TrimSpace(line), "+++ "); ok {
			names = append(names, name, strings.TrimPrefix(name, "b/"))
		}
	}
	return names
}
