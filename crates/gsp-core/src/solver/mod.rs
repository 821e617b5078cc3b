//! The interface between algorithms and their callers.

mod budget;
mod observer;
mod options;
mod parameter;
mod peers;
mod run;

pub use budget::{Budget, Interrupt, Stop};
pub use observer::{Observer, Progress};
pub use options::Options;
pub use parameter::ParameterError;
pub use peers::{Divisible, Peers};
pub use run::{Rng, Run};

use std::time::Duration;

use crate::{Cost, Design, Instance, Violation, verify};

/// An algorithm. Implement [`search`](Self::search); call [`solve`](Self::solve).
///
/// ```
/// use gsp_core::{Budget, Cost, Design, Instance, Options, Run, Solver, verify};
///
/// /// Drops each link in turn, if the rest will do.
/// struct Prune;
///
/// impl Solver for Prune {
///     fn default_budget(&self) -> Budget {
///         Budget::new()
///     }
///
///     fn search(&self, run: &Run<'_>) {
///         let instance = run.instance();
///         let mut design = Design::full(instance.link_count());
///         for (link, _) in instance.links().take_while(|_| !run.should_stop()) {
///             design.remove(link);
///             if verify(instance, &design).is_err() {
///                 design.insert(link);
///             }
///             run.advance(1, 1);
///             run.offer(&design);
///         }
///     }
/// }
///
/// let mut builder = Instance::builder();
/// let (a, b) = (builder.add_node("a"), builder.add_node("b"));
/// builder.add_link(a, b, Cost::from(9));
/// builder.add_link(a, b, Cost::from(4));
/// builder.require(a, b, 1);
/// let outcome = Prune.solve(&builder.build()?, &Options::new())?;
/// assert_eq!(outcome.cost, Cost::from(4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Solver: Send + Sync {
    /// The iteration and time limits that apply when the caller sets neither.
    fn default_budget(&self) -> Budget;

    /// Searches until [`Run::should_stop`], and hands designs and bounds to `run` on the way.
    ///
    /// The whole graph is known to be a valid design, and is the answer if none is offered.
    fn search(&self, run: &Run<'_>);

    /// This solver as parts that processes can share, if it has any.
    fn as_divisible(&self) -> Option<&dyn Divisible> {
        None
    }

    /// Checks that the requirements can be met, searches, and verifies the best design.
    fn solve(&self, instance: &Instance, options: &Options<'_>) -> Result<Outcome, SolveError> {
        let run = Run::begin(instance, options, &self.default_budget())?;
        self.search(&run);
        let outcome = run.finish();
        verify(instance, &outcome.design).map_err(SolveError::InvalidDesign)?;
        match outcome.lower_bound {
            Some(bound) if bound > outcome.cost => {
                Err(SolveError::InvalidBound { bound, cost: outcome.cost })
            }
            _ => Ok(outcome),
        }
    }
}

/// A verified design, and what is known about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best design found, existing links included.
    pub design: Design,
    /// Its exact cost.
    pub cost: Cost,
    /// A proof that no design costs less than this.
    pub lower_bound: Option<Cost>,
    /// Why the search ended.
    pub stop: Stop,
    /// The iterations done, in the algorithm's own unit.
    pub iterations: u64,
    /// The candidates examined.
    pub evaluations: u64,
    /// The time from the call to the end of the search.
    pub elapsed: Duration,
}

impl Outcome {
    /// Whether the design is proven to be a cheapest one.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound == Some(self.cost)
    }

    /// `1 - lower_bound / cost`: the most that any design could save, as a share of this one.
    pub fn gap(&self) -> Option<f64> {
        self.lower_bound.map(|bound| gap(self.cost, bound))
    }
}

fn gap(cost: Cost, bound: Cost) -> f64 {
    cost.attos().saturating_sub(bound.attos()) as f64 / cost.attos().max(1) as f64
}

/// Why [`Solver::solve`] has no design to give.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// Even all links together do not meet the requirements.
    #[error("the requirements cannot be met: {0}")]
    Infeasible(Violation),
    /// The design to start from was made for another number of links.
    #[error("the design to start from belongs to another instance")]
    ForeignStart,
    /// The design to start from does not meet the requirements.
    #[error("the design to start from is not valid: {0}")]
    InvalidStart(Violation),
    /// The verifier refused the algorithm's design: a fault in the algorithm.
    #[error("the algorithm is at fault: its design is not valid: {0}")]
    InvalidDesign(Violation),
    /// A valid design refutes the algorithm's bound: a fault in the algorithm.
    #[error("the algorithm is at fault: its lower bound {bound} exceeds a design's cost {cost}")]
    InvalidBound {
        /// The bound that it claimed.
        bound: Cost,
        /// The cost of the design.
        cost: Cost,
    },
}
