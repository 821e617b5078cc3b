//! From an instance to its [`Network`].

use gsp_core::{Instance, NodeId};
use gsp_graph::{Adjacency, Blocks};

use super::reduction::Reduction;
use super::{
    Arc, Limits, LoadUnit, NONE, Need, Network, Node, ROOT, Rounding, Span, Tariff, UNLIMITED,
};

impl Network {
    /// `instance` must ask for one path, and have no pairs.
    pub(crate) fn new(instance: &Instance, unit: LoadUnit, rounding: Rounding) -> Self {
        let demand = |node| unit.count(instance.demand(node), rounding);
        let tariff = Tariff::new(instance, unit, instance.nodes().map(demand).sum());
        let mut reduction = Reduction::new(instance, unit, rounding);
        reduction.merge_dead_ends(&tariff);
        let (chains, mut links) = reduction.chains();
        links.push_row([]);
        let unbuilt = |tail: usize, head: usize, fixed: f64, capacity| Arc {
            tail: tail as u32,
            head: head as u32,
            reverse: NONE,
            edge: chains.len() as u32,
            fixed,
            length: 0.0,
            capacity,
            span: Span::default(),
        };

        let junction = |origin| Node {
            origin,
            demand: 0,
            need: Need::None,
            feeders: None,
            gate: NONE,
            slack: Span::UNLIMITED,
        };
        let (mut nodes, mut arcs) = (vec![junction(NodeId::new(0))], Vec::new());
        let mut numbers = vec![NONE; instance.node_count()];
        for id in instance.nodes().filter(|&id| reduction.stays(id)) {
            let (number, source, draws) =
                (nodes.len(), instance.source(id), reduction.draws[id.index()]);
            numbers[id.index()] = number as u32;
            nodes.push(Node {
                demand: draws.unwrap_or(0),
                need: if draws.is_some() { Need::Required } else { Need::None },
                feeders: source.and_then(|source| source.feeders),
                slack: reduction.slacks[id.index()],
                ..junction(id)
            });
            if let Some(source) = source {
                arcs.push(unbuilt(
                    ROOT,
                    number,
                    source.opening_cost.to_f64(),
                    unit.capacity(source.capacity),
                ));
            } else if let Some(prize) = instance.prize(id) {
                if instance.is_leaf(id) {
                    nodes.pop();
                } else {
                    arcs.push(unbuilt(number, number + 1, 0.0, UNLIMITED));
                }
                nodes.push(Node {
                    demand: demand(id),
                    need: Need::Optional(prize.to_f64()),
                    slack: Span::limit(instance, id),
                    ..junction(id)
                });
            }
        }
        for (edge, chain) in chains.iter().enumerate() {
            for [from, to] in [chain.ends, [chain.ends[1], chain.ends[0]]] {
                // A leaf feeds others only as an open source, and so is never fed then.
                let feeds = |node| !instance.is_leaf(node) || instance.source(node).is_some();
                if feeds(from) && !(instance.is_leaf(to) && feeds(to)) && from != to {
                    let [tail, head] = [from, to].map(|end| numbers[end.index()] as usize);
                    let arc = unbuilt(tail, head, chain.fixed, tariff.capacity());
                    arcs.push(Arc {
                        edge: edge as u32,
                        length: chain.length,
                        span: chain.span,
                        ..arc
                    });
                }
            }
        }

        let limits = Limits::new(&nodes, &mut arcs);
        keep_arcs_to_sites(&mut nodes, &mut arcs);
        let least = |arc: &Arc| arc.fixed + arc.length * tariff.rate(1);
        arcs.sort_by(|a, b| a.head.cmp(&b.head).then(least(a).total_cmp(&least(b))));
        pair_reverses(&mut arcs, chains.len());
        let mut is_site = instance.nodes().filter(|&id| instance.requirements().level(id) > 0);
        let unreached = nodes.iter_mut().filter(|node| node.gate == NONE);
        let lost_prizes =
            unreached.filter_map(|node| match std::mem::replace(&mut node.need, Need::None) {
                Need::Optional(prize) => Some(prize),
                _ => None,
            });
        Self {
            lost_prizes: lost_prizes.sum(),
            has_idle_site: is_site.any(|site| demand(site) == 0),
            first_entering: (0..=nodes.len() as u32)
                .map(|node| arcs.partition_point(|arc| arc.head < node) as u32)
                .collect(),
            leaving: Adjacency::new(
                nodes.len(),
                (0..).zip(&arcs).map(|(id, arc)| (arc.tail as usize, id)),
            ),
            constant: reduction.constant,
            forced: reduction.forced,
            nodes,
            arcs,
            tariff,
            limits,
            links,
        }
    }
}

/// Gives each node its gate, and drops the arcs that lead back to a gate or into a block without sites.
fn keep_arcs_to_sites(nodes: &mut [Node], arcs: &mut Vec<Arc>) {
    let ends = |arc: &Arc| [arc.tail as usize, arc.head as usize];
    let graph = Adjacency::of_edges(nodes.len(), arcs.iter().map(ends));
    let blocks = Blocks::new(nodes.len(), [ROOT], |node| graph[node].iter().map(|arc| arc.head()));
    let mut leads_on = Vec::from_iter(nodes.iter().map(Node::is_site));
    for block in 0..blocks.count() {
        if blocks.members(block).any(|node| leads_on[node]) {
            leads_on[blocks.top(block)] = true;
            blocks.members(block).for_each(|node| nodes[node].gate = blocks.top(block) as u32);
        }
    }
    arcs.retain(|arc| {
        nodes[arc.head as usize].gate != NONE
            && blocks.of_edge(ends(arc)) == blocks.home(arc.head as usize)
    });
}

fn pair_reverses(arcs: &mut [Arc], chain_count: usize) {
    let mut seen = vec![NONE; chain_count];
    for id in 0..arcs.len() {
        if let Some(first) = seen.get_mut(arcs[id].edge as usize) {
            arcs[id].reverse = std::mem::replace(first, id as u32);
        }
        if let Some(reverse) = arcs.get_mut(arcs[id].reverse as usize) {
            reverse.reverse = id as u32;
        }
    }
}
