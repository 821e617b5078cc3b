//! What a search ends with.

use std::time::Duration;

use super::Stop;
use crate::{Cost, Design, NodeId};

/// A verified design, and what is known about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best design found, mandatory links included.
    pub design: Design,
    /// All that it costs, exactly.
    pub cost: Cost,
    /// What was minimised; see [`Instance::objective`](crate::Instance::objective). With no prizes and no budget, the cost.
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

pub(super) fn gap(cost: Cost, bound: Cost) -> f64 {
    cost.attos().saturating_sub(bound.attos()) as f64 / cost.attos().max(1) as f64
}
