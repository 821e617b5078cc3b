//! Random choices of optional sites.

use gsp_core::Rng;
use rand::seq::IndexedRandom;

use crate::engine::{SearchSpace, heavy_tailed};
use crate::network::{NONE, Network, Node, Site};
use crate::scratch::PathSearch;
use crate::solution::Solution;

/// One of `sites` to grow a design from, if nothing else ties it to a place: most likely a rich one.
pub(crate) fn choose_anchor(network: &Network, sites: &[Site], rng: &mut Rng) -> Option<Site> {
    let draws = heavy_tailed(1.0, rng).min(network.tuning.sites.most_anchor_draws) as usize;
    (0..draws).filter_map(|_| sites.choose(rng)).max_by_key(|site| site.prize).copied()
}

/// Finds clusters of sites that a move can serve together: often none of them pays alone.
pub(crate) struct Clusters {
    dijkstra: PathSearch,
    found: Vec<Site>,
}

impl Clusters {
    pub(crate) fn new(network: &Network) -> Self {
        let size = if network.sites.is_empty() { 0 } else { network.node_count() };
        Self { dijkstra: PathSearch::new(size), found: Vec::new() }
    }

    /// A heavy-tailed number of the unserved sites that are nearest to `center`, in that order.
    pub(crate) fn around(
        &mut self,
        space: SearchSpace<'_>,
        solution: &Solution,
        center: Node,
        rng: &mut Rng,
    ) -> &[Site] {
        let wanted = cluster_size(space.network, rng);
        self.found.clear();
        self.dijkstra.clear();
        self.dijkstra.relax(center as usize, 0.0, NONE);
        for _ in 0..space.network.tuning.sites.cluster_search_nodes * wanted {
            let Some((node, distance)) = self.dijkstra.pop() else { break };
            self.found.extend(solution.unserved_at(space.network, node as Node));
            if self.found.len() == wanted {
                break;
            }
            for arc in space.candidates.at(node as Node).iter().take(space.network.tuning.near_arcs)
            {
                self.dijkstra.relax(arc.head as usize, distance + arc.price, arc.id);
            }
        }
        &self.found
    }
}

/// How many sites a move serves or gives up.
pub(crate) fn cluster_size(network: &Network, rng: &mut Rng) -> usize {
    heavy_tailed(1.0, rng).min(network.tuning.sites.largest_cluster) as usize
}
