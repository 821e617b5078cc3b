//! Takahashi and Matsuyama's construction: the nearest terminal joins the tree next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gsp_core::Design;

use super::forest::Forest;
use crate::catalog::{Catalog, Noise};
use crate::engine::Arena;
use crate::network::{NONE, Node, link_of, links_in};

/// Grows a tree from `root` in an empty forest, using `free` links at no cost.
///
/// One run of Dijkstra's algorithm serves all terminals: nodes that join start again at zero.
pub(super) fn grow(
    forest: &mut Forest,
    arena: Arena<'_>,
    root: Node,
    free: &Design,
    noise: Noise,
    keep_going: &dyn Fn() -> bool,
) -> bool {
    let network = arena.network;
    let free = Catalog::priced(network, links_in(free), |_| 0.0);
    let mut labels = vec![(f32::INFINITY, NONE); network.node_count()];
    let mut heap = BinaryHeap::from([Reverse((0f32.to_bits(), root))]);
    labels[root as usize].0 = 0.0;
    let mut missing = network.terminals().count() - 1;
    while missing > 0 {
        let Some(Reverse((bits, node))) = heap.pop() else { return false };
        let distance = labels[node as usize].0;
        if bits != distance.to_bits() {
            continue;
        }
        let is_outside =
            |forest: &Forest, node: Node| node != root && forest.parent(node).is_none();
        if network.need(node) > 0 && is_outside(forest, node) {
            if !keep_going() {
                return false;
            }
            let mut joining = node;
            while is_outside(forest, joining) {
                let (_, arc) = labels[joining as usize];
                forest.hang(network, joining, link_of(arc));
                missing -= usize::from(network.need(joining) > 0);
                labels[joining as usize].0 = 0.0;
                heap.push(Reverse((0, joining)));
                joining = network.tail(arc);
            }
            continue;
        }
        for offer in free.at(node).iter().chain(arena.catalog.at(node)) {
            let further = distance + noise.price(offer);
            if further < labels[offer.head as usize].0 {
                labels[offer.head as usize] = (further, offer.arc);
                heap.push(Reverse((further.to_bits(), offer.head)));
            }
        }
    }
    true
}
