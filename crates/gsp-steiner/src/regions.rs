//! Improving a tree region by region, after Taillard and Voss, "POPMUSIC" (2002).
//!
//! Each search has the edges of one region and those of the favoured tree. Outside the region, the
//! reductions make short work of that tree.

use gsp_graph::Work;
use rand::seq::SliceRandom;

use crate::graph::{Length, ReducedGraph};
use crate::heuristic::Tree;
use crate::tuning::Context;

pub(crate) struct Regions<L> {
    /// The value of the favoured tree, now and when the pass began.
    value: L,
    value_before: L,
    passes_left: usize,
    /// The sites that this pass has yet to visit, unless they are `is_done`.
    centres: Vec<usize>,
    is_done: Vec<bool>,
    /// The nodes of the next region.
    size: usize,
}

impl<L: Length> Regions<L> {
    /// None if the graph is solved, or has no terminal or no tree. From now on it may only lose edges.
    pub(crate) fn new(graph: &mut ReducedGraph<L>, cx: &Context<'_>) -> Option<Self> {
        let root = graph.terminals().next().filter(|_| !graph.is_solved())?;
        let tree = graph.repair_favoured(root, cx)?;
        graph.favour(&tree);
        Some(Self {
            value: tree.value,
            value_before: L::INFINITE,
            passes_left: cx.tuning.regions.passes,
            centres: Vec::new(),
            is_done: Vec::new(),
            size: cx.tuning.regions.first_size,
        })
    }

    /// Favours `tree` if it is better than the favoured one, or that has lost an edge.
    pub(crate) fn offer(&mut self, graph: &mut ReducedGraph<L>, tree: &Tree<L>, cx: &Context<'_>) {
        if graph.edges.iter().any(|edge| edge.is_favoured && !edge.is_alive) {
            let repaired = graph.repair_favoured(tree.nodes[0], cx);
            self.value = repaired.inspect(|it| graph.favour(it)).map_or(L::INFINITE, |it| it.value);
        }
        if tree.value < self.value {
            self.value = tree.value;
            graph.favour(tree);
        }
    }

    /// Searches one region of the promising edges. Returns false once a pass has gained nothing, or
    /// was the last.
    pub(crate) fn step(
        &mut self,
        graph: &mut ReducedGraph<L>,
        is_promising: impl Fn(usize) -> bool,
        cx: &mut Context<'_>,
    ) -> bool {
        let Some(centre) = std::iter::from_fn(|| self.centres.pop()).find(|&it| !self.is_done[it])
        else {
            let goes_on = self.value < self.value_before && self.passes_left > 0;
            (self.value_before, self.passes_left) =
                (self.value, self.passes_left.saturating_sub(1));
            self.centres.extend(graph.nodes().filter(|&node| graph.has_prize(node)));
            self.centres.shuffle(cx.rng);
            cx.meter.charge(2 * graph.nodes().len());
            self.is_done = vec![false; graph.nodes().len()];
            return goes_on;
        };
        let tuning = &cx.tuning.regions;
        let mut is_kept: Vec<bool> = graph.edges.iter().map(|edge| edge.is_favoured).collect();
        let work = tuning.work.0 * self.size as Work
            + tuning.work.1 * is_kept.iter().filter(|&&it| it).count() as Work;
        let (mut nodes, mut is_seen) = (vec![centre], vec![false; self.is_done.len()]);
        is_seen[centre] = true;
        for scanned in 0..self.size {
            let Some(&node) = nodes.get(scanned) else { break };
            // The outer half is visited again, from a centre of its own.
            self.is_done[node] |= 2 * scanned < self.size;
            let is_open = |edge: usize| graph.edges[edge].is_favoured || is_promising(edge);
            for arc in graph.arcs(node).iter().filter(|arc| is_open(arc.edge())) {
                is_kept[arc.edge()] = true;
                nodes.extend(
                    (!std::mem::replace(&mut is_seen[arc.head()], true)).then_some(arc.head()),
                );
            }
        }
        let is_solved = graph.search_among(&is_kept, &mut self.value, work, cx);
        let change = self.size / tuning.change_parts;
        self.size = if is_solved { self.size + change } else { self.size - 2 * change };
        self.size = self.size.min(self.is_done.len().max(tuning.first_size)).max(tuning.least_size);
        true
    }
}
