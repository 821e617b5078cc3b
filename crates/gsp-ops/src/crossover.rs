//! Recombination: two parents make two children.

use gsp_core::{Design, LinkId, Rng};
use rand::Rng as _;

use crate::random::below;

/// The Hamming distance: the number of links that only one of two designs has.
pub fn distance(first: &Design, second: &Design) -> usize {
    first.words().iter().zip(second.words()).map(|(a, b)| (a ^ b).count_ones() as usize).sum()
}

/// Two-point crossover: swaps the bits between two random cuts, in place.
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
    parents: [Design; 2],
    differing: Vec<LinkId>,
    swapped: Vec<u64>,
}

impl Hux {
    /// Takes the parents, which can then be crossed any number of times.
    pub fn pair(&mut self, first: &Design, second: &Design) {
        self.parents[0].clone_from(first);
        self.parents[1].clone_from(second);
        self.differing.clear();
        for_each_difference(first, second, |link| self.differing.push(link));
    }

    /// Makes two children by swapping a random half, rounded down, of the bits that differ.
    pub fn cross(&mut self, rng: &mut Rng, children: &mut [Design; 2]) {
        self.choose_half(rng);
        for (child, parent) in children.iter_mut().zip(&self.parents) {
            child.clone_from(parent);
            child
                .edit_words(|words| words.iter_mut().zip(&self.swapped).for_each(|(w, s)| *w ^= s));
        }
    }

    /// Tosses a coin for each bit, a word at a time, then corrects the count at random bits. No
    /// step favours any bit, so every half is as likely as any other.
    fn choose_half(&mut self, rng: &mut Rng) {
        let [first, second] = self.parents.each_ref().map(Design::words);
        self.swapped.clear();
        self.swapped.extend(first.iter().zip(second).map(|(a, b)| (a ^ b) & rng.next_u64()));
        let count: usize = self.swapped.iter().map(|word| word.count_ones() as usize).sum();
        let half = self.differing.len() / 2;
        let (surplus, mut wrong) = (u64::from(count > half), count.abs_diff(half));
        while wrong > 0 {
            let link = self.differing[below(rng, self.differing.len())].index();
            let word = &mut self.swapped[link / 64];
            let corrects = u64::from(*word >> (link % 64) & 1 == surplus);
            *word ^= corrects << (link % 64);
            wrong -= corrects as usize;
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
