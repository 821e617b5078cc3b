//! The order of the methods. [`Stage::step`] is the algorithm.

use crate::branching::Branching;
use crate::flows::Flows;
use crate::graph::{Length, ReducedGraph};
use crate::regions::Regions;
use crate::tuning::Context;

pub(crate) enum Stage<L> {
    /// Before any test, so that a short time limit leaves a fair design.
    FirstTree,
    /// With the place of the next round's effort in [`Tuning::efforts`](crate::Tuning::efforts).
    Rounds(usize),
    /// With that of the rounds before it.
    Flows(Box<Flows<L>>, usize),
    Regions(Regions<L>),
    /// With the steps that it has left.
    Branching(Branching<L>, usize),
}

impl<L: Length> Stage<L> {
    /// Returns false once the graph is solved, or no method is left.
    pub(crate) fn step(&mut self, graph: &mut ReducedGraph<L>, cx: &mut Context<'_>) -> bool {
        let tuning = cx.tuning;
        match self {
            _ if graph.is_solved() => {}
            Self::FirstTree => {
                let root = graph.nodes().max_by_key(|&node| graph.prize(node));
                if let Some(tree) = root.and_then(|root| graph.repair_favoured(root, cx)) {
                    graph.favour(&tree);
                }
                *self = Self::Rounds(0);
            }
            &mut Self::Rounds(level) => {
                if !graph.round(tuning.efforts[level], cx) && !graph.is_solved() {
                    *self = Self::after_rounds(level, graph, cx);
                }
            }
            Self::Flows(flows, level) => {
                if !flows.step(graph, cx) {
                    *self = match flows.finish(graph, cx) {
                        true => Self::Rounds(*level),
                        false => Self::after_flows(*level, graph, cx),
                    };
                }
            }
            Self::Regions(regions) => {
                if !regions.step(graph, |_| true, cx) {
                    *self = Self::Rounds(tuning.efforts.len() - 1);
                }
            }
            Self::Branching(_, 0) => return false,
            Self::Branching(search, steps) => {
                *steps -= 1;
                search.cutoff = graph.cutoff;
                search.run(tuning.branching_step, cx);
                search.found.take().inspect(|found| graph.adopt(found));
                graph.bound = graph.bound.max(search.bound());
            }
        }
        !graph.is_solved()
    }

    fn after_rounds(level: usize, graph: &mut ReducedGraph<L>, cx: &Context<'_>) -> Self {
        let tuning = cx.tuning;
        graph.compact(cx.meter);
        let gap_parts = (graph.cutoff - graph.offset) / (graph.cutoff - graph.bound).max(L::ONE);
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
    fn after_flows(level: usize, graph: &mut ReducedGraph<L>, cx: &Context<'_>) -> Self {
        let tuning = cx.tuning;
        graph.compact(cx.meter);
        match tuning.efforts.len() - level {
            1 => {
                let steps = match graph.has_optional_sites() {
                    _ if !tuning.branching => 0,
                    false => usize::from(graph.edge_count <= tuning.most_branching_edges),
                    true => tuning.prize_branching_steps,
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
