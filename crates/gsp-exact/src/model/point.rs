//! A solution of a relaxation.

use std::ops::Deref;

use super::{Model, budget};
use crate::numbers::to_float;

/// A value for each column, which it dereferences to, and the sums that many ask for.
#[derive(Debug)]
pub(crate) struct LpPoint {
    columns: Vec<f64>,
    /// For each edge, how much of it is bought.
    pub(crate) edges: Vec<f64>,
    /// What those cost, in ticks.
    pub(crate) cost: f64,
    /// What a typical one is worth in the objective: the mean cost of those that are not free. Under
    /// a budget, costs are not in the objective, and it is their share of the prizes won.
    pub(crate) edge_worth: f64,
}

impl LpPoint {
    pub(crate) fn new(model: &Model, columns: Vec<f64>) -> Self {
        let problem = &model.problem;
        let bought = |edge| columns[model.columns(edge)].iter().sum::<f64>().min(1.0);
        let edges: Vec<f64> = problem.edges().map(bought).collect();
        let cost = problem.edges().map(|edge| edges[edge] * to_float(problem.cost(edge))).sum();
        let priced = problem.edges().filter(|&edge| problem.cost(edge) > 0);
        let count: f64 = priced.map(|edge| edges[edge]).sum();
        let sites = model.sites().iter().enumerate();
        let won = sites.map(|(at, site)| (1.0 - columns[model.forgone(at)]) * to_float(site.prize));
        let total = if budget(problem).is_some() { won.sum() } else { cost };
        Self { columns, edges, cost, edge_worth: total / count.max(1.0) }
    }
}

impl Deref for LpPoint {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.columns
    }
}
