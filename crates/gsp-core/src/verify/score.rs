//! What a design costs and forgoes.

use super::unserved::unserved;
use crate::{Cost, Design, Features, Instance, Loads, NodeId, Overload};

/// The exact figures of a design that meets the requirements.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// All that is paid: links, loads, cables and sources.
    pub cost: Cost,
    /// What is minimised; see [`Instance::objective`].
    pub objective: Cost,
    /// The nodes whose prizes are forgone, in order.
    pub unserved: Vec<NodeId>,
    /// What is too small for its load. A valid design has none.
    pub overloads: Vec<Overload>,
}

impl Score {
    /// The figures of `design`.
    pub fn of(instance: &Instance, design: &Design) -> Self {
        let unserved = unserved(instance, design);
        let (cost, overloads) = match instance.features().contains(Features::LOADS) {
            true => {
                let loads = Loads::of(instance, design, &unserved);
                (loads.costs.total(), loads.overloads)
            }
            false => (instance.cost_of(design), Vec::new()),
        };
        Self { cost, objective: instance.objective(cost, &unserved), unserved, overloads }
    }
}
