//! The extended tests, which delete edges and replace nodes.
//!
//! They rule out only what no optimal tree has. So distances and reduced costs from before one
//! change still serve for the next.

use gsp_graph::Meter;

use super::subtree::{Subtree, members};
use crate::graph::{Arc, Length, ReducedGraph};

/// The degree of a node that may be replaced. Every subset of its edges is tried.
const MOST_REPLACED_DEGREE: usize = 5;

impl<L: Length> ReducedGraph<L> {
    /// Each proof may split into as many as `cases`.
    pub(crate) fn test_subtrees(&mut self, mut subtree: Subtree<L>, cases: u32, meter: &Meter<'_>) {
        for node in self.nodes().take_while(|_| !meter.expired()) {
            for at in (0..self.arcs(node).len()).rev() {
                let arc = self.arcs(node)[at];
                if arc.head() > node && subtree.rules_out(self, node, [arc].into_iter(), cases) {
                    self.delete_edge(arc.edge());
                }
            }
            if !self.has_prize(node) && (3..=MOST_REPLACED_DEGREE).contains(&self.arcs(node).len())
            {
                self.try_to_replace(node, &mut subtree, cases);
            }
            meter.charge(std::mem::take(&mut subtree.distances.work));
        }
    }

    /// Replaces a node at which no optimal tree branches by edges between its neighbours, unless
    /// that takes more edges than it has.
    fn try_to_replace(&mut self, node: usize, subtree: &mut Subtree<L>, cases: u32) {
        let arcs = self.arcs(node).to_vec();
        let sets = |size| (0..1u32 << arcs.len()).filter(move |set| set.count_ones() == size);
        let mut is_possible =
            |&set: &u32| !subtree.rules_out(self, node, members(set).map(|at| arcs[at]), cases);
        if (3..=arcs.len() as u32).flat_map(sets).any(|set| is_possible(&set)) {
            return;
        }
        let pairs: Vec<u32> = sets(2).filter(is_possible).take(arcs.len() + 1).collect();
        if pairs.len() > arcs.len() {
            return;
        }
        let number = (pairs.len() > 1).then(|| {
            self.is_spent.push(false);
            self.is_spent.len() as u32 - 1
        });
        for pair in pairs {
            let [a, b]: [Arc<L>; 2] =
                [pair.trailing_zeros(), pair.ilog2()].map(|at| arcs[at as usize]);
            if let (Some(_), Some(reduced)) =
                (self.bypass(node, [a, b], number), &mut subtree.reduced)
            {
                let path = |from: Arc<L>, to: Arc<L>| {
                    (reduced.of_arc[from.id() ^ 1] + reduced.of_arc[to.id()])
                        .min(reduced.gap + L::ONE)
                };
                reduced.of_arc.extend([path(a, b), path(b, a)]);
            }
        }
        self.delete_node(node);
    }
}
