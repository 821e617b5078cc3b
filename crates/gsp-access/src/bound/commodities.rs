//! The flows whose sum is a design's loads.

use crate::network::{NONE, Need, Network, ROOT, Units};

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
        let most = network.arcs.iter().map(|arc| {
            let (tail, head) = (arc.tail as usize, arc.head as usize);
            let gate = nodes[head].gate as usize;
            let is_dead_end = network.leaving[head].iter().all(|&next| {
                nodes[network.arcs[next as usize].head as usize].gate as usize == head
            });
            let wanted = if is_dead_end { behind[head] } else { behind[gate] - nodes[gate].demand };
            // Unless it is a source, the tail gets this load and its own by one cable.
            let is_fed = tail != ROOT
                && network.entering(tail).all(|arc| network.arcs[arc].tail as usize != ROOT);
            let room = if is_fed { network.tariff.capacity() - nodes[tail].demand } else { wanted };
            arc.capacity.min(wanted).min(room)
        });
        Self { most: most.collect(), all, ending_at }
    }
}
