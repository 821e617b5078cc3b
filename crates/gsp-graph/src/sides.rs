//! Groups of edges that fail together, and the *sides* into which each splits a graph.

use std::collections::VecDeque;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::adjacency::Adjacency;
use crate::blocks::Blocks;

/// What a group has in one block.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GroupPart {
    /// The group's number.
    pub group: usize,
    /// Its edges there, in order.
    pub edges: Vec<usize>,
    /// What is left of the graph without them.
    pub sides: Sides,
}

/// The pieces of a graph, by number. The default is a single one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sides {
    /// Nodes and their sides, by node. The others lie on side 0, which is seldom a small one.
    listed: Vec<(u32, u32)>,
    /// The one side that counts, if not all do.
    only: Option<u32>,
}

impl Sides {
    /// The side of `node`.
    pub fn of(&self, node: usize) -> u32 {
        let found = self.listed.binary_search_by_key(&(node as u32), |entry| entry.0);
        found.map_or(0, |at| self.listed[at].1)
    }

    /// The nodes of all sides but side 0, in order.
    pub fn listed(&self) -> impl Iterator<Item = usize> {
        self.listed.iter().map(|entry| entry.0 as usize)
    }

    /// Whether any two nodes are [`together`](Self::together).
    pub fn is_single(&self) -> bool {
        self.listed.is_empty() && self.only.is_none()
    }

    /// Whether any two nodes that are [`together`](Self::together) are so with `node` too.
    pub fn are_all_with(&self, node: usize) -> bool {
        self.is_single() || self.only == Some(self.of(node))
    }

    /// Whether two nodes lie on one side, and that counts.
    pub fn together(&self, [a, b]: [usize; 2]) -> bool {
        let side = self.of(a);
        side == self.of(b) && self.only.is_none_or(|only| side == only)
    }

    /// The same, where only the side of `node` counts.
    #[must_use]
    pub fn only_that_of(self, node: usize) -> Self {
        let only = Some(self.of(node));
        Self::new(self.listed, only)
    }

    /// The same among the nodes that `image` keeps and renames.
    #[must_use]
    pub fn mapped(&self, image: impl Fn(usize) -> Option<usize>) -> Self {
        let renamed = |&(node, side): &(u32, u32)| Some((image(node as usize)? as u32, side));
        Self::new(self.listed.iter().filter_map(renamed).collect(), self.only)
    }

    fn new(mut listed: Vec<(u32, u32)>, only: Option<u32>) -> Self {
        listed.sort_unstable();
        Self { only: only.filter(|&side| side > 0 || !listed.is_empty()), listed }
    }
}

/// Splits groups by the blocks of the graph of `edges`, and leaves out bridges and loops. `members`
/// are pairs of a group and an edge.
///
/// ```
/// let edges = [[0, 1], [0, 1], [1, 2], [1, 2], [2, 3]];
/// let parts = gsp_graph::split_groups(4, &edges, [(7, 0), (7, 1), (7, 4)].into_iter());
/// assert_eq!((parts.len(), &parts[0].edges[..]), (1, &[0, 1][..]));
/// assert!(parts[0].sides.together([1, 3]) && !parts[0].sides.together([0, 1]));
/// ```
pub fn split_groups(
    node_count: usize,
    edges: &[[usize; 2]],
    members: impl Iterator<Item = (usize, usize)>,
) -> Vec<GroupPart> {
    let graph = Adjacency::of_edges(node_count, edges.iter().copied());
    let blocks =
        Blocks::new(node_count, 0..node_count, |it| graph[it].iter().map(|arc| arc.head()));
    let place = |(group, edge): (usize, usize)| {
        let block = blocks.of_edge(edges[edge]).filter(|&block| !blocks.is_bridge(block))?;
        Some(((group, block), edge))
    };
    let mut placed = Vec::from_iter(members.filter_map(place));
    placed.sort_unstable();
    let part = |members: &[((usize, usize), usize)]| {
        let down = Vec::from_iter(members.iter().map(|member| member.1));
        let seeds = Vec::from_iter(down.iter().flat_map(|&edge| edges[edge]));
        let listed = if down.len() > 1 { small_sides(&graph, &down, &seeds) } else { Vec::new() };
        GroupPart { group: members[0].0.0, edges: down, sides: Sides::new(listed, None) }
    };
    placed.chunk_by(|a, b| a.0 == b.0).map(part).collect()
}

/// Searches from all `seeds` at once without the edges that are `down`, until no more than one
/// search goes on. Returns the nodes of those that came to an end, each with a side from 1.
fn small_sides(graph: &Adjacency, down: &[usize], seeds: &[usize]) -> Vec<(u32, u32)> {
    let mut finders: FxHashMap<usize, usize> = seeds.iter().copied().zip(0..).collect();
    let mut queue = VecDeque::from_iter(seeds.iter().copied().zip(0..));
    queue.retain(|(seed, finder)| finders[seed] == *finder);
    let (mut merged, mut waiting) = (UnionFind::new(seeds.len()), vec![0; seeds.len()]);
    queue.iter().for_each(|&(_, finder)| waiting[finder] = 1);
    let (mut going, mut ended) = (queue.len(), 0);
    while going > 1
        && let Some((node, finder)) = queue.pop_front()
    {
        let arcs = graph[node].iter().filter(|arc| down.binary_search(&arc.edge()).is_err());
        for head in arcs.map(|arc| arc.head()) {
            let own = merged.find_mut(finder);
            match finders.get(&head).map(|&other| merged.find_mut(other)) {
                None => {
                    finders.insert(head, own);
                    queue.push_back((head, own));
                    waiting[own] += 1;
                }
                Some(other) if merged.union(own, other) => {
                    waiting[merged.find_mut(own)] = waiting[own] + waiting[other];
                    going -= 1;
                }
                Some(_) => {}
            }
        }
        let own = merged.find_mut(finder);
        waiting[own] -= 1;
        if waiting[own] == 0 {
            (going, ended) = (going - 1, ended + 1);
        }
    }
    if going + ended == 1 {
        return Vec::new();
    }
    let sides = finders.into_iter().map(|(node, finder)| (node, merged.find(finder)));
    let small = sides.filter(|&(_, side)| waiting[side] == 0);
    small.map(|(node, side)| (node as u32, side as u32 + 1)).collect()
}
