//! The shortest-path heuristic: the nearest terminal joins the tree next (Takahashi and Matsuyama,
//! "An approximate solution for the Steiner problem in graphs", 1980). Here prices are noisy, and
//! the caller may choose the first few terminals.

use gsp_core::{Design, Weight};

use super::forest::Forest;
use crate::candidates::{Candidates, Noise};
use crate::engine::SearchSpace;
use crate::network::{NONE, Node, link_of, links_in};
use crate::scratch::PathSearch;
use crate::solution::Solution;

/// One run of Dijkstra's algorithm serves all terminals: nodes that join start again at zero.
pub(super) struct Construction<'a> {
    space: SearchSpace<'a>,
    free: Candidates,
    noise: Noise,
    root: Node,
    /// Distances are from the tree.
    dijkstra: PathSearch,
}

impl<'a> Construction<'a> {
    /// Prepares a tree from `root`, which may use the `free` links at no cost.
    pub(super) fn new(space: SearchSpace<'a>, root: Node, free: &Design, noise: Noise) -> Self {
        let mut dijkstra = PathSearch::new(space.network.node_count());
        dijkstra.relax(root as usize, 0.0, NONE);
        let free = Candidates::priced(space.network, links_in(free), |_| 0.0);
        Self { space, free, noise, root, dijkstra }
    }

    /// Joins the `first` few `terminals` in their order, and then the others, nearest first. Served
    /// sites count as terminals, but are given up if they are out of reach or the cost is above
    /// `limit`. Returns nothing if another terminal is out of reach or `keep_going` says no.
    pub(super) fn grow(
        mut self,
        forest: &mut Forest,
        terminals: &[Node],
        first: usize,
        limit: Weight,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<()> {
        let network = self.space.network;
        for &terminal in terminals.iter().take(first) {
            if self.is_outside(forest, terminal) && forest.solution.cost() <= limit {
                self.dijkstra.reopen(terminal as usize);
                keep_going().then(|| self.join_nearest(forest, Some(terminal)))?;
            }
        }
        terminals.iter().for_each(|&terminal| self.dijkstra.reopen(terminal as usize));
        for &terminal in terminals {
            while self.is_outside(forest, terminal)
                && forest.solution.cost() <= limit
                && keep_going()
                && self.join_nearest(forest, None).is_some()
            {}
        }
        for &terminal in terminals {
            if self.is_outside(forest, terminal) {
                forest.waive(network, terminal);
            }
        }
        // The limit does not hold for the required terminals.
        for terminal in network.terminals() {
            while self.is_outside(forest, terminal) {
                keep_going().then(|| self.join_nearest(forest, None))??;
            }
        }
        Some(())
    }

    /// Joins the terminal `only`, or with none the nearest.
    fn join_nearest(&mut self, forest: &mut Forest, only: Option<Node>) -> Option<()> {
        let is_wanted = |node| only.map_or(forest.solution.need(node) > 0, |only| only == node);
        let mut node = loop {
            let (node, distance) = self.dijkstra.pop().map(|(node, at)| (node as Node, at))?;
            if is_wanted(node) && self.is_outside(forest, node) {
                break node;
            }
            self.relax_from(&forest.solution, node, distance);
        };
        while self.is_outside(forest, node) {
            let arc = self.dijkstra.via(node as usize);
            forest.attach(self.space.network, node, link_of(arc));
            self.dijkstra.relax(node as usize, 0.0, arc);
            self.dijkstra.reopen(node as usize);
            node = self.space.network.tail(arc);
        }
        Some(())
    }

    fn relax_from(&mut self, solution: &Solution, node: Node, distance: f32) {
        let SearchSpace { network, candidates } = self.space;
        for arc in self.free.at(node).iter().chain(candidates.at(node)) {
            let mut price = self.noise.price(arc);
            if !network.sites.is_empty() {
                let least = network.tuning.sites.least_price_share * price;
                price = least.max(price - solution.bonus(network, arc.head));
            }
            self.dijkstra.relax(arc.head as usize, distance + price, arc.id);
        }
    }

    fn is_outside(&self, forest: &Forest, node: Node) -> bool {
        node != self.root && forest.parent(node).is_none()
    }
}
