//! The two draws that the operators are made of.

use gsp_core::Rng;
use rand::Rng as _;

/// A number below `bound`, by one multiplication. The bias is under `bound` in 2^64.
#[inline]
pub(crate) fn below(rng: &mut Rng, bound: usize) -> usize {
    ((u128::from(rng.next_u64()) * bound as u128) >> 64) as usize
}

/// Shows `items` to `takes` in random order, until it has taken `count`. Moves those to the front.
#[inline]
pub(crate) fn sample<'a, T: Copy>(
    rng: &mut Rng,
    items: &'a mut [T],
    count: usize,
    mut takes: impl FnMut(T) -> bool,
) -> &'a [T] {
    let (mut taken, mut shown) = (0, 0);
    while taken < count && shown < items.len() {
        items.swap(shown, shown + below(rng, items.len() - shown));
        if takes(items[shown]) {
            items.swap(taken, shown);
            taken += 1;
        }
        shown += 1;
    }
    &items[..taken]
}
