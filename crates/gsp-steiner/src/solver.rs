//! The order of the methods, and the way from a problem to a graph and back.

use gsp_core::Rng;
use gsp_graph::Meter;
use gsp_presolve::{Problem, Subproblem, Ticks};
use rand::SeedableRng;

use crate::branching::Branching;
use crate::flows::Flows;
use crate::graph::{Edge, Graph, History, INFINITE, Length, Origin};
use crate::regions::Regions;
use crate::tuning::{Context, Tuning};

/// Shrinks a tree problem step by step, and finds trees and bounds on the way. What it cannot
/// finish, it [hands on](Self::apply).
///
/// It keeps an optimal tree only while that is better than the best one known.
pub struct TreeSolver {
    pub(crate) graph: Graph,
    /// The ticks in a unit of length.
    step: Ticks,
    stage: Stage,
    tuning: Tuning,
    rng: Rng,
}

enum Stage {
    /// Before any test, so that a short time limit leaves a fair design.
    FirstTree,
    /// With the place of the next round's effort in [`Tuning::efforts`].
    Rounds(usize),
    /// With that of the rounds before it.
    Flows(Box<Flows>, usize),
    Regions(Regions),
    /// With the steps that it has left.
    Branching(Branching, usize),
}

impl Stage {
    fn after_rounds(level: usize, graph: &mut Graph, cx: &Context<'_>) -> Self {
        let tuning = cx.tuning;
        graph.compact(cx.meter);
        let gap_parts = (graph.cutoff - graph.offset) / (graph.cutoff - graph.bound).max(1);
        let is_due = match level {
            0 => graph.edge_count > tuning.flows.early.0 && gap_parts < tuning.flows.early.1.into(),
            _ => graph.edge_count > tuning.flows.late_edges && level + 1 == tuning.efforts.len(),
        };
        match is_due.then(|| Flows::new(graph, cx)).flatten() {
            Some(flows) => Self::Flows(Box::new(flows), level),
            None => Self::after_flows(level, graph, cx),
        }
    }

    /// The regions come before the last effort, whose tests gain from their better tree.
    fn after_flows(level: usize, graph: &mut Graph, cx: &Context<'_>) -> Self {
        let tuning = cx.tuning;
        graph.compact(cx.meter);
        match tuning.efforts.len() - level {
            1 => {
                let steps = match graph.prize_sum {
                    _ if !tuning.branching => 0,
                    0 => usize::from(graph.edge_count <= tuning.most_branching_edges),
                    _ => tuning.prize_branching_steps,
                };
                Self::Branching(Branching::new(graph.restricted(|_| true)), steps)
            }
            2 if tuning.regions.enabled && graph.edge_count > tuning.regions.fewest_edges => {
                Regions::new(graph, cx).map_or(Self::Rounds(level + 1), Self::Regions)
            }
            _ => Self::Rounds(level + 1),
        }
    }
}

impl TreeSolver {
    /// None unless a design of `problem` is one tree, with or without prizes, and has no budget.
    /// Its costs and prizes may add up to 2^52 times their common divisor.
    pub fn new(problem: &Problem, tuning: &Tuning, rng: &mut Rng) -> Option<Self> {
        let (graph, step) = graph_of(problem)?;
        Some(Self {
            graph,
            step,
            stage: Stage::FirstTree,
            tuning: tuning.clone(),
            rng: Rng::from_rng(rng),
        })
    }

    /// Looks a little further for a design with an objective below `cutoff`. Returns false once it
    /// has a proof, or an LP is the better way on.
    pub fn step(&mut self, cutoff: Ticks, meter: &Meter<'_>) -> bool {
        let (graph, cutoff) = (&mut self.graph, (cutoff.max(0) + self.step - 1) / self.step);
        if cutoff < Ticks::from(graph.cutoff) {
            (graph.cutoff, graph.best) = (cutoff as Length, None);
        }
        let tuning = &self.tuning;
        let cx = &mut Context { tuning, rng: &mut self.rng, meter };
        match &mut self.stage {
            _ if graph.is_solved() => {}
            Stage::FirstTree => {
                let root = graph.nodes().max_by_key(|&node| graph.prize(node));
                if let Some(tree) = root.and_then(|root| graph.repair_favoured(root, cx)) {
                    graph.favour(&tree);
                }
                self.stage = Stage::Rounds(0);
            }
            &mut Stage::Rounds(level) => {
                if !graph.round(tuning.efforts[level], cx) && !graph.is_solved() {
                    self.stage = Stage::after_rounds(level, graph, cx);
                }
            }
            Stage::Flows(flows, level) => {
                if !flows.step(graph, cx) {
                    self.stage = match flows.finish(graph, cx) {
                        true => Stage::Rounds(*level),
                        false => Stage::after_flows(*level, graph, cx),
                    };
                }
            }
            Stage::Regions(regions) => {
                if !regions.step(graph, |_| true, cx) {
                    self.stage = Stage::Rounds(tuning.efforts.len() - 1);
                }
            }
            Stage::Branching(_, 0) => return false,
            Stage::Branching(search, steps) => {
                *steps -= 1;
                search.cutoff = graph.cutoff;
                search.run(tuning.branching_step, cx);
                search.found.take().inspect(|found| graph.adopt(found));
                graph.bound = graph.bound.max(search.bound());
            }
        }
        !graph.is_solved()
    }

    /// The edges of the best design, if that was found since the last call, and a value that its
    /// objective does not exceed.
    pub fn take_design(&mut self) -> Option<(Vec<usize>, Ticks)> {
        let best = self.graph.best.take()?;
        Some((expand(&self.graph, [best]), Ticks::from(self.graph.cutoff) * self.step))
    }

    /// No design has a lower objective.
    pub fn bound(&self) -> Ticks {
        Ticks::from(self.graph.bound.min(self.graph.cutoff)) * self.step
    }

    /// The edges that the reductions have left.
    pub fn edge_count(&self) -> usize {
        self.graph.edge_count
    }

    /// The problem's edges that a better design may still need, in order.
    pub fn live_edges(&self) -> Vec<usize> {
        let graph = &self.graph;
        let edges = graph.live_edges().map(|edge| graph.edges[edge].origin);
        let sites = graph.nodes().filter(|&node| graph.prize(node) > 0);
        expand(graph, edges.chain(sites.map(|site| graph.attached[site])).chain([graph.bought]))
    }

    /// The problem's edges that a relaxation buys, and how much of each, while one is being solved.
    pub fn edge_values(&self) -> Option<Vec<(usize, f64)>> {
        let (Stage::Flows(flows, _), graph) = (&self.stage, &self.graph) else { return None };
        let shares = graph.live_edges().map(|edge| (graph.edges[edge].origin, flows.bought(edge)));
        let shares = shares
            .chain([(graph.bought, 1.0)])
            .filter(|it| it.1 > self.tuning.flows.promising_share);
        let edges = shares.flat_map(|(origin, share)| {
            expand(graph, [origin]).into_iter().map(move |edge| (edge, f64::from(share)))
        });
        Some(edges.collect())
    }

    /// Reduces the subproblem that this was made from, once the last step has ended with no proof.
    /// Edges may then share links, though not within an optimal design.
    pub fn apply(self, whole: &mut Subproblem, meter: &Meter<'_>) {
        if whole.problem.prizes.is_none() {
            let graph = &self.graph;
            *whole = whole.with_tree_problem(
                graph.nodes().map(|node| graph.is_terminal(node)),
                graph.edges.iter().map(|edge| (edge.ends(), expand(graph, [edge.origin]))),
                (expand(graph, [graph.bought]), Ticks::from(graph.offset) * self.step),
            );
        } else {
            let live = self.live_edges();
            let dead = whole.problem.edges().filter(|edge| live.binary_search(edge).is_err());
            whole.delete(dead.collect(), meter);
        }
    }
}

fn expand(graph: &Graph, origins: impl IntoIterator<Item = Origin>) -> Vec<usize> {
    graph.history.expand(origins).into_iter().map(|origin| origin.0 as usize).collect()
}

/// With the ticks in a unit of its lengths.
pub(crate) fn graph_of(problem: &Problem) -> Option<(Graph, Ticks)> {
    let (needs, prizes) = (&problem.needs, problem.prizes.as_ref());
    let root = prizes.and_then(|prizes| prizes.root);
    if !problem.is_one_tree() || prizes.is_some_and(|prizes| prizes.budget.is_some()) {
        return None;
    }
    let step = problem.cost_step();
    let total = problem.edges().map(|edge| problem.cost(edge)).sum::<Ticks>()
        + prizes.map_or(0, |prizes| prizes.total());
    if total / step > Ticks::from(INFINITE / 16) {
        return None;
    }
    let mut graph = Graph::new(History::new(problem.edge_count()));
    for node in 0..problem.node_count() {
        graph.add_node(0, Origin::NOTHING, problem.arcs(node).len());
    }
    for site in prizes.iter().flat_map(|prizes| &prizes.sites) {
        graph.set_prize(site.node, (site.prize / step) as Length);
    }
    needs.terminals().chain(root).for_each(|node| graph.set_prize(node, INFINITE));
    for edge in problem.edges() {
        let cost = (problem.cost(edge) / step) as Length;
        graph.add_edge(problem.ends(edge), Edge::new(cost, Origin(edge as u32)));
    }
    // The tests count on every edge having a cost.
    for edge in 0..graph.edges.len() {
        if graph.edges[edge].is_alive && graph.edges[edge].cost == 0 {
            let origin = std::mem::replace(&mut graph.edges[edge].origin, Origin::NOTHING);
            graph.bought = graph.history.union([graph.bought, origin]);
            graph.contract(edge);
        }
    }
    Some((graph, step))
}
