//! The default solver for the Generalized Steiner Problem: a search for designs and a search for a
//! proof, which help each other.
//!
//! Designs prune the proof's tree. The proof's relaxation steers the search and rules out links,
//! and the links of the search's best designs are solved exactly.
//!
//! ```
//! use gsp_auto::Auto;
//! use gsp_core::{Cost, Instance, Options, Solver};
//!
//! let mut builder = Instance::builder();
//! let [a, b, c] = ["a", "b", "c"].map(|name| builder.add_node(name));
//! for (from, to, cost) in [(a, b, 9), (a, b, 4), (b, c, 2), (c, a, 3)] {
//!     builder.add_link(from, to, Cost::from(cost));
//! }
//! builder.require(a, b, 2);
//! let outcome = Auto::new().solve(&builder.build()?, &Options::new())?;
//! assert_eq!(outcome.cost, Cost::from(9));
//! assert!(outcome.is_optimal());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bound;
mod budget;
mod helper;
mod pace;
mod primal;
mod regions;
mod subproblem;
mod team;
#[cfg(test)]
mod tests;
mod tuning;
mod whole;

use std::time::Duration;

use gsp_access::Access;
use gsp_core::{Budget, Divisible, Features, Instance, Peers, Run, Solver};
use gsp_leaves::Leaves;

pub use crate::tuning::{PaceTuning, Shares, Tuning};

/// Runs [`gsp_lns`] and [`gsp_exact`] together. By default it stops at a proof or after 10 seconds.
///
/// An iteration is a move of the search or a step of the proof. With a limit on iterations the two
/// take turns on one thread, so that the result depends on the seed alone. Without one, a very large
/// instance is solved by regions, on all threads. An instance with loads goes to [`gsp_access`].
#[derive(Clone, Debug, Default)]
pub struct Auto {
    tuning: Tuning,
}

impl Auto {
    /// The solver with all its components.
    pub fn new() -> Self {
        Self::default()
    }

    /// The solver with another tuning.
    pub fn with_tuning(tuning: Tuning) -> Self {
        Self { tuning }
    }
}

impl Solver for Auto {
    fn default_budget(&self) -> Budget {
        Budget::new().with_time(Duration::from_secs(10))
    }

    fn supports(&self) -> Features {
        let (proof, search) = (gsp_exact::Exact::new().supports(), gsp_lns::Lns::new().supports());
        proof & search | Features::LOADS
    }

    fn search(&self, run: &Run<'_>) {
        if run.instance().features().contains(Features::LOADS) {
            Access { tuning: self.tuning.loads.clone(), plain: Leaves::new(self.clone()) }
                .search(run);
        } else if self.divides(run.instance(), run.budget()) {
            regions::search(run, &(), &self.tuning);
        } else {
            whole::search(run, &self.tuning);
        }
    }

    fn as_divisible(&self) -> Option<&dyn Divisible> {
        Some(self)
    }
}

/// Processes share out the regions of a very large instance.
impl Divisible for Auto {
    fn parts(&self) -> usize {
        usize::MAX
    }

    fn divides(&self, instance: &Instance, budget: &Budget) -> bool {
        !instance.features().contains(Features::LOADS)
            && regions::suit(instance, budget, &self.tuning)
    }

    fn search_share(&self, run: &Run<'_>, peers: &dyn Peers) {
        regions::search(run, peers, &self.tuning);
    }
}
