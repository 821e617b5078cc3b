//! Splitting at cut nodes. No path leaves a block and comes back, so each is a problem of its own.

use rustc_hash::FxHashMap;

use super::{Edge, Needs, Pair, Problem};

const NONE: usize = usize::MAX;
/// Tracing pairs through long chains of blocks is quadratic; beyond this the problem stays whole.
const MOST_CROSSINGS: usize = 5_000_000;

/// The blocks, each hanging from one node. Every block comes before those nearer to the root.
struct BlockTree {
    edges: Vec<Vec<usize>>,
    tops: Vec<usize>,
    /// For each node, the block that holds it other than as its top.
    homes: Vec<usize>,
}

impl Problem {
    /// The blocks that need anything, each with the indices that its edges have here.
    /// The needs must be possible to meet.
    pub(crate) fn blocks(&self) -> Vec<(Problem, Vec<usize>)> {
        let tree = BlockTree::of(self);
        let Some(pairs) = tree.project(&self.needs.pairs) else {
            return vec![(self.clone(), (0..self.edges.len()).collect())];
        };
        // The highest level at or below each node. The search began at the highest of all.
        let mut below = self.needs.levels.clone();
        let top_level = self.needs.ranked().first().map_or(0, |&root| below[root]);
        let mut blocks = Vec::new();
        for ((members, &top), pairs) in tree.edges.into_iter().zip(&tree.tops).zip(pairs) {
            let mut names = FxHashMap::from_iter([(top, 0)]);
            let mut levels = vec![top_level];
            let mut name = |node: usize| {
                *names.entry(node).or_insert_with(|| {
                    levels.push(below[node]);
                    levels.len() - 1
                })
            };
            let edges = members.iter().map(|&edge| self.edges[edge]);
            let edges = edges.map(|edge| Edge { ends: edge.ends.map(&mut name), ..edge }).collect();
            let pairs = pairs.iter().map(|p| Pair { ends: p.ends.map(&mut name), ..*p }).collect();
            below[top] = levels[1..].iter().copied().fold(below[top], u32::max);
            let needs = Needs::new(levels, pairs, self.needs.node_disjoint);
            if !needs.groups.is_empty() {
                blocks.push((Problem::new(edges, needs), members));
            }
        }
        blocks
    }
}

impl BlockTree {
    /// Hopcroft and Tarjan's depth-first search, from the terminals.
    fn of(problem: &Problem) -> Self {
        let count = problem.node_count();
        let mut tree = Self { edges: Vec::new(), tops: Vec::new(), homes: vec![NONE; count] };
        let (mut depth, mut low) = (vec![NONE; count], vec![NONE; count]);
        let mut pending = Vec::new();
        for root in problem.needs.terminals() {
            if depth[root] != NONE {
                continue;
            }
            depth[root] = 0;
            // A node, the edge that led to it, and the arcs still to try.
            let mut path = vec![(root, NONE, problem.arcs(root).iter())];
            while let Some((node, entry, arcs)) = path.last_mut() {
                let (node, entry) = (*node, *entry);
                match arcs.next() {
                    Some(arc) if depth[arc.head()] == NONE => {
                        pending.push(arc.edge());
                        (depth[arc.head()], low[arc.head()]) = (path.len(), path.len());
                        path.push((arc.head(), arc.edge(), problem.arcs(arc.head()).iter()));
                    }
                    Some(arc) if arc.edge() != entry && depth[arc.head()] < depth[node] => {
                        pending.push(arc.edge());
                        low[node] = low[node].min(depth[arc.head()]);
                    }
                    Some(_) => {}
                    None => {
                        path.pop();
                        let Some(&(parent, ..)) = path.last() else { break };
                        low[parent] = low[parent].min(low[node]);
                        if low[node] >= depth[parent] {
                            let start = pending.iter().rposition(|&edge| edge == entry);
                            tree.add(problem, parent, pending.split_off(start.unwrap_or(0)));
                        }
                    }
                }
            }
        }
        tree
    }

    fn add(&mut self, problem: &Problem, top: usize, mut edges: Vec<usize>) {
        edges.sort_unstable();
        let nodes = edges.iter().flat_map(|&edge| problem.edges[edge].ends);
        nodes.filter(|&node| node != top).for_each(|node| self.homes[node] = self.tops.len());
        self.tops.push(top);
        self.edges.push(edges);
    }

    /// For each block, where the pairs that cross it enter and leave.
    fn project(&self, pairs: &[Pair]) -> Option<Vec<Vec<Pair>>> {
        let mut projected = vec![Vec::new(); self.tops.len()];
        let mut crossings = 0..MOST_CROSSINGS;
        for &Pair { mut ends, paths } in pairs {
            while ends[0] != ends[1] {
                crossings.next()?;
                ends.sort_by_key(|&end| self.homes[end]);
                let block = self.homes[ends[0]];
                let exit = if self.homes[ends[1]] == block { ends[1] } else { self.tops[block] };
                projected[block].push(Pair { ends: [ends[0], exit], paths });
                ends[0] = exit;
            }
        }
        Some(projected)
    }
}
