//! Leaves and their drops.

use super::{Features, Incidence, Instance};
use crate::NodeId;

/// A node through which no other site's route may pass. A source is never one.
///
/// It uses one of its drops at most, and the same for all its routes. Any other drop carries
/// nothing, and is no candidate when it comes to what is a spur.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leaf {
    /// The node.
    pub node: NodeId,
    /// Its safe links or, if it asks for no more than one path in all, each of its links. The
    /// cheapest come first.
    pub drops: Vec<Incidence>,
    /// Its other links, of which it may use any number.
    pub others: Vec<Incidence>,
    /// Whether it has a level or is in a pair. If not, its links are of no use.
    pub needs_paths: bool,
}

impl Instance {
    /// The leaves, in order.
    pub fn leaves(&self) -> Vec<Leaf> {
        if !self.features.contains(Features::LEAVES) {
            return Vec::new();
        }
        let requirements = self.requirements();
        let mut asked = Vec::from_iter(self.nodes().map(|node| requirements.level(node)));
        for pair in requirements.pairs() {
            for node in [pair.from, pair.to] {
                asked[node.index()] = asked[node.index()].saturating_add(pair.paths);
            }
        }
        let leaf = |node: NodeId| {
            let asked = asked[node.index()];
            let is_drop = |at: &Incidence| asked <= 1 || self.link(at.link).safe;
            let (mut drops, others): (Vec<_>, _) =
                self.incident(node).iter().copied().partition(is_drop);
            drops.sort_by_key(|at| self.link(at.link).cost());
            Leaf { node, drops, others, needs_paths: asked > 0 }
        };
        let nodes = self.nodes().filter(|&it| self.is_leaf(it) && !requirements.is_source(it));
        nodes.map(leaf).collect()
    }
}
