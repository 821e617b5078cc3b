//! Proportional selection.

use gsp_core::Rng;
use rand::RngExt;

use crate::random::below;

/// A roulette wheel: picks an index with a probability in proportion to its fitness.
#[derive(Clone, Debug, Default)]
pub struct Roulette {
    /// The running totals of the fitness.
    edges: Vec<f64>,
}

impl Roulette {
    /// Lays the wheel out anew, for finite, non-negative values.
    pub fn load(&mut self, fitness: impl IntoIterator<Item = f64>) {
        let mut total = 0.0;
        self.edges.clear();
        self.edges.extend(fitness.into_iter().map(|share| {
            total += share;
            total
        }));
    }

    /// Picks an index; any is as likely as another if no one has any fitness.
    ///
    /// # Panics
    ///
    /// If the wheel is empty.
    #[inline]
    pub fn spin(&self, rng: &mut Rng) -> usize {
        let (&total, inner) = self.edges.split_last().expect("an empty wheel");
        if total == 0.0 {
            return below(rng, self.edges.len());
        }
        let ball = rng.random::<f64>() * total;
        inner.partition_point(|&edge| edge <= ball)
    }
}
