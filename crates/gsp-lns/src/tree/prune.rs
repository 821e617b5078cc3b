//! Cutting a tree down to its most profitable subtree.

use gsp_core::Weight;
use gsp_graph::{TreeNode, best_subtree};

use super::forest::Forest;
use crate::network::{Link, NONE, Network, Node, Site, link_of};

/// Halvings of the range of the rate's logarithm, which leave it within a thousandth.
const RATE_BISECTIONS: u32 = 16;

/// A copy of a tree in which parents come before their children.
pub(super) struct Pruning {
    /// Each node, with the link to its parent.
    entries: Vec<(Node, Link)>,
    tree: Vec<TreeNode<f64>>,
}

/// Which entries a subtree keeps.
pub(super) struct Subtree {
    is_kept: Vec<bool>,
    cost: Weight,
}

impl Pruning {
    /// `root` is a terminal if there is any. A prize is multiplied by `discount` for each path
    /// beyond the first that its site needs.
    pub(super) fn new(network: &Network, forest: &Forest, root: Node, discount: f64) -> Self {
        let worth = |site: &Site| site.prize as f64 * discount.powi(site.level as i32 - 1);
        let prize =
            |node| (network.need(node) == 0).then(|| network.sites.at(node).map_or(0.0, worth));
        let mut entries = vec![(root, NONE)];
        let (mut tree, mut parent) =
            (vec![TreeNode { parent: 0, cost: 0.0, prize: prize(root) }], 0);
        while let Some(&(node, up)) = entries.get(parent) {
            for hop in forest.solution.at(node).iter().filter(|hop| link_of(hop.arc) != up) {
                let cost = network.weight(link_of(hop.arc)) as f64;
                entries.push((hop.head, link_of(hop.arc)));
                tree.push(TreeNode { parent, cost, prize: prize(hop.head) });
            }
            parent += 1;
        }
        Self { entries, tree }
    }

    /// The best subtree if a prize is worth `rate` times as much as a cost.
    pub(super) fn best(&self, rate: f64) -> Subtree {
        let rated =
            |it: &TreeNode<f64>| TreeNode { prize: it.prize.map(|prize| rate * prize), ..*it };
        let is_kept = best_subtree(&Vec::from_iter(self.tree.iter().map(rated)));
        let below_top = self.tree.iter().zip(&is_kept).filter(|(_, is_kept)| **is_kept).skip(1);
        Subtree { cost: below_top.map(|(node, _)| node.cost as Weight).sum(), is_kept }
    }

    /// The rate at which the best subtree comes to cost `budget`, and that subtree. Where the cost
    /// jumps from far below the budget to above it, the dearer one is left for moves to shrink.
    pub(super) fn fit(&self, budget: Weight, rates: [f64; 2]) -> (f64, Subtree) {
        let [mut low, mut high] = rates;
        for _ in 0..RATE_BISECTIONS {
            let middle = (low * high).sqrt();
            *(if self.best(middle).cost <= budget { &mut low } else { &mut high }) = middle;
        }
        let within = self.best(low);
        (low, if 2 * within.cost >= budget { within } else { self.best(high) })
    }

    /// Cuts the tree down to `subtree`, and returns its new root: the richest site, if it may move.
    pub(super) fn apply(&self, network: &Network, forest: &mut Forest, subtree: &Subtree) -> Node {
        let is_kept = &subtree.is_kept;
        for (at, &(node, link)) in self.entries.iter().enumerate() {
            if link != NONE && !(is_kept[at] && is_kept[self.tree[at].parent]) {
                forest.detach(network, link);
            }
            if !is_kept[at] {
                forest.waive(network, node);
            }
        }
        let prize = |at: usize| self.tree[at].prize.unwrap_or(0.0);
        let movable = (0..is_kept.len()).filter(|&at| is_kept[at] && self.tree[0].prize.is_some());
        let (root, _) =
            self.entries[movable.max_by(|&a, &b| prize(a).total_cmp(&prize(b))).unwrap_or(0)];
        forest.reroot(root);
        root
    }
}
