//! Proofs that no optimal tree contains a small subtree: Polzin and Vahdati Daneshmand, "Extending
//! reduction techniques for the Steiner tree problem" (2002), and Rehfeldt and Koch (2023).
//!
//! The inner nodes of a subtree have no prize, and no edges in the tree but those of the subtree.
//! It is ruled out if its reduced costs exceed the gap, if part of it can be exchanged for something
//! cheaper, or if all ways in which the tree could go on from one of its leaves are ruled out.

use super::reduced_costs::ReducedCosts;
use super::special::SpecialDistances;
use crate::graph::{Arc, Length, ReducedGraph};

/// Edges by which a subtree may go on from a leaf. Each subset of them has a bit in a `u32`.
const MOST_BRANCHES: usize = 4;
/// Nodes of a subtree that is still extended. Each has a bit in a `u64`, and is held against all.
const MOST_SUBTREE_NODES: usize = 20;
const ROOM: usize = MOST_SUBTREE_NODES + MOST_BRANCHES;

#[derive(Clone, Copy, Default)]
struct Vertex<L> {
    node: usize,
    parent: usize,
    degree: u32,
    /// From the parent.
    arc: Arc<L>,
    /// The cost of the subtree as it was when this vertex was added, and its reduced cost if
    /// directed away from the first vertex.
    cost: L,
    reduced_cost: L,
    /// What it adds to the reduced cost to direct the subtree away from this vertex instead.
    reversal: L,
}

/// The path from a leaf to a vertex, in *key paths*: those whose inner nodes have degree 2.
#[derive(Clone, Copy, Default)]
struct KeyPaths<L> {
    first: L,
    last: L,
    longest: L,
    has_branched: bool,
}

/// The ways to go on from a leaf that are not ruled out at once.
#[derive(Clone, Copy, Default)]
struct Extensions<L> {
    leaf: usize,
    arcs: [Arc<L>; MOST_BRANCHES],
    /// Bit `s` stands for the set of arcs whose bits are in `s`.
    sets: u32,
}

pub(crate) struct Subtree<'a, L: Length> {
    pub(crate) distances: SpecialDistances<'a, L>,
    pub(crate) reduced: Option<ReducedCosts<L>>,
    vertices: Vec<Vertex<L>>,
    /// For each replaced node, the edges of the subtree that run through it.
    uses: Vec<u8>,
    conflicts: usize,
}

impl<'a, L: Length> Subtree<'a, L> {
    pub(crate) fn new(
        distances: SpecialDistances<'a, L>,
        reduced: Option<ReducedCosts<L>>,
    ) -> Self {
        Self { distances, reduced, vertices: Vec::new(), uses: Vec::new(), conflicts: 0 }
    }

    /// Whether no optimal tree has exactly these `arcs` at `node` or, if they are one, that edge.
    /// The proof may split into as many as `cases`.
    pub(crate) fn rules_out(
        &mut self,
        graph: &ReducedGraph<L>,
        node: usize,
        arcs: impl Iterator<Item = Arc<L>>,
        cases: u32,
    ) -> bool {
        self.uses.resize(graph.is_spent.len(), 0);
        self.vertices.clear();
        self.vertices.push(Vertex { node, ..Vertex::default() });
        arcs.for_each(|arc| self.push(graph, 0, arc));
        let is_ruled_out = self.is_too_dear(graph) || self.is_dead_end(graph, cases);
        self.truncate(graph, 1);
        is_ruled_out
    }

    /// Extends the leaf that leaves the fewest cases.
    fn is_dead_end(&mut self, graph: &ReducedGraph<L>, cases: u32) -> bool {
        let size = self.vertices.len();
        if cases == 0 || size > MOST_SUBTREE_NODES {
            return false;
        }
        let (mut best, mut most) = (None, cases);
        for leaf in (0..size).rev() {
            let Vertex { node, degree, .. } = self.vertices[leaf];
            if degree == 1
                && !graph.has_prize(node)
                && let Some(extensions) = self.extensions(graph, leaf, most)
            {
                if extensions.sets == 0 {
                    return true;
                }
                (best, most) = (Some(extensions), extensions.sets.count_ones() - 1);
            }
        }
        let Some(Extensions { leaf, arcs, sets }) = best else { return false };
        members(sets).all(|set| {
            members(set as u32).for_each(|at| self.push(graph, leaf, arcs[at]));
            let is_dead_end = self.is_dead_end(graph, (cases - 1) / sets.count_ones());
            self.truncate(graph, size);
            is_dead_end
        })
    }

    /// None if there are more than `most`.
    fn extensions(
        &mut self,
        graph: &ReducedGraph<L>,
        leaf: usize,
        most: u32,
    ) -> Option<Extensions<L>> {
        let (size, node) = (self.vertices.len(), self.vertices[leaf].node);
        if graph.arcs(node).len() > 3 * MOST_BRANCHES {
            return None;
        }
        let paths = self.key_paths(leaf);
        let stem = paths[..size].iter().map(|path| path.first).fold(L::ZERO, L::max);
        let mut found = Extensions { leaf, ..Extensions::default() };
        // For each arc, the distance from its head to what is left without the leaf's key path.
        let (mut to_rest, mut count) = ([L::INFINITE; MOST_BRANCHES], 0);
        'arcs: for &arc in graph.arcs(node) {
            if self.vertices.iter().any(|vertex| vertex.node == arc.head()) {
                continue;
            }
            let (mut nearest, mut needs_sibling) = (L::INFINITE, false);
            for (at, (vertex, path)) in self.vertices.iter().zip(&paths).enumerate() {
                if at == leaf {
                    continue;
                }
                let distance = self.distances.between(graph, arc.head(), vertex.node);
                if distance < path.longest.max(arc.cost) {
                    continue 'arcs;
                }
                needs_sibling |= distance < path.first + arc.cost;
                if path.first == stem {
                    nearest = nearest.min(distance);
                }
            }
            *found.arcs.get_mut(count)? = arc;
            to_rest[count] = nearest;
            for set in (1 << count) + u32::from(needs_sibling)..2 << count {
                members(set).for_each(|at| self.push(graph, leaf, found.arcs[at]));
                let is_ruled_out = set.count_ones() > 1 && {
                    let ends = members(set).map(|at| (found.arcs[at].head(), to_rest[at]));
                    let star = members(set).map(|at| found.arcs[at].cost).sum::<L>();
                    spans_below(&mut self.distances, graph, ends, stem + star)
                } || self.is_too_dear(graph);
                self.truncate(graph, size);
                found.sets |= u32::from(!is_ruled_out) << set;
                if found.sets.count_ones() > most {
                    return None;
                }
            }
            count += 1;
        }
        Some(found)
    }

    /// Whether the subtree as a whole is ruled out.
    fn is_too_dear(&mut self, graph: &ReducedGraph<L>) -> bool {
        debug_assert!(self.is_consistent(graph));
        let last = self.vertices[self.vertices.len() - 1];
        let mut leaves = self.vertices.iter().filter(|vertex| vertex.degree == 1);
        self.distances.work += 10 + 2 * self.vertices.len();
        if self.conflicts > 0 {
            return true;
        }
        if let Some(ReducedCosts { gap, from_root, to_leaf, .. }) = &self.reduced {
            // The tree enters by one leaf, and goes on from each of the others.
            let (mut onwards, mut entry) = (L::ZERO, L::MAX);
            for leaf in leaves.clone() {
                onwards += to_leaf[leaf.node];
                entry = entry.min(from_root[leaf.node] + leaf.reversal - to_leaf[leaf.node]);
            }
            if last.reduced_cost + entry + onwards > *gap {
                return true;
            }
        }
        let Some(first) = leaves.next() else { return false };
        let mut ends = [(0, L::ZERO); ROOM];
        let count = leaves.zip(&mut ends).map(|(leaf, end)| {
            *end = (leaf.node, self.distances.between(graph, first.node, leaf.node));
        });
        let count = count.count();
        spans_below(&mut self.distances, graph, ends[..count].iter().copied(), last.cost)
    }

    /// Whether the cost, the degrees and the conflicts are those of the arcs.
    fn is_consistent(&self, graph: &ReducedGraph<L>) -> bool {
        let below = &self.vertices[1..];
        let through = || below.iter().flat_map(|vertex| &graph.edges[vertex.arc.edge()].through);
        let earlier_uses = |(at, node)| through().take(at).filter(|&it| it == node).count();
        self.vertices[below.len()].cost == below.iter().map(|vertex| vertex.arc.cost).sum()
            && 2 * below.len() == self.vertices.iter().map(|vertex| vertex.degree as usize).sum()
            && self.conflicts == through().enumerate().map(earlier_uses).sum()
    }

    fn key_paths(&self, leaf: usize) -> [KeyPaths<L>; MOST_SUBTREE_NODES] {
        let mut paths = [KeyPaths::default(); MOST_SUBTREE_NODES];
        let mut step = |from: usize, to: usize, cost: L| {
            let (before, branches) = (paths[from], self.vertices[from].degree > 2);
            let last = if branches { cost } else { before.last + cost };
            let has_branched = before.has_branched || branches;
            let first = if has_branched { before.first } else { last };
            paths[to] = KeyPaths { first, last, longest: before.longest.max(last), has_branched };
        };
        let (mut at, mut ancestors) = (leaf, 1u64);
        while at > 0 {
            step(at, self.vertices[at].parent, self.vertices[at].arc.cost);
            ancestors |= 1 << at;
            at = self.vertices[at].parent;
        }
        for (at, vertex) in self.vertices.iter().enumerate() {
            if ancestors >> at & 1 == 0 {
                step(vertex.parent, at, vertex.arc.cost);
            }
        }
        paths
    }

    fn push(&mut self, graph: &ReducedGraph<L>, parent: usize, arc: Arc<L>) {
        let reduced =
            |arc: usize| self.reduced.as_ref().map_or(L::ZERO, |reduced| reduced.of_arc[arc]);
        let last = &self.vertices[self.vertices.len() - 1];
        self.vertices.push(Vertex {
            node: arc.head(),
            parent,
            degree: 1,
            arc,
            cost: last.cost + arc.cost,
            reduced_cost: last.reduced_cost + reduced(arc.id()),
            reversal: self.vertices[parent].reversal + reduced(arc.id() ^ 1) - reduced(arc.id()),
        });
        self.vertices[parent].degree += 1;
        for &node in &graph.edges[arc.edge()].through {
            self.conflicts += usize::from(self.uses[node as usize]);
            self.uses[node as usize] += 1;
        }
    }

    fn truncate(&mut self, graph: &ReducedGraph<L>, size: usize) {
        while self.vertices.len() > size
            && let Some(Vertex { parent, arc, .. }) = self.vertices.pop()
        {
            self.vertices[parent].degree -= 1;
            for &node in &graph.edges[arc.edge()].through {
                self.uses[node as usize] -= 1;
                self.conflicts -= usize::from(self.uses[node as usize]);
            }
        }
    }
}

/// Whether special distances join some nodes to a hub for less than `limit`, by Prim's algorithm.
/// Each node comes with its distance from the hub.
fn spans_below<L: Length>(
    distances: &mut SpecialDistances<'_, L>,
    graph: &ReducedGraph<L>,
    nodes: impl Iterator<Item = (usize, L)>,
    mut limit: L,
) -> bool {
    let mut room = [(0, L::ZERO); ROOM];
    let count = nodes.zip(&mut room).map(|(node, place)| *place = node).count();
    let mut open = &mut room[..count];
    while let Some(nearest) = (0..open.len()).min_by_key(|&at| open[at].1) {
        open.swap(0, nearest);
        let (node, distance) = open[0];
        limit -= distance;
        if limit <= L::ZERO {
            return false;
        }
        open = &mut open[1..];
        open.iter_mut().for_each(|it| it.1 = it.1.min(distances.between(graph, node, it.0)));
    }
    true
}

/// The places of the bits of `set`.
pub(crate) fn members(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}
