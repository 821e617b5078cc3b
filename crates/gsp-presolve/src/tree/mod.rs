//! Steiner trees and prize-collecting trees, for which reductions do most of the solving.

mod ascent;
mod blocks;
mod branch;
mod copy;
mod degree;
mod extended;
mod flows;
mod graph;
mod heuristic;
mod history;
mod reduced_costs;
mod regions;
mod rounds;
mod short_links;
mod special;
mod subtree;
#[cfg(test)]
mod tests;
mod voronoi;
mod walks;

use gsp_core::Rng;
use gsp_graph::Meter;
use rand::SeedableRng;

use self::branch::Branching;
use self::flows::Flows;
use self::graph::{Edge, Graph, INFINITE, Length};
use self::history::{History, Origin};
use self::regions::Regions;
pub(crate) use self::rounds::Effort;
use crate::subproblem::Builder;
use crate::{Needs, Problem, Subproblem, Ticks, tuning};

/// Shrinks a tree problem by tests that need bounds, and finds trees and bounds on the way.
///
/// It keeps an optimal tree only while that is better than the best one known.
///
/// ```
/// use gsp_core::{Cost, Design, Instance, Rng};
/// use gsp_graph::Meter;
/// use gsp_presolve::{INFINITE, TreeReducer, decompose};
/// use rand::SeedableRng;
///
/// let mut builder = Instance::builder();
/// let [plant, near, far] = ["plant", "near", "far"].map(|name| builder.add_node(name));
/// builder.add_link(plant, near, Cost::from(1));
/// builder.add_link(near, far, Cost::from(90));
/// builder.add_source(plant).prize(near, Cost::from(5)).prize(far, Cost::from(7));
/// let whole = decompose(&builder.build()?, &Design::full(2));
///
/// let mut reducer = TreeReducer::new(&whole.parts[0].problem, &mut Rng::seed_from_u64(1)).unwrap();
/// while reducer.step(INFINITE, &Meter::new(|| false)) {}
/// assert_eq!(whole.lower_bound(reducer.bound()), Cost::from(1 + 7));
/// # Ok::<(), gsp_core::InstanceError>(())
/// ```
pub struct TreeReducer {
    graph: Graph,
    /// The ticks in a unit of length.
    step: Ticks,
    stage: Stage,
    rng: Rng,
}

enum Stage {
    /// Before any test, so that a short time limit leaves a fair design.
    FirstTree,
    /// With the place of the next round's effort in [`tuning::EFFORTS`].
    Rounds(usize),
    /// With that of the rounds before it.
    Flows(Box<Flows>, usize),
    Regions(Regions),
    /// With the steps that it has left.
    Branching(Branching, usize),
}

impl Stage {
    fn after_rounds(level: usize, graph: &mut Graph, meter: &Meter<'_>) -> Self {
        graph.compact(meter);
        let gap_parts = (graph.cutoff - graph.offset) / (graph.cutoff - graph.bound).max(1);
        let is_due = match level {
            0 => {
                graph.edge_count > tuning::EARLY_FLOW_EDGES
                    && gap_parts < tuning::EARLY_FLOW_GAP_PARTS
            }
            _ => graph.edge_count > tuning::LATE_FLOW_EDGES && level + 1 == tuning::EFFORTS.len(),
        };
        match is_due.then(|| Flows::new(graph, meter)).flatten() {
            Some(flows) => Self::Flows(Box::new(flows), level),
            None => Self::after_flows(level, graph, meter),
        }
    }

    /// The regions come before the last effort, whose tests gain from their better tree.
    fn after_flows(level: usize, graph: &mut Graph, meter: &Meter<'_>) -> Self {
        graph.compact(meter);
        match tuning::EFFORTS.len() - level {
            1 => {
                let steps = match graph.prize_sum {
                    0 => usize::from(graph.edge_count <= tuning::MOST_BRANCHING_EDGES),
                    _ => tuning::PRIZE_BRANCHING_STEPS,
                };
                Self::Branching(Branching::new(graph.restricted(|_| true)), steps)
            }
            2 if graph.edge_count > tuning::REGIONAL_EDGES => {
                Regions::new(graph, meter).map_or(Self::Rounds(level + 1), Self::Regions)
            }
            _ => Self::Rounds(level + 1),
        }
    }
}

impl TreeReducer {
    /// None unless a design of `problem` is one tree, with or without prizes, and has no budget.
    /// Its costs and prizes may add up to 2^52 times their common divisor.
    pub fn new(problem: &Problem, rng: &mut Rng) -> Option<Self> {
        let (graph, step) = graph_of(problem)?;
        Some(Self { graph, step, stage: Stage::FirstTree, rng: Rng::from_rng(rng) })
    }

    /// Looks a little further for a design with an objective below `cutoff`. Returns false once it
    /// has a proof, or an LP is the better way on.
    pub fn step(&mut self, cutoff: Ticks, meter: &Meter<'_>) -> bool {
        let (graph, cutoff) = (&mut self.graph, (cutoff.max(0) + self.step - 1) / self.step);
        if cutoff < Ticks::from(graph.cutoff) {
            (graph.cutoff, graph.best) = (cutoff as Length, None);
        }
        match &mut self.stage {
            _ if graph.is_solved() => {}
            Stage::FirstTree => {
                let root = graph.nodes().max_by_key(|&node| graph.prize(node));
                if let Some(tree) = root.and_then(|root| graph.repair_favoured(root, meter)) {
                    graph.favour(&tree);
                }
                self.stage = Stage::Rounds(0);
            }
            &mut Stage::Rounds(level) => {
                let before = graph.edge_count;
                graph.round(tuning::EFFORTS[level], &mut self.rng, meter);
                let has_stalled =
                    before - graph.edge_count <= before / tuning::EDGES_PER_ROUND_REMOVAL;
                if has_stalled && !graph.is_solved() {
                    self.stage = Stage::after_rounds(level, graph, meter);
                }
            }
            Stage::Flows(flows, level) => {
                if !flows.step(graph, &mut self.rng, meter) {
                    self.stage = match flows.finish(graph, meter) {
                        true => Stage::Rounds(*level),
                        false => Stage::after_flows(*level, graph, meter),
                    };
                }
            }
            Stage::Regions(regions) => {
                if !regions.step(graph, |_| true, &mut self.rng, meter) {
                    self.stage = Stage::Rounds(tuning::EFFORTS.len() - 1);
                }
            }
            Stage::Branching(_, 0) => return false,
            Stage::Branching(search, steps) => {
                *steps -= 1;
                search.cutoff = graph.cutoff;
                search.run(tuning::BRANCHING_STEP, &mut self.rng, meter);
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
        let shares =
            shares.chain([(graph.bought, 1.0)]).filter(|it| it.1 > tuning::PROMISING_SHARE);
        let edges = shares.flat_map(|(origin, share)| {
            expand(graph, [origin]).into_iter().map(move |edge| (edge, f64::from(share)))
        });
        Some(edges.collect())
    }

    /// Reduces the subproblem that this was made from, once the last step has ended with no proof.
    /// Edges may then share links, though not within an optimal design.
    pub fn apply(self, whole: &mut Subproblem, meter: &Meter<'_>) {
        if whole.problem.prizes.is_none() {
            *whole = remainder(&self.graph, whole, self.step);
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
fn graph_of(problem: &Problem) -> Option<(Graph, Ticks)> {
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

fn remainder(graph: &Graph, whole: &Subproblem, step: Ticks) -> Subproblem {
    let mut rest = Builder::default();
    for edge in &graph.edges {
        rest.push(edge.ends(), whole, &expand(graph, [edge.origin]));
    }
    let levels = graph.nodes().map(|node| u32::from(graph.is_terminal(node))).collect();
    let mut rest = rest.finish(Needs::new(levels, Vec::new(), false), Vec::new());
    rest.postsolve.fixed = whole.postsolve.expand(expand(graph, [graph.bought])).collect();
    rest.postsolve.fixed_cost = whole.postsolve.fixed_cost + Ticks::from(graph.offset) * step;
    rest
}
