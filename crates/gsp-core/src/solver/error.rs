//! Why a search ends with no design.

use crate::{Conflict, Cost, Features, LinkId, Load, NodeId, Overload, Violation};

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

/// Why [`Solver::solve`](crate::Solver::solve) has no design to give.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// Even all links together do not meet the requirements.
    #[error("the requirements cannot be met: {0}")]
    Infeasible(Box<Violation>),
    /// The instance states things that have no meaning together.
    #[error(transparent)]
    Conflict(#[from] Conflict),
    /// The links or sources are too small for the demands.
    #[error("{} sites draw {}, and can be fed {} at most", .0.sites.len(), .0.demand, .0.capacity)]
    Shortage(Box<Shortage>),
    /// No design was found whose links and sources hold their loads, within any limits on routes.
    #[error("no design {} holds the loads", if *.is_proven { "at all" } else { "that was found" })]
    Overloaded {
        /// Those of the design that came nearest.
        overloads: Vec<Overload>,
        /// Whether there is proven to be none.
        is_proven: bool,
    },
    /// No design was found whose routes keep to their limits. All links together do but for the choice
    /// of the leaves' drops. With loads, the error is [`Overloaded`](Self::Overloaded).
    #[error("no design {} keeps to the limits on routes", if *.is_proven { "at all" } else { "that was found" })]
    OutOfReach {
        /// Whether there is proven to be none.
        is_proven: bool,
    },
    /// The design to start from was made for another number of links.
    #[error("the design to start from belongs to another instance")]
    ForeignStart,
    /// The design to start from does not meet the requirements.
    #[error("the design to start from is not valid: {0}")]
    InvalidStart(Box<Violation>),
    /// The verifier refused the algorithm's design: a fault in the algorithm.
    #[error("the algorithm is at fault: its design is not valid: {0}")]
    InvalidDesign(Box<Violation>),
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
