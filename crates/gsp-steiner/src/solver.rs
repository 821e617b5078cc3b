//! The way from a problem to a graph, and back.

use gsp_core::Rng;
use gsp_graph::Meter;
use gsp_presolve::{Problem, Subproblem, Ticks};
use rand::SeedableRng;

use crate::graph::{Edge, History, Length, Origin, ReducedGraph};
use crate::relaxation::Relaxation;
use crate::stage::{Level, Stage};
use crate::tuning::{Context, Tuning};

/// Shrinks a tree problem step by step, and finds trees and bounds on the way. What it cannot
/// finish, it [hands on](Self::apply).
///
/// It keeps an optimal tree only while that is better than the best one known.
pub struct TreeSolver {
    pub(crate) width: Width,
    /// The ticks in a unit of length.
    step: Ticks,
    tuning: Tuning,
    rng: Rng,
}

/// The graph and the stage, in the narrowest [`Length`] that holds the costs.
pub(crate) enum Width {
    Narrow(ReducedGraph<i64>, Stage<i64>),
    Wide(ReducedGraph<i128>, Stage<i128>),
}

/// Does the same with the graph and the stage of either width.
macro_rules! either {
    ($width:expr, |$graph:pat_param, $stage:pat_param| $body:expr) => {
        match $width {
            Width::Narrow($graph, $stage) => $body,
            Width::Wide($graph, $stage) => $body,
        }
    };
}

impl TreeSolver {
    /// None unless a design of `problem` is one tree, with or without prizes, and has no budget.
    pub fn new(problem: &Problem, tuning: &Tuning, rng: &mut Rng) -> Option<Self> {
        let prizes = problem.prizes.as_ref();
        if !problem.is_one_tree() || prizes.is_some_and(|prizes| prizes.budget.is_some()) {
            return None;
        }
        let step = problem.cost_step();
        let total = problem.edges().map(|edge| problem.cost(edge)).sum::<Ticks>()
            + prizes.map_or(0, |prizes| prizes.total());
        let width = match total / step <= i64::MOST_TOTAL.into() {
            true => Width::Narrow(graph_of(problem, step), Stage::FirstTree),
            false => Width::Wide(graph_of(problem, step), Stage::FirstTree),
        };
        // Prizes tie blocks together.
        let split_edges = if prizes.is_some() { usize::MAX } else { tuning.split_edges };
        let tuning = Tuning { split_edges, ..tuning.clone() };
        Some(Self { width, step, tuning, rng: Rng::from_rng(rng) })
    }

    /// Before the first step: makes the first tree keep close to these `edges`, which are in order.
    pub fn favour(&mut self, edges: &[usize]) {
        either!(&mut self.width, |graph, _| for edge in &mut graph.edges {
            edge.is_favoured = edges.binary_search(&(edge.origin.0 as usize)).is_ok();
        })
    }

    /// Looks a little further for a design with an objective below `cutoff`. Returns false once it
    /// has a proof, or the better way on is an LP or to solve its [blocks](Subproblem::blocks) apart.
    pub fn step(&mut self, cutoff: Ticks, meter: &Meter<'_>) -> bool {
        self.lower_cutoff(cutoff);
        let cx = &mut Context { tuning: &self.tuning, rng: &mut self.rng, meter };
        either!(&mut self.width, |graph, stage| stage.step(graph, cx))
    }

    /// In place of the first step, for a problem that [this solver has left](Self::apply): finds a
    /// design and deletes edges by a `relaxation` of it.
    pub fn learn(&mut self, relaxation: &Relaxation, cutoff: Ticks, meter: &Meter<'_>) {
        self.lower_cutoff(cutoff);
        let cx = &mut Context { tuning: &self.tuning, rng: &mut self.rng, meter };
        either!(&mut self.width, |graph, stage| {
            assert_eq!(graph.edge_count, relaxation.values.len(), "no edge is free or parallel");
            graph.learn(relaxation, self.step, cx);
            *stage = Stage::Rounds(Level::default());
        });
    }

    fn lower_cutoff(&mut self, cutoff: Ticks) {
        either!(&mut self.width, |graph, _| {
            let cutoff = Length::capped((cutoff.max(0) + self.step - 1) / self.step);
            if cutoff < graph.cutoff {
                (graph.cutoff, graph.best) = (cutoff, None);
            }
        });
    }

    /// The edges of the best design, if that was found since the last call, and a value that its
    /// objective does not exceed.
    pub fn take_design(&mut self) -> Option<(Vec<usize>, Ticks)> {
        either!(&mut self.width, |graph, _| {
            let best = graph.best.take()?;
            Some((expand(graph, [best]), ticks(graph.cutoff, self.step)))
        })
    }

    /// No design has a lower objective.
    pub fn bound(&self) -> Ticks {
        either!(&self.width, |graph, _| ticks(graph.bound.min(graph.cutoff), self.step))
    }

    /// The edges that the reductions have left.
    pub fn edge_count(&self) -> usize {
        either!(&self.width, |graph, _| graph.edge_count)
    }

    /// The problem's edges that a better design may still need, in order.
    pub fn live_edges(&self) -> Vec<usize> {
        either!(&self.width, |graph, _| {
            let edges = graph.live_edges().map(|edge| graph.edges[edge].origin);
            let sites = graph.nodes().filter(|&node| graph.has_prize(node));
            expand(graph, edges.chain(sites.map(|site| graph.attached[site])).chain([graph.bought]))
        })
    }

    /// The problem's edges that a relaxation buys, and how much of each, while one is being solved.
    pub fn edge_values(&self) -> Option<Vec<(usize, f64)>> {
        either!(&self.width, |graph, stage| {
            let Stage::Flows(flows, _) = stage else { return None };
            let shares = graph.live_edges().map(|it| (graph.edges[it].origin, flows.bought(it)));
            let promising = shares.filter(|it| it.1 > self.tuning.flows.promising_share);
            let edges = promising.chain([(graph.bought, 1.0)]).flat_map(|(origin, share)| {
                expand(graph, [origin]).into_iter().map(move |edge| (edge, f64::from(share)))
            });
            Some(edges.collect())
        })
    }

    /// Reduces the subproblem that this was made from, once the last step has ended with no proof.
    /// Edges may then share links, though not within an optimal design.
    pub fn apply(self, whole: &mut Subproblem, meter: &Meter<'_>) {
        if whole.problem.prizes.is_some() {
            let live = self.live_edges();
            let dead = whole.problem.edges().filter(|edge| live.binary_search(edge).is_err());
            return whole.delete(dead.collect(), meter);
        }
        *whole = either!(&self.width, |graph, _| whole.with_tree_problem(
            graph.nodes().map(|node| graph.is_terminal(node)),
            graph.edges.iter().map(|edge| (edge.ends(), expand(graph, [edge.origin]))),
            (expand(graph, [graph.bought]), ticks(graph.offset, self.step)),
        ));
    }
}

fn ticks(length: impl Length, step: Ticks) -> Ticks {
    length.into() * step
}

fn expand(
    graph: &ReducedGraph<impl Length>,
    origins: impl IntoIterator<Item = Origin>,
) -> Vec<usize> {
    graph.history.expand(origins).into_iter().map(|origin| origin.0 as usize).collect()
}

/// `step` is the ticks in a unit of its lengths.
pub(crate) fn graph_of<L: Length>(problem: &Problem, step: Ticks) -> ReducedGraph<L> {
    let (needs, prizes) = (&problem.needs, problem.prizes.as_ref());
    let root = prizes.and_then(|prizes| prizes.root);
    let mut graph = ReducedGraph::new(History::new(problem.edge_count()));
    for node in 0..problem.node_count() {
        graph.add_node(L::ZERO, Origin::NOTHING, problem.arcs(node).len());
    }
    for site in prizes.iter().flat_map(|prizes| &prizes.sites) {
        graph.set_prize(site.node, L::capped(site.prize / step));
    }
    needs.terminals().chain(root).for_each(|node| graph.set_prize(node, L::INFINITE));
    for edge in problem.edges() {
        let cost = L::capped(problem.cost(edge) / step);
        graph.add_edge(problem.ends(edge), Edge::new(cost, Origin(edge as u32)));
    }
    // The tests count on every edge having a cost.
    for edge in 0..graph.edges.len() {
        if graph.edges[edge].is_alive && graph.edges[edge].cost == L::ZERO {
            let origin = std::mem::replace(&mut graph.edges[edge].origin, Origin::NOTHING);
            graph.bought = graph.history.union([graph.bought, origin]);
            graph.contract(edge);
        }
    }
    graph
}
