//! A first forest that keeps to the limits on routes wherever the shortest routes do.

use gsp_graph::{Dijkstra, Queue};

use crate::network::{Limits, NONE, Need, Network, ROOT, Span};

/// The arcs that Prim's algorithm takes if no node may be reached after its [`deadlines`]. It is
/// never stuck, as a node that is in time can feed its children in the shortest-path tree.
pub(super) fn spanning(network: &Network, limits: &Limits) -> Vec<u32> {
    let deadlines = deadlines(network, limits);
    let (mut feeds, mut depths) =
        (vec![NONE; deadlines.len()], vec![Span::default(); deadlines.len()]);
    let (mut queue, mut tail) = (Queue::<f64>::default(), ROOT);
    loop {
        for (id, arc) in network.leaving[tail].iter().map(|&it| (it, &network.arcs[it as usize])) {
            if (depths[tail] + arc.span).is_within(deadlines[arc.head as usize]) {
                queue.push(network.cost(arc, 1), id as usize);
            }
        }
        let mut cheapest =
            std::iter::from_fn(|| queue.pop()).map(|(_, id)| (id, &network.arcs[id]));
        let Some((id, arc)) = cheapest.find(|(_, arc)| feeds[arc.head as usize] == NONE) else {
            return feeds;
        };
        tail = arc.head as usize;
        (feeds[tail], depths[tail]) = (id as u32, depths[arc.tail as usize] + arc.span);
    }
}

/// By node, the most that its route may span for the sites below it in the shortest-path tree.
fn deadlines(network: &Network, limits: &Limits) -> Vec<Span> {
    let count = network.nodes.len();
    let (mut search, mut order) = (Dijkstra::<f64, u32>::new(count), Vec::new());
    let mut depths = vec![Span::default(); count];
    search.relax(ROOT, 0.0, NONE);
    while let Some((node, distance)) = search.pop() {
        if let Some(arc) = network.arcs.get(search.via(node) as usize) {
            depths[node] = depths[arc.tail as usize] + arc.span;
            order.push((node, arc));
        }
        for (id, arc) in network.leaving[node].iter().map(|&it| (it, &network.arcs[it as usize])) {
            search.relax(arc.head as usize, distance + arc.span.weigh(limits.weights), id);
        }
    }
    let mut deadlines = Vec::from_iter(network.nodes.iter().map(|node| node.slack));
    for (node, arc) in order.into_iter().rev() {
        // An optional site that is late even so goes without.
        let is_optional = matches!(network.nodes[node].need, Need::Optional(_));
        if !is_optional || depths[node].is_within(deadlines[node]) {
            deadlines[node] = deadlines[node].max(depths[node]);
            let above = deadlines[arc.tail as usize].min(deadlines[node] - arc.span);
            deadlines[arc.tail as usize] = above;
        }
    }
    deadlines
}
