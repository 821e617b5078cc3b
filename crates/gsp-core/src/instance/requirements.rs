//! How many disjoint paths each pair of nodes needs.

use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;
use serde::{Deserialize, Serialize};

use super::node::Nodes;
use crate::NodeId;

/// A pair of nodes and the number of disjoint paths that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Pair {
    /// One node.
    pub from: NodeId,
    /// The other node.
    pub to: NodeId,
    /// The number of paths.
    pub paths: u32,
}

/// Levels and pairs. Where several speak of one pair, the largest stands.
///
/// Two nodes with levels need the smaller level's number of paths. Levels are never expanded into
/// pairs, so memory stays linear. If there are [`sources`](Self::sources), levels count paths to
/// those instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirements {
    levels: Vec<u32>,
    pairs: Vec<Pair>,
    terminals: Vec<NodeId>,
    sources: Vec<NodeId>,
    needs: Vec<u32>,
    max_need: u32,
}

impl Requirements {
    /// Brings what `nodes` and `pairs` require into normal form, and indexes it.
    pub(super) fn settle(nodes: &mut Nodes, pairs: &mut Vec<Pair>) -> Self {
        pairs.retain(|pair| pair.paths > 0 && pair.from != pair.to);
        for pair in pairs.iter_mut() {
            (pair.from, pair.to) = (pair.from.min(pair.to), pair.from.max(pair.to));
        }
        pairs.sort_unstable_by_key(|pair| (pair.from, pair.to, Reverse(pair.paths)));
        pairs.dedup_by_key(|pair| (pair.from, pair.to));

        let sources = nodes.source.entries().filter_map(|(node, source)| source.and(Some(node)));
        let sources = Vec::from_iter(sources);
        let mut levels = vec![0; nodes.count];
        nodes.level.entries().for_each(|(node, &level)| levels[node.index()] = level);
        for (node, _) in nodes.prize.entries().filter(|(_, prize)| prize.is_some()) {
            levels[node.index()] = levels[node.index()].max(1);
        }
        sources.iter().for_each(|source| levels[source.index()] = 0);

        let needs = if sources.is_empty() { vec![0; levels.len()] } else { levels.clone() };
        let mut this = Self {
            needs,
            levels,
            pairs: pairs.clone(),
            terminals: Vec::new(),
            sources,
            max_need: 0,
        };
        for pair in this.star().iter().chain(pairs.iter()) {
            for node in [pair.from, pair.to] {
                this.needs[node.index()] = this.needs[node.index()].max(pair.paths);
            }
        }
        for node in (0..nodes.count).map(NodeId::new) {
            nodes.level.set(node, this.level(node));
            if this.level(node).max(this.need(node)) > 0 || nodes.terminal.get(node) == Some(&true)
            {
                nodes.terminal.set(node, true);
                this.terminals.push(node);
            }
        }
        this.max_need = this.needs.iter().copied().max().unwrap_or(0);
        nodes.trim();
        this
    }

    /// The level of `node`; 0 if it has none.
    #[inline]
    pub fn level(&self, node: NodeId) -> u32 {
        self.levels[node.index()]
    }

    /// The pairs with a requirement of their own: sorted, each once, with `from < to` and at least one path.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// The nodes that have a level, are in a pair, or were marked as terminals, in order.
    pub fn terminals(&self) -> &[NodeId] {
        &self.terminals
    }

    /// The nodes that feed the network, in order. They have no level, count as joined to one
    /// another, and never fail unless they are [distinct](crate::Instance::has_distinct_sources).
    pub fn sources(&self) -> &[NodeId] {
        &self.sources
    }

    /// Whether `node` is one of the [`sources`](Self::sources).
    #[inline]
    pub fn is_source(&self, node: NodeId) -> bool {
        self.sources.binary_search(&node).is_ok()
    }

    /// The most paths that `node` needs to any other or to the sources. In the plain model it has
    /// at least as many links.
    #[inline]
    pub fn need(&self, node: NodeId) -> u32 {
        self.needs[node.index()]
    }

    /// The most paths that any pair needs.
    pub fn max_need(&self) -> u32 {
        self.max_need
    }

    /// The paths that `a` and `b` need, by their levels or as a pair.
    pub fn between(&self, a: NodeId, b: NodeId) -> u32 {
        if a == b {
            return 0;
        }
        let key = (a.min(b), a.max(b));
        let found = self.pairs.binary_search_by_key(&key, |pair| (pair.from, pair.to));
        let by_levels = if self.sources.is_empty() { self.level(a).min(self.level(b)) } else { 0 };
        found.map_or(0, |at| self.pairs[at].paths).max(by_levels)
    }

    /// The nodes with a level, the highest first.
    pub fn ranked(&self) -> Vec<NodeId> {
        let nodes = (0..self.levels.len()).map(NodeId::new);
        let mut ranked: Vec<NodeId> = nodes.filter(|&node| self.level(node) > 0).collect();
        ranked.sort_by_key(|&node| Reverse(self.level(node)));
        ranked
    }

    /// A maximum spanning forest of all pairs that need paths, the largest first.
    ///
    /// Edge connectivity is transitive, so with [`Disjoint::Edge`](crate::Disjoint::Edge) these
    /// imply every other pair. With node-disjoint paths they are necessary but not sufficient.
    pub fn spanning_forest(&self) -> Vec<Pair> {
        let mut pairs = self.star();
        pairs.extend(&self.pairs);
        pairs.sort_by_key(|pair| Reverse(pair.paths));
        let mut joined = UnionFind::<usize>::new(self.levels.len());
        pairs.retain(|pair| joined.union(pair.from.index(), pair.to.index()));
        pairs
    }

    /// The pairs of one node of the top level and every other node with a level.
    fn star(&self) -> Vec<Pair> {
        let ranked = if self.sources.is_empty() { self.ranked() } else { Vec::new() };
        let spoke = |&to: &NodeId| Pair { from: ranked[0], to, paths: self.level(to) };
        ranked.iter().skip(1).map(spoke).collect()
    }
}
