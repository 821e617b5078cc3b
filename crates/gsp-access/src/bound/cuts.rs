//! Rounded capacity cuts: a set of sites needs as many entering arcs as its demand fills cables.

use std::collections::HashSet;

use gsp_graph::{Adjacency, Meter};

use crate::network::Network;

/// A cut that is short of fewer arcs is not worth a multiplier.
const LEAST_VIOLATION: f64 = 0.05;
/// An arc with less usage does not draw a site into a set.
const LEAST_USAGE: f64 = 0.002;

pub(super) struct Cut {
    /// In order.
    pub(super) nodes: Vec<usize>,
    is_inside: Vec<bool>,
    /// The fewest arcs that enter it.
    pub(super) arcs: f64,
}

impl Cut {
    #[inline]
    pub(super) fn is_entered_by(&self, [tail, head]: [usize; 2]) -> bool {
        self.is_inside[head] & !self.is_inside[tail]
    }
}

/// New cuts that the `usage` breaks. From each site a set grows by the site that is most tied to it,
/// and the most violated set with each number of arcs is a candidate.
pub(super) fn separate<'c>(
    network: &Network,
    sites: &[usize],
    usage: &[f64],
    known: impl Iterator<Item = &'c Cut>,
    meter: &Meter<'_>,
) -> Vec<Cut> {
    let (count, capacity) = (network.nodes.len(), network.tariff.capacity() as u64);
    let used = network.arcs.iter().zip(usage).filter(|(_, usage)| **usage >= LEAST_USAGE);
    let used =
        Vec::from_iter(used.map(|(arc, &usage)| (arc.tail as usize, arc.head as usize, usage)));
    let ties = Adjacency::new(
        count,
        used.iter().flat_map(|&(tail, head, usage)| [(tail, (head, usage)), (head, (tail, usage))]),
    );
    let mut entering = vec![0.0; count];
    used.iter().for_each(|&(_, head, usage)| entering[head] += usage);

    let mut candidates = Vec::new();
    for &seed in sites.iter().take_while(|_| !meter.expired()) {
        meter.charge(sites.len().pow(2) / 2);
        // By site outside the set, what taking it in adds to the usage that enters the set.
        let (mut changes, mut outside) = (entering.clone(), sites.to_vec());
        let (mut order, mut inflow, mut demand) = (Vec::new(), 0.0, 0);
        let mut best: Vec<(f64, usize)> = Vec::new();
        let mut next = outside.iter().position(|&site| site == seed);
        while let Some(site) = next.map(|at| outside.swap_remove(at)) {
            order.push(site);
            (inflow, demand) = (inflow + changes[site], demand + network.nodes[site].demand as u64);
            ties[site].iter().for_each(|&(other, usage)| changes[other] -= usage);
            let arcs = demand.div_ceil(capacity) as usize;
            best.resize(arcs + 1, (LEAST_VIOLATION, 0));
            if arcs as f64 - inflow > best[arcs].0 {
                best[arcs] = (arcs as f64 - inflow, order.len());
            }
            let merit = |&at: &usize| {
                changes[outside[at]] - network.nodes[outside[at]].demand as f64 / capacity as f64
            };
            next = (0..outside.len()).min_by(|a, b| merit(a).total_cmp(&merit(b)));
        }
        for (arcs, &(violation, size)) in best.iter().enumerate().filter(|(_, best)| best.1 > 0) {
            let mut nodes = order[..size].to_vec();
            nodes.sort_unstable();
            candidates.push((violation / (size as f64).powf(0.25), nodes, arcs));
        }
    }

    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut seen: HashSet<Vec<usize>> = known.map(|cut| cut.nodes.clone()).collect();
    let fresh = candidates.into_iter().filter(|(_, nodes, _)| seen.insert(nodes.clone()));
    let cut = |(_, nodes, arcs): (_, Vec<usize>, usize)| {
        let mut is_inside = vec![false; count];
        nodes.iter().for_each(|&node| is_inside[node] = true);
        Cut { nodes, is_inside, arcs: arcs as f64 }
    };
    fresh.take(sites.len() / 2 + 1).map(cut).collect()
}
