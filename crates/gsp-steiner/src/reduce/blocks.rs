//! Reductions open up cut nodes. The small blocks are then solved by themselves, which takes their
//! share out of the gap that the tests on the rest must overcome.

use gsp_graph::{Blocks, Meter};

use crate::graph::{Found, Length, Origin, ReducedGraph};

impl<L: Length> ReducedGraph<L> {
    /// Makes each block but the largest part of the node from which it hangs, if `solve` gives
    /// its optimal tree. The graph must be compact.
    pub(crate) fn solve_small_blocks(
        &mut self,
        mut solve: impl FnMut(Self) -> Option<Found<L>>,
        meter: &Meter<'_>,
    ) {
        let Some((blocks, edges)) = self.blocks(meter) else { return };
        let largest = (0..blocks.count()).max_by_key(|&block| edges[block].len());
        // The nodes whose worth depends on a block that is not solved.
        let mut is_open = vec![false; self.nodes().len()];
        let mut numbers = vec![0; self.nodes().len()];
        for (block, edges) in edges.iter().enumerate() {
            let (top, members) = (blocks.top(block), Vec::from_iter(blocks.members(block)));
            if members.iter().any(|&node| self.is_terminal(node)) {
                self.set_prize(top, L::INFINITE);
            }
            let is_alone = members.iter().all(|&node| !is_open[node] || self.is_terminal(node));
            let found = (is_alone && Some(block) != largest && !meter.expired()).then(|| {
                let mut child = Self::new(self.history.child());
                numbers[top] = child.add_node(L::INFINITE, Origin::NOTHING, 0);
                for &node in &members {
                    numbers[node] = child.add_node(self.prize(node), self.attached[node], 0);
                }
                for edge in edges.iter().map(|&edge| &self.edges[edge]) {
                    child.push_edge(edge.ends().map(|end| numbers[end]), edge.for_child());
                }
                solve(child)
            });
            match found.flatten() {
                Some(found) => self.fold(top, &members, edges, found),
                None => is_open[top] = true,
            }
        }
    }

    /// Whether two blocks each have so many `edges`. The graph must be compact, or solved.
    pub(crate) fn has_two_blocks_of(&self, edges: usize, meter: &Meter<'_>) -> bool {
        let may_have = self.edge_count / 2 >= edges && !self.is_solved();
        let blocks = may_have.then(|| self.blocks(meter)).flatten();
        blocks.is_some_and(|(_, all)| all.iter().filter(|it| it.len() >= edges).count() > 1)
    }

    /// The blocks and the edges of each, if there are several.
    fn blocks(&self, meter: &Meter<'_>) -> Option<(Blocks, Vec<Vec<usize>>)> {
        meter.charge(15 * self.edge_count);
        let heads = |node| self.arcs(node).iter().map(|arc| arc.head());
        let blocks = Blocks::new(self.nodes().len(), self.terminals().take(1), heads);
        (blocks.count() > 1).then_some(())?;
        let mut edges = vec![Vec::new(); blocks.count()];
        for edge in self.live_edges() {
            edges[blocks.of_edge(self.edges[edge].ends()).expect("a compact graph is connected")]
                .push(edge);
        }
        Some((blocks, edges))
    }

    /// Replaces a block by its best tree, which a tree gets with `top`.
    fn fold(&mut self, top: usize, members: &[usize], edges: &[usize], found: Found<L>) {
        edges.iter().for_each(|&edge| self.delete_edge(edge));
        let mut prizes = L::ZERO;
        for &node in members {
            if self.is_terminal(node) {
                self.absorb(top, node);
            } else {
                prizes += self.prize(node);
                self.set_prize(node, L::ZERO);
            }
        }
        self.offset += found.value;
        if !self.is_terminal(top) {
            self.set_prize(top, self.prize(top) + prizes - found.value);
        }
        let origin = self.history.union(found.origins);
        self.attach(top, origin);
    }
}
