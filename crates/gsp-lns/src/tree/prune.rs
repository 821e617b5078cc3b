//! Strong pruning: the subtree with the most prizes less cost, in linear time (Johnson, Minkoff and
//! Phillips, "The prize collecting Steiner tree problem: theory and practice", 2000).

use gsp_core::Weight;

use super::forest::Forest;
use crate::network::{Link, NONE, Network, Node, link_of};
use crate::sites::Site;
use crate::tuning::RATE_BISECTIONS;

/// A node of the tree, with the link to its parent.
struct Entry {
    node: Node,
    parent: u32,
    link: Link,
    cost: Weight,
    prize: f64,
    is_required: bool,
}

/// A copy of a tree in which parents come before their children.
pub(super) struct Pruning {
    entries: Vec<Entry>,
    /// Whether the subtree must hold the tree's root.
    is_rooted: bool,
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
        let prize = |site: &Site| site.prize as f64 * discount.powi(site.level as i32 - 1);
        let entry = |node, parent, link| Entry {
            node,
            parent,
            link,
            cost: if link == NONE { 0 } else { network.weight(link) },
            prize: network.sites.at(node).map_or(0.0, prize),
            is_required: network.need(node) > 0,
        };
        let (mut entries, mut index) = (vec![entry(root, NONE, NONE)], 0);
        while let Some(&Entry { node, link, .. }) = entries.get(index) {
            let below = forest.solution.at(node).iter().filter(|hop| link_of(hop.arc) != link);
            entries.extend(below.map(|hop| entry(hop.head, index as u32, link_of(hop.arc))));
            index += 1;
        }
        Self { entries, is_rooted: network.need(root) > 0 }
    }

    /// The best subtree if a prize is worth `rate` times as much as a cost.
    pub(super) fn best(&self, rate: f64) -> Subtree {
        let own = |it: &Entry| if it.is_required { f64::INFINITY } else { rate * it.prize };
        let mut worths: Vec<f64> = self.entries.iter().map(own).collect();
        for (index, entry) in self.entries.iter().enumerate().skip(1).rev() {
            worths[entry.parent as usize] += (worths[index] - entry.cost as f64).max(0.0);
        }
        // Of equally good tops the deepest is taken, so that no link of zero cost is a dead end.
        let tops = 0..if self.is_rooted { 1 } else { worths.len() };
        let top = tops.max_by(|&a, &b| worths[a].total_cmp(&worths[b])).unwrap_or(0);
        let mut subtree = Subtree { is_kept: vec![false; worths.len()], cost: 0 };
        subtree.is_kept[top] = true;
        for (index, entry) in self.entries.iter().enumerate().skip(top + 1) {
            if subtree.is_kept[entry.parent as usize] && worths[index] > entry.cost as f64 {
                subtree.is_kept[index] = true;
                subtree.cost += entry.cost;
            }
        }
        subtree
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
        let entries = || self.entries.iter().zip(&subtree.is_kept);
        for (entry, &is_kept) in entries() {
            if entry.link != NONE && !(is_kept && subtree.is_kept[entry.parent as usize]) {
                forest.detach(network, entry.link);
            }
            if !is_kept {
                forest.waive(network, entry.node);
            }
        }
        let kept = entries().filter(|(_, is_kept)| **is_kept).map(|(entry, _)| entry);
        let richest = kept.max_by(|a, b| a.prize.total_cmp(&b.prize)).filter(|_| !self.is_rooted);
        let root = richest.unwrap_or(&self.entries[0]).node;
        forest.reroot(root);
        root
    }
}
