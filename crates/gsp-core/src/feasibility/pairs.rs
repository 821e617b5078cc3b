//! A few pairs that imply all the others.

use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;

use crate::{Disjoint, Instance, NodeId, Pair};

/// Pairs that a design meets exactly if it meets every requirement, the largest first.
///
/// Edge connectivity is transitive, and so is a single path, so there a spanning forest will do.
pub(super) fn essential(instance: &Instance) -> Vec<Pair> {
    let requirements = instance.requirements();
    let exceeds_levels =
        |pair: &&Pair| pair.paths > requirements.level(pair.from).min(requirements.level(pair.to));
    let mut pairs = of_levels(instance);
    pairs.extend(requirements.pairs().iter().filter(exceeds_levels));
    pairs.sort_by_key(|pair| Reverse(pair.paths));
    let mut joined = UnionFind::<u32>::new(instance.node_count());
    pairs.retain(|pair| {
        joined.union(pair.from.index() as u32, pair.to.index() as u32)
            || instance.disjoint() == Disjoint::Node && pair.paths > 1
    });
    pairs
}

/// Whether `group`, essential pairs of one node and size, ties that node to as many partners as
/// its level. One path to each partner, all disjoint, may then stand for the whole group: a smaller
/// cut spares one of those paths with its partner, which is all that [`of_levels`] argues from.
pub(super) fn are_fan(instance: &Instance, group: &[Pair]) -> bool {
    let level = |node: NodeId| instance.requirements().level(node);
    let is_of_levels = |it: &Pair| it.paths <= level(it.from).min(level(it.to));
    group.len() == group[0].paths as usize && group.iter().all(is_of_levels)
}

/// Ranks the nodes by level and gives each some partners of an earlier rank: one, or with
/// node-disjoint paths as many as its level.
///
/// That implies all pairs, by induction on the rank. A cut smaller than a node's level that parts
/// it from an earlier node spares one partner. It then parts that partner from one of the two.
fn of_levels(instance: &Instance) -> Vec<Pair> {
    let level = |node: NodeId| instance.requirements().level(node);
    let mut ranked = instance.requirements().ranked();
    // Scattered within a level, so that a node soon has earlier ones nearby.
    ranked.sort_by_key(|&node| (Reverse(level(node)), node.index().reverse_bits()));
    let mut scout = Scout::new(instance);
    let mut pairs = Vec::new();
    for (rank, &from) in ranked.iter().enumerate() {
        let paths = level(from);
        let wanted = rank.min(match instance.disjoint() {
            Disjoint::Edge => 1,
            Disjoint::Node => paths as usize,
        });
        // Near partners keep flows short. Up to two paths need no flow, so any partner will do.
        let near = if paths > 2 { scout.nearest_earlier(from, wanted) } else { Vec::new() };
        let partners = if near.len() == wanted { &near } else { &ranked[..wanted] };
        pairs.extend(partners.iter().map(|&to| Pair { from, to, paths }));
        scout.earlier[from.index()] = true;
    }
    pairs
}

/// Breadth-first searches of the whole graph.
struct Scout<'a> {
    instance: &'a Instance,
    earlier: Vec<bool>,
    /// For each node, the start of the last search that saw it.
    seen_from: Vec<Option<NodeId>>,
    queue: Vec<NodeId>,
}

impl<'a> Scout<'a> {
    fn new(instance: &'a Instance) -> Self {
        let nodes = instance.node_count();
        let (earlier, seen_from) = (vec![false; nodes], vec![None; nodes]);
        Self { instance, earlier, seen_from, queue: Vec::new() }
    }

    fn nearest_earlier(&mut self, start: NodeId, wanted: usize) -> Vec<NodeId> {
        let mut found = Vec::new();
        self.queue.clear();
        self.queue.push(start);
        let mut scanned = 0;
        while found.len() < wanted && scanned < self.queue.len() {
            for at in self.instance.incident(self.queue[scanned]) {
                if self.seen_from[at.neighbor.index()].replace(start) != Some(start) {
                    self.queue.push(at.neighbor);
                    found.extend(self.earlier[at.neighbor.index()].then_some(at.neighbor));
                }
            }
            scanned += 1;
        }
        found.truncate(wanted);
        found
    }
}
