//! Ticks as floats.

use gsp_presolve::Ticks;

/// Conversions of 64 bits are single instructions, and those of 128 are calls.
#[inline]
pub(crate) fn to_float(ticks: Ticks) -> f64 {
    i64::try_from(ticks).map_or_else(|_| wide_to_float(ticks), |narrow| narrow as f64)
}

#[cold]
#[inline(never)]
fn wide_to_float(ticks: Ticks) -> f64 {
    ticks as f64
}
