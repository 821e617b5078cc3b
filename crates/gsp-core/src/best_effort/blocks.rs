//! Who has one path and who has two, from one depth-first search.

use crate::{Disjoint, Instance, LinkId, NodeId};

const UNSEEN: usize = usize::MAX;

pub(super) struct Blocks {
    /// The nodes in the order of their discovery, each with its parent in the search tree.
    order: Vec<(NodeId, Option<NodeId>)>,
    rank: Vec<usize>,
    /// The lowest rank that a node's subtree reaches by a link other than the one from its parent.
    low: Vec<usize>,
    root: Vec<NodeId>,
}

impl Blocks {
    pub(super) fn new(instance: &Instance) -> Self {
        let count = instance.node_count();
        let (rank, low, root) =
            (vec![UNSEEN; count], vec![UNSEEN; count], instance.nodes().collect());
        let mut blocks = Self { order: Vec::with_capacity(count), rank, low, root };
        for root in instance.nodes() {
            if blocks.rank(root) == UNSEEN {
                blocks.explore(instance, root);
            }
        }
        blocks
    }

    fn explore(&mut self, instance: &Instance, root: NodeId) {
        self.discover(root, None);
        let mut stack = vec![(root, None::<LinkId>, instance.incident(root).iter())];
        while let Some((node, entry, links)) = stack.last_mut() {
            let node = *node;
            match links.next() {
                Some(at) if Some(at.link) == *entry => {}
                Some(at) if self.rank(at.neighbor) == UNSEEN => {
                    self.discover(at.neighbor, Some(node));
                    stack.push((at.neighbor, Some(at.link), instance.incident(at.neighbor).iter()));
                }
                Some(at) => self.reach(node, self.rank(at.neighbor)),
                None => {
                    stack.pop();
                    if let Some(&(parent, ..)) = stack.last() {
                        self.reach(parent, self.low[node.index()]);
                    }
                }
            }
        }
    }

    fn discover(&mut self, node: NodeId, parent: Option<NodeId>) {
        (self.rank[node.index()], self.low[node.index()]) = (self.order.len(), self.order.len());
        self.root[node.index()] = self.root[parent.unwrap_or(node).index()];
        self.order.push((node, parent));
    }

    fn reach(&mut self, node: NodeId, rank: usize) {
        self.low[node.index()] = self.low[node.index()].min(rank);
    }

    /// When `node` was discovered. Nodes of near ranks tend to be near in the graph.
    pub(super) fn rank(&self, node: NodeId) -> usize {
        self.rank[node.index()]
    }

    pub(super) fn are_connected(&self, a: NodeId, b: NodeId) -> bool {
        self.root[a.index()] == self.root[b.index()]
    }

    pub(super) fn components(&self) -> Vec<Vec<NodeId>> {
        let trees = self.order.chunk_by(|_, next| next.1.is_some());
        trees.map(|tree| tree.iter().map(|entry| entry.0).collect()).collect()
    }

    /// The largest groups whose members have two paths to one another. If the paths may share no
    /// node, a cut node belongs to several groups.
    pub(super) fn two_connected(&self, disjoint: Disjoint) -> Vec<Vec<NodeId>> {
        let mut groups: Vec<Vec<NodeId>> = Vec::new();
        let mut group_of = vec![0; self.order.len()];
        for &(node, parent) in &self.order {
            let low = self.low[node.index()];
            group_of[node.index()] = groups.len();
            match parent.filter(|&parent| low <= self.rank(parent)) {
                None => groups.push(vec![node]),
                Some(parent) if disjoint == Disjoint::Node && low == self.rank(parent) => {
                    groups.push(vec![parent, node])
                }
                Some(parent) => {
                    group_of[node.index()] = group_of[parent.index()];
                    groups[group_of[node.index()]].push(node);
                }
            }
        }
        groups
    }
}
