//! Reductions: steps that shrink a problem and keep one of its cheapest designs.

mod degree;
mod distance;

use gsp_core::LinkId;
use gsp_core::petgraph::unionfind::UnionFind;

use crate::meter::Meter;
use crate::problem::{Edge, Problem};
use crate::ticks::Ticks;

/// What one test found out. Every edge is in at most one of the lists.
#[derive(Debug, Default)]
pub(crate) struct Changes {
    pub(crate) deleted: Vec<usize>,
    /// Edges to pay for and contract.
    pub(crate) bought: Vec<usize>,
    /// Paths to replace by one edge between the given ends.
    pub(crate) chains: Vec<([usize; 2], Vec<usize>)>,
}

impl Changes {
    pub(crate) fn deleting(deleted: Vec<usize>) -> Self {
        Self { deleted, ..Self::default() }
    }
}

pub(crate) type Test = fn(&Problem, &Meter<'_>) -> Changes;

/// The cheap ones first.
pub(crate) const TESTS: [Test; 7] = [
    degree::parallel_edges,
    degree::leaves,
    degree::chains,
    distance::free_edges,
    distance::special_distance,
    distance::detours,
    distance::nearest_node,
];

/// The links behind an edge.
#[derive(Clone, Copy, Debug)]
enum Origin {
    Link(LinkId),
    /// An index into [`Reduced::chains`].
    Chain(u32),
}

/// A problem, and the way back from its designs to links of the instance.
#[derive(Clone, Debug)]
pub(crate) struct Reduced {
    pub(crate) problem: Problem,
    /// The cost of the edges bought on the way.
    pub(crate) paid: Ticks,
    bought: Vec<Origin>,
    origins: Vec<Origin>,
    chains: Vec<Vec<Origin>>,
}

impl Reduced {
    /// A problem whose edges are `links`.
    pub(crate) fn new(problem: Problem, links: &[LinkId]) -> Self {
        let origins = links.iter().copied().map(Origin::Link).collect();
        Self { problem, paid: 0, bought: Vec::new(), origins, chains: Vec::new() }
    }

    /// The links of `edges`, and those bought on the way.
    pub(crate) fn links(&self, edges: impl IntoIterator<Item = usize>) -> Vec<LinkId> {
        let mut pending = self.bought.clone();
        pending.extend(edges.into_iter().map(|edge| self.origins[edge]));
        let mut links = Vec::new();
        while let Some(origin) = pending.pop() {
            match origin {
                Origin::Link(link) => links.push(link),
                Origin::Chain(chain) => pending.extend(&self.chains[chain as usize]),
            }
        }
        links
    }

    /// Hands `visit` every link with the value of its edge. Bought links have the value 1.
    pub(crate) fn spread(&self, values: &[f64], mut visit: impl FnMut(LinkId, f64)) {
        let bought = self.bought.iter().map(|&origin| (origin, 1.0));
        let edges = self.origins.iter().copied().zip(values.iter().copied());
        let mut pending: Vec<_> = bought.chain(edges).collect();
        while let Some((origin, value)) = pending.pop() {
            match origin {
                Origin::Link(link) => visit(link, value),
                Origin::Chain(chain) => {
                    pending.extend(self.chains[chain as usize].iter().map(|&part| (part, value)));
                }
            }
        }
    }

    /// Runs all tests for as long as they make headway.
    pub(crate) fn simplify(&mut self, meter: &Meter<'_>) {
        loop {
            let before = self.problem.edges.len();
            for test in TESTS {
                if !meter.must_abort() {
                    self.apply(test(&self.problem, meter), meter);
                }
            }
            if self.problem.edges.len() >= before - before / 30 {
                return;
            }
        }
    }

    pub(crate) fn apply(&mut self, changes: Changes, meter: &Meter<'_>) {
        let Changes { deleted, bought, chains } = changes;
        if deleted.is_empty() && bought.is_empty() && chains.is_empty() {
            return;
        }
        let old = &self.problem;
        meter.charge(40 * (old.edges.len() + old.node_count()));
        let mut kept: Vec<Option<(Edge, Origin)>> =
            old.edges.iter().copied().zip(self.origins.iter().copied()).map(Some).collect();
        deleted.into_iter().for_each(|edge| kept[edge] = None);
        let mut merged = UnionFind::new(old.node_count());
        for edge in bought {
            let Edge { ends, cost } = old.edges[edge];
            if merged.union(ends[0], ends[1]) {
                self.paid += cost;
                self.bought.push(self.origins[edge]);
            }
        }
        for (ends, edges) in chains {
            edges.iter().for_each(|&edge| kept[edge] = None);
            let origin = Origin::Chain(self.chains.len() as u32);
            kept[edges[0]] = Some((Edge { ends, cost: old.cost_of(&edges) }, origin));
            self.chains.push(edges.iter().map(|&edge| self.origins[edge]).collect());
        }
        self.rebuild(kept.into_iter().flatten(), &merged.into_labeling());
    }

    /// Merges the nodes of each class, and drops loops and the nodes that nothing speaks of.
    fn rebuild(&mut self, kept: impl Iterator<Item = (Edge, Origin)>, classes: &[usize]) {
        let (mut edges, origins): (Vec<Edge>, _) =
            kept.filter(|(edge, _)| classes[edge.ends[0]] != classes[edge.ends[1]]).unzip();
        let mut names = vec![0; classes.len() + 1];
        for node in edges.iter().flat_map(|edge| edge.ends).chain(self.problem.needs.terminals()) {
            names[classes[node] + 1] = 1;
        }
        (0..classes.len()).for_each(|class| names[class + 1] += names[class]);
        let name = |node: usize| names[classes[node]];
        edges.iter_mut().for_each(|edge| edge.ends = edge.ends.map(name));
        self.problem = Problem::new(edges, self.problem.needs.mapped(names[classes.len()], name));
        self.origins = origins;
    }
}
