//! The two ways to damage a design around a node: clearing a patch, and an ejection chain.

use gsp_core::{Rng, Weight};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::state::State;
use crate::catalog::Offer;
use crate::engine::{Arena, Terms};
use crate::network::{Arc, Link, NONE, Network, Node, link_of, reverse};
use crate::scratch::{Frontier, Marks};

/// The share of moves that are ejection chains.
const CHAIN_SHARE: f32 = 0.4;
/// The most key paths in a patch.
const PATCH_SIZE: u32 = 4;
/// How far the repair of a patch may overspend, against the weight cleared. What it buys often
/// makes other links redundant.
const OVERDRAFT: f32 = 1.3;
/// The share of patches that are mended under a toll, and the most toll against a key path's weight.
const TOLL_SHARE: f32 = 0.6;
const TOLL: f32 = 2.0;
/// The share of patches that get a new junction, among this many spare nodes near a wound.
const HUB_SHARE: f32 = 0.5;
const HUB_CHOICES: usize = 15;
/// Most chains cannot be closed, which is cheap to see, so a move tries several.
const CHAIN_TRIES: u32 = 4;
const CHAIN_DEPTH: u32 = 5;
/// A loose end picks among this many nodes of the design, found within that many steps.
const CHAIN_CHOICES: usize = 5;
const CHAIN_SEARCH: u32 = 30;

/// How to repair what was done.
#[derive(Clone, Copy, Default)]
pub(super) struct Damage {
    pub(super) overdraft: Weight,
    pub(super) toll: f32,
}

pub(super) struct Ruin {
    /// Links that the repair may not buy back.
    pub(super) banned: Marks,
    pub(super) was_cut: Marks,
    /// The ends of what was cut.
    wounds: Vec<Node>,
    /// The key path that was cut last.
    arcs: Vec<Arc>,
    frontier: Frontier,
    neighbors: Vec<Node>,
}

impl Ruin {
    pub(super) fn new(network: &Network) -> Self {
        Self {
            banned: Marks::new(network.link_count()),
            was_cut: Marks::new(network.link_count()),
            wounds: Vec::new(),
            arcs: Vec::new(),
            frontier: Frontier::new(network.node_count()),
            neighbors: Vec::new(),
        }
    }

    /// Damages the design. Returns nothing if no repair is worth trying.
    pub(super) fn strike(
        &mut self,
        state: &mut State,
        arena: Arena<'_>,
        center: Node,
        terms: Terms,
        rng: &mut Rng,
    ) -> Option<Damage> {
        if rng.random::<f32>() >= CHAIN_SHARE {
            return self.clear_patch(state, arena, center, rng);
        }
        let start = state.checkpoint();
        (0..CHAIN_TRIES).find_map(|_| {
            state.roll_back(arena.network, start);
            self.eject(state, arena, center, terms.ceiling, rng)
        })
    }

    /// Removes the key path through `arc`, and returns its ends: behind the arc, then ahead.
    pub(super) fn cut(
        &mut self,
        state: &mut State,
        network: &Network,
        arc: Arc,
    ) -> Option<[Node; 2]> {
        if !state.layout.has(link_of(arc)) {
            return None;
        }
        let first = reverse(state.layout.key_path(network, reverse(arc)).last()?);
        self.arcs.clear();
        self.arcs.extend(state.layout.key_path(network, first));
        for link in self.arcs.iter().map(|&arc| link_of(arc)) {
            state.remove(network, link);
            self.was_cut.mark(link);
        }
        Some([network.tail(first), network.head(*self.arcs.last()?)])
    }

    fn reset(&mut self) {
        self.banned.clear();
        self.was_cut.clear();
        self.wounds.clear();
    }

    /// Removes a few key paths that touch one another.
    fn clear_patch(
        &mut self,
        state: &mut State,
        arena: Arena<'_>,
        center: Node,
        rng: &mut Rng,
    ) -> Option<Damage> {
        self.reset();
        let network = arena.network;
        let (before, wanted) = (state.layout.weight(), rng.random_range(1..=PATCH_SIZE));
        self.cut_at(state, network, center, NONE, rng)?;
        self.ban_one(rng);
        let mut count = 1;
        for _ in 0..3 * wanted {
            if count < wanted {
                let node = *self.wounds.choose(rng)?;
                count += u32::from(self.cut_at(state, network, node, NONE, rng).is_some());
            }
        }
        self.trim_wounds(state, network);
        let cleared = (before - state.layout.weight()) as f32;
        if rng.random::<f32>() < HUB_SHARE {
            self.plant_hub(state, arena, rng);
        }
        let toll = if rng.random::<f32>() < TOLL_SHARE { TOLL * rng.random::<f32>() } else { 0.0 };
        Some(Damage {
            overdraft: (OVERDRAFT * cleared) as Weight,
            toll: toll * cleared / count as f32,
        })
    }

    /// Joins a spare node to three wounds. In a dense graph key paths have no inner nodes, so a
    /// repair alone would seldom make a junction.
    fn plant_hub(&self, state: &mut State, arena: Arena<'_>, rng: &mut Rng) -> Option<()> {
        let is_held = |node: Node| state.layout.degree(node) > 0 || arena.network.need(node) > 0;
        let near = arena.catalog.at(*self.wounds.choose(rng)?).iter().map(|offer| offer.head);
        let hub = near.filter(|&node| !is_held(node)).nth(rng.random_range(0..HUB_CHOICES))?;
        let is_spoke = |offer: &&Offer| self.wounds.contains(&offer.head) && is_held(offer.head);
        let mut spokes = arena.catalog.at(hub).iter().filter(is_spoke);
        for spoke in [spokes.next()?, spokes.next()?, spokes.next()?] {
            state.add(arena.network, link_of(spoke.arc));
        }
        Some(())
    }

    /// An ejection chain, as in Lin and Kernighan's search: the loose end of a removed key path
    /// joins a node nearby, which gives up a key path in turn. The repair closes the chain.
    fn eject(
        &mut self,
        state: &mut State,
        arena: Arena<'_>,
        center: Node,
        ceiling: Weight,
        rng: &mut Rng,
    ) -> Option<Damage> {
        self.reset();
        let gain = |state: &State| (ceiling - state.layout.weight()) as f32;
        let mut ends = self.cut_at(state, arena.network, center, NONE, rng)?;
        ends.swap(0, rng.random_range(0..2));
        let [anchor, mut loose] = ends;
        self.ban_one(rng);
        for _ in 0..CHAIN_DEPTH {
            self.find_neighbors(state, arena, loose, gain(state));
            let &target = self.neighbors.choose(rng)?;
            let joining = self.buy_path(state, arena.network, target);
            [_, loose] = self.cut_at(state, arena.network, target, joining, rng)?;
            self.ban_one(rng);
            let can_close = self.closing_price(state, arena, [anchor, loose]) <= gain(state);
            if can_close && rng.random_ratio(4, 5) {
                self.trim_wounds(state, arena.network);
                return Some(Damage::default());
            }
        }
        None
    }

    fn is_for_sale(&self, state: &State, offer: &Offer) -> bool {
        !state.layout.has(link_of(offer.arc)) && !self.banned.has(link_of(offer.arc))
    }

    /// The least that it can cost to give both ends the links that they lack.
    fn closing_price(&self, state: &State, arena: Arena<'_>, [a, b]: [Node; 2]) -> f32 {
        let offers =
            |node: Node| arena.catalog.at(node).iter().filter(|o| self.is_for_sale(state, o));
        let lacking =
            [a, b].into_iter().filter(|&end| state.layout.degree(end) < arena.network.need(end));
        let apart: f32 = lacking.map(|end| offers(end).next().map_or(f32::MAX, |o| o.price)).sum();
        let direct = offers(a).take_while(|offer| offer.price < apart).find(|o| o.head == b);
        direct.map_or(apart, |offer| offer.price)
    }

    /// Lists the nearest nodes of the design that new paths from `from` reach within `radius`.
    fn find_neighbors(&mut self, state: &State, arena: Arena<'_>, from: Node, radius: f32) {
        self.neighbors.clear();
        self.frontier.clear();
        self.frontier.relax(from, 0.0, NONE);
        for _ in 0..CHAIN_SEARCH {
            let Some((node, distance)) = self.frontier.pop() else { return };
            if node != from && (state.layout.degree(node) > 0 || arena.network.need(node) > 0) {
                self.neighbors.push(node);
                if self.neighbors.len() == CHAIN_CHOICES {
                    return;
                }
                continue;
            }
            let offers = arena.catalog.at(node).iter().take(3 * CHAIN_CHOICES);
            for offer in offers.take_while(|offer| distance + offer.price <= radius) {
                if self.is_for_sale(state, offer) {
                    self.frontier.relax(offer.head, distance + offer.price, offer.arc);
                }
            }
        }
    }

    /// Buys the path that the last search found to `target`, and returns its last link.
    fn buy_path(&mut self, state: &mut State, network: &Network, target: Node) -> Link {
        let mut arc = self.frontier.via(target);
        let last = link_of(arc);
        while arc != NONE {
            state.add(network, link_of(arc));
            arc = self.frontier.via(network.tail(arc));
        }
        last
    }

    /// Removes a random key path at `node`, other than the one along `spared`.
    fn cut_at(
        &mut self,
        state: &mut State,
        network: &Network,
        node: Node,
        spared: Link,
        rng: &mut Rng,
    ) -> Option<[Node; 2]> {
        let hops = state.layout.at(node).iter();
        let mut choices = hops.filter(|hop| link_of(hop.arc) != spared);
        let arc = choices.nth(rng.random_range(0..choices.clone().count().max(1)))?.arc;
        self.cut(state, network, arc).inspect(|ends| self.wounds.extend(ends))
    }

    /// Bans one link of the key path just cut, so that the repair cannot simply put it back.
    fn ban_one(&mut self, rng: &mut Rng) {
        if let Some(&arc) = self.arcs.choose(rng) {
            self.banned.mark(link_of(arc));
        }
    }

    /// Removes the dead ends that the damage left, so that the repair has to pay for them.
    fn trim_wounds(&mut self, state: &mut State, network: &Network) {
        let mut index = 0;
        while let Some(&node) = self.wounds.get(index) {
            index += 1;
            if let (&[hop], 0) = (state.layout.at(node), network.need(node))
                && let Some([_, end]) = self.cut(state, network, hop.arc)
            {
                self.wounds.push(end);
            }
        }
    }
}
