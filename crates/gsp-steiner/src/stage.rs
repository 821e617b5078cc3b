//! The order of the methods. [`Stage::step`] is the algorithm.

use crate::branching::Branching;
use crate::flows::Flows;
use crate::graph::{Length, ReducedGraph};
use crate::regions::Regions;
use crate::tuning::Context;

pub(crate) enum Stage<L> {
    /// Before any test, so that a short time limit leaves a fair design.
    FirstTree,
    Rounds(Level),
    /// With the level of the rounds before it.
    Flows(Box<Flows<L>>, Level),
    Regions(Regions<L>),
    /// With the steps that it has left.
    Branching(Branching<L>, usize),
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Level {
    /// The place of the rounds' effort in [`Tuning::efforts`](crate::Tuning::efforts).
    effort: usize,
    /// Whether an LP would be slow, as the graph is very large or the ascent's moats do it no justice.
    is_hard: bool,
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
                *self = Self::Rounds(Level::default());
            }
            &mut Self::Rounds(level) => {
                let before = graph.edge_count;
                graph.run_quick_tests(cx);
                if graph.has_two_blocks_of(tuning.split_edges, cx.meter) {
                    return false;
                }
                if !graph.finish_round(before, tuning.efforts[level.effort], cx)
                    && !graph.is_solved()
                {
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
                    *self = Self::Rounds(Level { effort: tuning.efforts.len() - 1, is_hard: true });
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

    fn after_rounds(level: Level, graph: &mut ReducedGraph<L>, cx: &Context<'_>) -> Self {
        let tuning = cx.tuning;
        graph.compact(cx.meter);
        let gap_parts = (graph.cutoff - graph.offset) / (graph.cutoff - graph.bound).max(L::ONE);
        let is_early = level.effort == 0
            && graph.edge_count > tuning.flows.early.0
            && gap_parts < tuning.flows.early.1.into();
        let is_hard = level.is_hard || is_early || graph.edge_count > tuning.hard_edges;
        let is_late =
            level.effort + 1 == tuning.efforts.len() && graph.edge_count > tuning.flows.late_edges;
        let (is_due, level) = (is_early || is_late && is_hard, Level { is_hard, ..level });
        match is_due.then(|| Flows::new(graph, cx)).flatten() {
            Some(flows) => Self::Flows(Box::new(flows), level),
            None => Self::after_flows(level, graph, cx),
        }
    }

    /// The regions come before the last effort, whose tests gain from their better tree.
    fn after_flows(level: Level, graph: &mut ReducedGraph<L>, cx: &Context<'_>) -> Self {
        let tuning = cx.tuning;
        graph.compact(cx.meter);
        let next = Self::Rounds(Level { effort: level.effort + 1, ..level });
        match tuning.efforts.len() - level.effort {
            1 => {
                let steps = match graph.has_optional_sites() {
                    _ if !tuning.branching => 0,
                    false => usize::from(graph.edge_count <= tuning.most_branching_edges),
                    true => tuning.prize_branching_steps,
                };
                Self::Branching(Branching::new(graph.restricted(|_| true)), steps)
            }
            2 if level.is_hard
                && tuning.regions.enabled
                && graph.edge_count > tuning.regions.fewest_edges =>
            {
                Regions::new(graph, cx).map_or(next, Self::Regions)
            }
            _ => next,
        }
    }
}
