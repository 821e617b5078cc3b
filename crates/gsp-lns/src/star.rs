//! Stars: an unused node, with paths to the nearest nodes of the design.
//!
//! Where a junction pays only once many terminals move to it, no repair finds it, for each terminal
//! alone has a cheaper way. Both engines therefore also insert a whole star, and drop what it makes
//! redundant.

use gsp_core::Rng;
use rand::RngExt;

use crate::engine::{SearchSpace, heavy_tailed};
use crate::network::{Arc, NONE, Network, Node};
use crate::scratch::PathSearch;
use crate::solution::Solution;

/// Fewer tips make a path, which a repair finds too.
const FEWEST_TIPS: usize = 3;

pub(crate) struct Star {
    dijkstra: PathSearch,
    pub(crate) hub: Node,
    /// The nodes of the design at which its paths end, the nearest first.
    pub(crate) tips: Vec<Node>,
}

impl Star {
    pub(crate) fn new(network: &Network) -> Self {
        Self { dijkstra: PathSearch::new(network.node_count()), hub: NONE, tips: Vec::new() }
    }

    /// Looks for a star whose hub is a neighbour of `center`, most likely a near one.
    pub(crate) fn find(
        &mut self,
        space: SearchSpace<'_>,
        solution: &Solution,
        center: Node,
        rng: &mut Rng,
    ) -> bool {
        let arcs = space.candidates.at(center);
        let rank = (rng.random::<f32>().powi(2) * arcs.len() as f32) as usize;
        let Some(arc) = arcs.get(rank).filter(|arc| !solution.spans(arc.head)) else {
            return false;
        };
        self.hub = arc.head;
        self.tips.clear();
        self.dijkstra.clear();
        self.dijkstra.relax(self.hub as usize, 0.0, NONE);
        let (mut inner, tips) = (
            heavy_tailed(1.0, rng) as usize,
            heavy_tailed(space.network.tuning.star_tips, rng) as usize,
        );
        while self.tips.len() < tips
            && let Some((node, distance)) = self.dijkstra.pop()
        {
            if solution.spans(node as Node) {
                self.tips.push(node as Node);
            } else if inner > 0 {
                inner -= 1;
                let arcs = space.candidates.at(node as Node).iter();
                for arc in arcs.filter(|arc| inner > 0 || solution.spans(arc.head)) {
                    self.dijkstra.relax(arc.head as usize, distance + arc.price, arc.id);
                }
            }
        }
        self.tips.len() >= FEWEST_TIPS
    }

    /// The arcs from the hub to `tip`, the last first.
    pub(crate) fn path<'a>(
        &'a self,
        network: &'a Network,
        tip: Node,
    ) -> impl Iterator<Item = Arc> + Clone + 'a {
        let into = |node: Node| Some(self.dijkstra.via(node as usize)).filter(|&arc| arc != NONE);
        std::iter::successors(into(tip), move |&arc| into(network.tail(arc)))
    }
}
