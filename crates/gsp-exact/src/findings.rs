//! What is known of one part, in the instance's own links.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gsp_core::LinkId;
use gsp_graph::Work;
use gsp_presolve::{Subproblem, Ticks};

/// The part's method writes all of this, and the prover may put in a better design between steps.
pub(crate) struct Findings {
    /// All links of the part, before any reduction.
    pub(crate) links: Vec<LinkId>,
    /// The best design, and its objective.
    pub(crate) best: Vec<LinkId>,
    pub(crate) cost: Ticks,
    /// No design has a lower objective.
    pub(crate) bound: Ticks,
    /// The links that a cheaper design may still need.
    pub(crate) live: Vec<LinkId>,
    /// How much of each link the latest relaxation buys. A link may come more than once.
    pub(crate) values: Option<Vec<(LinkId, f64)>>,
    /// Whether the method has yet to try for a design, so that all links are not worth offering.
    pub(crate) is_early: bool,
    /// What the method has done so far.
    pub(crate) work: Work,
}

impl Findings {
    /// From the design of all links.
    fn new(Subproblem { problem, postsolve }: &Subproblem) -> Self {
        let links: Vec<LinkId> = postsolve.expand(problem.edges()).collect();
        let cost =
            postsolve.fixed_cost() + problem.edges().map(|edge| problem.cost(edge)).sum::<Ticks>();
        let cost = problem.prizes.as_ref().map_or(cost, |it| it.objective(cost, it.total()));
        Self {
            best: links.clone(),
            live: links.clone(),
            links,
            cost,
            bound: 0,
            values: None,
            is_early: false,
            work: 0,
        }
    }

    pub(crate) fn is_proven(&self) -> bool {
        self.bound >= self.cost
    }

    /// Whether the best design is more than just all links.
    pub(crate) fn has_design(&self) -> bool {
        self.best.len() < self.links.len()
    }
}

/// Findings that a method and its schedule both hold. They never ask for them at the same time.
#[derive(Clone)]
pub(crate) struct SharedFindings(Arc<Mutex<Findings>>);

impl SharedFindings {
    pub(crate) fn new(part: &Subproblem) -> Self {
        Self(Arc::new(Mutex::new(Findings::new(part))))
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Findings> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
