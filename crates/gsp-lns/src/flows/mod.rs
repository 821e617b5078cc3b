//! The general engine: ruin a few key paths, mend the stored flows, drop what became redundant.

mod demands;
mod implied;
mod router;
mod ruin;
mod state;

use std::cmp::Reverse;

use gsp_core::{Design, Rng, Weight};

use crate::catalog::Noise;
use crate::engine::{Arena, Engine, Terms, heavy_tailed};
use crate::layout::Layout;
use crate::network::{Arc, Link, Network, Node, link_of};
use crate::scratch::Marks;
use router::Market;
use ruin::{Damage, Ruin};
use state::{Checkpoint, State};

/// The fewest nodes of a flood from which a repair may start new paths.
const REACH: f32 = 7.0;
/// The most noise on a price, as a share of it and in temperatures.
const NOISE_SHARE: f32 = 1.5;
const NOISE_CEILING: f32 = 15.0;

pub(crate) struct FlowEngine {
    state: State,
    ruin: Ruin,
    visited: Marks,
    /// Key paths that may be redundant: the weight and the first arc.
    suspects: Vec<(Weight, Arc)>,
}

impl FlowEngine {
    pub(crate) fn new(network: &Network) -> Self {
        Self {
            state: State::new(network),
            ruin: Ruin::new(network),
            visited: Marks::new(network.node_count()),
            suspects: Vec::new(),
        }
    }

    fn recreate(
        &mut self,
        arena: Arena<'_>,
        start: Checkpoint,
        terms: Terms,
        damage: Damage,
        rng: &mut Rng,
    ) -> bool {
        let market = Market {
            catalog: arena.catalog,
            banned: &self.ruin.banned,
            noise: Noise::random(NOISE_SHARE, NOISE_CEILING * terms.temperature, rng),
            toll: damage.toll,
            reach: heavy_tailed(REACH, rng) as usize,
        };
        self.state.repair(arena.network, start, market, terms.ceiling + damage.overdraft, rng)
    }

    /// Lists the key paths that touch a new link and whose ends both have a link to spare.
    fn find_suspects(&mut self, network: &Network, since: Checkpoint) {
        self.visited.clear();
        self.suspects.clear();
        let layout = &self.state.layout;
        let has_spare = |node: Node| layout.degree(node) > network.need(node);
        let new_links = self.state.added(since).filter(|&link| !self.ruin.was_cut.has(link));
        for node in new_links.flat_map(|link| network.ends[link as usize]) {
            if !(layout.is_key(network, node) && has_spare(node) && self.visited.mark(node)) {
                continue;
            }
            for hop in layout.at(node) {
                let path = layout.key_path(network, hop.arc);
                let (weight, end) = path.fold((0, node), |(weight, _), arc| {
                    (weight + network.weight(link_of(arc)), network.head(arc))
                });
                if has_spare(end) && !self.visited.has(end) {
                    self.suspects.push((weight, hop.arc));
                }
            }
        }
    }

    /// Drops suspects, dearest first, for as long as the weight can still get down to `ceiling`.
    fn drop_suspects(&mut self, network: &Network, ceiling: Weight) {
        self.suspects.sort_unstable_by_key(|&suspect| Reverse(suspect));
        let mut hope: Weight = self.suspects.iter().map(|suspect| suspect.0).sum();
        for index in 0..self.suspects.len() {
            if self.state.layout.weight() - hope > ceiling {
                return;
            }
            let (weight, arc) = self.suspects[index];
            hope -= weight;
            self.try_drop(network, arc);
        }
    }

    fn try_drop(&mut self, network: &Network, arc: Arc) {
        let before = self.state.checkpoint();
        let Some(ends) = self.ruin.cut(&mut self.state, network, arc) else { return };
        let too_few_links = |&end: &Node| self.state.layout.degree(end) < network.need(end);
        if ends.iter().any(too_few_links) || !self.state.reroute_for_free(network, before) {
            self.state.roll_back(network, before);
        }
    }
}

impl Engine for FlowEngine {
    fn layout(&self) -> &Layout {
        &self.state.layout
    }

    fn build(
        &mut self,
        arena: Arena<'_>,
        links: &Design,
        rng: &mut Rng,
        keep_going: &dyn Fn() -> bool,
    ) -> bool {
        self.ruin.banned.clear();
        let market = Market {
            catalog: arena.catalog,
            banned: &self.ruin.banned,
            noise: Noise::default(),
            toll: 0.0,
            reach: usize::MAX,
        };
        self.state.rebuild(arena.network, links, market, rng, keep_going)
    }

    fn attempt(&mut self, arena: Arena<'_>, center: Node, terms: Terms, rng: &mut Rng) {
        let (network, start) = (arena.network, self.state.checkpoint());
        self.state.limit_effort(heavy_tailed(terms.effort, rng) as i64);
        if let Some(damage) = self.ruin.strike(&mut self.state, arena, center, terms, rng)
            && self.recreate(arena, start, terms, damage, rng)
        {
            self.find_suspects(network, start);
            self.drop_suspects(network, terms.ceiling);
            if self.state.layout.weight() <= terms.ceiling {
                return self.state.commit(network);
            }
        }
        self.state.roll_back(network, start);
    }

    fn exchange(&mut self, network: &Network, dropped: &[Link], added: &[Link]) -> bool {
        let start = self.state.checkpoint();
        self.state.limit_effort(i64::MAX);
        added.iter().for_each(|&link| self.state.add(network, link));
        dropped.iter().for_each(|&link| self.state.remove(network, link));
        let valid = self.state.reroute_for_free(network, start);
        if !valid {
            self.state.roll_back(network, start);
        }
        self.state.commit(network);
        valid
    }

    fn make_minimal(&mut self, network: &Network, keep_going: &dyn Fn() -> bool) {
        let mut paths: Vec<(Weight, Arc)> = self.state.layout.key_paths(network).collect();
        paths.sort_unstable_by_key(|&path| Reverse(path));
        self.state.limit_effort(i64::MAX);
        for (_, arc) in paths.into_iter().take_while(|_| keep_going()) {
            self.try_drop(network, arc);
            self.state.commit(network);
        }
    }
}
