//! Whether several algorithms differ over many instances.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::ranks::Ranks;

/// The result of [`friedman`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Friedman {
    /// Each treatment's mean rank over the blocks; 1 is the least value.
    pub mean_ranks: Vec<f64>,
    /// The statistic χ², with one degree of freedom fewer than there are treatments.
    pub statistic: f64,
    /// The chance of ranks this uneven if the treatments were alike; 1 if all values tie.
    pub p: f64,
}

/// Friedman's test on `blocks` (instances), each with one value a treatment (algorithm).
///
/// `None` unless there is a block, and all have the same number of values, two or more.
pub fn friedman(blocks: &[impl AsRef<[f64]>]) -> Option<Friedman> {
    let treatments = blocks.first()?.as_ref().len();
    if treatments < 2 || blocks.iter().any(|block| block.as_ref().len() != treatments) {
        return None;
    }
    let (n, k) = (blocks.len() as f64, treatments as f64);
    let ranked: Vec<Ranks> = blocks.iter().map(|block| Ranks::new(block.as_ref())).collect();
    let mean_rank = |at: usize| ranked.iter().map(|ranks| ranks.of[at]).sum::<f64>() / n;
    let mean_ranks: Vec<f64> = (0..treatments).map(mean_rank).collect();
    let spread: f64 = mean_ranks.iter().map(|rank| (rank - (k + 1.0) / 2.0).powi(2)).sum();
    let untied = 1.0 - ranked.iter().map(|ranks| ranks.ties).sum::<f64>() / (n * (k.powi(3) - k));
    let statistic = if spread > 0.0 { 12.0 * n * spread / (k * (k + 1.0) * untied) } else { 0.0 };
    Some(Friedman { mean_ranks, statistic, p: ChiSquared::new(k - 1.0).ok()?.sf(statistic) })
}
