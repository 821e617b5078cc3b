//! An instance as smaller ones, with their designs and bounds mapped back.
//!
//! [`decompose`] splits an instance into independent [`Subproblem`]s and loses no minimal design.
//! [`Subproblem::reduce`] shrinks one further, and keeps only some cheapest design.
//!
//! ```
//! use gsp_core::petgraph::graph::UnGraph;
//! use gsp_core::{Cost, Design, InstanceBuilder, NodeId};
//! use gsp_graph::Meter;
//! use gsp_presolve::decompose;
//!
//! // A triangle, a bridge to node 3, and a dead end.
//! let links = [(0, 1, 1), (1, 2, 1), (0, 2, 5), (2, 3, 4), (1, 4, 9)];
//! let graph = UnGraph::<(), u32>::from_edges(links);
//! let mut builder = InstanceBuilder::from_graph(&graph, |edge| Cost::from(*edge.weight()));
//! builder.require(NodeId::new(0), NodeId::new(3), 1);
//! let instance = builder.build()?;
//!
//! let mut whole = decompose(&instance, &Design::full(instance.link_count()));
//! assert_eq!(instance.cost_of(&whole.forced), Cost::from(4));
//! let triangle = &mut whole.parts[0];
//! triangle.reduce(&Meter::new(|| false));
//! assert_eq!(triangle.problem.edge_count(), 0);
//! let cost = triangle.postsolve.fixed_cost();
//! assert_eq!(whole.lower_bound(cost), Cost::from(6));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blocks;
mod draft;
mod failures;
mod lagrangian;
mod needs;
mod postsolve;
mod prizes;
mod problem;
mod reduce;
mod rewriting;
mod rings;
mod sources;
mod spurs;
mod subproblem;
#[cfg(test)]
mod tests;
mod ticks;

use gsp_core::{Cost, Design, Instance, LinkId};
use gsp_graph::Meter;

use crate::blocks::Bridges;
pub use lagrangian::{Bracket, BudgetBound, Lagrangian};
pub use needs::{Needs, Pair};
pub use postsolve::Postsolve;
pub use prizes::{Prizes, Site, requiring_served};
pub use problem::Problem;
pub use rewriting::Rewriting;
pub use subproblem::Subproblem;
pub use ticks::{INFINITE, Scale, Ticks};

/// An instance as the links that every design has, and the parts that are left to decide.
#[derive(Clone, Debug)]
pub struct Decomposition {
    /// The existing links, the bridges that some path must cross, and the rings that two must.
    pub forced: Design,
    /// One design of each, with the forced links, is a design of the instance.
    pub parts: Vec<Subproblem>,
    /// The unit of the parts' costs.
    pub scale: Scale,
    forced_cost: Ticks,
}

impl Decomposition {
    /// The bound on the instance's objective, if the bounds on the parts add up to `parts`.
    pub fn lower_bound(&self, parts: Ticks) -> Cost {
        self.scale.cost(self.forced_cost + parts)
    }
}

/// Splits the instance that has only the links of `among` into blocks, and contracts their chains.
///
/// `among` must be a valid design. Each valid design within it
/// [projects](Postsolve::project) onto a valid design of every part. Sources and spurs are
/// rewritten, and safe links and risk groups [carried over](Problem::is_plain).
///
/// [`Prizes`] tie the blocks together, so an instance with any stays one part. That part need not
/// be connected, and `among` may then cost more than the budget.
pub fn decompose(instance: &Instance, among: &Design) -> Decomposition {
    let (scale, meter) = (Scale::of(instance), Meter::new(|| false));
    let whole = Subproblem::with_spurs(instance, among, scale);
    let (Bridges { links: mut needed, .. }, mut parts) = match instance.prizes() {
        [] => blocks::split(whole, sources::anchor(instance)),
        _ => (Bridges::default(), vec![whole]),
    };
    for ring in parts.extract_if(.., |part| part.problem.is_needed_ring()) {
        needed.extend(ring.postsolve.expand(ring.problem.edges()));
    }
    for part in &mut parts {
        part.restrict(among, &meter);
        if !part.problem.has_sides() {
            part.problem.needs.drop_implied_pairs();
        }
        part.problem.drop_levels_along_chains();
        part.apply(reduce::chains(&part.problem), &meter);
        debug_assert!(part.is_priced_as(instance, scale));
    }
    let mut forced = instance.existing().clone();
    needed.iter().for_each(|&link| forced.insert(link));
    let ticks = |&link: &LinkId| scale.ticks(instance.link(link).cost());
    Decomposition { forced, parts, scale, forced_cost: needed.iter().map(ticks).sum() }
}
