//! The engine for Steiner trees. Parent pointers replace flows, at a fraction of the cost.
//!
//! A move generalises the key-path exchange and key-vertex elimination of Uchoa and Werneck's "Fast
//! local search for Steiner trees in graphs" (2010), but is sampled where they scan for the best.

mod construct;
mod forest;
mod insert;
mod moves;
pub(crate) mod plan;
mod prune;
mod reconnect;

use gsp_core::{Design, Rng, Weight};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::candidates::Noise;
use crate::clusters::{Clusters, choose_anchor};
use crate::engine::{Engine, Move, SearchSpace, heavy_tailed};
use crate::network::{Arc, Link, NONE, Network, Node, Site, id};
use crate::solution::Solution;
use crate::star::Star;
use construct::Construction;
use forest::Forest;
use insert::Insertion;
use prune::Pruning;
use reconnect::{Query, Reconnector};

pub(crate) struct TreeEngine {
    forest: Forest,
    /// A terminal or a served site, and the root of the one tree that there is between moves.
    root: Node,
    /// The ends of what was cut, and the sites that a move tries to serve.
    loose_ends: Vec<Node>,
    /// The key path that was cut last.
    arcs: Vec<Arc>,
    /// The nodes of the detached tree that was appraised last, each with the link to its parent.
    subtree: Vec<(Node, Link)>,
    reconnector: Reconnector,
    clusters: Clusters,
    star: Star,
    insertion: Insertion,
}

impl TreeEngine {
    /// An engine for `network`, if all that it asks is one tree.
    pub(crate) fn new(network: &Network) -> Option<Self> {
        network.is_tree.then(|| Self::empty(network))
    }

    fn empty(network: &Network) -> Self {
        Self {
            forest: Forest::new(network),
            root: 0,
            loose_ends: Vec::new(),
            arcs: Vec::new(),
            subtree: Vec::new(),
            reconnector: Reconnector::new(network),
            clusters: Clusters::new(network),
            star: Star::new(network),
            insertion: Insertion::new(network),
        }
    }

    /// Starts over with a tree through the terminals and the sites that `links` does not waive.
    /// Under a budget it stops at a random multiple of the budget, and leaves the choice to pruning.
    fn grow(
        &mut self,
        space: SearchSpace<'_>,
        links: &Design,
        rng: &mut Rng,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<()> {
        let (network, sites) = (space.network, &space.network.sites);
        self.forest.clear(network);
        let (waived, wanted): (Vec<Site>, Vec<Site>) =
            sites.list.iter().partition(|site| links.contains(id(site.waiver)));
        let mut terminals: Vec<Node> = network.terminals().collect();
        terminals.shuffle(rng);
        let anchor =
            || choose_anchor(network, &wanted, rng).or(sites.richest()).map(|site| site.node);
        self.root = terminals.first().copied().or_else(anchor).expect("a tree has a terminal");
        waived.iter().for_each(|site| self.forest.waive(network, site.node));
        terminals.iter().chain([&self.root]).for_each(|&node| self.forest.serve(network, node));

        let first =
            terminals.len().min(1 + rng.random_range(0..=network.tuning.trees.random_terminals));
        terminals.extend(wanted.iter().map(|site| site.node));
        let limit = sites.budget.map_or(Weight::MAX, |budget| {
            budget.max((f64::from(heavy_tailed(1.0, rng)) * budget as f64) as Weight)
        });
        let noise = Noise::random(network.tuning.trees.repair, f32::INFINITY, rng);
        let construction = Construction::new(space, self.root, links, noise);
        construction.grow(&mut self.forest, &terminals, first, limit, keep_going)
    }

    /// Keeps only the subtree that pays best or, over a budget, one that about meets it.
    fn prune_strongly(&mut self, network: &Network) {
        let budget = network.sites.budget;
        if network.sites.is_empty() || budget.is_some_and(|it| self.forest.solution.cost() <= it) {
            return;
        }
        let pruning = Pruning::new(network, &self.forest, self.root, 1.0);
        let (rate, subtree) = match budget {
            Some(budget) => pruning.fit(budget, network.rates()),
            None => (1.0, pruning.best(1.0)),
        };
        self.forest.solution.rate = rate;
        self.root = pruning.apply(network, &mut self.forest, &subtree);
    }
}

impl Engine for TreeEngine {
    fn solution(&self) -> &Solution {
        &self.forest.solution
    }

    fn set_rate(&mut self, rate: f64) {
        self.forest.solution.rate = rate;
    }

    fn build(
        &mut self,
        space: SearchSpace<'_>,
        links: &Design,
        rng: &mut Rng,
        keep_going: &dyn Fn() -> bool,
    ) -> bool {
        let grown = self.grow(space, links, rng, keep_going);
        if grown.is_some() {
            self.prune_strongly(space.network);
        }
        self.forest.commit();
        grown.is_some()
    }

    fn try_move(&mut self, space: SearchSpace<'_>, request: Move, rng: &mut Rng) {
        let (network, tuning, center) = (space.network, &space.network.tuning, request.center);
        let serves_more = !network.sites.is_empty()
            && (!self.forest.solution.is_key(center) || rng.random::<f32>() < tuning.sites.share);
        self.loose_ends.clear();
        let mut banned = NONE;
        let has_star = rng.random::<f32>() < tuning.trees.star_share
            && self.star.find(space, &self.forest.solution, center, rng);
        if has_star {
            self.insertion.insert(network, &mut self.forest, &self.star);
            self.loose_ends.push(self.star.hub);
            self.prune_dead_ends(network, false);
        }
        if !(serves_more || has_star) || rng.random::<f32>() < tuning.sites.swap_share {
            banned = self.destroy(network, center, rng).unwrap_or(NONE);
        }
        if serves_more {
            for site in self.clusters.around(space, &self.forest.solution, center, rng) {
                self.forest.serve(network, site.node);
                self.loose_ends.push(site.node);
            }
        }
        let noise = Noise::random(tuning.trees.repair, request.temperature, rng);
        let max_sources = heavy_tailed(tuning.trees.repair.sources, rng) as usize;
        let is_greedy = !network.sites.is_empty() && rng.random::<f32>() >= tuning.sites.loss_share;
        let query = Query { space, noise, banned, max_sources, is_greedy };
        let repaired = self.repair(query, request.threshold, rng).is_some();
        if repaired && request.accepts(&self.forest.solution) {
            self.forest.commit();
        } else {
            self.forest.roll_back(network);
        }
    }

    fn exchange(
        &mut self,
        network: &Network,
        dropped: &[Link],
        added: &[Link],
        _: &dyn Fn() -> bool,
    ) -> bool {
        let node_of = |waiver: Link| network.tail(2 * waiver);
        for &link in dropped {
            match network.is_waiver(link) {
                true => self.forest.serve(network, node_of(link)),
                false => self.forest.detach(network, link),
            }
        }
        for &link in added {
            let [a, b] = network.ends[link as usize];
            let (root_a, root_b) = (self.forest.root_of(a), self.forest.root_of(b));
            if root_a != root_b {
                self.forest.attach(network, if root_a == self.root { b } else { a }, link);
            }
        }
        let waived = added.iter().filter(|&&link| network.is_waiver(link)).map(|&it| node_of(it));
        for node in waived.filter(|&node| node != self.root) {
            if self.forest.solution.degree(node) == 0 {
                self.forest.waive(network, node);
            }
        }
        self.loose_ends.clear();
        self.loose_ends.extend(dropped.iter().chain(added).flat_map(|&l| network.ends[l as usize]));
        self.prune_dead_ends(network, false);
        let is_cut_off = |&node: &Node| {
            self.forest.solution.spans(node) && self.forest.root_of(node) != self.root
        };
        let keeps_root = added.iter().all(|&it| !network.is_waiver(it) || node_of(it) != self.root);
        let valid = keeps_root && !self.loose_ends.iter().any(is_cut_off);
        if !valid {
            self.forest.roll_back(network);
        }
        self.forest.commit();
        valid
    }

    /// A tree whose leaves are terminals or sites is minimal already, but not all sites may pay.
    fn make_minimal(&mut self, network: &Network, _: &dyn Fn() -> bool) {
        if network.sites.budget.is_none() {
            self.prune_strongly(network);
            self.forest.commit();
        }
    }

    fn is_consistent(&self, network: &Network) -> bool {
        self.forest.solution.is_consistent(network) && self.forest.is_one_tree(network, self.root)
    }
}
