//! Takahashi and Matsuyama's construction: the nearest terminal joins the tree next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gsp_core::Design;

use super::forest::Forest;
use crate::catalog::{Catalog, Noise};
use crate::engine::Arena;
use crate::network::{Arc, NONE, Node, link_of, links_in};

/// One run of Dijkstra's algorithm serves all terminals: nodes that join start again at zero.
pub(super) struct Grower<'a> {
    arena: Arena<'a>,
    free: Catalog,
    noise: Noise,
    root: Node,
    /// Each node's distance from the tree, and the arc that reached it.
    labels: Vec<(f32, Arc)>,
    heap: BinaryHeap<Reverse<(u32, Node)>>,
}

impl<'a> Grower<'a> {
    /// Prepares a tree from `root`, which may use the `free` links at no cost.
    pub(super) fn new(arena: Arena<'a>, root: Node, free: &Design, noise: Noise) -> Self {
        let mut grower = Self {
            arena,
            free: Catalog::priced(arena.network, links_in(free), |_| 0.0),
            noise,
            root,
            labels: vec![(f32::INFINITY, NONE); arena.network.node_count()],
            heap: BinaryHeap::new(),
        };
        grower.labels[root as usize].0 = 0.0;
        grower.enqueue(root);
        grower
    }

    /// Joins `pioneers` in their order, and then the other terminals, nearest first. Returns
    /// nothing if one is out of reach or `keep_going` says no.
    pub(super) fn grow(
        mut self,
        forest: &mut Forest,
        pioneers: &[Node],
        keep_going: &dyn Fn() -> bool,
    ) -> Option<()> {
        let network = self.arena.network;
        for &pioneer in pioneers {
            if self.is_outside(forest, pioneer) {
                self.enqueue(pioneer);
                keep_going().then(|| self.join_nearest(forest, |node| node == pioneer))??;
            }
        }
        network.terminals().for_each(|terminal| self.enqueue(terminal));
        for terminal in network.terminals() {
            while self.is_outside(forest, terminal) {
                keep_going()
                    .then(|| self.join_nearest(forest, |node| network.need(node) > 0))??;
            }
        }
        Some(())
    }

    fn join_nearest(
        &mut self,
        forest: &mut Forest,
        is_wanted: impl Fn(Node) -> bool,
    ) -> Option<()> {
        let mut node = loop {
            let Reverse((bits, node)) = self.heap.pop()?;
            if bits == self.labels[node as usize].0.to_bits() {
                if is_wanted(node) && self.is_outside(forest, node) {
                    break node;
                }
                self.relax_from(node);
            }
        };
        while self.is_outside(forest, node) {
            let (distance, arc) = &mut self.labels[node as usize];
            let arc = *arc;
            *distance = 0.0;
            forest.hang(self.arena.network, node, link_of(arc));
            self.enqueue(node);
            node = self.arena.network.tail(arc);
        }
        Some(())
    }

    fn relax_from(&mut self, node: Node) {
        let distance = self.labels[node as usize].0;
        for offer in self.free.at(node).iter().chain(self.arena.catalog.at(node)) {
            let further = distance + self.noise.price(offer);
            if further < self.labels[offer.head as usize].0 {
                self.labels[offer.head as usize] = (further, offer.arc);
                self.heap.push(Reverse((further.to_bits(), offer.head)));
            }
        }
    }

    fn enqueue(&mut self, node: Node) {
        let distance = self.labels[node as usize].0;
        self.heap.extend(distance.is_finite().then_some(Reverse((distance.to_bits(), node))));
    }

    fn is_outside(&self, forest: &Forest, node: Node) -> bool {
        node != self.root && forest.parent(node).is_none()
    }
}
