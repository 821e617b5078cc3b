//! The two halves of a move on a tree: cutting key paths, and joining the pieces again.

use gsp_core::{Rng, Weight};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::TreeEngine;
use super::reconnect::Query;
use crate::engine::heavy_tailed;
use crate::network::{Arc, Link, NONE, Network, Node, Site, link_of};

impl TreeEngine {
    /// Cuts key paths around `center`, and returns a link of the first.
    pub(super) fn destroy(
        &mut self,
        network: &Network,
        center: Node,
        rng: &mut Rng,
    ) -> Option<Link> {
        self.cut_at(network, center, rng)?;
        let cut_link = link_of(*self.arcs.choose(rng)?);
        if rng.random::<f32>() < network.tuning.trees.elimination_share {
            while self.cut_at(network, center, rng).is_some() {}
        }
        for _ in 1..rng.random_range(1..=network.tuning.most_removed) {
            self.cut_at(network, *self.loose_ends.choose(rng)?, rng);
        }
        self.prune_dead_ends(network, true);
        Some(cut_link)
    }

    fn cut_at(&mut self, network: &Network, node: Node, rng: &mut Rng) -> Option<()> {
        let first = self.forest.solution.at(node).choose(rng)?.arc;
        self.cut(network, first);
        Some(())
    }

    /// Cuts from the tail of `first` to the next key node. What stays behind may be a dead end.
    fn cut(&mut self, network: &Network, first: Arc) {
        self.arcs.clear();
        self.arcs.extend(self.forest.solution.key_path(network, first));
        self.arcs.iter().for_each(|&arc| self.forest.detach(network, link_of(arc)));
        self.loose_ends.push(network.tail(first));
        self.loose_ends.extend(self.arcs.last().map(|&arc| network.head(arc)));
    }

    /// Removes the paths that lead from a loose end to no terminal and, with `unprofitable`, those
    /// that cost more than the site at their end is worth.
    pub(super) fn prune_dead_ends(&mut self, network: &Network, unprofitable: bool) {
        let mut index = 0;
        while let Some(&node) = self.loose_ends.get(index) {
            index += 1;
            let solution = &self.forest.solution;
            if unprofitable && solution.need(node) == 0 && solution.degree(node) == 2 {
                // The key path to a pendant has just grown longer.
                let pendants = network.sites.pendants_of(node).iter();
                self.loose_ends
                    .extend(pendants.filter(|it| solution.has(it.link)).map(|it| it.node));
            }
            let &[hop] = solution.at(node) else { continue };
            let is_a_loss = |site: &Site| {
                let path = solution.key_path(network, hop.arc).map(link_of);
                solution.weigh([0, site.prize]) < network.weigh(path)[0]
            };
            let may_go = unprofitable && network.need(node) == 0 && node != self.root;
            if solution.need(node) == 0 || may_go && network.sites.at(node).is_some_and(is_a_loss) {
                self.forest.waive(network, node);
                self.cut(network, hop.arc);
            }
        }
    }

    /// Joins every detached tree to some other, or gives it up if it is small and not worth that,
    /// within a total weight of `threshold`. Prizes count `optimism` times: what one tree cannot
    /// pay for, several may.
    pub(super) fn repair(
        &mut self,
        query: Query<'_>,
        threshold: Weight,
        rng: &mut Rng,
    ) -> Option<()> {
        let network = query.space.network;
        let (largest, optimism) = match network.sites.is_empty() {
            true => (0, 1.0),
            false => (
                heavy_tailed(network.tuning.sites.appraised_nodes, rng) as usize,
                rng.random_range(1.0..network.tuning.sites.most_optimism),
            ),
        };
        let mut gives_up_one = largest > 0 && rng.random::<f32>() < network.tuning.sites.loss_share;
        let seeks_junctions =
            network.sites.is_empty() && rng.random::<f32>() < network.tuning.trees.junction_share;
        self.loose_ends.shuffle(rng);
        for index in 0..self.loose_ends.len() {
            let node = self.loose_ends[index];
            if !self.is_detached(node) {
                continue;
            }
            let slack = (threshold - self.forest.solution.weight()) as f32;
            let worth = self.appraise(network, node, largest).map(|[cost, prizes]| {
                optimism * self.forest.solution.weigh([0, prizes]) as f32 - cost as f32
            });
            let budget = worth.map_or(slack, |worth| worth.min(optimism * slack));
            let is_given_up = worth.is_some() && std::mem::take(&mut gives_up_one);
            let partner =
                self.loose_ends[index..].iter().find(|&&it| it != node && self.is_detached(it));
            let joined = match partner {
                _ if is_given_up => None,
                Some(&partner) if seeks_junctions => {
                    self.reconnector.join_both(&mut self.forest, query, [node, partner], budget)
                }
                _ => self.reconnector.join(&mut self.forest, query, node, budget),
            };
            if joined.is_some() {
                continue;
            }
            worth?;
            for &(node, link) in self.subtree.iter().rev() {
                self.forest.waive(network, node);
                if link != NONE {
                    self.forest.detach(network, link);
                }
            }
        }
        self.prune_dead_ends(network, query.is_greedy);
        Some(())
    }

    /// Whether `node` is the root of a tree that has to be joined to the main one.
    fn is_detached(&self, node: Node) -> bool {
        node != self.root && self.forest.parent(node).is_none() && self.forest.solution.spans(node)
    }

    /// The cost and the prizes of the tree of `root`, unless it has a terminal or over `largest` nodes.
    fn appraise(&mut self, network: &Network, root: Node, largest: usize) -> Option<[Weight; 2]> {
        self.subtree.clear();
        self.subtree.push((root, NONE));
        let [mut cost, mut prizes] = [0; 2];
        for index in 0..largest {
            let Some(&(node, link)) = self.subtree.get(index) else { return Some([cost, prizes]) };
            if network.need(node) > 0 {
                break;
            }
            prizes += network.sites.at(node).map_or(0, |site| site.prize);
            for hop in self.forest.solution.at(node).iter().filter(|hop| link_of(hop.arc) != link) {
                cost += network.weight(link_of(hop.arc));
                self.subtree.push((hop.head, link_of(hop.arc)));
            }
        }
        None
    }
}
