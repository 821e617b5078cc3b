//! Leaves and links that must be built, for any algorithm.
//!
//! The algorithm searches a *relaxation* that has neither. There a link that must be built exists
//! already, and each drop of a leaf bears a *toll* that makes it too dear to pass through. With one
//! path that is as a rule the same problem. Otherwise it still gives a bound, its design is mended,
//! and branching closes the gap. To read the source, start at `Tree::search` in `tree.rs`.
//!
//! ```
//! use gsp_core::{Budget, Cost, Instance, Options, Solver};
//! use gsp_leaves::Leaves;
//!
//! let mut builder = Instance::builder();
//! let [plant, house, barn] = ["plant", "house", "barn"].map(|name| builder.add_node(name));
//! for (from, to, cost) in [(plant, house, 2), (house, barn, 1), (plant, barn, 9)] {
//!     builder.add_link(from, to, Cost::from(cost));
//! }
//! builder.add_source(plant).require_level(house, 1).require_level(barn, 1);
//! builder.edit_node(house, |node| node.leaf = true);
//! let options = Options::new().with_budget(Budget::new().with_iterations(100));
//! let outcome = Leaves::new(gsp_lns::Lns::new()).solve(&builder.build()?, &options)?;
//! // The barn cannot be fed through the house, so the house hangs from the barn.
//! assert_eq!(outcome.cost, Cost::from(10));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod branch;
mod delegate;
mod dominance;
mod edit;
mod mend;
mod multipliers;
mod relaxation;
mod spurs;
mod streets;
mod tolls;
mod tree;
mod tuning;

use std::borrow::Cow;

use gsp_core::{
    Budget, Design, Divisible, Features, Instance, Peers, Run, SolveError, Solver, attached,
};

use crate::delegate::Delegate;
use crate::relaxation::Relaxation;
use crate::tolls::Tolls;
use crate::tree::Tree;
pub use crate::tuning::Tuning;

const OWN: Features = Features::LEAVES.union(Features::MANDATORY_LINKS);
/// What the algorithm's own [`Solver::rewrite`] may yet do away with, in each relaxation.
const PASSED_ON: Features = Features::SOURCES
    .union(Features::DISTINCT_SOURCES)
    .union(Features::SPURS)
    .union(Features::SAFE_LINKS)
    .union(Features::RISK_GROUPS);

/// An algorithm that also takes leaves and links that must be built. An instance with neither, or
/// with loads, reaches it as it is.
#[derive(Clone, Debug)]
pub struct Leaves<S> {
    solver: S,
    tuning: Tuning,
}

impl<S: Solver> Leaves<S> {
    /// `solver`, with the default tuning around it.
    pub fn new(solver: S) -> Self {
        Self::with_tuning(solver, Tuning::default())
    }

    /// `solver`, with this `tuning` around it.
    pub fn with_tuning(solver: S, tuning: Tuning) -> Self {
        Self { solver, tuning }
    }

    fn steps_in(&self, instance: &Instance) -> bool {
        let lacking = instance.features() - self.solver.supports();
        lacking.intersects(OWN) && !instance.features().contains(Features::LOADS)
    }

    fn rewrite_for_solver<'a>(
        &self,
        instance: &'a Instance,
    ) -> Result<Cow<'a, Instance>, SolveError> {
        let rewritten = self.solver.rewrite(instance)?;
        match (rewritten.features() - self.solver.supports()) & (OWN | PASSED_ON) {
            lacking if lacking.is_empty() => Ok(rewritten),
            lacking => Err(SolveError::Unsupported(lacking)),
        }
    }
}

impl<S: Solver> Solver for Leaves<S> {
    fn default_budget(&self) -> Budget {
        self.solver.default_budget()
    }

    fn supports(&self) -> Features {
        self.solver.supports() | OWN | PASSED_ON
    }

    fn rewrite<'a>(&self, instance: &'a Instance) -> Result<Cow<'a, Instance>, SolveError> {
        if instance.features().contains(Features::LOADS) {
            return self.solver.rewrite(instance);
        } else if !self.steps_in(instance) {
            return self.rewrite_for_solver(instance);
        }
        if !(instance.features() - OWN - self.solver.supports()).is_empty() {
            // At the least, the algorithm must be able to go on once every leaf has its drop.
            let fixed = attached(instance, &Design::full(instance.link_count()));
            self.rewrite_for_solver(&Relaxation::new(&fixed, &Tolls::default()).instance)?;
        }
        Ok(Cow::Borrowed(instance))
    }

    fn search(&self, run: &Run<'_>) {
        if self.steps_in(run.instance()) {
            let passes = self.tuning.dominance_passes;
            let reduced = dominance::reduced(run.instance(), run.start(), passes);
            let whole = reduced.as_ref().unwrap_or(run.instance());
            Tree::new(Delegate { run, whole, solver: &self.solver, tuning: &self.tuning }).search();
        } else {
            self.solver.search(run);
        }
    }

    fn as_divisible(&self) -> Option<&dyn Divisible> {
        self.solver.as_divisible().and(Some(self))
    }
}

/// The algorithm's own parts, where it is handed the instance as it is.
impl<S: Solver> Divisible for Leaves<S> {
    fn parts(&self) -> usize {
        self.solver.as_divisible().map_or(1, Divisible::parts)
    }

    fn divides(&self, instance: &Instance, budget: &Budget) -> bool {
        let divisible = self.solver.as_divisible().filter(|_| !self.steps_in(instance));
        divisible.is_some_and(|it| it.divides(instance, budget))
    }

    fn search_share(&self, run: &Run<'_>, peers: &dyn Peers) {
        self.solver.as_divisible().inspect(|divisible| divisible.search_share(run, peers));
    }
}
