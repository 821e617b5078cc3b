//! Where two paths leave no choice: nodes that have just two edges, and need both.

use crate::needs::Needs;
use crate::problem::Problem;

impl Problem {
    /// Whether this block is one cycle that some pair needs whole.
    pub(crate) fn is_needed_ring(&self) -> bool {
        self.edge_count() == self.node_count()
            && self.needs.most_paths() > 1
            && self.prizes.is_none()
            && !self.edges().any(|edge| self.is_safe(edge))
    }

    /// Along a chain of nodes with two edges each, drops the levels between the first and the last
    /// node of level 2. Every cycle through those two passes all that lie between.
    pub(crate) fn drop_levels_along_chains(&mut self) {
        if !self.is_plain() || self.prizes.is_some() || self.needs.most_paths() < 2 {
            return;
        }
        let mut levels = self.needs.levels.clone();
        let is_inner = |node: usize| self.arcs(node).len() == 2;
        for (_, arcs) in self.chains(is_inner) {
            let inner = &arcs[..arcs.len() - 1];
            let mut protected =
                (0..inner.len()).filter(|&at| self.needs.levels[inner[at].head()] > 1);
            if let (Some(first), Some(last)) = (protected.next(), protected.next_back()) {
                inner[first + 1..last].iter().for_each(|arc| levels[arc.head()] = 0);
            }
        }
        if levels != self.needs.levels {
            let pairs = std::mem::take(&mut self.needs.pairs);
            self.needs = Needs::new(levels, pairs, self.needs.node_disjoint);
        }
    }
}
