//! Steiner trees and prize-collecting trees, with a proof or a lower bound, and without an LP.
//!
//! Reduction tests do most of the solving. Dual ascent and a flow relaxation give them bounds, and
//! branch and bound finishes what is small. [`solve`] does it all at once, and [`TreeSolver`] step
//! by step. To read the source, start at `Stage::step` in `stage.rs`.
//!
//! ```
//! use gsp_core::{Cost, Instance, Rng};
//! use gsp_graph::{Meter, Work};
//! use gsp_steiner::{Tuning, solve};
//! use rand::SeedableRng;
//!
//! let mut builder = Instance::builder();
//! let [plant, near, far] = ["plant", "near", "far"].map(|name| builder.add_node(name));
//! builder.add_link(plant, near, Cost::from(1));
//! builder.add_link(near, far, Cost::from(90));
//! builder.add_source(plant).prize(near, Cost::from(5)).prize(far, Cost::from(7));
//! let instance = builder.build()?;
//!
//! let (mut rng, meter) = (Rng::seed_from_u64(1), Meter::new(|| false));
//! let tree = solve(&instance, &Tuning::default(), Work::MAX, &mut rng, &meter).unwrap();
//! assert_eq!(instance.cost_of(&tree.design), Cost::from(1));
//! assert_eq!(tree.lower_bound, Cost::from(1 + 7));
//! # Ok::<(), gsp_core::InstanceError>(())
//! ```

mod ascent;
mod branching;
mod flows;
mod graph;
mod heuristic;
mod reduce;
mod regions;
mod relaxation;
mod solver;
mod stage;
#[cfg(test)]
mod tests;
mod trim;
mod tuning;

use gsp_core::{Cost, Design, Instance, Rng};
use gsp_graph::{Meter, Work};
use gsp_presolve::{INFINITE, Scale, Subproblem};

pub use relaxation::Relaxation;
pub use solver::TreeSolver;
pub use trim::trim_to_budget;
pub use tuning::{Effort, FlowTuning, RegionTuning, Tuning};

/// What [`solve`] found.
#[derive(Clone, Debug)]
pub struct BoundedTree {
    /// The best tree, and the existing links.
    pub design: Design,
    /// No design has a lower objective.
    pub lower_bound: Cost,
}

/// Solves `instance` until it has a proof, no method gains any more, `meter` gives up, or a step
/// ends beyond `most_work`.
///
/// None unless a design is one tree and has no budget: there must be a site, no pair may need two
/// paths, and the links must join the terminals. None too if `meter` gives up before the first tree.
pub fn solve(
    instance: &Instance,
    tuning: &Tuning,
    most_work: Work,
    rng: &mut Rng,
    meter: &Meter<'_>,
) -> Option<BoundedTree> {
    let (scale, began) = (Scale::of(instance), meter.work());
    let Subproblem { problem, postsolve } =
        Subproblem::of(instance, &Design::full(instance.link_count()), scale);
    let mut solver =
        TreeSolver::new(&problem, &Tuning { split_edges: usize::MAX, ..tuning.clone() }, rng)?;
    while solver.step(INFINITE, meter) && meter.work() - began < most_work && !meter.must_abort() {}
    let mut design = instance.existing().clone();
    postsolve.expand(solver.take_design()?.0).for_each(|link| design.insert(link));
    Some(BoundedTree { design, lower_bound: scale.cost(solver.bound()) })
}
