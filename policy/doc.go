// Package policy says what a home must not do. It parses formulas of metric
// temporal logic, measures by what margin a run satisfies them, holds the
// built-in policies, and labels each device's influence on an app as intended
// or not.
//
// Robustness follows Fainekos and Pappas, "Robustness of temporal logic
// specifications for continuous-time signals" (2009), pointwise over timed
// samples: it is positive where a formula holds and negative where it fails.
package policy
