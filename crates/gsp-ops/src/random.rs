//! The two draws that the operators are made of.

use gsp_core::Rng;
use rand::Rng as _;

/// A number below `bound`, by one multiplication. The bias is under `bound` in 2^64.
#[inline]
pub(crate) fn below(rng: &mut Rng, bound: usize) -> usize {
    ((u128::from(rng.next_u64()) * bound as u128) >> 64) as usize
}

/// Moves `count` of the items, each subset as likely as any other, to the front.
#[inline]
pub(crate) fn sample<'a, T>(rng: &mut Rng, items: &'a mut [T], count: usize) -> &'a [T] {
    for taken in 0..count {
        items.swap(taken, taken + below(rng, items.len() - taken));
    }
    &items[..count]
}
