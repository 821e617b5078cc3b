//! Pairs of one and two paths, all at once, from a depth-first search for bridges and blocks.

use std::hint::select_unpredictable;

use super::subgraph::Subgraph;
use crate::{Disjoint, Incidence, Instance, LinkId, NodeId, Pair};

const NONE: u32 = u32::MAX;

/// A node that the search has seen. Visits go by their position in the order of seeing.
#[derive(Clone, Copy, Debug)]
struct Visit {
    node: NodeId,
    parent: u32,
    /// The earliest visit that this subtree reaches, other than by the link from the parent.
    low: u32,
    /// The first visit of the connected component.
    root: u32,
    /// The first visit of the group within which all pairs have two paths.
    group: u32,
    /// With node-disjoint paths, the cut node that also belongs to that group.
    hinge: u32,
}

/// A link from the visit `parent` to a node that was unseen at the time.
#[derive(Clone, Copy, Debug)]
struct Lead {
    parent: u32,
    to: Incidence,
}

impl Lead {
    /// Comes from nowhere, and by no link.
    const fn start(node: NodeId) -> Self {
        Self { parent: NONE, to: Incidence { link: LinkId::new(usize::MAX), neighbor: node } }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Sweep {
    disjoint: Disjoint,
    /// For each node, its visit.
    positions: Vec<u32>,
    visits: Vec<Visit>,
    /// Room for the stack, which takes each link at most once.
    leads: Vec<Lead>,
}

impl Sweep {
    pub(super) fn new(instance: &Instance) -> Self {
        Self {
            disjoint: instance.disjoint(),
            positions: vec![NONE; instance.node_count()],
            visits: Vec::new(),
            leads: vec![Lead::start(NodeId::new(0)); instance.link_count() + 1],
        }
    }

    /// One of `pairs`, each of at most two paths, that `graph` does not meet.
    pub(super) fn unmet(&mut self, graph: &Subgraph<'_>, pairs: &[Pair]) -> Option<Pair> {
        for visit in self.visits.drain(..) {
            self.positions[visit.node.index()] = NONE;
        }
        pairs.iter().copied().find(|&pair| {
            if self.positions[pair.from.index()] == NONE {
                let root = self.visits.len();
                self.explore(graph, pair.from);
                self.lift(root);
                self.group(root);
            }
            !self.meets(pair)
        })
    }

    fn meets(&self, pair: Pair) -> bool {
        let [from, to] = [pair.from, pair.to].map(|node| self.positions[node.index()]);
        let (a, Some(b)) = (&self.visits[from as usize], self.visits.get(to as usize)) else {
            return false;
        };
        match pair.paths {
            1 => a.root == b.root,
            _ => a.group == b.group || a.hinge == to || b.hinge == from,
        }
    }

    /// Visits all that `start` reaches. A node's links are read once and with no branch on what
    /// they lead to, which no processor could predict.
    fn explore(&mut self, graph: &Subgraph<'_>, start: NodeId) {
        let (positions, leads) = (&mut self.positions[..], &mut self.leads[..]);
        leads[0] = Lead::start(start);
        let mut height = 1;
        while height > 0 {
            height -= 1;
            let Lead { parent, to: Incidence { link, neighbor: node } } = leads[height];
            if positions[node.index()] != NONE {
                continue;
            }
            let own = self.visits.len() as u32;
            positions[node.index()] = own;
            let mut low = own;
            for &to in graph.incident(node) {
                let other = positions[to.neighbor.index()];
                low = low.min(select_unpredictable(to.link == link, NONE, other));
                leads[height] = Lead { parent: own, to };
                height += usize::from(other == NONE);
            }
            self.visits.push(Visit { node, parent, low, root: own, group: own, hinge: NONE });
        }
    }

    /// Hands the low points of the visits after `root` up to their ancestors.
    fn lift(&mut self, root: usize) {
        for position in (root + 1..self.visits.len()).rev() {
            let Visit { parent, low, .. } = self.visits[position];
            let above = &mut self.visits[parent as usize];
            above.low = above.low.min(low);
        }
    }

    /// Labels the visits from `root` on. One that starts no group joins its parent's.
    fn group(&mut self, root: usize) {
        let node_disjoint = self.disjoint == Disjoint::Node;
        for position in root + 1..self.visits.len() {
            let Visit { parent, low, .. } = self.visits[position];
            let above = self.visits[parent as usize];
            let visit = &mut self.visits[position];
            visit.root = above.root;
            if node_disjoint && low == parent {
                visit.hinge = parent;
            } else if low <= parent {
                (visit.group, visit.hinge) = (above.group, above.hinge);
            }
        }
    }
}
