//! What floats may add to a bound.

/// More than the relative error of any sum of floats here: a million terms, each off by 2^-53.
pub(super) const ROUNDING: f64 = 2e-10;
