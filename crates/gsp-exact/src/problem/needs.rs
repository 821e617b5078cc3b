//! Requirements in a normal form: as much as can be is said by levels, and the rest by pairs.

use std::cmp::Reverse;

use gsp_core::petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

/// Two nodes and the disjoint paths that they need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pair {
    pub(crate) ends: [usize; 2],
    pub(crate) paths: u32,
}

/// Equivalent to the requirements that it was made from.
#[derive(Clone, Debug)]
pub(crate) struct Needs {
    /// Whether paths must be node-disjoint, and that makes a difference.
    pub(crate) node_disjoint: bool,
    pub(crate) levels: Vec<u32>,
    /// What the levels do not imply, the largest first.
    pub(crate) pairs: Vec<Pair>,
    /// For each node, the most paths that it needs to any other.
    pub(crate) most: Vec<u32>,
    /// The sets of nodes that must be connected. The first holds the nodes with a level, highest
    /// first.
    pub(crate) groups: Vec<Vec<usize>>,
}

/// One flow that a design must be able to carry.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Check {
    pub(crate) from: usize,
    pub(crate) to: Target,
    pub(crate) paths: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    Node(usize),
    /// Any nodes that come earlier in the order. Node-disjoint paths end at distinct ones.
    Earlier,
}

impl Needs {
    pub(crate) fn new(mut levels: Vec<u32>, mut pairs: Vec<Pair>, node_disjoint: bool) -> Self {
        pairs.retain(|pair| pair.ends[0] != pair.ends[1]);
        let demands = with_star(&levels, &pairs);
        let node_disjoint = node_disjoint && demands.first().is_some_and(|top| top.paths > 1);
        let mut most = vec![0; levels.len()];
        let mut joined = UnionFind::new(levels.len());
        let mut forest = Vec::new();
        for demand in demands {
            demand.ends.iter().for_each(|&end| most[end] = demand.paths.max(most[end]));
            if joined.union(demand.ends[0], demand.ends[1]) {
                forest.push(demand);
            }
        }
        let mut groups = groups(&most, &joined);
        if !node_disjoint {
            groups.sort_by_key(|group| Reverse(group.len()));
            levels = bottlenecks(&forest, groups.first().map(|group| group[0]), &most);
            pairs = forest;
        } else if levels.iter().filter(|&&level| level > 1).count() > 1 {
            groups.sort_by_key(|group| group.iter().all(|&node| levels[node] == 0));
            groups[0].iter().for_each(|&node| levels[node] = levels[node].clamp(1, most[node]));
        } else {
            pairs = with_star(&levels, &pairs);
            levels = nested_cliques(&groups[0], &pairs, &most);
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
        Self { node_disjoint, levels, pairs, most, groups }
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

    /// The nodes with a level, the highest first.
    pub(crate) fn ranked(&self) -> &[usize] {
        self.groups.first().map_or(&[], Vec::as_slice)
    }

    pub(crate) fn terminals(&self) -> impl Iterator<Item = usize> + '_ {
        self.groups.iter().flatten().copied()
    }

    pub(crate) fn most_paths(&self) -> u32 {
        self.terminals().map(|node| self.most[node]).max().unwrap_or(0)
    }

    /// Whether this is the Steiner tree problem.
    pub(crate) fn is_tree(&self) -> bool {
        self.pairs.is_empty() && self.ranked().first().is_some_and(|&top| self.levels[top] == 1)
    }

    /// Flows that all exist exactly if the needs are met. `order` is [`ranked`](Self::ranked), with
    /// ties in any order.
    ///
    /// A node with enough paths to the earlier nodes has as many to each of them, as a smaller cut
    /// cannot split those. This keeps flows short.
    pub(crate) fn checks(&self, order: &[usize]) -> Vec<Check> {
        let mut checks = Vec::new();
        for (rank, &from) in order.iter().enumerate().skip(1) {
            let paths = self.levels[from];
            if self.node_disjoint && rank < paths as usize {
                let earlier = order[..rank].iter();
                checks.extend(earlier.map(|&to| Check { from, to: Target::Node(to), paths }));
            } else {
                checks.push(Check { from, to: Target::Earlier, paths });
            }
        }
        checks.extend(self.pairs.iter().map(|&Pair { ends: [from, to], paths }| Check {
            from,
            to: Target::Node(to),
            paths,
        }));
        checks.sort_by_key(|check| Reverse(check.paths));
        checks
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

/// The classes of `joined` among the terminals. Classes and members come neediest first.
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

/// The paths that each node needs to `root`, given that edge connectivity is transitive.
fn bottlenecks(forest: &[Pair], root: Option<usize>, most: &[u32]) -> Vec<u32> {
    let mut partners: FxHashMap<usize, Vec<(usize, u32)>> = FxHashMap::default();
    for &Pair { ends: [a, b], paths } in forest {
        partners.entry(a).or_default().push((b, paths));
        partners.entry(b).or_default().push((a, paths));
    }
    let mut levels = vec![0; most.len()];
    let mut stack = Vec::from_iter(root.map(|root| (root, most[root])));
    while let Some((node, level)) = stack.pop() {
        levels[node] = level;
        let unseen = partners[&node].iter().filter(|&&(partner, _)| levels[partner] == 0);
        stack.extend(unseen.map(|&(partner, paths)| (partner, paths.min(level))));
    }
    levels
}

/// Greedily, the highest levels for a connected `group` that ask nothing beyond `pairs`.
fn nested_cliques(group: &[usize], pairs: &[Pair], most: &[u32]) -> Vec<u32> {
    let mut between = FxHashMap::default();
    for &Pair { ends: [a, b], paths } in pairs {
        let known = between.entry([a.min(b), a.max(b)]).or_insert(paths);
        *known = paths.max(*known);
    }
    let mut levels = vec![0; most.len()];
    let mut clique: Vec<usize> = Vec::new();
    for &node in group {
        let mut level = most[node];
        for &member in &clique {
            let paths = between.get(&[node.min(member), node.max(member)]).copied().unwrap_or(1);
            if paths < levels[member] {
                level = level.min(paths);
            }
        }
        levels[node] = level;
        if level > 1 {
            clique.push(node);
        }
    }
    levels
}
