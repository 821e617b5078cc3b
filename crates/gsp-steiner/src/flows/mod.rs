//! The directed flow relaxation of a Steiner tree problem, solved roughly by a first-order method.
//!
//! Each terminal sends one unit to the terminals before it, and an arc is bought as far as the largest
//! flow on it. That is as strong as the directed cut relaxation, but one potential for each node stands
//! for all of a terminal's nested cuts, of which a grid needs thousands. The method is that of
//! Chambolle and Pock, "A first-order primal-dual algorithm for convex problems with applications to
//! imaging" (2011), with over-relaxation and the diagonal steps of their "Diagonal preconditioning".

mod commodity;
mod order;
mod repair;

use gsp_graph::{Trend, Work};

use self::commodity::{Capacity, Commodity, Scratch, Steps};
use self::order::Order;
use self::repair::{Moat, repair};
use crate::ascent::Dual;
use crate::graph::{Length, ReducedGraph};
use crate::heuristic::Tree;
use crate::reduce::ReducedCosts;
use crate::regions::Regions;
use crate::tuning::Context;

/// The state of the method. The graph may lose edges between two steps, and must not change in any other way.
pub(crate) struct Flows<L> {
    order: Order,
    /// One for each terminal but the root, in order.
    commodities: Vec<Commodity>,
    /// By arc, towards the root.
    capacities: Vec<Capacity>,
    /// The cost that is 1 in floats, and the parts of a length in which duals are counted.
    typical_cost: f64,
    unit: L,
    regions: Regions<L>,
    /// The best bound after each step, in those parts.
    bounds: Trend,
    first_edge_count: usize,
    reduced: Option<ReducedCosts<L>>,
}

impl<L: Length> Flows<L> {
    /// None if it is switched off, if there are prizes, if the flows would not stay local in a
    /// large graph, or if the graph has no tree or time ran out.
    pub(crate) fn new(graph: &mut ReducedGraph<L>, cx: &Context<'_>) -> Option<Self> {
        let tuning = &cx.tuning.flows;
        let is_sparse = 2 * graph.edge_count <= tuning.most_degree * graph.nodes().len();
        let is_small = graph.terminal_count * graph.edge_count <= tuning.most_dense_variables;
        (tuning.enabled && (is_sparse || is_small) && !graph.has_optional_sites()).then_some(())?;
        let regions = Regions::new(graph, cx)?;
        let mut costs: Vec<L> = graph.live_edges().map(|it| graph.edges[it].cost).collect();
        let typical = costs.len().checked_sub(1)? * tuning.typical_percentile / 100;
        let mut flows = Self {
            order: Order::new(graph, cx)?,
            commodities: Vec::new(),
            capacities: vec![Capacity::default(); 2 * graph.edges.len()],
            typical_cost: costs.select_nth_unstable(typical).1.to_float(),
            unit: graph.unit(),
            regions,
            bounds: Trend::default(),
            first_edge_count: graph.edge_count,
            reduced: None,
        };
        let mut moats = vec![Moat::new(); graph.terminal_count - 1];
        repair(graph, &flows.order, &mut moats, flows.unit, cx)?;
        let scale = flows.typical_cost * flows.unit.to_float();
        flows.commodities = moats.iter().map(|moat| Commodity::new(moat, scale)).collect();
        Some(flows)
    }

    /// Some iterations, and the bound, trees and deletions that they give. Returns false once the
    /// bound has stalled, or so much is deleted that the other tests should have another turn.
    pub(crate) fn step(&mut self, graph: &mut ReducedGraph<L>, cx: &mut Context<'_>) -> bool {
        let (tuning, began) = (&cx.tuning.flows, cx.meter.work());
        let Some(dual) = self.improve(graph, cx) else { return false };
        graph.bound = graph.bound.max(dual.rounded_bound());
        if !graph.is_solved() {
            self.round(graph, (cx.meter.work() - began) / tuning.rounding_parts, cx);
        }
        if graph.is_solved() {
            return false;
        }
        self.reduced = Some(graph.test_reduced_costs(dual, cx.meter));
        let is_thinned = graph.edge_count < self.first_edge_count * tuning.thinned_percent / 100;
        !is_thinned
            && !self
                .bounds
                .has_stalled(tuning.stall, graph.cutoff.to_float() * self.unit.to_float())
    }

    /// How much of `edge` the relaxation buys.
    pub(crate) fn bought(&self, edge: usize) -> f32 {
        (self.capacities[2 * edge].value + self.capacities[2 * edge + 1].value).min(1.0)
    }

    /// Runs the extended tests with the last reduced costs. Returns whether so much of the graph is
    /// gone that all tests are worth repeating.
    pub(crate) fn finish(&mut self, graph: &mut ReducedGraph<L>, cx: &Context<'_>) -> bool {
        graph.run_extended_tests(cx.tuning.efforts[1], self.reduced.take(), cx);
        graph.edge_count < self.first_edge_count * cx.tuning.flows.repeat_percent / 100
    }

    /// None if the supports have grown too large, or time ran out.
    pub(crate) fn improve(&mut self, graph: &ReducedGraph<L>, cx: &Context<'_>) -> Option<Dual<L>> {
        self.iterate(graph, cx)?;
        let scale = self.typical_cost * self.unit.to_float();
        let mut moats: Vec<Moat<L>> = self.commodities.iter().map(|it| it.moat(scale)).collect();
        // The first pass leaves slack behind it, which the second hands on.
        repair(graph, &self.order, &mut moats, self.unit, cx)?;
        let dual = repair(graph, &self.order, &mut moats, self.unit, cx)?;
        self.bounds.push(self.bounds.last().max(dual.bound.to_float()));
        Some(dual)
    }

    /// Fits the supports to the flows, and does one step's iterations.
    fn iterate(&mut self, graph: &ReducedGraph<L>, cx: &Context<'_>) -> Option<()> {
        let (tuning, step) = (&cx.tuning.flows, self.bounds.rounds() as i32);
        let density = graph.terminal_count as f32 / graph.nodes().len() as f32;
        let steps = Steps::new(graph, self.typical_cost, tuning.primal_weight * density.sqrt());
        let least_flow = tuning.first_least_flow / tuning.growth.powi(step);
        let (mut scratch, mut size) = (Scratch::new(graph), 0);
        for (rank, commodity) in (1..).zip(&mut self.commodities) {
            let is_sink = |node: usize| self.order.ranks[node] < rank;
            commodity.fit(graph, is_sink, least_flow, &steps, tuning, &mut scratch);
            cx.meter.charge(12 * commodity.size());
            size += commodity.size();
            (size <= tuning.most_variables && !cx.meter.expired()).then_some(())?;
        }
        let iterations = tuning.first_iterations * tuning.growth.powi(step);
        for _ in (0..iterations as usize).take_while(|_| !cx.meter.expired()) {
            cx.meter.charge(3 * size + self.capacities.len());
            self.commodities.iter_mut().for_each(|it| it.propose(&mut self.capacities));
            for (both, &cost) in self.capacities.as_chunks_mut::<2>().0.iter_mut().zip(&steps.costs)
            {
                both.iter_mut().for_each(|capacity| capacity.settle(cost));
            }
            self.commodities
                .iter_mut()
                .for_each(|it| it.advance(&self.capacities, tuning, &mut scratch));
        }
        Some(())
    }

    /// A tree along the bought edges, and then about `work` on regions of those.
    fn round(&mut self, graph: &mut ReducedGraph<L>, work: Work, cx: &mut Context<'_>) {
        let tuning = &cx.tuning.flows;
        let bought: Vec<f32> = (0..graph.edges.len()).map(|edge| self.bought(edge)).collect();
        let until = cx.meter.work() + work;
        if let Some(tree) = Tree::guided(graph, self.order.terminals[0], &bought, cx) {
            self.regions.offer(graph, &tree, cx);
        }
        while cx.meter.work() < until && !graph.is_solved() && !cx.meter.expired() {
            self.regions.step(graph, |edge| bought[edge] > tuning.promising_share, cx);
        }
    }
}
