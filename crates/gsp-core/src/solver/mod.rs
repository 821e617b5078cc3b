//! The interface between algorithms and their callers.

mod budget;
mod observer;
mod options;
mod parameter;
mod peers;
mod run;
mod stages;

pub use budget::{Budget, Interrupt, Offset, Stop};
pub use observer::{Observer, Progress};
pub use options::Options;
pub use parameter::ParameterError;
pub use peers::{Divisible, Peers};
pub use run::{Rng, Run};

use std::borrow::Cow;
use std::time::Duration;

use crate::{
    Conflict, Cost, Design, Features, Instance, LinkId, Load, NodeId, Overload, Violation,
};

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
    /// The whole graph is known to meet the requirements, and but for loads is the answer if no design
    /// is offered.
    /// Under a [budget](Instance::budget) there are prizes, and [`Run::start`] keeps to it.
    fn search(&self, run: &Run<'_>);

    /// What [`search`](Self::search) understands beyond the plain model; by default, nothing.
    /// A search that ignored a feature could call a wrong design optimal, so it never sees one.
    fn supports(&self) -> Features {
        Features::empty()
    }

    /// The instance to search: by default the one given, or else an equivalent with fewer features.
    ///
    /// That must begin with the same links at the same costs, and may add only existing ones. A
    /// design must be valid, and serve the same nodes, in both or in neither. The candidates of
    /// `instance` are known to meet its requirements.
    fn rewrite<'a>(&self, instance: &'a Instance) -> Result<Cow<'a, Instance>, SolveError> {
        Ok(Cow::Borrowed(instance))
    }

    /// This solver as parts that processes can share, if it has any.
    fn as_divisible(&self) -> Option<&dyn Divisible> {
        None
    }

    /// Checks that the requirements can be met, searches, and verifies the best design.
    fn solve(&self, instance: &Instance, options: &Options<'_>) -> Result<Outcome, SolveError> {
        stages::solve(self, instance, options)
    }
}

/// A verified design, and what is known about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best design found, mandatory links included.
    pub design: Design,
    /// All that it costs, exactly.
    pub cost: Cost,
    /// What was minimised; see [`Instance::objective`]. With no prizes and no budget, the cost.
    pub objective: Cost,
    /// The nodes whose prizes are forgone, in order.
    pub unserved: Vec<NodeId>,
    /// A proof that no design has a lower objective than this.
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
    /// Whether the design is proven to have the lowest objective.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound == Some(self.objective)
    }

    /// `1 - lower_bound / objective`: the most that any design could save, as a share of this one.
    pub fn gap(&self) -> Option<f64> {
        self.lower_bound.map(|bound| gap(self.objective, bound))
    }
}

fn gap(cost: Cost, bound: Cost) -> f64 {
    cost.attos().saturating_sub(bound.attos()) as f64 / cost.attos().max(1) as f64
}

/// Sites that draw more than all that could feed them holds: the proof that there is no design.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortage {
    /// The sites, in order.
    pub sites: Vec<NodeId>,
    /// What they draw.
    pub demand: Load,
    /// Every route to them has one of these links, or begins at one of the `sources`.
    pub links: Vec<LinkId>,
    /// The sources that reach them by none of the `links`.
    pub sources: Vec<NodeId>,
    /// The most that those can bring them.
    pub capacity: Load,
}

/// Why [`Solver::solve`] has no design to give.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// Even all links together do not meet the requirements.
    #[error("the requirements cannot be met: {0}")]
    Infeasible(Violation),
    /// The instance states things that have no meaning together.
    #[error(transparent)]
    Conflict(#[from] Conflict),
    /// The links or sources are too small for the demands.
    #[error("{} sites draw {}, and can be fed {} at most", .0.sites.len(), .0.demand, .0.capacity)]
    Shortage(Shortage),
    /// No design was found whose links and sources hold their loads.
    #[error("no design {} holds the loads", if *.is_proven { "at all" } else { "that was found" })]
    Overloaded {
        /// Those of the design that came nearest.
        overloads: Vec<Overload>,
        /// Whether there is proven to be none.
        is_proven: bool,
    },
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
        /// The objective of the design.
        cost: Cost,
    },
    /// The instance uses features that the algorithm does not support.
    #[error("the algorithm does not support {0}")]
    Unsupported(Features),
    /// No design that meets the requirements was found within the budget.
    #[error("the cheapest design found for the requirements costs {cost}, over the budget")]
    OverBudget {
        /// The cost of the cheapest one found.
        cost: Cost,
        /// A proof that none costs less. Only if this is over the budget too is there no design.
        lower_bound: Option<Cost>,
    },
}
