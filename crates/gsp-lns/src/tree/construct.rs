//! The shortest-path heuristic: the nearest terminal joins the tree next (Takahashi and Matsuyama,
//! "An approximate solution for the Steiner problem in graphs", 1980). Here prices are noisy, and
//! the caller may choose the first few terminals.

use gsp_core::{Design, Weight};
use gsp_graph::Queue;

use super::forest::Forest;
use crate::candidates::{Candidates, Noise};
use crate::engine::SearchSpace;
use crate::network::{Arc, NONE, Node, link_of, links_in};
use crate::solution::Solution;
use crate::tuning::LEAST_PRICE_SHARE;

/// One run of Dijkstra's algorithm serves all terminals: nodes that join start again at zero.
pub(super) struct Construction<'a> {
    space: SearchSpace<'a>,
    free: Candidates,
    noise: Noise,
    root: Node,
    /// Each node's distance from the tree, and the arc that reached it.
    labels: Vec<(f32, Arc)>,
    queue: Queue<f32>,
}

impl<'a> Construction<'a> {
    /// Prepares a tree from `root`, which may use the `free` links at no cost.
    pub(super) fn new(space: SearchSpace<'a>, root: Node, free: &Design, noise: Noise) -> Self {
        let mut construction = Self {
            space,
            free: Candidates::priced(space.network, links_in(free), |_| 0.0),
            noise,
            root,
            labels: vec![(f32::INFINITY, NONE); space.network.node_count()],
            queue: Queue::default(),
        };
        construction.labels[root as usize].0 = 0.0;
        construction.enqueue(root);
        construction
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
                self.enqueue(terminal);
                keep_going().then(|| self.join_nearest(forest, Some(terminal)))?;
            }
        }
        terminals.iter().for_each(|&terminal| self.enqueue(terminal));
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
            let (distance, node) = self.queue.pop()?;
            if distance == self.labels[node].0 {
                let node = node as Node;
                if is_wanted(node) && self.is_outside(forest, node) {
                    break node;
                }
                self.relax_from(&forest.solution, node);
            }
        };
        while self.is_outside(forest, node) {
            let (distance, arc) = &mut self.labels[node as usize];
            let arc = *arc;
            *distance = 0.0;
            forest.attach(self.space.network, node, link_of(arc));
            self.enqueue(node);
            node = self.space.network.tail(arc);
        }
        Some(())
    }

    fn relax_from(&mut self, solution: &Solution, node: Node) {
        let distance = self.labels[node as usize].0;
        for arc in self.free.at(node).iter().chain(self.space.candidates.at(node)) {
            let mut price = self.noise.price(arc);
            if !self.space.network.sites.is_empty() {
                let bonus = solution.bonus(self.space.network, arc.head);
                price = (price - bonus).max(LEAST_PRICE_SHARE * price);
            }
            let further = distance + price;
            if further < self.labels[arc.head as usize].0 {
                self.labels[arc.head as usize] = (further, arc.id);
                self.queue.push(further, arc.head as usize);
            }
        }
    }

    fn enqueue(&mut self, node: Node) {
        let distance = self.labels[node as usize].0;
        if distance.is_finite() {
            self.queue.push(distance, node as usize);
        }
    }

    fn is_outside(&self, forest: &Forest, node: Node) -> bool {
        node != self.root && forest.parent(node).is_none()
    }
}
