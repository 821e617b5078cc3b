//! Biconnected components, by Hopcroft and Tarjan's "Efficient algorithms for graph manipulation"
//! (1973), with an explicit stack that holds nodes where theirs holds edges.

use crate::adjacency::Adjacency;

const NONE: u32 = u32::MAX;

/// The blocks of a multigraph, as a forest hung from the roots of a depth-first search.
///
/// A block's *top* is its node nearest to the root, and the others are its *members*. Every node
/// but a root is a member of exactly one block, its *home*. Blocks are numbered from the leaves up.
#[derive(Clone, Debug, Default)]
pub struct Blocks {
    preorder: Vec<u32>,
    ranks: Vec<u32>,
    roots: Vec<u32>,
    homes: Vec<u32>,
    members: Adjacency<u32>,
    tops: Vec<u32>,
    bridges: Vec<bool>,
}

impl Blocks {
    /// Searches from each of `roots` that is not yet reached. `neighbors` lists a node once for
    /// each edge to it. Nodes that no root reaches are in no block.
    pub fn new<I: Iterator<Item = usize>>(
        node_count: usize,
        roots: impl IntoIterator<Item = usize>,
        neighbors: impl Fn(usize) -> I,
    ) -> Self {
        let none = || vec![NONE; node_count];
        let mut this = Self { ranks: none(), roots: none(), homes: none(), ..Self::default() };
        // The lowest rank that each subtree reaches other than by the edge from its parent.
        let mut low = none();
        let (mut path, mut pending) = (Vec::new(), Vec::new());
        for root in roots {
            if this.discover(root, root) {
                path.push((root, None, neighbors(root), 0));
            }
            while let Some((node, unseen_parent, rest, first_pending)) = path.last_mut() {
                let (node, first_pending) = (*node, *first_pending);
                match rest.next() {
                    // Only one edge to the parent is the tree's: a parallel one closes a cycle.
                    Some(next) if Some(next) == *unseen_parent => *unseen_parent = None,
                    Some(next) if this.discover(next, root) => {
                        path.push((next, Some(node), neighbors(next), pending.len()));
                        pending.push(next as u32);
                    }
                    Some(next) => low[node] = low[node].min(this.ranks[next]),
                    None => {
                        path.pop();
                        let Some(&(parent, ..)) = path.last() else { break };
                        low[parent] = low[parent].min(low[node]);
                        if low[node] >= this.ranks[parent] {
                            let is_bridge = low[node] > this.ranks[parent];
                            this.add(parent, &pending[first_pending..], is_bridge);
                            pending.truncate(first_pending);
                        }
                    }
                }
            }
        }
        this
    }

    /// Returns whether `node` is new.
    fn discover(&mut self, node: usize, root: usize) -> bool {
        let is_new = self.ranks[node] == NONE;
        if is_new {
            (self.ranks[node], self.roots[node]) = (self.preorder.len() as u32, root as u32);
            self.preorder.push(node as u32);
        }
        is_new
    }

    fn add(&mut self, top: usize, members: &[u32], is_bridge: bool) {
        members.iter().for_each(|&node| self.homes[node as usize] = self.tops.len() as u32);
        self.members.push_row(members.iter().copied());
        self.tops.push(top as u32);
        self.bridges.push(is_bridge);
    }

    pub(crate) fn node_count(&self) -> usize {
        self.homes.len()
    }

    /// The number of blocks.
    pub fn count(&self) -> usize {
        self.tops.len()
    }

    /// The node from which `block` hangs.
    pub fn top(&self, block: usize) -> usize {
        self.tops[block] as usize
    }

    /// The nodes of `block` but its top, in preorder.
    pub fn members(&self, block: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.members[block].iter().map(|&node| node as usize)
    }

    /// Whether `block` is a single edge.
    pub fn is_bridge(&self, block: usize) -> bool {
        self.bridges[block]
    }

    /// The block of which `node` is a member.
    pub fn home(&self, node: usize) -> Option<usize> {
        Some(self.homes[node]).filter(|&home| home != NONE).map(|home| home as usize)
    }

    /// The block of an edge with these ends; none for a loop or an edge that was not reached.
    pub fn of_edge(&self, [a, b]: [usize; 2]) -> Option<usize> {
        self.home(if self.ranks[a] > self.ranks[b] { a } else { b }).filter(|_| a != b)
    }

    /// The nodes that were reached, in the order of their discovery.
    pub fn preorder(&self) -> impl Iterator<Item = usize> {
        self.preorder.iter().map(|&node| node as usize)
    }

    /// The place of `node` in [`preorder`](Self::preorder).
    pub fn rank(&self, node: usize) -> usize {
        self.ranks[node] as usize
    }

    /// Whether one root reaches both nodes.
    pub fn are_connected(&self, a: usize, b: usize) -> bool {
        self.roots[a] == self.roots[b] && self.roots[a] != NONE
    }
}
