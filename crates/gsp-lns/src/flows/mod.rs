//! The general engine: remove a few key paths, repair the stored flows, drop what became redundant.

mod certificate;
mod certifier;
mod commodities;
mod destroy;
mod prices;
mod router;
mod service;
mod skeleton;
mod sketch;
mod state;

use std::cmp::Reverse;

use gsp_core::{Design, Rng, Weight};
use rand::RngExt;

use crate::candidates::Noise;
use crate::engine::{Engine, Move, SearchSpace, heavy_tailed};
use crate::network::{Arc, Link, Network, Node, id, link_of};
use crate::scratch::Marks;
use crate::solution::Solution;
use crate::star::Star;
use destroy::Destroyer;
use prices::RepairPrices;
use skeleton::skeleton;
pub(crate) use sketch::sketch;
use state::{Checkpoint, State};

pub(crate) struct FlowEngine {
    state: State,
    destroyer: Destroyer,
    star: Star,
    visited: Marks,
    /// The nodes at new links, whose sites may now be served for free.
    passed: Vec<Node>,
    /// Key paths that may be redundant: the weight and the first arc.
    droppable: Vec<(Weight, Arc)>,
}

impl FlowEngine {
    pub(crate) fn new(network: &Network) -> Self {
        Self {
            state: State::new(network),
            destroyer: Destroyer::new(network),
            star: Star::new(network),
            visited: Marks::new(network.node_count()),
            passed: Vec::new(),
            droppable: Vec::new(),
        }
    }

    /// Inserts a star, or removes a part of the design and repairs it, or both. Returns whether the
    /// design is valid.
    fn change(&mut self, space: SearchSpace<'_>, request: Move, rng: &mut Rng) -> bool {
        let tuning = &space.network.tuning.flows;
        let (start, center) = (self.state.checkpoint(), request.center);
        let is_steiner =
            self.state.solution.need(center) == 0 && self.state.solution.degree(center) > 0;
        let has_star = rng.random::<f32>() < tuning.star_share && self.add_star(space, center, rng);
        let terms = if is_steiner
            && rng.random::<f32>() < tuning.elimination_shares[usize::from(has_star)]
        {
            self.destroyer.eliminate(&mut self.state, space.network, center)
        } else if has_star {
            return true;
        } else if let Some(terms) = self.destroyer.destroy(&mut self.state, space, request, rng) {
            terms
        } else {
            return false;
        };
        let prices = RepairPrices {
            candidates: space.candidates,
            banned: &self.destroyer.banned,
            noise: Noise::random(tuning.repair, request.temperature, rng),
            penalty: terms.penalty,
            max_sources: heavy_tailed(tuning.repair.sources, rng) as usize,
            max_free: usize::MAX,
            max_weight: request.threshold + terms.overspend,
        };
        self.state.repair(space.network, start, prices, rng)
    }

    /// Adds the links of a star near `center`, if there is one.
    fn add_star(&mut self, space: SearchSpace<'_>, center: Node, rng: &mut Rng) -> bool {
        let is_found = self.star.find(space, &self.state.solution, center, rng);
        if is_found {
            self.destroyer.was_cut.clear();
            let arcs = self.star.tips.iter().flat_map(|&tip| self.star.path(space.network, tip));
            arcs.for_each(|arc| self.state.add(space.network, link_of(arc)));
        }
        is_found
    }

    /// Serves the sites that come for free, of those at the links and waivers added since `since`.
    fn serve_in_passing(&mut self, network: &Network, since: Checkpoint) {
        self.visited.clear();
        let nodes = self.state.added(since).flat_map(|link| network.ends[link as usize]);
        self.passed.extend(nodes.filter(|&node| self.visited.mark(node)));
        while let Some(node) = self.passed.pop() {
            self.serve_for_free(network, node);
        }
    }

    fn serve_for_free(&mut self, network: &Network, node: Node) {
        let solution = &self.state.solution;
        if let Some(site) = solution.unserved_at(network, node)
            && solution.degree(node) >= solution.links_for(network, node, site.level)
        {
            self.state.try_serve(network, site.waiver, None);
        }
    }

    /// Lists the key paths that touch a new link and whose ends both have a link to spare.
    fn list_droppable(&mut self, network: &Network, since: Checkpoint) {
        self.visited.clear();
        self.droppable.clear();
        let solution = &self.state.solution;
        let has_spare = |node: Node| solution.degree(node) > solution.least_degree(network, node);
        let new_links = self
            .state
            .added(since)
            .filter(|&link| network.is_waiver(link) || !self.destroyer.was_cut.has(link));
        for node in new_links.flat_map(|link| network.ends[link as usize]) {
            let is_small = solution.degree(node) <= network.tuning.flows.most_tried_degree;
            if !(is_small && solution.is_key(node) && has_spare(node) && self.visited.mark(node)) {
                continue;
            }
            for hop in solution.at(node) {
                let path = solution.key_path(network, hop.arc);
                let (weight, end) = path.fold((0, node), |(weight, _), arc| {
                    (weight + network.weight(link_of(arc)), network.head(arc))
                });
                if has_spare(end) && !self.visited.has(end) {
                    self.droppable.push((weight, hop.arc));
                }
            }
        }
    }

    /// Drops the listed paths that are redundant, dearest first, for as long as the weight can
    /// still get down to `threshold`.
    fn drop_redundant(&mut self, network: &Network, threshold: Weight) {
        self.droppable.sort_unstable_by_key(|&path| Reverse(path));
        let mut saving: Weight = self.droppable.iter().map(|path| path.0).sum();
        for index in 0..self.droppable.len() {
            if self.state.solution.weight() - saving > threshold {
                return;
            }
            let (weight, arc) = self.droppable[index];
            saving -= weight;
            self.try_drop(network, arc);
        }
    }

    fn try_drop(&mut self, network: &Network, arc: Arc) {
        let before = self.state.checkpoint();
        let Some(ends) = self.destroyer.cut(&mut self.state, network, arc) else { return };
        let too_few_links = |&end: &Node| self.state.solution.lacks_links(network, end);
        if ends.iter().any(too_few_links) || !self.state.reroute_for_free(network, before, &|| true)
        {
            self.state.roll_back(network, before);
        }
    }
}

impl Engine for FlowEngine {
    fn solution(&self) -> &Solution {
        &self.state.solution
    }

    fn set_rate(&mut self, rate: f64) {
        self.state.solution.rate = rate;
    }

    fn build(
        &mut self,
        space: SearchSpace<'_>,
        links: &Design,
        rng: &mut Rng,
        keep_going: &dyn Fn() -> bool,
    ) -> bool {
        self.destroyer.banned.clear();
        let prices = RepairPrices::plain(space.candidates, &self.destroyer.banned);
        let network = space.network;
        let mut links = links.clone();
        let share = network.tuning.flows.skeleton_share;
        let is_first = self.state.solution.design().count() == 0;
        if network.built(&links).next().is_none()
            && (is_first && share > 0.0 || rng.random::<f32>() < share)
        {
            let wanted = network.sites.list.iter().filter(|site| !links.contains(id(site.waiver)));
            let terminals = network.terminals().chain(wanted.map(|site| site.node));
            let noise = Noise::random(network.tuning.trees.repair, f32::INFINITY, rng);
            let Some(tree) = skeleton(space, terminals, noise, keep_going) else { return false };
            links.union_with(&tree);
        }
        let links = &links;
        // The required nodes may be unable to reach the sites that were made their anchor or core.
        let without_sites = || {
            let waivers = network.sites.list.iter().map(|site| site.waiver);
            network.design(network.built(links).chain(waivers))
        };
        self.state.rebuild(network, links, prices, rng, keep_going)
            || !network.sites.required.is_empty()
                && self.state.rebuild(network, &without_sites(), prices, rng, keep_going)
    }

    fn try_move(&mut self, space: SearchSpace<'_>, request: Move, rng: &mut Rng) {
        let (network, start) = (space.network, self.state.checkpoint());
        self.state.limit_visits(heavy_tailed(request.visits, rng) as i64);
        if self.change(space, request, rng) {
            if !network.sites.is_empty() {
                self.serve_in_passing(network, start);
            }
            self.list_droppable(network, start);
            self.drop_redundant(network, request.threshold);
            self.state.remove_unused(network, start);
            if request.accepts(&self.state.solution) {
                return self.state.commit(network);
            }
        }
        self.state.roll_back(network, start);
    }

    fn exchange(
        &mut self,
        network: &Network,
        dropped: &[Link],
        added: &[Link],
        keep_going: &dyn Fn() -> bool,
    ) -> bool {
        let start = self.state.checkpoint();
        self.state.limit_visits(i64::MAX);
        added.iter().for_each(|&link| self.state.add(network, link));
        dropped.iter().for_each(|&link| self.state.remove(network, link));
        let solution = &self.state.solution;
        let is_as_asked = added.iter().all(|&link| solution.has(link))
            && dropped.iter().all(|&link| !solution.has(link));
        let valid = is_as_asked && self.state.reroute_for_free(network, start, keep_going);
        if !valid {
            self.state.roll_back(network, start);
        }
        self.state.commit(network);
        valid
    }

    fn make_minimal(&mut self, network: &Network, keep_going: &dyn Fn() -> bool) {
        self.state.limit_visits(i64::MAX);
        for site in network.sites.list.iter().take_while(|_| keep_going()) {
            self.serve_for_free(network, site.node);
            self.state.commit(network);
        }
        let mut paths: Vec<(Weight, Arc)> = self.state.solution.key_paths(network).collect();
        paths.sort_unstable_by_key(|&path| Reverse(path));
        for (_, arc) in paths.into_iter().take_while(|_| keep_going()) {
            self.try_drop(network, arc);
            self.state.commit(network);
        }
    }

    fn is_consistent(&self, network: &Network) -> bool {
        self.state.solution.is_consistent(network) && self.state.is_consistent()
    }
}
