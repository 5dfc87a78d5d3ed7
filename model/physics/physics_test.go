package physics

import (
	"math"
	"testing"
)

func TestLawsAgainstArithmetic(t *testing.T) {
	for _, tc := range []struct {
		name            string
		got, want, near float64
	}{
		{"twice the distance takes 6 dB", SoundDB(62, 2), 55.98, 0.005},
		{"two equal sources add 3 dB", PowerDB(2 * SoundPower(53)), 56.01, 0.005},
		{"815 lm over a sphere of 1.4 m", IlluminanceLx(815, 1.4), 33.09, 0.005},
		{"no loss gives a straight line", RiseC(1, 0.01, 0, 600), 7, 1e-9},
		{"an unheated room keeps 1/e of its lead", RiseC(10, 0, 3600, 3600), 10 / math.E, 1e-9},
		{"half way to the steady state takes τ·ln 2", SecondsToRise(0, 5, 0.01, 1000), 1000 * math.Ln2, 1e-6},
		{"11.9 g/m³ at 25 °C", HumidityPct(11.9, 25), 60.7, 0.1},
		{"air cannot be wetter than saturated", HumidityPct(100, 25), 100, 0},
	} {
		if !(math.Abs(tc.got-tc.want) <= tc.near) {
			t.Errorf("%s: got %v, want %v", tc.name, tc.got, tc.want)
		}
	}
	if s := SecondsToRise(0, 11, 0.01, 1000); !math.IsInf(s, 1) {
		t.Errorf("a room passed its steady state after %v s", s)
	}
}

// The explicit scheme solves ∂T/∂t = α·∂²T/∂x² with the surface hot for ten
// minutes, and so also checks that switching off superposes a negative step.
func TestDiffusionAgreesWithFiniteDifferences(t *testing.T) {
	const (
		cellM, cells = 0.01, 300
		stepS        = 0.5
		hotS         = 600
		ratio        = diffusivityM2PerS * stepS / (cellM * cellM)
	)
	now, next := make([]float64, cells), make([]float64, cells)
	for step := 1; step <= 3600/stepS; step++ {
		timeS := float64(step) * stepS
		if now[0] = 0; timeS <= hotS {
			now[0] = 1
		}
		for i := 1; i < cells-1; i++ {
			next[i] = now[i] + ratio*(now[i-1]-2*now[i]+now[i+1])
		}
		now, next = next, now
		for _, cell := range []int{10, 25, 50, 100} {
			distanceM := float64(cell) * cellM
			want := DiffusedShare(distanceM, timeS) - DiffusedShare(distanceM, timeS-hotS)
			if math.Abs(now[cell]-want) > 1e-3 {
				t.Fatalf("at %v m after %v s: the scheme gives %v, the closed form %v", distanceM, timeS, now[cell], want)
			}
		}
	}
}

func TestDiffusionRateBoundsTheSlope(t *testing.T) {
	for _, distanceM := range []float64{0.05, 0.5, 1.5} {
		for fromS := 0.0; fromS < 3600; fromS += 300 {
			bound := DiffusionRatePerS(distanceM, fromS, fromS+300)
			for timeS := fromS; timeS < fromS+300; timeS++ {
				if slope := DiffusedShare(distanceM, timeS+1) - DiffusedShare(distanceM, timeS); slope > bound*(1+1e-9) {
					t.Fatalf("at %v m after %v s the slope is %v, over its bound %v", distanceM, timeS, slope, bound)
				}
			}
		}
	}
}
