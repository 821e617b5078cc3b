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
        below_a_root.map(|&node| (node, self.top(node)))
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

    /// For each node, a number that it shares only with nodes to which it has two disjoint paths.
    /// Any link may fail.
    pub(super) fn two_path_classes(&self, instance: &Instance) -> Vec<usize> {
        let mut classes = Vec::from_iter(0..self.rank.len());
        for (node, top) in self.tops().filter(|&(node, _)| !self.is_bridge(self.home[node])) {
            let can_fail = top < instance.node_count() && instance.can_fail(NodeId::new(top));
            classes[node] = if can_fail { self.home[node] } else { classes[top] };
        }
        classes
    }

    /// The top of the block of `node`, which must not be a root.
    fn top(&self, node: usize) -> usize {
        self.parent[self.home[node]]
    }

    fn is_bridge(&self, block: usize) -> bool {
        self.low[block] > self.rank[self.parent[block]]
    }
}

/// The ways of many pairs through a [`BlockTree`]. It skips what is settled, so that long ways do
/// not take quadratic time.
pub(super) struct Ways {
    tree: BlockTree,
    /// For each node, a top far above it, at the skew-binary distances of Myers (1983).
    jumps: Vec<usize>,
    /// For each node, one up to which its way to the root has only bridges and settled crossings.
    skips: Vec<usize>,
}

impl Ways {
    pub(super) fn new(tree: BlockTree) -> Self {
        let (mut jumps, depth) = (Vec::from_iter(0..tree.rank.len()), &tree.depth);
        let mut skips = jumps.clone();
        for (node, top) in tree.tops() {
            let (near, far) = (jumps[top], jumps[jumps[top]]);
            jumps[node] = if depth[top] + depth[far] == 2 * depth[near] { far } else { top };
            skips[node] = if tree.is_bridge(tree.home[node]) { top } else { node };
        }
        Self { tree, jumps, skips }
    }

    /// Where the way between two connected nodes enters and leaves each block that is no bridge,
    /// unless that crossing is settled.
    pub(super) fn crossings(&mut self, from: NodeId, to: NodeId) -> Vec<[NodeId; 2]> {
        let ends = [from, to].map(NodeId::index);
        let (last, mut crossings) = (self.meeting(ends), Vec::new());
        for side in 0..2 {
            let mut node = self.skip(ends[side]);
            while self.tree.depth[node] > self.tree.depth[last[side]] {
                let top = self.tree.top(node);
                crossings.push([[node, top], [top, node]][side]);
                node = self.skip(top);
            }
        }
        crossings.extend((last[0] != last[1]).then_some(last));
        crossings.into_iter().map(|ends| ends.map(NodeId::new)).collect()
    }

    /// Notes that a crossing has all the paths that any later pair needs.
    pub(super) fn settle(&mut self, crossing: [NodeId; 2]) {
        let [a, b] = crossing.map(NodeId::index);
        let (low, high) = if self.tree.depth[a] > self.tree.depth[b] { (a, b) } else { (b, a) };
        if self.tree.depth[low] > 0 && self.tree.top(low) == high && self.skips[low] == low {
            self.skips[low] = high;
        }
    }

    /// The first nodes on the two ways to the root that have the same home.
    fn meeting(&self, mut ends: [usize; 2]) -> [usize; 2] {
        let BlockTree { home, depth, .. } = &self.tree;
        while home[ends[0]] != home[ends[1]] {
            let ([a, b], far) = (ends, ends.map(|end| self.jumps[end]));
            if depth[a] == depth[b] {
                let stay_apart = home[far[0]] != home[far[1]];
                ends = if stay_apart { far } else { ends.map(|end| self.tree.top(end)) };
            } else {
                let low = usize::from(depth[b] > depth[a]);
                let stays_below = depth[far[low]] >= depth[ends[1 - low]];
                ends[low] = if stays_below { far[low] } else { self.tree.top(ends[low]) };
            }
        }
        ends
    }

    fn skip(&mut self, mut node: usize) -> usize {
        while self.skips[node] != node {
            self.skips[node] = self.skips[self.skips[node]];
            node = self.skips[node];
        }
        node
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
