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

/// The shares of the cheapest opening that dual ascent tries as a rebate, if several sources must open.
const REBATES: [f64; 3] = [0.8, 0.95, 0.4];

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
    let weights =
        match objective.budget.map(|budget| budget / prizes).filter(|weight| weight.is_normal()) {
            Some(even) => (0..6).map(|power| even * f64::from(1 << power)).collect(),
            None => vec![1.0],
        };
    let cheapest =
        network.openings().map(|arc| network.arcs[arc].fixed).reduce(f64::min).unwrap_or(0.0);
    let rebates = match network.fewest_sources() > 1 && cheapest > 0.0 {
        true => REBATES.map(|share| share * cheapest).to_vec(),
        false => vec![0.0],
    };
    let mut best = (
        f64::NEG_INFINITY,
        Shares { by_load: vec![0.0; network.arcs.len()], by_commodity: Vec::new() },
        weights[0],
    );
    for (&weight, &rebate) in
        weights.iter().flat_map(|weight| rebates.iter().map(move |rebate| (weight, rebate)))
    {
        if tuning.ascent && !meter.must_abort() {
            let (shares, relaxed) =
                ascent::ascend(network, commodities, (rebate, weight), tuning.most_prices, meter);
            let bound = objective.bound(relaxed, weight);
            objective.prove(run, bound);
            if bound > best.0 {
                best = (bound, shares, weight);
            }
        }
    }
    (best.1, best.2)
}
