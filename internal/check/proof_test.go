package check

import (
	"slices"
	"testing"

	"github.com/iotseer/iotseer/falsify"
	"github.com/iotseer/iotseer/internal/genhome"
	"github.com/iotseer/iotseer/internal/home"
	"github.com/iotseer/iotseer/model/sim"
)

func TestSearchNeverBreaksWhatWasProved(t *testing.T) {
	proofs, violations := 0, 0
	for seed := range uint64(150) {
		h, err := home.Load(genhome.Random(seed).Dir(t), home.Options{})
		if err != nil {
			t.Fatal(err)
		}
		result, err := Run(t.Context(), h, Options{})
		if err != nil {
			t.Fatal(err)
		}
		options := searchOptions(h)
		options.Seed, options.Exhaustive = seed, true
		unbounded, err := falsify.Search(t.Context(), sim.Compose(h.Model), options)
		if err != nil {
			t.Fatal(err)
		}
		violations += len(unbounded.Violations)
		for _, c := range result.Checks {
			if c.Verdict != Proved {
				continue
			}
			proofs++
			for _, v := range unbounded.Violations {
				if v.Policy == c.Policy || slices.Contains(v.Breaks, c.Policy) {
					t.Errorf("home %d: %s was proved, yet: %s", seed, c.Policy, summary(v, nil))
				}
			}
		}
	}
	if proofs < 100 || violations < 50 {
		t.Errorf("only %d proofs and %d violations: the homes test too little", proofs, violations)
	}
}
