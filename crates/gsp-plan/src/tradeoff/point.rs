//! One point of a curve.

use gsp_core::{Cost, Design, NodeId};

/// The best design that was found within one budget.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TradeoffPoint {
    /// The most that the design could cost.
    pub budget: Cost,
    /// The verified design.
    pub design: Design,
    /// What it costs.
    pub cost: Cost,
    /// The sites whose prizes it forgoes, in order.
    pub unserved: Vec<NodeId>,
    /// The prizes that it wins.
    pub prizes: Cost,
    /// A proof that no design within the budget wins more than this.
    pub prize_bound: Cost,
}

impl TradeoffPoint {
    /// `1 - prizes / prize_bound`; 0 only if the design is proven optimal.
    pub fn gap(&self) -> f64 {
        let bound = self.prize_bound.attos();
        (bound - self.prizes.attos()) as f64 / bound.max(1) as f64
    }
}
