//! Flipping bits: which, and how many.

use gsp_core::{Design, LinkId, Rng};

use crate::Roulette;
use crate::random::sample;

/// Flips distinct random bits, and can take the last flips back.
#[derive(Clone, Debug)]
pub struct Flipper {
    /// The links that may change. The last ones flipped are at the front.
    open: Vec<LinkId>,
    flipped: usize,
}

impl Flipper {
    /// A flipper that never touches the links of `fixed`.
    pub fn sparing(fixed: &Design) -> Self {
        let links = (0..fixed.bit_len()).map(LinkId::new);
        Self { open: links.filter(|&link| !fixed.contains(link)).collect(), flipped: 0 }
    }

    /// The number of bits that may change.
    pub fn open_bits(&self) -> usize {
        self.open.len()
    }

    /// Flips `count` bits, or all open ones if they are fewer, and says which.
    #[inline]
    pub fn flip(&mut self, rng: &mut Rng, design: &mut Design, count: usize) -> &[LinkId] {
        self.flipped = count.min(self.open.len());
        sample(rng, &mut self.open, self.flipped);
        self.repeat(design);
        self.last()
    }

    /// Flips the same bits again, which undoes [`flip`](Self::flip).
    #[inline]
    pub fn repeat(&self, design: &mut Design) {
        design.edit_words(|words| {
            for link in self.last() {
                words[link.index() / 64] ^= 1 << (link.index() % 64);
            }
        });
    }

    #[inline]
    pub(crate) fn last(&self) -> &[LinkId] {
        &self.open[..self.flipped]
    }
}

/// How many bits change when each does so by itself with one probability.
///
/// Drawing this binomial count, then that many bits, is bit-flip mutation without a draw a bit.
#[derive(Clone, Debug)]
pub struct FlipCount {
    fewest: usize,
    wheel: Roulette,
}

/// Counts that are this much rarer than the likeliest are left out.
const NEGLIGIBLE: f64 = 1e-15;

impl FlipCount {
    /// The count for a string of `bits`, of which each flips with `probability`, from 0 to 1.
    pub fn new(bits: usize, probability: f64) -> Self {
        let odds = probability / (1.0 - probability);
        let rise = |count: usize| odds * (bits - count) as f64 / (count + 1) as f64;
        let likeliest = (((bits + 1) as f64 * probability) as usize).min(bits);
        let mut chances = tail((0..likeliest).rev().map(|count| 1.0 / rise(count)));
        let fewest = likeliest - chances.len();
        chances.reverse();
        chances.push(1.0);
        chances.extend(tail((likeliest..bits).map(rise)));
        let mut wheel = Roulette::default();
        wheel.load(chances);
        Self { fewest, wheel }
    }

    /// Draws a count.
    #[inline]
    pub fn draw(&self, rng: &mut Rng) -> usize {
        self.fewest + self.wheel.spin(rng)
    }
}

/// The running products of `ratios`, while they matter.
fn tail(ratios: impl Iterator<Item = f64>) -> Vec<f64> {
    let products = ratios.scan(1.0, |chance, ratio| {
        *chance *= ratio;
        Some(*chance)
    });
    products.take_while(|&chance| chance > NEGLIGIBLE).collect()
}
