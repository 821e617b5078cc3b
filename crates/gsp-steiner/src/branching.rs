//! Rounds of all tests, and branch and bound on nodes with such rounds in place of an LP.
//!
//! Each calls the other: a round solves small blocks and recombines trees by branch and bound.

use gsp_graph::Work;
use rand::seq::IteratorRandom;

use crate::ascent::Dual;
use crate::graph::{Arc, Found, Length, ReducedGraph};
use crate::heuristic::Tree;
use crate::reduce::ReducedCosts;
use crate::tuning::{Context, Effort};

/// A depth-first search.
pub(crate) struct Branching<L> {
    open: Vec<ReducedGraph<L>>,
    pub(crate) cutoff: L,
    pub(crate) found: Option<Found<L>>,
}

impl<L: Length> Branching<L> {
    pub(crate) fn new(graph: ReducedGraph<L>) -> Self {
        Self { cutoff: graph.cutoff, open: vec![graph], found: None }
    }

    /// The optimal tree of a block, if that is proven with little work.
    pub(crate) fn solve(graph: ReducedGraph<L>, cx: &mut Context<'_>) -> Option<Found<L>> {
        let work = cx.tuning.block_work_per_edge * graph.edge_count as Work;
        let mut search = Self::new(graph);
        search.run(work, cx);
        search.found.filter(|_| search.open.is_empty())
    }

    /// Goes on for about `work`.
    pub(crate) fn run(&mut self, work: Work, cx: &mut Context<'_>) {
        let until = cx.meter.work() + work;
        while cx.meter.work() < until
            && !cx.meter.expired()
            && let Some(mut graph) = self.open.pop()
        {
            graph.cutoff = self.cutoff;
            let has_gained = graph.round(cx.tuning.branching_effort, cx);
            if let Some(found) = graph.found() {
                (self.cutoff, self.found, graph.best) = (found.value, Some(found), None);
            }
            if graph.is_solved() {
                continue;
            }
            if !has_gained && let Some(node) = branching_node(&graph) {
                cx.meter.charge(30 * graph.edges.len());
                let mut without = graph.clone();
                without.delete_node(node);
                self.open.push(without);
                graph.require(node);
            }
            self.open.push(graph);
        }
    }

    /// No tree has a lower value.
    pub(crate) fn bound(&self) -> L {
        self.open.iter().map(|graph| graph.bound).fold(self.cutoff, L::min)
    }
}

impl<L: Length> ReducedGraph<L> {
    /// All tests once, and the quick ones for as long as they make headway. Returns whether so much
    /// went that another such round is worth its time.
    pub(crate) fn round(&mut self, effort: Effort, cx: &mut Context<'_>) -> bool {
        let before = self.edge_count;
        self.run_quick_tests(cx);
        self.finish_round(before, effort, cx)
    }

    /// What follows the quick tests in a round that began with so many edges.
    pub(crate) fn finish_round(
        &mut self,
        before: usize,
        effort: Effort,
        cx: &mut Context<'_>,
    ) -> bool {
        let (tuning, meter) = (cx.tuning, cx.meter);
        if tuning.blocks && !self.is_solved() {
            self.solve_small_blocks(|block| Branching::solve(block, cx), meter);
        }
        let mut reduced = None;
        for ascent in 0..effort.ascents {
            self.test_degrees(meter);
            if self.is_solved() || meter.expired() {
                break;
            }
            let recombines = tuning.recombination && ascent == 0;
            reduced = self.ascend(if recombines { effort.recombination } else { 0 }, cx);
        }
        self.run_extended_tests(effort, reduced, cx);
        debug_assert!(self.is_consistent());
        before - self.edge_count > before / effort.stall_parts
    }

    /// A dual ascent from a random root, the trees that it suggests, and its reduction test.
    fn ascend(&mut self, recombination: Work, cx: &mut Context<'_>) -> Option<ReducedCosts<L>> {
        let root = self.terminals().choose(cx.rng);
        self.nodes().for_each(|node| self.offer_alone(node));
        let repaired = root.and_then(|root| self.repair_favoured(root, cx));
        let mut guide = vec![false; 2 * self.edges.len()];
        repaired.iter().flat_map(|tree| &tree.arcs).for_each(|arc| guide[arc.id()] = true);
        let dual = Dual::new(self, root, &guide, cx);
        self.bound = self.bound.max(dual.bound);
        if self.is_solved() {
            return None;
        }
        let saturated = |arc: Arc<L>| (dual.costs[arc.id()] == L::ZERO).then_some(arc.cost);
        let suggested = Tree::grow(self, dual.root, saturated, cx.meter);
        let repaired = repaired.or_else(|| self.repair_favoured(dual.root, cx));
        let mut best = suggested.into_iter().chain(repaired).min_by_key(|tree| tree.value)?;
        self.favour(&best);
        if recombination > 0 && !self.is_solved() {
            let work = recombination * self.edge_count as Work;
            self.search_among(&self.favoured_or_saturated(&dual), &mut best.value, work, cx);
        }
        (!self.is_solved()).then(|| self.test_reduced_costs(dual, cx.meter))
    }

    /// For each edge, whether it is favoured, or the root reaches it at no reduced cost.
    fn favoured_or_saturated(&self, dual: &Dual<L>) -> Vec<bool> {
        let mut is_kept: Vec<bool> = self.edges.iter().map(|edge| edge.is_favoured).collect();
        let (mut is_reached, mut stack) = (vec![false; self.nodes().len()], vec![dual.root]);
        while let Some(node) = stack.pop() {
            for arc in self.arcs(node).iter().filter(|arc| dual.costs[arc.id()] == L::ZERO) {
                is_kept[arc.edge()] = true;
                if !std::mem::replace(&mut is_reached[arc.head()], true) {
                    stack.push(arc.head());
                }
            }
        }
        is_kept
    }

    /// Spends about `work` on a tree of the kept edges that beats the favoured one, whose `value` it
    /// updates. Returns whether the search came to its end.
    pub(crate) fn search_among(
        &mut self,
        is_kept: &[bool],
        value: &mut L,
        work: Work,
        cx: &mut Context<'_>,
    ) -> bool {
        cx.meter.charge(20 * self.edges.len());
        let mut child = self.restricted(|edge| is_kept[edge]);
        child.cutoff = *value;
        let mut search = Branching::new(child);
        search.run(work, cx);
        if let Some(found) = &search.found {
            *value = found.value;
            self.adopt(found);
            for edge in &mut self.edges {
                edge.is_favoured = found.origins.binary_search(&edge.origin).is_ok();
            }
        }
        search.open.is_empty()
    }
}

/// The node at which the best tree branches most or, to get a root, its most valuable site.
fn branching_node<L: Length>(graph: &ReducedGraph<L>) -> Option<usize> {
    let is_undecided = |&node: &usize| !graph.is_terminal(node) && !graph.arcs(node).is_empty();
    graph.nodes().filter(is_undecided).max_by_key(|&node| {
        let arcs = graph.arcs(node);
        let degree = arcs.iter().filter(|arc| graph.edges[arc.edge()].is_favoured).count();
        let degree = if graph.terminal_count == 0 { degree.min(1) } else { degree };
        (degree, graph.prize(node), arcs.len())
    })
}
