//! The flow network of a problem's edges.

use gsp_graph::{Arc, Meter};
use gsp_presolve::Problem;

use super::{ArcPair, Commodity, FlowNetwork, Target};
use crate::limits::TOLERANCE;

/// The capacity of what cannot fail: above any requirement.
const UNLIMITED: f64 = 1e6;

/// The paths that a whole `edge` carries.
pub(crate) fn capacity(problem: &Problem, edge: usize) -> f64 {
    if problem.is_safe(edge) { UNLIMITED } else { 1.0 }
}

/// The risk groups without which the flow in `network` would lose more than `spare`.
pub(crate) fn overloaded_groups(
    problem: &Problem,
    network: &mut FlowNetwork,
    spare: f64,
) -> Vec<usize> {
    if problem.risk_group_count() == 0 {
        return Vec::new();
    }
    let shares = network.edge_flows().flat_map(|(edge, flow)| {
        problem.risk_groups_of(edge).iter().map(move |&group| (group as usize, flow))
    });
    let mut shares: Vec<(usize, f64)> = shares.collect();
    shares.sort_by_key(|share| share.0);
    let groups = shares.chunk_by(|a, b| a.0 == b.0);
    let overloaded = groups.filter(|it| it.iter().map(|it| it.1).sum::<f64>() > spare + TOLERANCE);
    overloaded.map(|group| group[0].0).collect()
}

/// How nodes become vertices. For node-disjoint paths each is split into an in-vertex and an
/// out-vertex, with an arc between them that has capacity 1 if the node can fail.
pub(crate) struct Vertices {
    /// The vertices of a node, and the arc pairs of an edge.
    width: usize,
    /// For each node, its place in the order of the commodities.
    ranks: Vec<usize>,
}

impl Vertices {
    pub(crate) fn new(problem: &Problem, order: &[usize]) -> Self {
        let mut ranks = vec![usize::MAX; problem.node_count()];
        order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
        Self { width: 1 + usize::from(problem.needs.node_disjoint), ranks }
    }

    /// For single paths, which no node limits.
    pub(crate) fn unsplit(problem: &Problem, order: &[usize]) -> Self {
        Self { width: 1, ..Self::new(problem, order) }
    }

    /// The network of the given edges, each with its capacities away from its two ends. Their arc
    /// pairs come first, in order.
    pub(crate) fn network(
        &self,
        problem: &Problem,
        edges: impl Iterator<Item = (usize, [f64; 2])>,
        meter: &Meter<'_>,
    ) -> FlowNetwork {
        self.network_with(problem, edges, &[], meter)
    }

    /// The same with `outlets`: nodes, each with the capacity of an arc to a node after the last.
    pub(crate) fn network_with(
        &self,
        problem: &Problem,
        edges: impl Iterator<Item = (usize, [f64; 2])>,
        outlets: &[(usize, f64)],
        meter: &Meter<'_>,
    ) -> FlowNetwork {
        let mut pairs = Vec::new();
        for (edge, both) in edges {
            let ([a, b], edge) = (problem.ends(edge), Some(edge));
            for (side, [from, to]) in [[a, b], [b, a]].into_iter().enumerate().take(self.width) {
                let capacities = self.capacities([both[side], both[1 - side]]);
                pairs.push(ArcPair {
                    ends: [self.out_vertex(from), self.in_vertex(to)],
                    capacities,
                    edge,
                });
            }
        }
        for &(node, capacity) in outlets {
            let ends = [node, problem.node_count()].map(|end| self.in_vertex(end));
            pairs.push(ArcPair { ends, capacities: [capacity, 0.0], edge: None });
        }
        for node in (0..problem.node_count()).filter(|_| self.width == 2) {
            let ends = [self.in_vertex(node), self.out_vertex(node)];
            let capacity = if problem.can_fail(node) { 1.0 } else { UNLIMITED };
            pairs.push(ArcPair { ends, capacities: [capacity, 0.0], edge: None });
        }
        FlowNetwork::new(self.width * problem.node_count() + 1, &pairs, meter)
    }

    /// Sets the capacity of every node that can fail.
    pub(crate) fn limit_nodes(
        &self,
        problem: &Problem,
        network: &mut FlowNetwork,
        capacity: f64,
        meter: &Meter<'_>,
    ) {
        let split = if self.width == 2 { problem.node_count() } else { 0 };
        meter.charge(10 * split);
        for node in (0..split).filter(|&node| problem.can_fail(node)) {
            network.resize(network.places.len() - split + node, [capacity, 0.0]);
        }
    }

    /// Sets the capacity of the edge that was given at `place`.
    pub(crate) fn resize(&self, network: &mut FlowNetwork, place: usize, capacity: f64) {
        for pair in self.width * place..self.width * (place + 1) {
            network.resize(pair, self.capacities([capacity; 2]));
        }
    }

    /// Clears the network, and takes `edges` out until it is [restored](FlowNetwork::restore).
    pub(crate) fn fail(&self, problem: &Problem, network: &mut FlowNetwork, edges: &[u32]) {
        network.restore();
        for edge in edges.iter().map(|&edge| edge as usize) {
            for end in problem.ends(edge) {
                network.remove(self.out_vertex(end), edge);
            }
        }
    }

    /// After a push that was blocked: the arcs on the cut, and the number of nodes on it.
    pub(crate) fn cut(
        &self,
        problem: &Problem,
        network: &FlowNetwork,
        meter: &Meter<'_>,
    ) -> (Vec<Arc>, u32) {
        let entered = |node: usize| network.has_reached(self.in_vertex(node));
        let left = |node: usize| network.has_reached(self.out_vertex(node));
        let (mut cut_arcs, mut nodes) = (Vec::new(), 0);
        for vertex in network.reached() {
            let node = self.node_at(vertex);
            if vertex == self.out_vertex(node) {
                let arcs = problem.arcs(node);
                meter.charge(2 * arcs.len());
                cut_arcs
                    .extend(arcs.iter().filter(|arc| !entered(arc.head()) && !left(arc.head())));
            } else if !left(node) {
                nodes += 1;
            }
        }
        (cut_arcs, nodes)
    }

    #[inline]
    pub(crate) fn is_sink(&self, commodity: Commodity, vertex: usize) -> bool {
        match commodity.to {
            Target::Node(node) | Target::Toward(node) => vertex == self.in_vertex(node),
            Target::Earlier => {
                let node = self.node_at(vertex);
                vertex == self.out_vertex(node) && self.ranks[node] < self.ranks[commodity.from]
            }
        }
    }

    /// Whether the risk `group` can fail for `commodity`, rather than being its spur.
    pub(crate) fn is_at_risk(&self, problem: &Problem, commodity: Commodity, group: usize) -> bool {
        match commodity.to {
            Target::Node(to) | Target::Toward(to) if to < problem.node_count() => {
                problem.fails_between(group, [commodity.from, to])
            }
            _ => problem.fails_towards(group, commodity.from, |node| {
                self.is_sink(commodity, self.out_vertex(node))
            }),
        }
    }

    pub(crate) fn node_at(&self, vertex: usize) -> usize {
        vertex >> (self.width - 1)
    }

    pub(crate) fn in_vertex(&self, node: usize) -> usize {
        self.width * node
    }

    pub(crate) fn out_vertex(&self, node: usize) -> usize {
        self.width * (node + 1) - 1
    }

    fn capacities(&self, [forwards, backwards]: [f64; 2]) -> [f64; 2] {
        [forwards, if self.width == 1 { backwards } else { 0.0 }]
    }
}
