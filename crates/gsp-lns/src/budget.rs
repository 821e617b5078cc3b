//! Keeping to a budget by a Lagrangian price.
//!
//! Moves weigh a design by its cost plus a *rate* times the prizes that it forgoes. The rate is
//! steered so that the cost hovers around the budget: sites are added below it and given up above
//! it, so each swing may exchange poor sites for better ones. This is the method of multipliers
//! (Hestenes, "Multiplier and gradient methods", 1969), with one small step after each move.

use gsp_core::Weight;

use crate::network::Network;
use crate::tuning::BudgetTuning;

pub(crate) struct RateControl {
    tuning: BudgetTuning,
    budget: Weight,
    /// The rate at which the cost is thought to settle on the budget.
    pub(crate) rate: f64,
    /// The least and the most that it may be.
    rates: [f64; 2],
    /// The mean weight of a key path, and the spread of the cost when all of them vary.
    step: f64,
    spread: f64,
    /// The moves of one sweep over all centers.
    sweep: f64,
}

impl RateControl {
    /// None without a budget.
    pub(crate) fn new(network: &Network, rate: f64, step: f32, sweep: usize) -> Option<Self> {
        let (budget, step) = (network.sites.budget?, f64::from(step).max(1.0));
        let tuning = network.tuning.budget.clone();
        let (spread, sweep) =
            ((step * budget as f64).sqrt(), sweep.max(tuning.shortest_sweep) as f64);
        Some(Self { tuning, budget, rate, rates: network.rates(), step, spread, sweep })
    }

    /// The rate for the next move of a design that costs `cost`.
    pub(crate) fn steer(&mut self, cost: Weight, progress: f32) -> f64 {
        let BudgetTuning { band, gain, most_swing, fill_share, fill_swing, .. } = self.tuning;
        let band = band * (self.step + self.spread * f64::from(1.0 - progress));
        let slack = ((self.budget - cost) as f64 / band).clamp(-1.0, 1.0);
        let [least, most] = self.rates;
        self.rate = (self.rate * (slack * gain / self.sweep).exp()).clamp(least, most);
        // The last sites to fit in, or to go, may be far from paying at the going rate.
        let swing = match (progress - (1.0 - fill_share)) / fill_share {
            ..0.0 => most_swing * slack,
            filled => (most_swing + fill_swing * f64::from(filled).powi(2)).copysign(slack),
        };
        (self.rate * swing.exp()).clamp(least, most)
    }

    /// The most that the next move may leave the design costing. A pass ends by filling the budget.
    pub(crate) fn ceiling(&self, cost: Weight, progress: f32) -> Weight {
        if progress < 1.0 - self.tuning.fill_share { Weight::MAX } else { self.budget.max(cost) }
    }
}
