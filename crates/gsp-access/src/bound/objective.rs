//! From the bounds of the relaxations, which are floats, to exact bounds on the objective.

use gsp_core::{Cost, Instance, Run};

use crate::network::Network;

/// What the prover knows of the objective.
pub(super) struct Objective {
    /// Divides the objective of every design.
    step: Cost,
    pub(super) budget: Option<f64>,
    /// More than the objective of any design.
    ceiling: f64,
}

impl Objective {
    pub(super) fn new(instance: &Instance, network: &Network) -> Self {
        let prizes = || instance.prizes().iter().map(|prize| prize.1);
        let all_demands = network.nodes.iter().map(|node| node.demand).sum();
        let dearest = |node| {
            network
                .entering(node)
                .map(|arc| network.cost(&network.arcs[arc], all_demands))
                .fold(0.0, f64::max)
        };
        let most = network.constant
            + (0..network.nodes.len()).map(dearest).sum::<f64>()
            + prizes().sum::<Cost>().to_f64();
        let step = match instance.budget() {
            Some(_) => prizes().fold(Cost::ZERO, Cost::gcd),
            None => cost_step(instance),
        };
        Self {
            step: step.max(Cost::from_attos(1)),
            budget: instance.budget().map(Cost::to_f64),
            ceiling: 2.0 * most + 1.0,
        }
    }

    /// The bound from which on a subproblem holds nothing better than the run's best design.
    pub(super) fn cutoff(&self, run: &Run<'_>) -> f64 {
        let below = |best: Cost| (best.to_f64() - self.step.to_f64()) + best.to_f64() * 1e-14;
        run.best_cost().map_or(self.ceiling, below)
    }

    /// The bound on the objective that a relaxation with prizes at this weight gives.
    pub(super) fn bound(&self, relaxed: f64, prize_weight: f64) -> f64 {
        self.budget.map_or(relaxed, |budget| (relaxed - budget * (1.0 + 1e-14)) / prize_weight)
    }

    /// The relaxation's bound that would give this one.
    pub(super) fn relaxed(&self, bound: f64, prize_weight: f64) -> f64 {
        self.budget.map_or(bound, |budget| budget + bound * prize_weight)
    }

    /// Hands `bound` to `run`, with nine digits or else rounded up to a step.
    pub(super) fn prove(&self, run: &Run<'_>, bound: f64) {
        let attos =
            Cost::try_from(bound.clamp(0.0, Cost::MAX.to_f64())).unwrap_or_default().attos();
        let digit = 10u128.pow(attos.max(1).ilog10().saturating_sub(8));
        let step = self.step.attos();
        let bound = Cost::from_attos(if step >= digit {
            attos.div_ceil(step) * step
        } else {
            attos / digit * digit
        });
        run.prove(run.best_cost().map_or(bound, |best| bound.min(best)));
    }
}

/// A cost that divides all that a design can pay or forgo.
fn cost_step(instance: &Instance) -> Cost {
    let gcd = |amounts: &mut dyn Iterator<Item = Cost>| amounts.fold(Cost::ZERO, Cost::gcd);
    // A product of more than 18 places is rounded, and then so are the larger ones.
    let times = |a: Cost, b: Cost| {
        let fractions = a.attos() % Cost::ONE.attos() * (b.attos() % Cost::ONE.attos());
        if fractions.is_multiple_of(Cost::ONE.attos()) { a * b } else { Cost::from_attos(1) }
    };
    let rules = instance.rules();
    let load = times(rules.load_rate, gcd(&mut instance.nodes().map(|node| instance.demand(node))));
    let rate = load.gcd(gcd(&mut rules.cables.iter().map(|cable| cable.rate)));
    let length = gcd(&mut instance
        .links()
        .filter(|_| rate > Cost::ZERO)
        .map(|(link, _)| instance.exact_length(link)));
    let openings =
        gcd(&mut instance.nodes().filter_map(|node| Some(instance.source(node)?.opening_cost)));
    times(rate, length).gcd(openings).gcd(instance.cost_step())
}
