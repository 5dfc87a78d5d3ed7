// Package physics holds the laws by which a device changes what a sensor
// measures. They are those of the appendix of Ozmen et al., "Discovering IoT
// Physical Channel Vulnerabilities" (CCS 2022), in closed form.
package physics

import "math"

// diffusivityM2PerS is the thermal diffusivity of still air.
const diffusivityM2PerS = 2.2e-5

// SoundDB returns the level at distanceM of a source that gives atOneMetreDB
// at 1 m, in a free field: it falls by 20·log10(d).
func SoundDB(atOneMetreDB, distanceM float64) float64 {
	return atOneMetreDB - 20*math.Log10(distanceM)
}

// SoundPower returns a level as a relative power. Unrelated sources add as powers.
func SoundPower(db float64) float64 { return math.Exp(db * (math.Ln10 / 10)) }

// PowerDB undoes [SoundPower].
func PowerDB(power float64) float64 { return 10 * math.Log10(power) }

// IlluminanceLx returns the light at distanceM from a point source that shines
// equally all round: lm / (4πd²).
func IlluminanceLx(lumens, distanceM float64) float64 {
	return lumens / (4 * math.Pi * distanceM * distanceM)
}

// DiffusedShare returns the share of a step in a surface's temperature that
// has reached distanceM after the given time, by one-dimensional diffusion
// into still air: erfc(d / 2√(αt)). Switching off superposes a negative step.
func DiffusedShare(distanceM, seconds float64) float64 {
	if seconds <= 0 {
		return 0
	}
	return math.Erfc(distanceM / (2 * math.Sqrt(diffusivityM2PerS*seconds)))
}

// DiffusionRatePerS bounds the slope of [DiffusedShare] between two times. The
// slope rises until t = d²/6α and falls after.
func DiffusionRatePerS(distanceM, fromS, toS float64) float64 {
	t := min(max(distanceM*distanceM/(6*diffusivityM2PerS), fromS), toS)
	if t <= 0 {
		return 0
	}
	z := distanceM / (2 * math.Sqrt(diffusivityM2PerS*t))
	return z * math.Exp(-z*z) / (math.SqrtPi * t)
}

// RiseC returns how far a well-mixed room stands above ambient after steady
// heating, having begun startC above it. It solves dT/dt = rate − T/τ; a time
// constant of zero means no loss, and a straight line.
func RiseC(startC, rateCPerS, timeConstantS, seconds float64) float64 {
	if timeConstantS == 0 {
		return startC + rateCPerS*seconds
	}
	steadyC := rateCPerS * timeConstantS
	return steadyC + (startC-steadyC)*math.Exp(-seconds/timeConstantS)
}

// SecondsToRise inverts [RiseC]. It returns +Inf if the room never gets there.
func SecondsToRise(startC, endC, rateCPerS, timeConstantS float64) float64 {
	seconds := (endC - startC) / rateCPerS
	if timeConstantS != 0 {
		steadyC := rateCPerS * timeConstantS
		seconds = timeConstantS * math.Log((startC-steadyC)/(endC-steadyC))
	}
	if seconds >= 0 {
		return seconds
	}
	return math.Inf(1)
}

// SaturationGrowthPerC is the relative growth of [SaturationGPerM3] per degree.
const SaturationGrowthPerC = 0.0262 * 1.8

// SaturationGPerM3 returns the most vapour that air can hold, by the paper's
// fit 2.6055·e^(0.0262·T), T in °F.
func SaturationGPerM3(temperatureC float64) float64 {
	return 2.6055 * math.Exp(0.0262*32+SaturationGrowthPerC*temperatureC)
}

// HumidityPct returns the relative humidity of air that holds vaporGPerM3,
// kept between 0 and 100.
func HumidityPct(vaporGPerM3, temperatureC float64) float64 {
	return min(max(100*vaporGPerM3/SaturationGPerM3(temperatureC), 0), 100)
}
