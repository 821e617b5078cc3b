//! The destroy operators: removal of adjacent key paths, an ejection chain, and a change of sites.

mod chain;
mod sites;

use gsp_core::{Rng, Weight};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::state::State;
use crate::candidates::PricedArc;
use crate::clusters::Clusters;
use crate::engine::{Move, SearchSpace};
use crate::network::{Arc, Link, NONE, Network, Node, link_of, reverse};
use crate::scratch::{Marks, PathSearch};

/// What a destroy operator asks of the repair.
#[derive(Clone, Copy, Default)]
pub(super) struct RepairTerms {
    /// How far the repair may exceed the move's threshold.
    pub(super) overspend: Weight,
    /// See [`RepairPrices::penalty`](crate::flows::prices::RepairPrices::penalty).
    pub(super) penalty: f32,
}

/// In weights of a key path.
fn random_penalty(network: &Network, rng: &mut Rng) -> f32 {
    let is_penalized = rng.random::<f32>() < network.tuning.flows.penalty_share;
    if is_penalized { network.tuning.flows.most_penalty * rng.random::<f32>() } else { 0.0 }
}

pub(super) struct Destroyer {
    /// Links that the repair may not add back.
    pub(super) banned: Marks,
    pub(super) was_cut: Marks,
    /// The ends of what was cut.
    loose_ends: Vec<Node>,
    /// The key path that was cut last.
    arcs: Vec<Arc>,
    dijkstra: PathSearch,
    neighbors: Vec<Node>,
    clusters: Clusters,
}

impl Destroyer {
    pub(super) fn new(network: &Network) -> Self {
        Self {
            banned: Marks::new(network.link_count()),
            was_cut: Marks::new(network.link_count()),
            loose_ends: Vec::new(),
            arcs: Vec::new(),
            dijkstra: PathSearch::new(network.node_count()),
            neighbors: Vec::new(),
            clusters: Clusters::new(network),
        }
    }

    /// Applies one of the operators. Returns nothing if no repair is worth trying.
    pub(super) fn destroy(
        &mut self,
        state: &mut State,
        space: SearchSpace<'_>,
        request: Move,
        rng: &mut Rng,
    ) -> Option<RepairTerms> {
        let tuning = &space.network.tuning;
        if !space.network.sites.is_empty()
            && (!state.solution.is_key(request.center) || rng.random::<f32>() < tuning.sites.share)
        {
            return self.change_sites(state, space, request.center, rng);
        }
        if rng.random::<f32>() >= tuning.flows.chain_share {
            return self.remove_adjacent_paths(state, space, request.center, rng);
        }
        let start = state.checkpoint();
        (0..tuning.flows.chain_tries).find_map(|_| {
            state.roll_back(space.network, start);
            self.ejection_chain(state, space, request, rng)
        })
    }

    /// Removes the key path through `arc`, and returns its ends: behind the arc, then ahead.
    pub(super) fn cut(
        &mut self,
        state: &mut State,
        network: &Network,
        arc: Arc,
    ) -> Option<[Node; 2]> {
        if !state.solution.has(link_of(arc)) {
            return None;
        }
        let first = reverse(state.solution.key_path(network, reverse(arc)).last()?);
        self.arcs.clear();
        self.arcs.extend(state.solution.key_path(network, first));
        for link in self.arcs.iter().map(|&arc| link_of(arc)) {
            state.remove(network, link);
            self.was_cut.mark(link);
        }
        Some([network.tail(first), network.head(*self.arcs.last()?)])
    }

    fn reset(&mut self) {
        self.banned.clear();
        self.was_cut.clear();
        self.loose_ends.clear();
    }

    /// Removes every key path at `center`.
    pub(super) fn eliminate(
        &mut self,
        state: &mut State,
        network: &Network,
        center: Node,
    ) -> RepairTerms {
        self.reset();
        let before = state.solution.cost();
        while let Some(hop) =
            state.solution.at(center).iter().find(|hop| !network.exists(link_of(hop.arc)))
        {
            let arc = hop.arc;
            self.banned.mark(link_of(arc));
            let Some(ends) = self.cut(state, network, arc) else { break };
            self.loose_ends.extend(ends);
        }
        self.prune_dead_ends(state, network);
        let removed = (before - state.solution.cost()) as f32;
        RepairTerms {
            overspend: (network.tuning.flows.overspend * removed) as Weight,
            penalty: 0.0,
        }
    }

    /// Removes a few key paths that touch one another.
    fn remove_adjacent_paths(
        &mut self,
        state: &mut State,
        space: SearchSpace<'_>,
        center: Node,
        rng: &mut Rng,
    ) -> Option<RepairTerms> {
        self.reset();
        let network = space.network;
        let (before, wanted) =
            (state.solution.weight(), rng.random_range(1..=network.tuning.most_removed));
        self.cut_at(state, network, center, NONE, rng)?;
        self.ban_one(rng);
        let mut count = 1;
        for _ in 0..network.tuning.flows.removal_tries * wanted {
            if count < wanted {
                let node = *self.loose_ends.choose(rng)?;
                count += u32::from(self.cut_at(state, network, node, NONE, rng).is_some());
            }
        }
        self.prune_dead_ends(state, network);
        let removed = (before - state.solution.weight()) as f32;
        if rng.random::<f32>() < network.tuning.flows.insertion_share {
            self.insert_steiner_node(state, space, rng);
        }
        Some(RepairTerms {
            overspend: (network.tuning.flows.overspend * removed) as Weight,
            penalty: random_penalty(network, rng) * removed / count as f32,
        })
    }

    /// Joins an unused node to three loose ends. In a dense graph key paths have no inner nodes, so
    /// a repair alone would seldom make a new branch node.
    fn insert_steiner_node(
        &self,
        state: &mut State,
        space: SearchSpace<'_>,
        rng: &mut Rng,
    ) -> Option<()> {
        let is_spanned = |node: Node| state.solution.spans(node);
        let near = space.candidates.at(*self.loose_ends.choose(rng)?).iter().map(|arc| arc.head);
        let hub = near
            .filter(|&node| !is_spanned(node))
            .nth(rng.random_range(0..space.network.tuning.flows.insertion_choices))?;
        let is_spoke =
            |arc: &&PricedArc| self.loose_ends.contains(&arc.head) && is_spanned(arc.head);
        let mut spokes = space.candidates.at(hub).iter().filter(is_spoke);
        for spoke in [spokes.next()?, spokes.next()?, spokes.next()?] {
            state.add(space.network, link_of(spoke.id));
        }
        Some(())
    }

    /// Removes a random key path at `node`, other than the one along `kept`.
    fn cut_at(
        &mut self,
        state: &mut State,
        network: &Network,
        node: Node,
        kept: Link,
        rng: &mut Rng,
    ) -> Option<[Node; 2]> {
        let hops = state.solution.at(node).iter();
        let mut choices = hops.filter(|hop| link_of(hop.arc) != kept);
        let arc = choices.nth(rng.random_range(0..choices.clone().count().max(1)))?.arc;
        self.cut(state, network, arc).inspect(|ends| self.loose_ends.extend(ends))
    }

    /// Bans one link of the key path just cut, so that the repair cannot simply put it back.
    fn ban_one(&mut self, rng: &mut Rng) {
        if let Some(&arc) = self.arcs.choose(rng) {
            self.banned.mark(link_of(arc));
        }
    }

    /// Removes the dead ends that the removal left, so that the repair has to pay for them.
    fn prune_dead_ends(&mut self, state: &mut State, network: &Network) {
        let mut index = 0;
        while let Some(&node) = self.loose_ends.get(index) {
            index += 1;
            if let (&[hop], 0) = (state.solution.at(node), state.solution.need(node))
                && let Some([_, end]) = self.cut(state, network, hop.arc)
            {
                self.loose_ends.push(end);
            }
        }
    }
}
