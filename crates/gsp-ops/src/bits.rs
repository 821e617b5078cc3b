//! Designs as plain strings of bits.

use gsp_core::{Design, LinkId};

/// The Hamming distance: the number of links that only one of two designs has.
pub fn distance(first: &Design, second: &Design) -> usize {
    first.words().iter().zip(second.words()).map(|(a, b)| (a ^ b).count_ones() as usize).sum()
}

#[inline]
pub(crate) fn for_each_difference(first: &Design, second: &Design, mut visit: impl FnMut(LinkId)) {
    for (word, (a, b)) in first.words().iter().zip(second.words()).enumerate() {
        let mut rest = a ^ b;
        while rest != 0 {
            visit(LinkId::new(64 * word + rest.trailing_zeros() as usize));
            rest &= rest - 1;
        }
    }
}

#[inline]
pub(crate) fn flip_all(design: &mut Design, links: &[LinkId]) {
    design.edit_words(|words| {
        for link in links {
            words[link.index() / 64] ^= 1 << (link.index() % 64);
        }
    });
}

/// Swaps the bits that `mask` gives for each word, which it is asked for in order.
#[inline]
pub(crate) fn swap_masked(
    first: &mut Design,
    second: &mut Design,
    mut mask: impl FnMut(usize) -> u64,
) {
    first.edit_words(|first| {
        second.edit_words(|second| {
            for (word, (a, b)) in first.iter_mut().zip(second).enumerate() {
                let swapped = (*a ^ *b) & mask(word);
                *a ^= swapped;
                *b ^= swapped;
            }
        });
    });
}
