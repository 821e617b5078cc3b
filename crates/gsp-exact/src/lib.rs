//! Proven optima and lower bounds for the Generalized Steiner Problem.
//!
//! [`Exact`] is branch and cut, [`Prover`] is the same in steps, and [`Exhaustive`] is an
//! independent reference. Every bound is evaluated in integers, so none rests on a tolerance. The LP
//! solver is COIN-OR CLP, which is linked statically and is under the Eclipse Public License 2.0.
//!
//! To read the source, start at `Part::solve` in `part.rs`.
//!
//! ```
//! use gsp_core::{Cost, Instance, Options, Solver};
//! use gsp_exact::Exact;
//!
//! let mut builder = Instance::builder();
//! let (a, b) = (builder.add_node("a"), builder.add_node("b"));
//! for cost in [9, 4, 5] {
//!     builder.add_link(a, b, Cost::from(cost));
//! }
//! builder.require(a, b, 2);
//! let outcome = Exact::new().solve(&builder.build()?, &Options::new())?;
//! assert_eq!(outcome.lower_bound, Some(Cost::from(9)));
//! assert!(outcome.is_optimal());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bound;
mod branch_and_cut;
mod construct;
mod coroutine;
mod cuts;
mod dijkstra_steiner;
mod exhaustive;
mod findings;
mod flow;
mod limits;
pub mod lp;
mod model;
mod numbers;
mod part;
mod prover;
mod proximal;
mod relaxation;
mod schedule;
#[cfg(test)]
mod tests;
mod tuning;

use std::time::Duration;

use gsp_core::{Budget, Features, Run, Solver};

pub use exhaustive::Exhaustive;
pub use prover::Prover;
pub use tuning::Tuning;

/// Branch and cut on one thread. It ends with a proof, or with its best design and a lower bound.
///
/// An iteration is one [`Prover::step`]. By default it stops after 10 seconds.
#[derive(Clone, Debug, Default)]
pub struct Exact {
    tuning: Tuning,
}

impl Exact {
    /// The solver with all its components.
    pub fn new() -> Self {
        Self::default()
    }

    /// The solver with another tuning.
    pub fn with_tuning(tuning: Tuning) -> Self {
        Self { tuning }
    }
}

impl Solver for Exact {
    fn default_budget(&self) -> Budget {
        Budget::new().with_time(Duration::from_secs(10))
    }

    fn supports(&self) -> Features {
        Features::PROTECTION | Features::PRIZES | Features::BUDGET
    }

    fn search(&self, run: &Run<'_>) {
        let mut prover = Prover::new(run, &self.tuning);
        while prover.step() && !run.should_stop() {}
    }
}
