//! What an LP that was solved elsewhere gives: a tree along its point, and far stronger reduced costs
//! than a dual ascent's.

use gsp_presolve::Ticks;

use crate::ascent::Dual;
use crate::graph::{Length, ReducedGraph};
use crate::heuristic::Tree;
use crate::tuning::Context;

/// A point and a dual solution of a relaxation of a Steiner tree problem without prizes.
#[derive(Clone, Debug)]
pub struct Relaxation {
    /// For each edge, how much of it the point buys.
    pub values: Vec<f64>,
    /// The terminal from which trees are directed away.
    pub root: usize,
    /// Each optimal tree below the cutoff costs at least this and the reduced costs of its arcs.
    pub bound: Ticks,
    /// By arc. None is negative.
    pub reduced_costs: Vec<Ticks>,
}

impl<L: Length> ReducedGraph<L> {
    /// Searches among the edges that are bought, and runs the tests that use reduced costs. The graph
    /// must be the problem of the `relaxation`, in lengths of `step` ticks.
    pub(crate) fn learn(&mut self, relaxation: &Relaxation, step: Ticks, cx: &mut Context<'_>) {
        let (Relaxation { values, root, bound, reduced_costs }, tuning) = (relaxation, cx.tuning);
        let bought: Vec<f32> = values.iter().map(|&value| value as f32).collect();
        let is_promising = |edge: usize| {
            self.edges[edge].is_favoured || bought[edge] > tuning.flows.promising_share
        };
        let is_kept: Vec<bool> = (0..self.edges.len()).map(is_promising).collect();
        if let Some(mut tree) = Tree::guided(self, *root, &bought, cx) {
            self.favour(&tree);
            let work = tuning.support_work_per_edge * self.edge_count as u64;
            self.search_among(&is_kept, &mut tree.value, work, cx);
        }

        let unit = self.unit();
        let ticks_in_part = (step + unit.into() - 1) / unit.into();
        let (bound, most) =
            (L::capped(bound / ticks_in_part), self.cutoff.min(L::MOST_TOTAL / unit) * unit);
        let costs = reduced_costs.iter().map(|cost| L::capped(cost / ticks_in_part).min(most));
        let prizes = vec![L::ZERO; self.nodes().len()];
        let dual =
            Dual { unit, bound, costs: costs.collect(), prizes, root: *root, surcharges: None };
        self.bound = self.bound.max(dual.rounded_bound());
        if !self.is_solved() {
            let reduced = self.test_reduced_costs(dual, cx.meter);
            self.run_extended_tests(tuning.efforts[1], Some(reduced), cx);
        }
    }
}
