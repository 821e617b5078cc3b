//! The nearest-special-vertex test of Duin and Volgenant, "Reduction tests for the Steiner problem
//! in graphs" (1989). The nearest-vertex and short-links tests are special cases of it.

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_graph::{Adjacency, Meter};

use super::voronoi::Voronoi;
use crate::graph::{Length, ReducedGraph};

/// A minimum spanning tree, with its nodes in preorder.
struct SpanningTree {
    /// For each node but the root, its parent and the edge to it.
    parents: Vec<Option<(usize, usize)>>,
    /// For each node, the ranks of its subtree.
    subtrees: Vec<std::ops::Range<u32>>,
    /// The other edges, the cheapest first.
    chords: Vec<usize>,
}

impl<L: Length> ReducedGraph<L> {
    /// Buys each edge that, with paths to a terminal on each side of a cut, costs no more than any
    /// other edge across that cut. The best cuts are those of a minimum spanning tree.
    pub(crate) fn buy_short_links(&mut self, voronoi: &Voronoi<L>, meter: &Meter<'_>) {
        let Some(root) = self.terminals().next() else { return };
        meter.charge(50 * self.edge_count);
        let tree = SpanningTree::new(self, root);
        let rivals = tree.cheapest_chords(self);
        let short = self.nodes().filter_map(|node| {
            let (parent, edge) = tree.parents[node]?;
            let to_terminal = |end: usize| {
                let mut near =
                    voronoi.nearest[end].iter().filter(|near| near.distance < L::INFINITE);
                let is_on_its_side = |terminal| tree.is_below(terminal, node) == (end == node);
                Some(near.find(|near| is_on_its_side(near.terminal as usize))?.distance)
            };
            let path = to_terminal(node)? + self.edges[edge].cost + to_terminal(parent)?;
            (path <= rivals[node]).then_some(edge)
        });
        // No edge of the tree crosses the cut of another, so all can be bought.
        for edge in short.collect::<Vec<_>>() {
            if self.edges[edge].is_alive {
                self.buy(edge);
            }
        }
    }
}

impl SpanningTree {
    fn new<L: Length>(graph: &ReducedGraph<L>, root: usize) -> Self {
        let count = graph.nodes().len();
        let edges = graph.live_edges().map(|edge| (graph.edges[edge].cost, edge));
        let mut edges: Vec<_> = edges.collect();
        edges.sort_unstable_by_key(|edge| edge.0);
        let mut sets = UnionFind::new(count);
        let (branches, chords): (Vec<_>, _) = edges.iter().map(|edge| edge.1).partition(|&edge| {
            let [a, b] = graph.edges[edge].ends();
            sets.union(a, b)
        });
        let arcs = Adjacency::of_edges(count, branches.iter().map(|&it| graph.edges[it].ends()));
        let (mut parents, mut subtrees) = (vec![None; count], vec![0..0; count]);
        let (mut order, mut stack) = (Vec::new(), vec![root]);
        while let Some(node) = stack.pop() {
            subtrees[node] = order.len() as u32..order.len() as u32 + 1;
            order.push(node);
            for arc in arcs[node].iter().filter(|arc| subtrees[arc.head()].is_empty()) {
                parents[arc.head()] = Some((node, branches[arc.edge()]));
                stack.push(arc.head());
            }
        }
        for &node in order.iter().rev() {
            if let Some((parent, _)) = parents[node] {
                subtrees[parent].end = subtrees[parent].end.max(subtrees[node].end);
            }
        }
        Self { parents, subtrees, chords }
    }

    fn is_below(&self, node: usize, top: usize) -> bool {
        !self.subtrees[node].is_empty() && self.subtrees[top].contains(&self.subtrees[node].start)
    }

    /// For each node, the cost of the cheapest chord out of its subtree.
    fn cheapest_chords<L: Length>(&self, graph: &ReducedGraph<L>) -> Vec<L> {
        let mut costs = vec![L::INFINITE; self.parents.len()];
        // For each node, an ancestor up to which all nodes have their cost.
        let mut skips: Vec<usize> = graph.nodes().collect();
        for chord in self.chords.iter().map(|&chord| &graph.edges[chord]) {
            let [a, b] = chord.ends();
            for (mut node, other) in [(a, b), (b, a)] {
                loop {
                    while skips[node] != node {
                        skips[node] = skips[skips[node]];
                        node = skips[node];
                    }
                    match self.parents[node] {
                        Some((parent, _)) if !self.is_below(other, node) => {
                            (costs[node], skips[node]) = (chord.cost, parent);
                        }
                        _ => break,
                    }
                }
            }
        }
        costs
    }
}
