//! Local tests on several threads. Each thread has a band of nodes and a copy of the graph, and what
//! it changes there is then done to the graph too. Nodes are numbered breadth first, so few lie at a
//! band's border.

use std::ops::Range;

use gsp_graph::Meter;

use crate::graph::{Arc, Length, ReducedGraph};
use crate::tuning::Context;

/// What a test does to a graph. Edges go by their ends, as each copy numbers its new ones itself.
pub(super) enum Change {
    Delete([usize; 2]),
    /// A node gives way to edges between these pairs of its neighbours.
    Replace(usize, Vec<[usize; 2]>),
}

/// The nodes that one thread tests. It may delete the edges to later nodes too, and may replace only
/// the nodes whose neighbours are all its own.
pub(super) struct Band<'a, L> {
    pub(super) graph: &'a mut ReducedGraph<L>,
    pub(super) nodes: Range<usize>,
    changes: Vec<Change>,
}

impl<L: Length> Band<'_, L> {
    /// Returns the arcs that each new edge stands for, in the order of those edges.
    pub(super) fn make(&mut self, change: Change) -> Vec<[Arc<L>; 2]> {
        let bypassed = self.graph.make(&change);
        self.changes.push(change);
        bypassed
    }
}

impl<L: Length> ReducedGraph<L> {
    /// Runs `test` on all nodes, in as many bands as pay.
    pub(super) fn in_bands(
        &mut self,
        &Context { tuning, meter, .. }: &Context<'_>,
        test: impl Fn(&mut Band<'_, L>, &Meter<'_>) + Sync,
    ) {
        let count = meter.threads().min(self.edge_count / tuning.least_band_edges).max(1);
        let (mut ends, mut arcs) = (vec![0; count + 1], 0);
        for node in self.nodes() {
            ends[1 + (count * arcs / (2 * self.edge_count + 1))..].fill(node + 1);
            arcs += self.arcs(node).len();
        }
        let mut copies: Vec<Self> = (1..count).map(|_| self.clone()).collect();
        let graphs = [&mut *self].into_iter().chain(&mut copies);
        let changes = meter.map(graphs.zip(ends.windows(2)), |(graph, ends), meter| {
            let mut band = Band { graph, nodes: ends[0]..ends[1], changes: Vec::new() };
            test(&mut band, meter);
            band.changes
        });
        changes[1..].iter().flatten().for_each(|change| _ = self.make(change));
    }

    fn make(&mut self, change: &Change) -> Vec<[Arc<L>; 2]> {
        let mut bypassed = Vec::new();
        match *change {
            Change::Delete([a, b]) => self.delete_edge(self.arc_between(a, b).edge()),
            Change::Replace(node, ref pairs) => {
                let number = (pairs.len() > 1).then(|| {
                    self.is_spent.push(false);
                    self.is_spent.len() as u32 - 1
                });
                for pair in pairs {
                    let arcs = pair.map(|head| self.arc_between(node, head));
                    bypassed.extend(self.bypass(node, arcs, number).map(|_| arcs));
                }
                self.delete_node(node);
            }
        }
        bypassed
    }

    fn arc_between(&self, tail: usize, head: usize) -> Arc<L> {
        *self
            .arcs(tail)
            .iter()
            .find(|arc| arc.head() == head)
            .expect("no other band has changed it")
    }
}
