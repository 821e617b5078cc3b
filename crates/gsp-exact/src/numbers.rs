//! Small sums on ticks and words.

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

/// The least multiple of `step` that is at least `bound` and not negative.
pub(crate) fn round_up(bound: Ticks, step: Ticks) -> Ticks {
    (bound.max(0) + step - 1) / step * step
}

/// The places of the ones.
pub(crate) fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(place)
    })
}

/// A hash of a word, good enough for sums of them to tell sets apart.
pub(crate) fn mix(word: u64) -> u64 {
    let word = word.wrapping_mul(SCRAMBLE);
    (word ^ word >> 29).wrapping_mul(SCRAMBLE).rotate_left(31)
}

const SCRAMBLE: u64 = 0x9E37_79B9_7F4A_7C15;
