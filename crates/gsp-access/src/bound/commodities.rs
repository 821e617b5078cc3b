//! The flows whose sum is a design's loads.

use crate::network::{NONE, Need, Network, ROOT, UNLIMITED, Units};

/// What travels to one node, from its gate or, if it is optional, from the root.
#[derive(Clone, Copy)]
pub(super) struct Commodity {
    pub(super) node: usize,
    pub(super) origin: usize,
    /// With that of all required nodes behind it.
    pub(super) demand: Units,
    pub(super) prize: Option<f64>,
}

pub(crate) struct Commodities {
    pub(super) all: Vec<Commodity>,
    /// By node, the commodity that ends there.
    pub(super) ending_at: Vec<u32>,
    /// By arc, the most that it can carry.
    pub(super) most: Vec<Units>,
}

impl Commodities {
    pub(crate) fn new(network: &Network) -> Self {
        let (nodes, count) = (&network.nodes, network.nodes.len());
        let mut required = Vec::from_iter(
            nodes.iter().map(|node| (node.need == Need::Required).then_some(node.demand)),
        );
        let mut behind = Vec::from_iter(nodes.iter().map(|node| node.demand));
        // A gate is nearer to the root than all behind it.
        let hops = network.distances(|_| 1.0);
        let mut order = Vec::from_iter((1..count).filter(|&node| nodes[node].gate != NONE));
        order.sort_by(|&a, &b| hops[b].total_cmp(&hops[a]));
        for &node in &order {
            let gate = nodes[node].gate as usize;
            behind[gate] += behind[node];
            if let Some(demand) = required[node] {
                *required[gate].get_or_insert(0) += demand;
            }
        }

        let (mut all, mut ending_at) = (Vec::new(), vec![NONE; count]);
        for node in 1..count {
            let commodity = match (nodes[node].need, required[node]) {
                (Need::Optional(prize), _) => {
                    Commodity { node, origin: ROOT, demand: nodes[node].demand, prize: Some(prize) }
                }
                (_, Some(demand)) => {
                    Commodity { node, origin: nodes[node].gate as usize, demand, prize: None }
                }
                _ => continue,
            };
            ending_at[node] = all.len() as u32;
            all.push(commodity);
        }
        let wanted = |node: usize| {
            let leads_on =
                |&arc: &u32| nodes[network.arcs[arc as usize].head as usize].gate as usize != node;
            let gate = nodes[node].gate as usize;
            if network.leaving[node].iter().any(leads_on) && gate != NONE as usize {
                behind[gate] - nodes[gate].demand
            } else {
                behind[node]
            }
        };
        let wanted = Vec::from_iter((0..count).map(wanted));
        // Unless it is a source, a node gets what it passes on and its own by one cable.
        let mut room =
            Vec::from_iter(nodes.iter().map(|node| network.tariff.capacity() - node.demand));
        network.openings().for_each(|arc| room[network.arcs[arc].head as usize] = UNLIMITED);
        room[ROOT] = UNLIMITED;
        let most = network
            .arcs
            .iter()
            .map(|arc| arc.capacity.min(wanted[arc.head as usize]).min(room[arc.tail as usize]));
        Self { most: most.collect(), all, ending_at }
    }
}
