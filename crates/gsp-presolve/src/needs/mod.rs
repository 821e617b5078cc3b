//! Requirements in normal form: levels say as much as they can, and pairs say the rest.

mod implied;

use std::cmp::Reverse;

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_graph::Adjacency;
use rustc_hash::FxHashMap;

/// Two nodes and the disjoint paths that they need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    /// The nodes.
    pub ends: [usize; 2],
    /// The number of paths.
    pub paths: u32,
}

/// Requirements in normal form. They admit the same designs as those that they were made from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Needs {
    /// Whether paths may not share [nodes that can fail](crate::Problem::can_fail), and some pair
    /// needs more than one.
    pub node_disjoint: bool,
    /// For each node, its level. Two nodes need as many paths as the lower of their levels. Just
    /// the nodes of the first group have one, and at least two have the highest.
    pub levels: Vec<u32>,
    /// What the levels do not imply, the largest first.
    pub pairs: Vec<Pair>,
    /// For each node, the most paths that it needs to any other; 0 for a Steiner node.
    pub most: Vec<u32>,
    /// The largest sets of terminals that must be connected.
    pub groups: Vec<Vec<usize>>,
}

impl Needs {
    pub(crate) fn new(mut levels: Vec<u32>, mut pairs: Vec<Pair>, node_disjoint: bool) -> Self {
        pairs.retain(|pair| pair.ends[0] != pair.ends[1]);
        let all = with_star(&levels, &pairs);
        let node_disjoint = node_disjoint && all.first().is_some_and(|top| top.paths > 1);
        let mut most = vec![0; levels.len()];
        let mut joined = UnionFind::new(levels.len());
        let mut forest = Vec::new();
        for &pair in &all {
            pair.ends.iter().for_each(|&end| most[end] = pair.paths.max(most[end]));
            if joined.union(pair.ends[0], pair.ends[1]) {
                forest.push(pair);
            }
        }
        let mut groups = groups(&most, &joined);
        if !node_disjoint {
            // Edge connectivity is transitive, so a maximum spanning forest implies every pair.
            groups.sort_by_key(|group| Reverse(group.len()));
            levels = bottlenecks(&forest, groups.first().map(|group| group[0]), &most);
            pairs = forest;
        } else if levels.iter().filter(|&&level| level > 1).count() > 1 {
            // Node connectivity is not, so the given levels stay, and the rest of their group gets 1.
            groups.sort_by_key(|group| group.iter().all(|&node| levels[node] == 0));
            groups[0].iter().for_each(|&node| levels[node] = levels[node].clamp(1, most[node]));
        } else {
            // The levels ask for single paths only, so the star says all that they do.
            pairs = all;
            let key = |[a, b]: [usize; 2]| [a.min(b), a.max(b)];
            let largest_last = pairs.iter().rev().map(|pair| (key(pair.ends), pair.paths));
            let paths: FxHashMap<_, _> = largest_last.collect();
            let between = |a, b| paths.get(&key([a, b])).copied().unwrap_or(0);
            levels.fill(0);
            nested_cliques(&mut levels, &groups[0], &most, between);
        }
        if let Some(ranked) = groups.first_mut() {
            ranked.sort_by_key(|&node| Reverse(levels[node]));
            levels[ranked[0]] = levels[ranked[1]];
        }
        pairs.retain(|pair| pair.ends.iter().any(|&end| levels[end] < pair.paths));
        pairs.iter_mut().for_each(|pair| pair.ends.sort_unstable());
        pairs.sort_by_key(|pair| (pair.ends, Reverse(pair.paths)));
        pairs.dedup_by_key(|pair| pair.ends);
        pairs.sort_by_key(|pair| Reverse(pair.paths));
        let needs = Self { node_disjoint, levels, pairs, most, groups };
        debug_assert!(needs.is_consistent());
        needs
    }

    /// Whether `most` and `groups` are those of the levels and the pairs that are left.
    fn is_consistent(&self) -> bool {
        let (mut most, mut joined) = (self.levels.clone(), UnionFind::new(self.levels.len()));
        for Pair { ends, paths } in with_star(&self.levels, &self.pairs) {
            ends.iter().for_each(|&end| most[end] = paths.max(most[end]));
            joined.union(ends[0], ends[1]);
        }
        let is_joined = |group: &Vec<usize>| group.iter().all(|&it| joined.equiv(it, group[0]));
        most == self.most
            && self.groups.len() == groups(&most, &joined).len()
            && self.groups.iter().all(is_joined)
    }

    /// The same needs among `count` nodes, into which `image` renames or merges the terminals.
    pub(crate) fn mapped(&self, count: usize, image: impl Fn(usize) -> usize) -> Self {
        let mut levels = vec![0; count];
        for &node in self.ranked() {
            levels[image(node)] = self.levels[node].max(levels[image(node)]);
        }
        let pairs = self.pairs.iter().map(|pair| Pair { ends: pair.ends.map(&image), ..*pair });
        Self::new(levels, pairs.collect(), self.node_disjoint)
    }

    /// The first group: the nodes with a level, the highest first.
    pub fn ranked(&self) -> &[usize] {
        self.groups.first().map_or(&[], Vec::as_slice)
    }

    /// The nodes that need a path, group by group.
    pub fn terminals(&self) -> impl Iterator<Item = usize> + '_ {
        self.groups.iter().flatten().copied()
    }

    /// The most paths that any pair needs.
    pub fn most_paths(&self) -> u32 {
        self.terminals().map(|node| self.most[node]).max().unwrap_or(0)
    }

    /// Whether this is the Steiner tree problem.
    pub fn is_tree(&self) -> bool {
        self.pairs.is_empty() && self.ranked().first().is_some_and(|&top| self.levels[top] == 1)
    }
}

/// The pairs, and those between one node of the top level and every other: the largest first.
fn with_star(levels: &[u32], pairs: &[Pair]) -> Vec<Pair> {
    let hub = (0..levels.len()).min_by_key(|&node| Reverse(levels[node])).unwrap_or(0);
    let spokes = (0..levels.len()).filter(|&node| node != hub && levels[node] > 0);
    let mut all: Vec<Pair> =
        spokes.map(|node| Pair { ends: [hub, node], paths: levels[node] }).collect();
    all.extend(pairs);
    all.sort_by_key(|pair| Reverse(pair.paths));
    all
}

/// The classes of `joined` among the terminals. Classes and members that need most come first.
fn groups(most: &[u32], joined: &UnionFind<usize>) -> Vec<Vec<usize>> {
    let mut terminals: Vec<usize> = (0..most.len()).filter(|&node| most[node] > 0).collect();
    terminals.sort_by_key(|&node| Reverse(most[node]));
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut index = FxHashMap::default();
    for node in terminals {
        let at = *index.entry(joined.find(node)).or_insert(groups.len());
        groups.resize(groups.len().max(at + 1), Vec::new());
        groups[at].push(node);
    }
    groups
}

/// For each node, the smallest requirement on its path to `root` in `forest`; 0 if it has none.
fn bottlenecks(forest: &[Pair], root: Option<usize>, most: &[u32]) -> Vec<u32> {
    let tree = Adjacency::of_edges(most.len(), forest.iter().map(|pair| pair.ends));
    let mut levels = vec![0; most.len()];
    let mut stack = Vec::from_iter(root.map(|root| (root, most[root])));
    while let Some((node, level)) = stack.pop() {
        levels[node] = level;
        let unseen = tree[node].iter().filter(|arc| levels[arc.head()] == 0);
        stack.extend(unseen.map(|arc| (arc.head(), forest[arc.edge()].paths.min(level))));
    }
    levels
}

/// Gives each node of a connected `group` in turn the highest level that asks for no more than one
/// path, or than it needs anyway, `between` it and each earlier node.
fn nested_cliques(
    levels: &mut [u32],
    group: &[usize],
    most: &[u32],
    between: impl Fn(usize, usize) -> u32,
) {
    let mut clique: Vec<usize> = Vec::new();
    for &node in group {
        let needed = clique.iter().map(|&member| (between(node, member).max(1), levels[member]));
        let limits = needed.filter(|(paths, level)| paths < level).map(|(paths, _)| paths);
        levels[node] = limits.fold(most[node], u32::min);
        if levels[node] > 1 {
            clique.push(node);
        }
    }
}
