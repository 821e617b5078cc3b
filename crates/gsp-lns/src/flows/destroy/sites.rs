//! Changes of which sites are served.

use gsp_core::{Rng, Weight};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Destroyer, RepairTerms, random_penalty};
use crate::clusters::cluster_size;
use crate::engine::SearchSpace;
use crate::flows::state::State;
use crate::network::{NONE, Network, Node};

impl Destroyer {
    /// Gives up a cluster of sites, serves another, or both, and may remove key paths there.
    pub(super) fn change_sites(
        &mut self,
        state: &mut State,
        space: SearchSpace<'_>,
        center: Node,
        rng: &mut Rng,
    ) -> Option<RepairTerms> {
        self.reset();
        let (network, before) = (space.network, state.solution.cost());
        let gives_up =
            state.solution.is_key(center) && rng.random::<f32>() < network.tuning.sites.waive_share;
        let mut first = center;
        if !gives_up || rng.random::<f32>() < network.tuning.sites.swap_share {
            for site in self.clusters.around(space, &state.solution, center, rng) {
                state.remove(network, site.waiver);
            }
        }
        if gives_up {
            if rng.random()
                && let Some(ends) = self.cut_at(state, network, center, NONE, rng)
            {
                first = *ends.choose(rng)?;
            }
            self.waive_near(state, network, first, cluster_size(network, rng));
        } else if state.solution.degree(center) == 0 {
            self.find_neighbors(state, space, center, f32::MAX);
            self.neighbors.retain(|&node| state.solution.degree(node) > 0);
            first = self.neighbors.choose(rng).copied().unwrap_or(center);
        }
        self.loose_ends.push(first);
        for _ in 0..rng.random_range(0..network.tuning.most_removed) {
            self.cut_at(state, network, *self.loose_ends.choose(rng)?, NONE, rng);
        }
        self.prune_dead_ends(state, network);
        let removed = (before - state.solution.cost()) as f32;
        let near =
            space.candidates.at(center).iter().take(network.tuning.flows.chain_choices).next_back();
        let step = near.map_or(0.0, |arc| arc.price);
        let overspend = (network.tuning.flows.overspend * removed.max(step)) as Weight;
        Some(RepairTerms { overspend, penalty: random_penalty(network, rng) * step })
    }

    /// Waives the `count` sites that are fewest links of the design away from `first`.
    fn waive_near(&mut self, state: &mut State, network: &Network, first: Node, mut count: usize) {
        self.dijkstra.clear();
        self.dijkstra.settle(first as usize, NONE);
        self.neighbors.clear();
        self.neighbors.push(first);
        for index in 0..network.tuning.sites.cluster_search_nodes * count {
            let Some(&node) = self.neighbors.get(index).filter(|_| count > 0) else { return };
            if let Some(site) = state.solution.served_at(network, node) {
                state.add(network, site.waiver);
                self.loose_ends.push(node);
                count -= 1;
            }
            let onward = state.solution.at(node).iter().map(|hop| hop.head);
            self.neighbors.extend(onward.filter(|&next| self.dijkstra.settle(next as usize, NONE)));
        }
    }
}
