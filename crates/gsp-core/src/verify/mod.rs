//! The verifier. It rests on a depth-first search and on plain max-flow, judges the instance as it
//! was given, and shares nothing with presolve or with the searches' own checks.
//!
//! An `audit` can judge any design, and explains what fails. For levels that are met, `sparse` and
//! `mesh` have quicker proofs, which are tried first. Before any of that, `drops` finds the drop that
//! each leaf uses.

mod audit;
mod block_tree;
mod drops;
mod mesh;
mod score;
mod service;
mod shortfall;
mod sparse;
mod terminal;
#[cfg(test)]
mod tests;
mod unserved;

use std::fmt;

use audit::{Audit, is_mesh};
pub use drops::attached;
pub use score::Score;
pub(crate) use service::paths_to_sources;
pub use shortfall::{Shortfall, Target};
use terminal::{Terminal, admission_key};
pub use unserved::unserved;

use crate::flow::super_source;
use crate::routes::{Judge, long_routes};
use crate::{Design, Features, Instance, LinkId, LongRoute, NodeId, Overload};

/// Why a design is not valid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// Pairs that fall short. A node that fails its level is listed with one partner, and once
    /// unless spurs are allowed.
    pub shortfalls: Vec<Shortfall>,
    /// Whether the verifier stopped listing shortfalls, of which there may be more.
    pub truncated: bool,
    /// The [mandatory](Instance::mandatory) links that the design leaves out.
    pub missing: Vec<LinkId>,
    /// Whether the design costs more than the budget.
    pub over_budget: bool,
    /// What is too small for its load.
    pub overloads: Vec<Overload>,
    /// For each kind of limit, the longest route of each site that is over it; the longest first.
    pub long_routes: Vec<LongRoute>,
}

impl Violation {
    /// Whether all that is wrong is what the design costs and carries.
    pub fn has_its_routes(&self) -> bool {
        self.shortfalls.is_empty() && self.long_routes.is_empty()
    }

    fn into_result(self) -> Result<(), Self> {
        let is_valid = self.has_its_routes()
            && self.missing.is_empty()
            && !self.over_budget
            && self.overloads.is_empty();
        if is_valid { Ok(()) } else { Err(self) }
    }
}

impl std::error::Error for Violation {}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.shortfalls.first(), self.over_budget) {
            (Some(Shortfall { from, to, needs, bottleneck }), _) => {
                let (from, has) = (from.index(), bottleneck.size());
                let to =
                    to.node().map_or("the sources".into(), |to| format!("node {}", to.index()));
                write!(f, "node {from} needs {needs} disjoint paths to {to} and has {has}")
            }
            (None, _) if !self.long_routes.is_empty() => {
                write!(f, "{} routes are over their limits", self.long_routes.len())
            }
            (None, _) if !self.overloads.is_empty() => {
                write!(f, "{} links or sources are too small for their loads", self.overloads.len())
            }
            (None, true) => write!(f, "its cost is over the budget"),
            (None, false) => write!(f, "{} mandatory links are left out", self.missing.len()),
        }
    }
}

/// Checks that `design` holds the mandatory links, keeps to the budget and to the limits on loads
/// and routes, and meets every requirement. A level with a prize is no requirement; see [`unserved`].
///
/// # Panics
///
/// If `design` was made for another number of links.
pub fn verify(instance: &Instance, design: &Design) -> Result<(), Violation> {
    let has_loads = instance.features().contains(Features::LOADS);
    let (cost, overloads) = match has_loads.then(|| Score::of(instance, design)) {
        Some(score) => (Some(score.cost), score.overloads),
        None => (instance.budget().map(|_| instance.cost_of(design)), Vec::new()),
    };
    let over_budget = cost.zip(instance.budget()).is_some_and(|(cost, budget)| cost > budget);
    Violation { over_budget, overloads, ..judge(&instance.as_operated(design), design) }
        .into_result()
}

/// Checks that all links together meet the requirements, whatever they cost and carry.
pub fn verify_candidates(instance: &Instance) -> Result<(), Violation> {
    let all = Design::full(instance.link_count());
    if !instance.features().contains(Features::ROUTE_LIMITS) {
        return judge(instance, &all).into_result();
    }
    // Loads could take other routes than the shortest, and between two sites a leaf another drop.
    let mut violation = judge(&instance.without(Features::LOADS), &all);
    let mut choosers = instance.leaves();
    choosers.retain(|leaf| !leaf.drops.is_empty() && instance.incident(leaf.node).len() > 1);
    let has_choice = |node| choosers.binary_search_by_key(&node, |leaf| leaf.node).is_ok();
    let is_certain = |LongRoute { route, .. }: &LongRoute| {
        route.to.node().is_none_or(|to| !has_choice(to) && !has_choice(route.from))
    };
    violation.long_routes.retain(is_certain);
    violation.into_result()
}

/// Whether `design` meets every requirement within the limits on routes, whatever it costs and
/// carries. This explains nothing, and so takes less time than [`verify`].
pub fn has_routes(instance: &Instance, design: &Design) -> bool {
    let operated = instance.as_operated(design);
    let attached = drops::attach(&operated, design, false);
    shortfalls(&attached, design, 1).is_empty() && !has_long_route(&attached, design)
}

/// Whether a design that has its paths keeps them within the limits on routes.
pub(crate) fn keeps_limits(instance: &Instance, design: &Design) -> bool {
    !instance.features().contains(Features::ROUTE_LIMITS)
        || !has_long_route(&drops::attach(&instance.as_operated(design), design, false), design)
}

fn has_long_route(attached: &Instance, design: &Design) -> bool {
    Judge::new(attached, design, &optional_sites(attached)).finds_one()
}

fn optional_sites(instance: &Instance) -> Vec<NodeId> {
    instance.prizes().iter().map(|prize| prize.0).collect()
}

/// Explaining a shortfall may search the whole design, so the list ends after about this many links.
const EXPLANATION_EFFORT: usize = 20_000_000;

/// All that is wrong with `design` but what it costs and carries.
fn judge(instance: &Instance, design: &Design) -> Violation {
    assert_eq!(design.bit_len(), instance.link_count(), "a design of another instance");
    let attached = drops::attach(instance, design, false);
    let most = (EXPLANATION_EFFORT / (design.count() + 1)).clamp(5, 10_000);
    let shortfalls = shortfalls(&attached, design, most);
    Violation {
        truncated: shortfalls.len() >= most,
        shortfalls,
        missing: instance.mandatory().links().filter(|&link| !design.contains(link)).collect(),
        long_routes: long_routes(&attached, design, &optional_sites(&attached)),
        over_budget: false,
        overloads: Vec::new(),
    }
}

/// The list ends once it has the `most`.
fn shortfalls(instance: &Instance, design: &Design, most: usize) -> Vec<Shortfall> {
    let mut terminals = service::required_levels(instance);
    if levels_hold_quickly(instance, design, terminals.clone()) {
        terminals.clear();
    }
    if terminals.is_empty() && instance.requirements().pairs().is_empty() {
        return Vec::new();
    }
    let mut audit = Audit::new(instance, design);
    audit.restart(most);
    audit.check_levels(super_source(instance), terminals);
    audit.check_pairs(instance.requirements().pairs().to_vec());
    audit.findings().iter().map(|finding| finding.shortfall.clone()).collect()
}

/// True only if all `terminals` have their paths. This is several times faster than an audit, but
/// explains nothing, and may miss a design that leans on spurs or safe links.
fn levels_hold_quickly(instance: &Instance, design: &Design, mut terminals: Vec<Terminal>) -> bool {
    terminals.sort_unstable_by_key(admission_key);
    let lacks_links = |it: &Terminal| {
        instance.incident(it.site).len() < instance.requirements().need(it.site) as usize
    };
    match terminals.first() {
        None => true,
        Some(_) if instance.features().contains(Features::LEAVES) => false,
        Some(_) if terminals.iter().any(lacks_links) => false,
        Some(top) if top.level > 1 && !instance.risk_groups().is_empty() => false,
        Some(top) if top.level > 2 && is_mesh(instance, design) => {
            mesh::proves(instance, design, &terminals)
        }
        Some(_) => sparse::proves(instance, design, &terminals),
    }
}
