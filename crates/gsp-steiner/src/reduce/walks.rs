//! Special distances by a search around a node, after Rehfeldt and Koch, "Implications, conflicts,
//! and reductions for Steiner trees" (2023).
//!
//! The *bottleneck* of a path is the most that any stretch of it costs, less the profits of the
//! nodes inside the stretch. If a tree falls into two pieces with an end of the path in each, some
//! stretch joins them again for no more than that.

use std::ops::Range;

use gsp_graph::Queue;

use super::bands::Change;
use crate::graph::{Arc, Length, ReducedGraph};
use crate::tuning::Context;

#[derive(Clone, Copy, Default)]
struct Label<L> {
    bottleneck: L,
    /// The cost, less profits, of the dearest stretch that ends here.
    stretch: L,
    /// The edge by which the path arrives.
    edge: u32,
    is_reached: bool,
    is_settled: bool,
}

/// A search for paths of small bottleneck. It is greedy, and so may miss the best.
pub(crate) struct Walks<L: Length> {
    /// The nodes that paths may pass.
    within: Range<usize>,
    labels: Vec<Label<L>>,
    reached: Vec<u32>,
    queue: Queue<L>,
}

impl<L: Length> Walks<L> {
    pub(crate) fn new(graph: &ReducedGraph<L>, within: Range<usize>) -> Self {
        let labels = vec![Label::default(); graph.nodes().len()];
        Self { within, labels, reached: Vec::new(), queue: Queue::default() }
    }

    /// Finds paths with a bottleneck up to `horizon`, and returns how many arcs it scanned.
    /// `profit` is that of a node between two edges.
    pub(crate) fn search(
        &mut self,
        graph: &ReducedGraph<L>,
        source: usize,
        horizon: L,
        most_arcs: usize,
        profit: impl Fn(usize, [usize; 2]) -> L,
    ) -> usize {
        self.reached.drain(..).for_each(|node| self.labels[node as usize] = Label::default());
        self.queue.clear();
        self.labels[source].is_reached = true;
        self.reached.push(source as u32);
        self.queue.push(L::ZERO, source);
        let mut scanned = 0;
        while let Some((_, node)) = self.queue.pop().filter(|_| scanned < most_arcs) {
            let (from, arcs) = (self.labels[node], graph.arcs(node));
            self.labels[node].is_settled = true;
            if from.is_settled || arcs.len() > most_arcs {
                continue;
            }
            scanned += arcs.len();
            for arc in arcs {
                let to = &mut self.labels[arc.head()];
                if to.is_settled || !self.within.contains(&arc.head()) {
                    continue;
                }
                let kept = match node == source {
                    true => L::ZERO,
                    false => from.stretch - profit(node, [from.edge as usize, arc.edge()]),
                };
                let stretch = kept.max(L::ZERO) + arc.cost;
                let bottleneck = stretch.max(from.bottleneck);
                // Of two equal paths the later wins, so a direct edge loses a tie.
                let is_better = (bottleneck, stretch) <= (to.bottleneck, to.stretch);
                if bottleneck <= horizon && (is_better || !to.is_reached) {
                    self.reached.extend((!to.is_reached).then_some(arc.head() as u32));
                    let edge = arc.edge() as u32;
                    *to = Label { bottleneck, stretch, edge, is_reached: true, is_settled: false };
                    self.queue.push(bottleneck, arc.head());
                }
            }
        }
        scanned
    }

    /// The nodes that the last search reached, with their bottlenecks.
    pub(crate) fn reached(&self) -> impl Iterator<Item = (u32, L)> {
        self.reached.iter().map(|&node| (node, self.labels[node as usize].bottleneck))
    }
}

/// A tree that gains the nearest neighbour of a terminal can hang the terminal from it, and so
/// saves at least the difference between the terminal's two cheapest edges.
struct ImpliedProfits<L> {
    of_node: Vec<L>,
    /// What each edge adds to the profit of its end. A path along that edge does not get it.
    of_edge: Vec<L>,
}

impl<L: Length> ImpliedProfits<L> {
    fn new(graph: &ReducedGraph<L>) -> Self {
        let of_node = graph.nodes().map(|node| graph.prize(node)).collect();
        let mut this = Self { of_node, of_edge: vec![L::ZERO; graph.edges.len()] };
        for arcs in graph.terminals().map(|terminal| graph.arcs(terminal)) {
            let Some(first) = arcs.iter().min_by_key(|arc| arc.cost) else { continue };
            let others = arcs.iter().filter(|arc| arc.id() != first.id());
            let second = others.map(|arc| arc.cost).min().unwrap_or(first.cost);
            if graph.prize(first.head()) < L::INFINITE {
                this.of_edge[first.edge()] = second - first.cost;
                this.of_node[first.head()] += second - first.cost;
            }
        }
        this
    }
}

impl<L: Length> ReducedGraph<L> {
    /// Deletes each edge that costs at least the bottleneck of another path between its ends.
    pub(crate) fn delete_bypassed_edges(&mut self, cx @ &Context { tuning, .. }: &Context<'_>) {
        let profits = ImpliedProfits::new(self);
        let profit = |node: usize, [a, b]: [usize; 2]| {
            profits.of_node[node] - profits.of_edge[a] - profits.of_edge[b]
        };
        self.in_bands(cx, |band, meter| {
            // Paths keep to the band, as another may delete an edge for a tie too.
            let mut walks = Walks::new(band.graph, band.nodes.clone());
            for node in band.nodes.clone().take_while(|_| !meter.expired()) {
                let arcs = band.graph.arcs(node);
                let Some(horizon) = arcs.iter().map(|arc| arc.cost).max() else { continue };
                let most_arcs = tuning.walk_arcs.0 + tuning.walk_arcs.1 * arcs.len();
                meter.charge(10 * walks.search(band.graph, node, horizon, most_arcs, profit));
                // An edge that adds to a profit stays, as other paths count on it.
                let is_bypassed = |arc: &&Arc<L>| {
                    let Label { is_reached, edge, .. } = walks.labels[arc.head()];
                    is_reached
                        && edge as usize != arc.edge()
                        && profits.of_edge[arc.edge()] == L::ZERO
                };
                let heads: Vec<usize> =
                    arcs.iter().filter(is_bypassed).map(|arc| arc.head()).collect();
                heads.into_iter().for_each(|head| _ = band.make(Change::Delete([node, head])));
            }
        });
    }
}
