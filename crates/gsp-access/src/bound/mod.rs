//! The search for a proof: dual ascent for a first bound, a Lagrangian relaxation to raise it, and
//! branching to close what is left.
//!
//! Bounds are sums of floats. Each is lowered by more than rounding can have added, and a design is
//! judged in exact arithmetic before it ends a branch.

mod ascent;
mod commodities;
mod cuts;
mod objective;
mod paths;
mod prover;
mod rounding;
mod scope;
mod subgradient;
mod trees;

use gsp_core::Run;
use gsp_graph::Meter;

use self::ascent::Shares;
pub(crate) use self::commodities::Commodities;
use self::objective::Objective;
use self::paths::Paths;
use self::prover::BranchAndBound;
use self::trees::Trees;
use crate::network::Network;
use crate::tuning::ProofTuning;

/// The shares of the cheapest opening that dual ascent may try as a rebate, if several sources must
/// open. The higher, the sooner it ends.
const REBATES: [f64; 6] = [0.0, 0.15, 0.4, 0.7, 0.9, 0.97];
/// Under a budget, the weights of the prizes that it may try, as multiples of what would just spend it.
const PRIZE_WEIGHTS: [f64; 8] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 64.0];

/// Proves bounds to a run, a step at a time. A step returns false once there are no more.
pub(crate) type Prover<'a> = Box<dyn FnMut(&Meter<'_>) -> bool + 'a>;

/// Does what comes before the first step.
pub(crate) fn prover<'a>(
    run: &'a Run<'a>,
    network: &'a Network,
    commodities: &'a Commodities,
    tuning: &'a ProofTuning,
    meter: &Meter<'_>,
) -> Prover<'a> {
    let objective = Objective::new(run.instance(), network);
    let (shares, prize_weight) = first_prices(run, network, commodities, &objective, tuning, meter);
    let trees =
        tuning.indexed_trees.then(|| Trees::new(network, tuning.tree_work, tuning.capacity_cuts));
    if let Some(trees) = trees.flatten() {
        let mut search = BranchAndBound::new(run, network, tuning, objective, trees, prize_weight);
        Box::new(move |meter| search.step(meter))
    } else if shares.by_commodity.len() < tuning.most_prices {
        let paths = Paths::new(network, commodities, shares, tuning.most_prices);
        let mut search = BranchAndBound::new(run, network, tuning, objective, paths, prize_weight);
        Box::new(move |meter| search.step(meter))
    } else {
        Box::new(|_| false)
    }
}

/// The prices of the best dual ascent, and its weight of the prizes.
fn first_prices(
    run: &Run<'_>,
    network: &Network,
    commodities: &Commodities,
    objective: &Objective,
    tuning: &ProofTuning,
    meter: &Meter<'_>,
) -> (Shares, f64) {
    let prizes: f64 = commodities.all.iter().filter_map(|commodity| commodity.prize).sum();
    let even = objective.budget.map(|budget| budget / prizes).filter(|weight| weight.is_normal());
    let cheapest =
        network.openings().map(|arc| network.arcs[arc].fixed).reduce(f64::min).unwrap_or(0.0);
    let cheapest = if network.fewest_sources() > 1 { cheapest } else { 0.0 };
    let none = Shares { by_load: vec![0.0; network.arcs.len()], by_commodity: Vec::new() };
    let mut best = (f64::NEG_INFINITY, none, even.unwrap_or(1.0));
    let mut improves = |rebate: f64, weight: f64| {
        if !tuning.ascent || meter.must_abort() {
            return false;
        }
        let (shares, relaxed) = ascent::ascend(
            network,
            commodities,
            (rebate * cheapest, weight),
            tuning.most_prices,
            meter,
        );
        let bound = objective.bound(relaxed, weight);
        run.prove_at_least(bound);
        let is_better = bound > best.0;
        if is_better {
            best = (bound, shares, weight);
        }
        is_better
    };
    match even {
        Some(even) => {
            climb(&PRIZE_WEIGHTS, |weight| improves(REBATES[REBATES.len() / 2], even * weight))
        }
        None if cheapest > 0.0 => climb(&REBATES, |rebate| improves(rebate, 1.0)),
        None => _ = improves(0.0, 1.0),
    }
    (best.1, best.2)
}

/// Tries the middle of the `ladder`, and goes on downwards, or else upwards, while that `improves`.
fn climb(ladder: &[f64], mut improves: impl FnMut(f64) -> bool) {
    let (lower, upper) = ladder.split_at(ladder.len() / 2);
    improves(upper[0]);
    if lower.iter().rev().take_while(|&&value| improves(value)).count() == 0 {
        upper[1..].iter().all(|&value| improves(value));
    }
}
