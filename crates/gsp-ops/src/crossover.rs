//! Recombination: two parents make two children.

use std::fmt::Debug;

use dyn_clone::DynClone;
use gsp_core::{Design, LinkId, Rng};
use rand::Rng as _;

use crate::bits::{for_each_difference, swap_masked};
use crate::random::below;

/// A way to recombine two strings.
pub trait Crossover: DynClone + Debug + Send + Sync {
    /// Hears of two parents, before copies of them are [crossed](Self::cross) any number of times.
    fn pair(&mut self, _first: &Design, _second: &Design) {}

    /// Turns copies of the parents into their children.
    fn cross(&mut self, rng: &mut Rng, first: &mut Design, second: &mut Design);
}

dyn_clone::clone_trait_object!(Crossover);

/// Swaps the bits before a random cut.
#[derive(Clone, Copy, Debug)]
pub struct OnePoint;

impl Crossover for OnePoint {
    fn cross(&mut self, rng: &mut Rng, first: &mut Design, second: &mut Design) {
        let cut = below(rng, first.bit_len() + 1);
        swap_masked(first, second, |word| bits_before(cut, word));
    }
}

/// Swaps the bits between two random cuts.
#[derive(Clone, Copy, Debug)]
pub struct TwoPoint;

impl Crossover for TwoPoint {
    fn cross(&mut self, rng: &mut Rng, first: &mut Design, second: &mut Design) {
        let cuts = [(); 2].map(|()| below(rng, first.bit_len() + 1));
        swap_masked(first, second, |word| bits_before(cuts[0], word) ^ bits_before(cuts[1], word));
    }
}

fn bits_before(cut: usize, word: usize) -> u64 {
    ((1u128 << cut.saturating_sub(64 * word).min(64)) - 1) as u64
}

/// Swaps each bit on the toss of a coin.
#[derive(Clone, Copy, Debug)]
pub struct Uniform;

impl Crossover for Uniform {
    fn cross(&mut self, rng: &mut Rng, first: &mut Design, second: &mut Design) {
        swap_masked(first, second, |_| rng.next_u64());
    }
}

/// Half-uniform crossover: swaps a random half, rounded down, of the bits that differ.
#[derive(Clone, Debug, Default)]
pub struct Hux {
    differing: Vec<LinkId>,
    swapped: Vec<u64>,
}

impl Crossover for Hux {
    fn pair(&mut self, first: &Design, second: &Design) {
        self.differing.clear();
        for_each_difference(first, second, |link| self.differing.push(link));
    }

    /// Tosses a coin for each bit, a word at a time, then corrects the count at random bits. No
    /// step favours any bit, so every half is as likely as any other.
    fn cross(&mut self, rng: &mut Rng, first: &mut Design, second: &mut Design) {
        let words = first.words().iter().zip(second.words());
        self.swapped.clear();
        self.swapped.extend(words.map(|(a, b)| (a ^ b) & rng.next_u64()));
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
        swap_masked(first, second, |word| self.swapped[word]);
    }
}
