//! The directed flow relaxation of a Steiner tree problem, solved roughly by a first-order method.
//!
//! Each terminal sends one unit to the terminals before it, and an arc is bought as far as the largest
//! flow on it. That is as strong as the directed cut relaxation, but one potential for each node stands
//! for all of a terminal's nested cuts, of which a grid needs thousands. The method is that of
//! Chambolle and Pock, "A first-order primal-dual algorithm for convex problems with applications to
//! imaging" (2011), with over-relaxation and the diagonal steps of their "Diagonal preconditioning".

mod commodity;
mod repair;

use gsp_core::Rng;
use gsp_graph::{Dijkstra, Meter, Queue, Work};

use self::commodity::{Capacity, Commodity, Scratch, Steps};
use self::repair::{Moat, repair};
use super::ascent::Dual;
use super::graph::{Arc, Graph, INFINITE, Length};
use super::heuristic::Tree;
use super::reduced_costs::ReducedCosts;
use super::regions::Regions;
use crate::tuning;

/// The state of the method. The graph may lose edges between two steps, and must not change in any other way.
pub(super) struct Flows {
    order: Order,
    /// One for each terminal but the root, in order.
    commodities: Vec<Commodity>,
    /// By arc, towards the root.
    capacities: Vec<Capacity>,
    /// The cost that is 1 in floats, and the parts of a length in which duals are counted.
    typical_cost: f32,
    unit: Length,
    regions: Regions,
    /// The best bound after each step, in those parts.
    bounds: Vec<Length>,
    first_edge_count: usize,
    reduced: Option<ReducedCosts>,
}

/// The terminals, each as far as possible from those before it. Most flows are then short.
struct Order {
    terminals: Vec<usize>,
    /// By node. Those of Steiner nodes are higher than any terminal's.
    ranks: Vec<u32>,
}

impl Flows {
    /// None if there are prizes, if the flows would not stay local in a large graph, or if the graph
    /// has no tree or time ran out.
    pub(super) fn new(graph: &mut Graph, meter: &Meter<'_>) -> Option<Self> {
        let is_sparse = 2 * graph.edge_count <= tuning::MOST_FLOW_DEGREE * graph.nodes().len();
        let is_small = graph.terminal_count * graph.edge_count <= tuning::MOST_DENSE_FLOW_VARIABLES;
        ((is_sparse || is_small) && graph.prize_sum == 0).then_some(())?;
        let regions = Regions::new(graph, meter)?;
        let mut costs: Vec<Length> = graph.live_edges().map(|it| graph.edges[it].cost).collect();
        let total = graph.offset + costs.iter().sum::<Length>();
        let typical = costs.len().checked_sub(1)? * tuning::TYPICAL_COST_PERCENTILE / 100;
        let mut flows = Self {
            order: Order::new(graph, meter)?,
            commodities: Vec::new(),
            capacities: vec![Capacity::default(); 2 * graph.edges.len()],
            typical_cost: *costs.select_nth_unstable(typical).1 as f32,
            unit: (INFINITE / 16 / total).clamp(1, 1 << 20),
            regions,
            bounds: Vec::new(),
            first_edge_count: graph.edge_count,
            reduced: None,
        };
        let mut moats = vec![Moat::new(); graph.terminal_count - 1];
        repair(graph, &flows.order, &mut moats, flows.unit, meter)?;
        let scale = flows.typical_cost * flows.unit as f32;
        flows.commodities = moats.iter().map(|moat| Commodity::new(moat, scale)).collect();
        Some(flows)
    }

    /// Some iterations, and the bound, trees and deletions that they give. Returns false once the
    /// bound has stalled, or so much is deleted that the other tests should have another turn.
    pub(super) fn step(&mut self, graph: &mut Graph, rng: &mut Rng, meter: &Meter<'_>) -> bool {
        let began = meter.work();
        let Some(dual) = self.improve(graph, meter) else { return false };
        graph.bound = graph.bound.max(dual.rounded_bound());
        if !graph.is_solved() {
            self.round(graph, (meter.work() - began) / tuning::ROUNDING_PARTS, rng, meter);
        }
        if graph.is_solved() {
            return false;
        }
        self.reduced = Some(graph.test_reduced_costs(dual, meter));
        let is_thinned = graph.edge_count < self.first_edge_count * tuning::THINNED_PERCENT / 100;
        !(is_thinned || self.has_stalled(graph))
    }

    /// How much of `edge` the relaxation buys.
    pub(super) fn bought(&self, edge: usize) -> f32 {
        (self.capacities[2 * edge].value + self.capacities[2 * edge + 1].value).min(1.0)
    }

    /// Runs the extended tests with the last reduced costs. Returns whether so much of the graph is
    /// gone that all tests are worth repeating.
    pub(super) fn finish(&mut self, graph: &mut Graph, meter: &Meter<'_>) -> bool {
        graph.run_extended_tests(tuning::EFFORTS[1], self.reduced.take(), meter);
        graph.edge_count < self.first_edge_count * tuning::REPEAT_PERCENT / 100
    }

    /// None if the supports have grown too large, or time ran out.
    pub(super) fn improve(&mut self, graph: &Graph, meter: &Meter<'_>) -> Option<Dual> {
        self.iterate(graph, meter)?;
        let scale = self.typical_cost * self.unit as f32;
        let mut moats: Vec<Moat> = self.commodities.iter().map(|it| it.moat(scale)).collect();
        // The first pass leaves slack behind it, which the second hands on.
        repair(graph, &self.order, &mut moats, self.unit, meter)?;
        let dual = repair(graph, &self.order, &mut moats, self.unit, meter)?;
        self.bounds.push(dual.bound.max(self.bounds.last().copied().unwrap_or(0)));
        Some(dual)
    }

    /// Fits the supports to the flows, and does one step's iterations.
    fn iterate(&mut self, graph: &Graph, meter: &Meter<'_>) -> Option<()> {
        let step = self.bounds.len() as i32;
        let density = graph.terminal_count as f32 / graph.nodes().len() as f32;
        let steps = Steps::new(graph, self.typical_cost, tuning::PRIMAL_WEIGHT * density.sqrt());
        let least_flow = tuning::FIRST_LEAST_FLOW / tuning::FLOW_STEP_GROWTH.powi(step);
        let (mut scratch, mut size) = (Scratch::new(graph), 0);
        for (rank, commodity) in (1..).zip(&mut self.commodities) {
            let is_sink = |node: usize| self.order.ranks[node] < rank;
            commodity.fit(graph, is_sink, least_flow, &steps, &mut scratch);
            meter.charge(12 * commodity.size());
            size += commodity.size();
            (size <= tuning::MOST_FLOW_VARIABLES && !meter.expired()).then_some(())?;
        }
        let iterations = tuning::FIRST_ITERATIONS * tuning::FLOW_STEP_GROWTH.powi(step);
        for _ in (0..iterations as usize).take_while(|_| !meter.expired()) {
            meter.charge(3 * size + self.capacities.len());
            self.commodities.iter_mut().for_each(|it| it.propose(&mut self.capacities));
            for (both, &cost) in self.capacities.as_chunks_mut::<2>().0.iter_mut().zip(&steps.costs)
            {
                both.iter_mut().for_each(|capacity| capacity.settle(cost));
            }
            self.commodities.iter_mut().for_each(|it| it.advance(&self.capacities, &mut scratch));
        }
        Some(())
    }

    /// A tree along the bought edges, and then about `work` on regions of those.
    fn round(&mut self, graph: &mut Graph, work: Work, rng: &mut Rng, meter: &Meter<'_>) {
        let bought: Vec<f32> = (0..graph.edges.len()).map(|edge| self.bought(edge)).collect();
        let length = |arc: Arc| {
            let share = tuning::GUIDED_PRICE - bought[arc.edge()];
            Some(((arc.cost * self.unit) as f32 * share) as Length)
        };
        let until = meter.work() + work;
        if let Some(tree) = Tree::grow(graph, self.order.terminals[0], length, meter) {
            self.regions.offer(graph, &tree, meter);
        }
        while meter.work() < until && !graph.is_solved() && !meter.expired() {
            self.regions.step(graph, |edge| bought[edge] > tuning::PROMISING_SHARE, rng, meter);
        }
    }

    fn has_stalled(&self, graph: &Graph) -> bool {
        let (steps, share) = tuning::FLOW_STALL;
        let mut bounds = self.bounds.iter().rev();
        bounds.next().zip(bounds.nth(steps - 1)).is_some_and(|(&now, &then)| {
            ((now - then) as f64) < share * (graph.cutoff as f64 * self.unit as f64 - then as f64)
        })
    }
}

impl Order {
    /// The farthest-first traversal of Gonzalez (1985). None if its searches do not stay local.
    fn new(graph: &Graph, meter: &Meter<'_>) -> Option<Self> {
        let until = meter.work() + tuning::ORDER_WORK_PER_EDGE * graph.edge_count as Work;
        let mut order = Self { terminals: Vec::new(), ranks: vec![u32::MAX; graph.nodes().len()] };
        let mut search = Dijkstra::<Length>::new(graph.nodes().len());
        // Keyed by `INFINITE - distance`, so that the farthest comes first. Keys are updated lazily.
        let mut farthest = Queue::<Length>::default();
        graph.terminals().for_each(|terminal| farthest.push(0, terminal));
        while let Some((known, terminal)) = farthest.pop() {
            let nearness = search.distance(terminal).map_or(0, |distance| INFINITE - distance);
            if nearness > known {
                farthest.push(nearness, terminal);
                continue;
            }
            (meter.work() < until && !meter.expired()).then_some(())?;
            order.ranks[terminal] = order.terminals.len() as u32;
            order.terminals.push(terminal);
            search.relax(terminal, 0, ());
            while let Some((node, distance)) = search.pop() {
                meter.charge(30 + 3 * graph.arcs(node).len());
                graph
                    .arcs(node)
                    .iter()
                    .for_each(|it| search.relax(it.head(), distance + it.cost, ()));
            }
        }
        Some(order)
    }
}
