//! The extended tests, which delete edges and replace nodes.
//!
//! They rule out only what no optimal tree has. So distances and reduced costs from before one
//! change still serve for the next.

use gsp_graph::Meter;

use super::bands::{Band, Change};
use super::subtree::{Subtree, members};
use crate::graph::{Arc, Length};

/// The degree of a node that may be replaced. Every subset of its edges is tried.
const MOST_REPLACED_DEGREE: usize = 5;

impl<L: Length> Band<'_, L> {
    /// Each proof may split into as many as `cases`.
    pub(super) fn test_subtrees(
        &mut self,
        mut subtree: Subtree<'_, L>,
        cases: u32,
        meter: &Meter<'_>,
    ) {
        for node in self.nodes.clone().take_while(|_| !meter.expired()) {
            for at in (0..self.graph.arcs(node).len()).rev() {
                let arc = self.graph.arcs(node)[at];
                if arc.head() > node
                    && subtree.rules_out(self.graph, node, [arc].into_iter(), cases)
                {
                    self.make(Change::Delete([node, arc.head()]));
                }
            }
            let arcs = self.graph.arcs(node);
            if !self.graph.has_prize(node)
                && (3..=MOST_REPLACED_DEGREE).contains(&arcs.len())
                && arcs.iter().all(|arc| self.nodes.contains(&arc.head()))
            {
                self.try_to_replace(node, &mut subtree, cases);
            }
            meter.charge(std::mem::take(&mut subtree.distances.work));
        }
    }

    /// Replaces a node at which no optimal tree branches by edges between its neighbours, unless
    /// that takes more edges than it has.
    fn try_to_replace(&mut self, node: usize, subtree: &mut Subtree<'_, L>, cases: u32) {
        let (graph, arcs) = (&*self.graph, self.graph.arcs(node));
        let sets = |size| (0..1u32 << arcs.len()).filter(move |set| set.count_ones() == size);
        let mut is_possible =
            |&set: &u32| !subtree.rules_out(graph, node, members(set).map(|at| arcs[at]), cases);
        if (3..=arcs.len() as u32).flat_map(sets).any(|set| is_possible(&set)) {
            return;
        }
        let heads =
            |pair: u32| [pair.trailing_zeros(), pair.ilog2()].map(|at| arcs[at as usize].head());
        let pairs: Vec<_> = sets(2).filter(is_possible).take(arcs.len() + 1).map(heads).collect();
        if pairs.len() > arcs.len() {
            return;
        }
        let bypassed = self.make(Change::Replace(node, pairs));
        let Some(reduced) = &mut subtree.reduced else { return };
        for [a, b] in bypassed {
            let path = |from: Arc<L>, to: Arc<L>| {
                (reduced.of_arc[from.id() ^ 1] + reduced.of_arc[to.id()]).min(reduced.gap + L::ONE)
            };
            reduced.of_arc.extend([path(a, b), path(b, a)]);
        }
    }
}
