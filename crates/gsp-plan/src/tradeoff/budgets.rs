//! The budgets of a curve.

use gsp_core::{Cost, Instance};

/// The budgets of a [`Tradeoff`](crate::Tradeoff).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Budgets {
    /// At most this many, and at least two, in even steps: from the cost of what is required, up to
    /// the problem's own budget or else the cost of serving every site that can be served.
    Spread(usize),
    /// These. Any below the cost of what is required is left out.
    Listed(Vec<Cost>),
}

impl Default for Budgets {
    fn default() -> Self {
        Self::Spread(11)
    }
}

impl Budgets {
    /// How many there are at most.
    pub(super) fn count(&self) -> usize {
        match self {
            Self::Spread(count) => *count,
            Self::Listed(amounts) => amounts.len(),
        }
    }

    /// The amounts in order, given the `least` that the required sites cost and the `most` that
    /// all do.
    pub(super) fn amounts(&self, instance: &Instance, least: Cost, most: Cost) -> Vec<Cost> {
        let mut amounts = match (self, instance.budget()) {
            (Self::Listed(amounts), _) if !amounts.is_empty() => amounts.clone(),
            (_, Some(budget)) if budget < least => vec![budget],
            (Self::Spread(count), budget) => spread(least, budget.unwrap_or(most), *count),
            (Self::Listed(_), _) => vec![least],
        };
        amounts.sort_unstable();
        amounts.dedup();
        amounts
    }
}

/// `count` amounts from `low` to `high`, of which those in between are round.
fn spread(low: Cost, high: Cost, count: usize) -> Vec<Cost> {
    let steps = count.max(2) as u128 - 1;
    let step = (high.attos() - low.attos()) / steps;
    let unit = 10u128.pow(step.checked_ilog10().unwrap_or(0).saturating_sub(1));
    let between = (1..steps).map(|at| (low.attos() + at * step).next_multiple_of(unit));
    [low, high].into_iter().chain(between.map(Cost::from_attos)).collect()
}
