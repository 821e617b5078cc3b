//! Ejection chains, which reorder rings as removals cannot.

use gsp_core::Rng;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Destroyer, RepairTerms};
use crate::candidates::PricedArc;
use crate::engine::{Move, SearchSpace};
use crate::flows::state::State;
use crate::network::{Link, NONE, Network, Node, link_of};

impl Destroyer {
    /// The loose end of a removed key path joins a node nearby, which gives up a key path in turn.
    /// After Lin and Kernighan's "An effective heuristic algorithm for the traveling-salesman
    /// problem" (1973), but steps are random, none is retried, and the repair closes the chain.
    pub(super) fn ejection_chain(
        &mut self,
        state: &mut State,
        space: SearchSpace<'_>,
        request: Move,
        rng: &mut Rng,
    ) -> Option<RepairTerms> {
        self.reset();
        let tuning = &space.network.tuning.flows;
        let gain = |state: &State| (request.threshold - state.solution.weight()) as f32;
        let mut ends = self.cut_at(state, space.network, request.center, NONE, rng)?;
        ends.swap(0, rng.random_range(0..2));
        let [anchor, mut loose] = ends;
        self.ban_one(rng);
        for _ in 0..tuning.chain_depth {
            self.find_neighbors(state, space, loose, gain(state));
            let &target = self.neighbors.choose(rng)?;
            let joining = self.add_path(state, space.network, target);
            [_, loose] = self.cut_at(state, space.network, target, joining, rng)?;
            self.ban_one(rng);
            let can_close = self.closing_price(state, space, [anchor, loose]) <= gain(state);
            if can_close && rng.random_ratio(tuning.chain_closing.0, tuning.chain_closing.1) {
                self.prune_dead_ends(state, space.network);
                return Some(RepairTerms::default());
            }
        }
        None
    }

    fn is_candidate(&self, state: &State, arc: &PricedArc) -> bool {
        !state.solution.has(link_of(arc.id)) && !self.banned.has(link_of(arc.id))
    }

    /// The least that it can cost to give both ends the links that they lack.
    fn closing_price(&self, state: &State, space: SearchSpace<'_>, [a, b]: [Node; 2]) -> f32 {
        let arcs = |node: Node| {
            space.candidates.at(node).iter().filter(|arc| self.is_candidate(state, arc))
        };
        let lacking =
            [a, b].into_iter().filter(|&end| state.solution.lacks_links(space.network, end));
        let apart: f32 =
            lacking.map(|end| arcs(end).next().map_or(f32::MAX, |arc| arc.price)).sum();
        let direct = arcs(a).take_while(|arc| arc.price < apart).find(|arc| arc.head == b);
        direct.map_or(apart, |arc| arc.price)
    }

    /// Lists the nearest nodes of the design that new paths from `from` reach within `radius`.
    pub(super) fn find_neighbors(
        &mut self,
        state: &State,
        space: SearchSpace<'_>,
        from: Node,
        radius: f32,
    ) {
        let tuning = &space.network.tuning.flows;
        self.neighbors.clear();
        self.dijkstra.clear();
        self.dijkstra.relax(from as usize, 0.0, NONE);
        for _ in 0..tuning.chain_search_nodes {
            let Some((node, distance)) = self.dijkstra.pop() else { return };
            let node = node as Node;
            if node != from && state.solution.spans(node) {
                self.neighbors.push(node);
                if self.neighbors.len() == tuning.chain_choices {
                    return;
                }
                continue;
            }
            let arcs = space.candidates.at(node).iter().take(space.network.tuning.near_arcs);
            for arc in arcs.take_while(|arc| distance + arc.price <= radius) {
                if self.is_candidate(state, arc) {
                    self.dijkstra.relax(arc.head as usize, distance + arc.price, arc.id);
                }
            }
        }
    }

    /// Adds the path that the last search found to `target`, and returns its last link.
    fn add_path(&mut self, state: &mut State, network: &Network, target: Node) -> Link {
        let mut arc = self.dijkstra.via(target as usize);
        let last = link_of(arc);
        while arc != NONE {
            state.add(network, link_of(arc));
            arc = self.dijkstra.via(network.tail(arc) as usize);
        }
        last
    }
}
