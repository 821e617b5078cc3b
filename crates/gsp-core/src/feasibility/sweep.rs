//! Demands of one and two paths, all at once, from a depth-first search for bridges and blocks.

use std::hint::select_unpredictable;

use super::subgraph::Subgraph;
use crate::{Demand, Disjoint, Instance, LinkId, NodeId};

const NONE: u32 = u32::MAX;

/// A node that the search has seen. Visits go by their position in the order of seeing.
#[derive(Clone, Copy, Debug)]
struct Visit {
    node: NodeId,
    parent: u32,
    /// The link from the parent.
    link: Option<LinkId>,
    /// How many of the node's links were followed.
    followed: u32,
    /// The earliest visit that a link other than `link` reaches from this subtree.
    low: u32,
    /// The first visit of the connected component.
    root: u32,
    /// The first visit of the group within which all pairs have two paths.
    group: u32,
    /// With node-disjoint paths, the cut node that also belongs to that group.
    hinge: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Sweep {
    disjoint: Disjoint,
    /// For each node, its visit.
    positions: Vec<u32>,
    visits: Vec<Visit>,
}

impl Sweep {
    pub(super) fn new(instance: &Instance) -> Self {
        Self {
            disjoint: instance.disjoint(),
            positions: vec![NONE; instance.node_count()],
            visits: Vec::new(),
        }
    }

    /// One of `demands`, each of at most two paths, that `graph` does not meet.
    pub(super) fn unmet(&mut self, graph: &Subgraph<'_>, demands: &[Demand]) -> Option<Demand> {
        for visit in self.visits.drain(..) {
            self.positions[visit.node.index()] = NONE;
        }
        demands.iter().copied().find(|&demand| {
            if self.positions[demand.from.index()] == NONE {
                let root = self.visits.len();
                self.explore(graph, demand.from);
                self.group(root);
            }
            !self.meets(demand)
        })
    }

    fn meets(&self, demand: Demand) -> bool {
        let [from, to] = [demand.from, demand.to].map(|node| self.positions[node.index()]);
        let (a, Some(b)) = (&self.visits[from as usize], self.visits.get(to as usize)) else {
            return false;
        };
        match demand.paths {
            1 => a.root == b.root,
            _ => a.group == b.group || a.hinge == to || b.hinge == from,
        }
    }

    /// Finds the low points. The parents serve as the stack.
    fn explore(&mut self, graph: &Subgraph<'_>, start: NodeId) {
        let mut current = self.visit(start, NONE, None);
        while let Some(visit) = self.visits.get_mut(current as usize) {
            let Visit { node, parent, link, followed, mut low, .. } = *visit;
            let links = graph.incident(node);
            let mut rest = links[followed as usize..].iter();
            let unseen = rest.find(|at| {
                let other = self.positions[at.neighbor.index()];
                low = low.min(select_unpredictable(link == Some(at.link), NONE, other));
                other == NONE
            });
            (visit.low, visit.followed) = (low, (links.len() - rest.len()) as u32);
            if let Some(at) = unseen {
                current = self.visit(at.neighbor, current, Some(at.link));
            } else {
                if let Some(parent) = self.visits.get_mut(parent as usize) {
                    parent.low = parent.low.min(low);
                }
                current = parent;
            }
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

    fn visit(&mut self, node: NodeId, parent: u32, link: Option<LinkId>) -> u32 {
        let own = self.visits.len() as u32;
        self.positions[node.index()] = own;
        let (low, root, group) = (own, own, own);
        self.visits.push(Visit { node, parent, link, followed: 0, low, root, group, hinge: NONE });
        own
    }
}
