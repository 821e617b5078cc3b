//! What is proven where the candidates are a selection, and any two sites could be linked.

#[cfg(all(test, feature = "exact"))]
mod tests;

use std::time::{Duration, Instant};

use gsp_core::{
    Budget, Cost, Features, Instance, Limit, LongRoute, NodeId, Outcome, SolveError, Stop, Target,
    Violation,
};
use gsp_geo::Spans;
use gsp_io::{Input, Tariff};

use crate::Problem;
use crate::tuning::ALL_PAIRS_TIME_SHARE;

/// What takes the place of a search's own proofs, which hold for its candidates only.
pub(crate) struct AllPairs {
    /// No design that meets the requirements costs less.
    least_cost: Cost,
    has_budget: bool,
    sources: usize,
    gap: Option<f64>,
    elapsed: Duration,
}

impl AllPairs {
    /// For a search of `instance`, a variant of `problem`. None if its proofs stand as they are.
    pub(crate) fn new(problem: &Problem, instance: &Instance, limits: &Budget) -> Option<Self> {
        let (input, began) = (problem.input(), Instant::now());
        if input.has_enough_links(instance) {
            return None;
        }
        let spent = || {
            let share = limits.time().map_or(0.0, |all| began.elapsed().div_duration_f64(all));
            match share / ALL_PAIRS_TIME_SHARE {
                _ if limits.is_interrupted() => 1.0,
                // The clock must not steer a search that is to repeat.
                spent if limits.iterations().is_some() => spent.floor(),
                spent => spent,
            }
        };
        // The least effort on a bound takes about as long as reading did.
        let has_time = limits.time().is_none_or(|time| time >= 2 * problem.reading_time);
        let tariff = input.tariff().filter(|_| has_time);
        let least = tariff.map_or(0.0, |tariff| least_cost(input, instance, tariff, spent));
        Some(Self {
            least_cost: on_step(least, instance),
            has_budget: instance.budget().is_some(),
            sources: instance.requirements().sources().len(),
            gap: limits.gap(),
            elapsed: began.elapsed(),
        })
    }

    fn lower_bound(&self) -> Cost {
        if self.has_budget { Cost::ZERO } else { self.least_cost }
    }

    /// The highest objective that is within the gap that was asked for.
    fn target(&self) -> Option<Cost> {
        Cost::try_from(self.lower_bound().to_f64() / (1.0 - self.gap?)).ok()
    }

    /// What is left of the `limits` for the search, whose own gap means nothing.
    pub(crate) fn limits(&self, limits: Budget) -> Budget {
        let time = limits.time().map(|time| time.saturating_sub(self.elapsed));
        let limits = time.into_iter().fold(limits, Budget::with_time);
        self.target().into_iter().fold(limits, |it, target| it.with_gap(0.0).with_target(target))
    }

    /// What the search has `found`, with only the claims that hold for all pairs.
    pub(crate) fn correct(
        &self,
        found: Result<Outcome, SolveError>,
    ) -> Result<Outcome, SolveError> {
        let unproven = |overloads| SolveError::Overloaded { overloads, is_proven: false };
        let mut outcome = found.map_err(|error| match error {
            SolveError::OverBudget { cost, .. } => {
                SolveError::OverBudget { cost, lower_bound: Some(self.least_cost) }
            }
            SolveError::Shortage(it) if !it.links.is_empty() || it.sources.len() < self.sources => {
                unproven(Vec::new())
            }
            SolveError::Overloaded { overloads, .. } => unproven(overloads),
            SolveError::OutOfReach { .. } => SolveError::OutOfReach { is_proven: false },
            other => other,
        })?;
        let bound = self.lower_bound();
        if bound > outcome.objective {
            return Err(SolveError::InvalidBound { bound, cost: outcome.objective });
        }
        outcome.lower_bound = (bound > Cost::ZERO || bound == outcome.objective).then_some(bound);
        outcome.stop = match outcome.stop {
            _ if outcome.is_optimal() => Stop::Proven,
            Stop::Target if self.gap.is_some() => Stop::Gap,
            Stop::Proven | Stop::Gap => Stop::Finished,
            stop => stop,
        };
        Ok(outcome)
    }
}

/// Whether all pairs together would fall short too, if the candidates of `input` do by `violation`.
pub(crate) fn is_conclusive(input: &Input, violation: &Violation) -> bool {
    let instance = input.instance();
    // But for these, the candidates give any two sites as many paths as all pairs would.
    let is_connected_in_full =
        !instance.features().intersects(Features::LEAVES | Features::RISK_GROUPS)
            && !input.has_obstacles();
    let is_too_far = |&LongRoute { route, kind, limit, .. }: &LongRoute| {
        let ends = match &route.to {
            Target::Node(node) => std::slice::from_ref(node),
            Target::Sources => instance.requirements().sources(),
        };
        let place = |node| Some(input.tariff()?.place(instance.position(node)?));
        let apart = |&end: &NodeId| Some(gsp_geo::chord(place(route.from)?, place(end)?));
        kind != Limit::Hops && ends.iter().all(|end| apart(end) > Some(limit.to_f64()))
    };
    !input.is_sparse()
        || is_connected_in_full && !violation.shortfalls.is_empty()
        || instance.mandatory().count() == 0 && violation.long_routes.iter().any(is_too_far)
}

/// A bound on what the sites that are required cost, by their places alone.
fn least_cost(input: &Input, instance: &Instance, tariff: &Tariff, spent: impl Fn() -> f64) -> f64 {
    let needs = instance.requirements();
    let place = |&node: &NodeId| tariff.place(instance.position(node).expect("all are placed"));
    let required = |paths: u32| {
        let is_required = |&it: &NodeId| needs.level(it) >= paths && instance.prize(it).is_none();
        Vec::from_iter(instance.nodes().filter(is_required))
    };
    let spans = |sites: &[NodeId]| {
        let roots = if needs.sources().is_empty() { &sites[..1] } else { needs.sources() };
        Spans::new(sites.iter().map(place).collect(), roots.iter().map(place).collect())
    };
    let sites = required(1);
    if sites.is_empty() {
        return 0.0;
    }
    let all = spans(&sites);
    let has_junctions = sites.len() + needs.sources().len() < instance.node_count();
    let tree = if has_junctions { all.steiner_tree() } else { all.tree() };

    let uses = |feature| instance.features().contains(feature);
    let may_have_spurs = uses(Features::SPURS) && (input.has_obstacles() || uses(Features::LEAVES));
    let shares_links = uses(Features::SAFE_LINKS) || may_have_spurs;
    let mut levels = Vec::from_iter(sites.iter().map(|&site| needs.level(site)));
    levels.retain(|&level| level > 1 && !shares_links);
    levels.sort_unstable();
    levels.dedup();
    let rings = levels.iter().map(|&it| f64::from(it) / 2.0 * spans(&required(it)).rings(&spent));
    let length = rings.fold(tree, f64::max);

    let built = instance.mandatory().links().map(|id| instance.link(id));
    let built = built.map(|link| gsp_geo::chord(place(&link.from), place(&link.to))).sum::<f64>();
    // A design needs no more links than this, and each may be rounded down.
    let links = f64::from(needs.max_need()) * instance.node_count() as f64;
    let trenches = (tariff.rate * (length - built) - links * tariff.rounding).max(0.0);
    let has_loads = uses(Features::LOADS) && built == 0.0;
    trenches + if has_loads { least_load_cost(instance, &sites, all.to_root(), tree) } else { 0.0 }
}

/// Each of the `sites` is fed from no nearer than its source, over cables that span a `tree`.
fn least_load_cost(instance: &Instance, sites: &[NodeId], to_source: &[f64], tree: f64) -> f64 {
    // Lengths are rounded when they are priced.
    const MARGIN: f64 = 1.0 - 1e-4;
    let (rules, demands) = (instance.rules(), sites.iter().map(|&it| instance.demand(it).to_f64()));
    let all_draw = demands.clone().all(|demand| demand > 0.0);
    let cable = rules.cables.iter().map(|cable| cable.rate).min().filter(|_| all_draw);
    let moment: f64 = demands.zip(to_source).map(|(demand, way)| demand * way).sum();
    MARGIN * (rules.load_rate.to_f64() * moment + cable.unwrap_or_default().to_f64() * tree)
}

/// `amount`, rounded down to the digits that the costs of `instance` have.
fn on_step(amount: f64, instance: &Instance) -> Cost {
    let attos = Cost::try_from(amount).unwrap_or_default().attos();
    let step = 10u128.pow(instance.cost_step().attos().checked_ilog10().unwrap_or(0));
    Cost::from_attos(attos - attos % step)
}
