//! Steiner-vertex insertion, after Uchoa and Werneck: each path of a star in turn replaces the
//! dearest key path of the cycle that it closes. They use a dynamic tree; cycles are short here, so
//! this walks up parent pointers instead.

use gsp_core::Weight;

use super::forest::Forest;
use crate::network::{Arc, Link, Network, Node, link_of, reverse};
use crate::scratch::Marks;
use crate::star::Star;

pub(super) struct Insertion {
    /// The new path, from a tip to the first node that is in the tree.
    path: Vec<Arc>,
    /// The ancestors of each of its ends, up to the first that they share.
    sides: [Vec<Node>; 2],
    seen: Marks,
}

impl Insertion {
    pub(super) fn new(network: &Network) -> Self {
        Self { path: Vec::new(), sides: Default::default(), seen: Marks::new(network.node_count()) }
    }

    /// Leaves one tree, in which only the hub may be a dead end.
    pub(super) fn insert(&mut self, network: &Network, forest: &mut Forest, star: &Star) {
        for arc in star.path(network, star.tips[0]) {
            forest.attach(network, network.tail(arc), link_of(arc));
        }
        let mut failures = 0;
        for &tip in &star.tips[1..] {
            let is_joined = self.join(network, forest, star, tip).is_some();
            failures = if is_joined { 0 } else { failures + 1 };
            if failures == network.tuning.trees.star_failures {
                return;
            }
        }
    }

    /// Adds the star's path to `tip`, if that makes the tree cheaper.
    fn join(
        &mut self,
        network: &Network,
        forest: &mut Forest,
        star: &Star,
        tip: Node,
    ) -> Option<()> {
        let solution = &forest.solution;
        let is_in_tree = |&arc: &Arc| solution.spans(network.tail(arc));
        let length = 1 + star.path(network, tip).position(|arc| is_in_tree(&arc))?;
        self.path.clear();
        self.path.extend(star.path(network, tip).take(length));
        let start = network.tail(self.path[length - 1]);
        solution.spans(tip).then(|| self.climb(network, forest, [start, tip]))??;

        let [cost, _] = network.weigh(self.path.iter().map(|&arc| link_of(arc)));
        // Each key path of the cycle, as the lower ends of its links. The hub counts as a key node.
        let key_paths = self.sides.iter().enumerate().flat_map(|(side, nodes)| {
            let below_top = &nodes[..nodes.len() - 1];
            let runs = below_top.chunk_by(|_, &upper| !solution.is_key(upper) && upper != star.hub);
            runs.map(move |lower_ends| (side, lower_ends))
        });
        let weigh = |lower_ends: &[Node]| -> Weight {
            lower_ends.iter().map(|&node| network.weight(link_above(forest, node))).sum()
        };
        let weighed = key_paths.map(|(side, nodes)| (weigh(nodes), side, nodes));
        let (_, side, nodes) = weighed.max_by_key(|path| path.0).filter(|path| path.0 > cost)?;
        for &node in nodes {
            forest.detach(network, link_above(forest, node));
        }
        // The new path is laid from the end that is still attached.
        if side == 1 {
            self.path.reverse();
            self.path.iter_mut().for_each(|arc| *arc = reverse(*arc));
        }
        self.path.iter().for_each(|&arc| forest.attach(network, network.tail(arc), link_of(arc)));
        Some(())
    }

    /// Fills the sides, unless the cycle is too long.
    fn climb(&mut self, network: &Network, forest: &Forest, ends: [Node; 2]) -> Option<()> {
        self.seen.clear();
        self.sides.iter_mut().for_each(Vec::clear);
        let mut next = ends.map(Some);
        for side in (0..network.tuning.trees.longest_cycle).map(|step| step % 2) {
            let Some(node) = next[side] else { continue };
            self.sides[side].push(node);
            if !self.seen.mark(node) {
                let other = &mut self.sides[1 - side];
                other.truncate(1 + other.iter().position(|&it| it == node)?);
                return Some(());
            }
            next[side] = forest.parent(node);
        }
        None
    }
}

fn link_above(forest: &Forest, node: Node) -> Link {
    let up = forest.solution.at(node).iter().find(|hop| Some(hop.head) == forest.parent(node));
    link_of(up.expect("the node has a parent").arc)
}
