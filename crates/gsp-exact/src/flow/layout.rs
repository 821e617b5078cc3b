//! The flow network of a problem's edges.

use super::{Network, Pipe};
use crate::meter::Meter;
use crate::problem::{Check, Problem, Target};

/// How nodes become vertices. For node-disjoint paths each is an entrance and an exit, one unit of
/// capacity apart.
pub(crate) struct Layout {
    width: usize,
    /// For each node, its place in the order of the checks.
    ranks: Vec<usize>,
}

impl Layout {
    pub(crate) fn new(problem: &Problem, order: &[usize]) -> Self {
        let mut ranks = vec![usize::MAX; problem.node_count()];
        order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
        Self { width: 1 + usize::from(problem.needs.node_disjoint), ranks }
    }

    /// The network of the given edges and their capacities. Its pipes start with theirs, in order.
    pub(crate) fn network(
        &self,
        problem: &Problem,
        edges: impl Iterator<Item = (usize, f64)>,
        meter: &Meter<'_>,
    ) -> Network {
        let mut pipes = Vec::new();
        for (edge, capacity) in edges {
            let ([a, b], edge) = (problem.edges[edge].ends, Some(edge));
            let capacities = self.capacities(capacity);
            for [from, to] in [[a, b], [b, a]].into_iter().take(self.width) {
                pipes.push(Pipe { ends: [self.exit(from), self.entrance(to)], capacities, edge });
            }
        }
        for node in (0..problem.node_count()).filter(|_| self.width == 2) {
            let ends = [self.entrance(node), self.exit(node)];
            pipes.push(Pipe { ends, capacities: [1.0, 0.0], edge: None });
        }
        Network::new(self.width * problem.node_count(), &pipes, meter)
    }

    /// Sets the capacity of the edge that was given at `place`.
    pub(crate) fn resize(&self, network: &mut Network, place: usize, capacity: f64) {
        for pipe in self.width * place..self.width * (place + 1) {
            network.resize(pipe, self.capacities(capacity));
        }
    }

    pub(crate) fn is_sink(&self, check: Check, vertex: usize) -> bool {
        match check.to {
            Target::Node(node) => vertex == self.entrance(node),
            Target::Earlier => {
                let node = self.node_at(vertex);
                vertex == self.exit(node) && self.ranks[node] < self.ranks[check.from]
            }
        }
    }

    pub(crate) fn node_at(&self, vertex: usize) -> usize {
        vertex >> (self.width - 1)
    }

    pub(crate) fn entrance(&self, node: usize) -> usize {
        self.width * node
    }

    pub(crate) fn exit(&self, node: usize) -> usize {
        self.width * (node + 1) - 1
    }

    fn capacities(&self, capacity: f64) -> [f64; 2] {
        [capacity, if self.width == 1 { capacity } else { 0.0 }]
    }
}
