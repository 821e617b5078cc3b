//! Recombination. Each operator turns two parents into their two children, in place.

use gsp_core::{Design, LinkId, Rng};

use crate::random::{below, sample};

/// The Hamming distance: the number of links that only one of two designs has.
pub fn distance(first: &Design, second: &Design) -> usize {
    first.words().iter().zip(second.words()).map(|(a, b)| (a ^ b).count_ones() as usize).sum()
}

/// Two-point crossover: swaps the bits between two random cuts.
pub fn two_point(rng: &mut Rng, first: &mut Design, second: &mut Design) {
    let cuts = [(); 2].map(|()| below(rng, first.bit_len() + 1));
    let bits_before = |cut: usize, word: usize| {
        let bits = cut.saturating_sub(64 * word).min(64);
        ((1u128 << bits) - 1) as u64
    };
    first.edit_words(|first| {
        second.edit_words(|second| {
            for (word, (a, b)) in first.iter_mut().zip(second).enumerate() {
                let swapped = (*a ^ *b) & (bits_before(cuts[0], word) ^ bits_before(cuts[1], word));
                *a ^= swapped;
                *b ^= swapped;
            }
        });
    });
}

/// Half-uniform crossover, with the room that it works in.
#[derive(Clone, Debug, Default)]
pub struct Hux {
    differing: Vec<LinkId>,
}

impl Hux {
    /// Swaps a random half, rounded down, of the bits in which the parents differ.
    pub fn cross(&mut self, rng: &mut Rng, first: &mut Design, second: &mut Design) {
        self.differing.clear();
        for_each_difference(first, second, |link| self.differing.push(link));
        let half = self.differing.len() / 2;
        for &link in sample(rng, &mut self.differing, half) {
            first.flip(link);
            second.flip(link);
        }
    }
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
