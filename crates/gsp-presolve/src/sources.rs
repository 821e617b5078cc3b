//! An instance as a problem. Sources give way to one *root*, a node of the top level that never
//! fails: two nodes with their paths to it then have them to one another, as levels ask.

use gsp_core::{Instance, LinkId, NodeId};
use gsp_graph::{Sides, split_groups};

use crate::draft::{Draft, Edges};
use crate::failures::EdgeFailures;
use crate::needs::{Needs, Pair};
use crate::prizes::Prizes;
use crate::problem::Problem;
use crate::spurs::Spurs;
use crate::ticks::Scale;

impl Problem {
    /// The instance with only the given links, which become the first edges in that order. Nodes
    /// keep their numbers.
    ///
    /// Sources merge into the first one. If they can fail they stay apart instead, and each gets a
    /// free edge to a new last node. Spurs are left to [`decompose`](crate::decompose).
    pub fn of(instance: &Instance, links: &[LinkId], scale: Scale) -> Self {
        let prizes = Prizes::of(instance, root(instance), false, scale);
        Draft::of(instance, links, scale).finish(prizes, Spurs::default())
    }

    /// The instance with all its links, and its spurs too.
    pub(crate) fn with_spurs(instance: &Instance, links: &[LinkId], scale: Scale) -> Self {
        let mut draft = Draft::of(instance, links, scale);
        draft.find_sides(anchor(instance));
        let has_sides = !draft.edges.failures.sides.is_empty();
        let prizes = Prizes::of(instance, root(instance), has_sides, scale);
        let spurs = prizes.as_ref().map(|prizes| Spurs::carry(&mut draft, prizes));
        draft.finish(prizes, spurs.unwrap_or_default())
    }
}

impl Draft {
    fn of(instance: &Instance, links: &[LinkId], scale: Scale) -> Self {
        let (requirements, root) = (instance.requirements(), root(instance));
        let apart = sources_stay_apart(instance);
        let number = |node: NodeId| match root {
            Some(root) if !apart && requirements.is_source(node) => root,
            _ => node.index(),
        };
        let mut edges = Edges { failures: edge_failures(instance, links), ..Edges::default() };
        for link in links.iter().map(|&link| instance.link(link)) {
            edges.ends.push([link.from, link.to].map(|end| number(end) as u32));
            edges.costs.push(scale.ticks(link.cost()));
        }
        let mut levels: Vec<u32> = instance.nodes().map(|node| requirements.level(node)).collect();
        instance.prizes().iter().for_each(|&(node, _)| levels[node.index()] = 0);
        let pairs = requirements.pairs().iter();
        let pairs =
            pairs.filter(|it| !(requirements.is_source(it.from) && requirements.is_source(it.to)));
        let mut pairs: Vec<Pair> =
            pairs.map(|it| Pair { ends: [it.from, it.to].map(number), paths: it.paths }).collect();
        let mut safe_nodes: Vec<bool> = instance.nodes().map(|it| !instance.can_fail(it)).collect();
        let Some(root) = root else {
            return Self { edges, levels, pairs, safe_nodes, has_sources: false };
        };

        if apart {
            levels.push(0);
            safe_nodes.push(true);
            let mut is_end: Vec<bool> = levels.iter().map(|&level| level > 0).collect();
            pairs.iter().flat_map(|pair| pair.ends).for_each(|end| is_end[end] = true);
            for source in requirements.sources() {
                edges.ends.push([source.index() as u32, root as u32]);
                edges.costs.push(0);
                // Several paths take a source's edge only if they end there, or it is a spur. Without
                // safe edges the relaxations are smaller and stronger.
                edges.failures.safe.push(is_end[source.index()] || instance.allows_spurs());
            }
        }
        if instance.allows_spurs() && anchor(instance).is_none() {
            let to_root = |(node, &paths): (usize, &u32)| Pair { ends: [node, root], paths };
            pairs.extend(levels.iter().enumerate().map(to_root).filter(|pair| pair.paths > 0));
            levels.fill(0);
        }
        levels[root] = levels.iter().copied().fold(0, u32::max);
        Self { edges, levels, pairs, safe_nodes, has_sources: true }
    }

    /// A risk group that nothing bypasses is a spur for the pairs that it parts, block by block. With
    /// an `anchor`, only that node's side owes anything.
    fn find_sides(&mut self, anchor: Option<usize>) {
        let Edges { ends, failures, .. } = &mut self.edges;
        let ends = Vec::from_iter(ends.iter().map(|ends| ends.map(|end| end as usize)));
        let members = failures.memberships.drain(..).map(|(it, edge)| (it as usize, edge as usize));
        for (number, part) in (0..).zip(split_groups(self.levels.len(), &ends, members)) {
            failures.memberships.extend(part.edges.iter().map(|&edge| (number, edge as u32)));
            if !part.sides.is_single() {
                failures
                    .sides
                    .insert(number, anchor.into_iter().fold(part.sides, Sides::only_that_of));
            }
        }
    }

    fn finish(self, prizes: Option<Prizes>, spurs: Spurs) -> Problem {
        let nodes_fail = self.safe_nodes.contains(&false);
        // Where a group has sides, one pair implies no other, just as where nodes can fail.
        let pairs_stay_apart = !self.edges.failures.sides.is_empty() && !self.pairs.is_empty();
        let mut needs = Needs::new(self.levels, self.pairs, nodes_fail || pairs_stay_apart);
        needs.node_disjoint |= nodes_fail && prizes.as_ref().is_some_and(|it| it.most_paths() > 1);
        Problem::new(self.edges, needs, self.safe_nodes, prizes, spurs)
    }
}

/// The root, if spurs are allowed and each block may take its node nearest to the root as safe.
///
/// Every way to the root leaves the block by that node, so it is a spur for all levels. But a pair
/// with two paths may pass through it; levels are then written as pairs with the root.
pub(crate) fn anchor(instance: &Instance) -> Option<usize> {
    let has_protected_pairs = instance.requirements().pairs().iter().any(|pair| pair.paths > 1);
    root(instance).filter(|_| instance.allows_spurs() && !has_protected_pairs)
}

fn root(instance: &Instance) -> Option<usize> {
    let first = instance.requirements().sources().first()?;
    Some(if sources_stay_apart(instance) { instance.node_count() } else { first.index() })
}

fn sources_stay_apart(instance: &Instance) -> bool {
    instance.has_distinct_sources() && instance.requirements().max_need() > 1
}

fn edge_failures(instance: &Instance, links: &[LinkId]) -> EdgeFailures {
    if instance.features().is_empty() {
        return EdgeFailures::default();
    }
    let mut edge_of = vec![None; instance.link_count()];
    links.iter().enumerate().for_each(|(edge, link)| edge_of[link.index()] = Some(edge as u32));
    let mut memberships = Vec::new();
    for (index, group) in instance.risk_groups().iter().enumerate() {
        let edges = group.links.iter().filter_map(|link| edge_of[link.index()]);
        memberships.extend(edges.map(|edge| (index as u32, edge)));
    }
    let safe = links.iter().map(|&link| instance.safe_links().contains(link)).collect();
    EdgeFailures { safe, memberships, ..EdgeFailures::default() }
}
