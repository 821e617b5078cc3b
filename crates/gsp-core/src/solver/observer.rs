//! Watching a search.

use std::time::Duration;

use crate::{Cost, Design};

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The time so far.
    pub elapsed: Duration,
    /// The iterations so far.
    pub iterations: u64,
    /// The candidates examined so far.
    pub evaluations: u64,
    /// The objective of the best design so far: with no prizes and no budget, its cost.
    pub cost: Option<Cost>,
    /// The best proven bound so far.
    pub lower_bound: Option<Cost>,
}

impl Progress {
    /// `1 - lower_bound / cost`, once both are known.
    pub fn gap(&self) -> Option<f64> {
        Some(super::outcome::gap(self.cost?, self.lower_bound?))
    }
}

/// Hears of a search's progress. Calls come from the search's threads, one at a time, and hold it
/// up, so they should be brief.
pub trait Observer: Sync {
    /// A cheaper design was found. The verifier has not seen it yet.
    fn on_design(&self, _progress: &Progress, _design: &Design) {}

    /// A higher bound was proven.
    fn on_bound(&self, _progress: &Progress) {}

    /// Iterations were done.
    fn on_advance(&self, _progress: &Progress) {}
}
