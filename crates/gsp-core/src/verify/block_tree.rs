//! The blocks of a graph: what alone separates a pair is a bridge, or a node between two blocks of
//! its way. Those of the candidates define spurs, and those of a design show up to two paths.
//!
//! Presolve finds blocks with `gsp_graph::Blocks`. The verifier does not, so that a fault there
//! cannot hide itself.

use std::collections::BTreeMap;

use super::terminal::Terminal;
use crate::{Instance, LinkId, NodeId};

const NONE: usize = usize::MAX;

/// A depth-first forest over the nodes and the super source. A block goes by the first node that
/// the search reached in it after its top, the node that it hangs from.
pub(super) struct BlockTree {
    preorder: Vec<usize>,
    rank: Vec<usize>,
    parent: Vec<usize>,
    /// The block that holds the link to each node's parent.
    home: Vec<usize>,
    /// The number of blocks between each node and its root.
    depth: Vec<usize>,
    /// For each node, the least rank to which its subtree has a link other than that to its parent.
    low: Vec<usize>,
}

impl BlockTree {
    /// Covers what the links that `is_built` reach from `roots`, by Hopcroft and Tarjan's low points.
    pub(super) fn new(
        instance: &Instance,
        is_built: impl Fn(LinkId) -> bool,
        roots: impl IntoIterator<Item = NodeId>,
    ) -> Self {
        let unset = || vec![NONE; instance.node_count() + 1];
        let (rank, parent, home, depth, low) = (unset(), unset(), unset(), unset(), unset());
        let mut tree = Self { preorder: Vec::new(), rank, parent, home, depth, low };
        roots.into_iter().for_each(|root| tree.explore(instance, &is_built, root.index()));
        for &node in &tree.preorder {
            let parent = tree.parent[node];
            (tree.home[node], tree.depth[node]) = match parent {
                NONE => (NONE, 0),
                _ if tree.low[node] >= tree.rank[parent] => (node, tree.depth[parent] + 1),
                _ => (tree.home[parent], tree.depth[parent]),
            };
        }
        tree
    }

    fn explore(&mut self, instance: &Instance, is_built: impl Fn(LinkId) -> bool, root: usize) {
        // Each entry is a node, the number of its neighbours seen, and whether its parent was one.
        let mut path = Vec::from_iter(self.visit(root, NONE).then_some((root, 0, false)));
        while let Some((node, seen, met_parent)) = path.last_mut() {
            let (node, parent) = (*node, self.parent[*node]);
            let Some((next, link)) = neighbor(instance, node, *seen) else {
                path.pop();
                if parent != NONE {
                    self.low[parent] = self.low[parent].min(self.low[node]);
                }
                continue;
            };
            *seen += 1;
            if link.is_some_and(|link| !is_built(link)) {
                continue;
            } else if next == parent && !*met_parent {
                *met_parent = true;
            } else if self.visit(next, node) {
                path.push((next, 0, false));
            } else {
                self.low[node] = self.low[node].min(self.rank[next]);
            }
        }
    }

    fn visit(&mut self, node: usize, parent: usize) -> bool {
        let is_new = self.rank[node] == NONE;
        if is_new {
            (self.rank[node], self.low[node]) = (self.preorder.len(), self.preorder.len());
            self.parent[node] = parent;
            self.preorder.push(node);
        }
        is_new
    }

    /// Each node but the roots, parents first, with the top of its block.
    pub(super) fn tops(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        let below_a_root = self.preorder.iter().filter(|&&node| self.home[node] != NONE);
        below_a_root.map(|&node| (node, self.parent[self.home[node]]))
    }

    /// For each node, its disjoint paths to the only root, counted up to 2. Any link may fail.
    pub(super) fn paths_to_root(&self, instance: &Instance) -> Vec<u8> {
        let (mut paths, root) = (vec![0; self.rank.len()], self.preorder[0]);
        paths[root] = 2;
        for (node, top) in self.tops() {
            let is_cut_node = top != root && instance.can_fail(NodeId::new(top));
            let is_bridge = top != instance.node_count() && self.is_bridge(self.home[node]);
            paths[node] = if is_cut_node || is_bridge { 1 } else { paths[top] };
        }
        paths
    }

    /// The block that two nodes share.
    pub(super) fn shared_block(&self, ends: [NodeId; 2]) -> usize {
        let [a, b] = ends.map(NodeId::index);
        self.home[if self.rank[a] > self.rank[b] { a } else { b }]
    }

    /// For each block that is no bridge: its top, and each of its other nodes with the terminal of
    /// the highest level, if over 1, whose way to the root enters there.
    pub(super) fn ports(&self, terminals: &[Terminal]) -> Vec<(NodeId, Vec<Terminal>)> {
        let mut behind: Vec<Option<Terminal>> = vec![None; self.rank.len()];
        for terminal in terminals.iter().filter(|terminal| terminal.level > 1) {
            behind[terminal.site.index()] = Some(*terminal);
        }
        let mut ports: BTreeMap<usize, Vec<Terminal>> = BTreeMap::new();
        for (node, top) in self.tops().rev() {
            let Some(terminal) = behind[node] else { continue };
            if behind[top].is_none_or(|other| other.level < terminal.level) {
                behind[top] = Some(terminal);
            }
            if !self.is_bridge(self.home[node]) {
                let port = Terminal { port: NodeId::new(node), ..terminal };
                ports.entry(self.home[node]).or_default().push(port);
            }
        }
        ports.into_iter().map(|(block, ports)| (NodeId::new(self.parent[block]), ports)).collect()
    }

    /// Where the way between two connected nodes enters and leaves each block that is no bridge.
    pub(super) fn crossings(&self, from: NodeId, to: NodeId) -> Vec<[NodeId; 2]> {
        let (mut a, mut b) = (from.index(), to.index());
        let mut crossings = Vec::new();
        while a != b {
            let block = self.home[if self.depth[a] >= self.depth[b] { a } else { b }];
            let ends = if self.home[a] == self.home[b] {
                [std::mem::replace(&mut a, b), b]
            } else if self.home[a] == block {
                [std::mem::replace(&mut a, self.parent[block]), a]
            } else {
                [self.parent[block], std::mem::replace(&mut b, self.parent[block])]
            };
            if !self.is_bridge(block) {
                crossings.push(ends.map(NodeId::new));
            }
        }
        crossings
    }

    fn is_bridge(&self, block: usize) -> bool {
        self.low[block] > self.rank[self.parent[block]]
    }
}

/// The `nth` neighbour of `node` and the link to it. The super source is joined to every source,
/// by no link.
fn neighbor(instance: &Instance, node: usize, nth: usize) -> Option<(usize, Option<LinkId>)> {
    let (requirements, super_source) = (instance.requirements(), instance.node_count());
    if node == super_source {
        return requirements.sources().get(nth).map(|source| (source.index(), None));
    }
    let incident = instance.incident(NodeId::new(node));
    match incident.get(nth) {
        Some(at) => Some((at.neighbor.index(), Some(at.link))),
        None => (nth == incident.len() && requirements.is_source(NodeId::new(node)))
            .then_some((super_source, None)),
    }
}
