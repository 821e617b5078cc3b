//! The greatest load of each edge after any single failure.

use std::collections::BTreeMap;

use gsp_graph::{Blocks, Dijkstra, Work};

use super::forest::Forest;
use crate::{Load, NodeId};

/// By edge of the `forest`. None if that takes more than `most_work`.
pub(super) fn peaks(forest: &Forest<'_>, most_work: Work) -> Option<Vec<Load>> {
    let mut study = Study::new(forest);
    for down in study.failures() {
        study.fail(&down);
        if study.work > most_work {
            return None;
        }
    }
    Some(study.peaks)
}

/// Only the sites below a failure take new routes, and the trees that hang from the rings move whole.
struct Study<'a> {
    forest: &'a Forest<'a>,
    /// By node, its place among the root and then the forest's order.
    ranks: Vec<usize>,
    is_bridge: Vec<bool>,
    /// Whether a node is in a hanging tree of which no part fails alone.
    hangs: Vec<bool>,
    /// What a node draws with the trees that hang from it.
    draws: Vec<Load>,
    peaks: Vec<Load>,
    detours: Dijkstra<f64, u32>,
    /// For a node below the failure, what it carries on its detour.
    orphans: Vec<Option<Load>>,
    work: Work,
}

impl<'a> Study<'a> {
    fn new(forest: &'a Forest<'a>) -> Self {
        let (instance, count) = (forest.instance, forest.root() + 1);
        let heads = |node: usize| forest.arcs[node].iter().map(|arc| arc.head());
        let blocks = Blocks::new(count, [forest.root()], heads);
        let is_bridge = |&ends| blocks.of_edge(ends).is_none_or(|block| blocks.is_bridge(block));
        let mut is_grouped = vec![false; forest.ends.len()];
        for link in instance.risk_groups().iter().flat_map(|group| &group.links) {
            forest.links.binary_search(link).into_iter().for_each(|edge| is_grouped[edge] = true);
        }
        let (mut hangs, mut draws) = (vec![false; count], vec![Load::ZERO; count]);
        for &node in forest.order.iter().rev() {
            let edge = forest.edge_to(node);
            let mut others = forest.arcs[node].iter().filter(|arc| arc.edge() != edge);
            hangs[node] = others.all(|arc| hangs[arc.head()])
                && (instance.allows_spurs() || !is_grouped[edge]);
            draws[node] += forest.demand(node);
            if hangs[node] {
                draws[forest.parent(node)] += forest.below[node];
            }
        }
        let mut ranks = vec![0; count];
        forest.order.iter().zip(1..).for_each(|(&node, rank)| ranks[node] = rank);
        Self {
            forest,
            ranks,
            is_bridge: forest.ends.iter().map(is_bridge).collect(),
            hangs,
            draws,
            peaks: forest.loads(),
            detours: Dijkstra::new(count),
            orphans: vec![None; count],
            work: 0,
        }
    }

    /// The edges that each failure takes down, in order. A bridge only cuts sites off, and along a
    /// chain the first failure moves all the load that a later one would.
    fn failures(&self) -> Vec<Vec<usize>> {
        let (forest, instance) = (self.forest, self.forest.instance);
        let mut failures = Vec::new();
        let mut follows_failure = vec![false; forest.root() + 1];
        for &node in forest.order.iter().filter(|&&node| !self.hangs[node]) {
            let edge = forest.edge_to(node);
            let mut is_covered = follows_failure[forest.parent(node)];
            let can_fail = forest.links.get(edge).is_some_and(|&link| !instance.link(link).safe);
            if can_fail && !is_covered && !self.is_bridge[edge] {
                failures.push(vec![edge]);
                is_covered = true;
            }
            let edges = forest.arcs[node].iter().filter(|arc| !self.hangs[arc.head()]);
            let edges = Vec::from_iter(edges.map(|arc| arc.edge()));
            follows_failure[node] = is_covered && edges.len() == 2;
            if instance.can_fail(NodeId::new(node)) && !follows_failure[node] {
                follows_failure[node] = edges.len() == 2;
                failures.push(edges);
            }
        }
        for group in instance.risk_groups() {
            let edges = group.links.iter().filter_map(|link| forest.links.binary_search(link).ok());
            failures.push(
                edges.filter(|&edge| !(instance.allows_spurs() && self.is_bridge[edge])).collect(),
            );
        }
        failures
    }

    fn fail(&mut self, down: &[usize]) {
        let forest = self.forest;
        // By the rank of a node that keeps its route, what the route loses and what it gains.
        let mut changes: BTreeMap<usize, [Load; 2]> = BTreeMap::new();
        let orphans = self.mark_orphans(down);
        for &node in orphans.iter().filter(|&&node| self.orphans[forest.parent(node)].is_none()) {
            changes.entry(self.ranks[forest.parent(node)]).or_default()[0] += forest.below[node];
        }
        for node in self.reroute(&orphans, down).into_iter().rev() {
            let (edge, load) =
                (self.detours.via(node) as usize, self.orphans[node].unwrap_or_default());
            self.peaks[edge] = self.peaks[edge].max(load);
            let parent = forest.other_end(edge, node);
            *self.orphans[parent]
                .as_mut()
                .unwrap_or_else(|| &mut changes.entry(self.ranks[parent]).or_default()[1]) += load;
        }
        orphans.iter().for_each(|&node| self.orphans[node] = None);
        // Upwards, until the old routes and the new ones have met.
        while let Some((rank @ 1.., [lost, gained])) = changes.pop_last() {
            let node = forest.order[rank - 1];
            if lost != gained {
                let peak = &mut self.peaks[forest.edge_to(node)];
                *peak = (forest.below[node] + gained).saturating_sub(lost).max(*peak);
                let above = changes.entry(self.ranks[forest.parent(node)]).or_default();
                *above = [above[0] + lost, above[1] + gained];
            }
            self.work += 10;
        }
    }

    /// Marks and lists the nodes whose routes have an edge that is `down`.
    fn mark_orphans(&mut self, down: &[usize]) -> Vec<usize> {
        let forest = self.forest;
        let is_fed_by = |node: usize, edge: usize| {
            node != forest.root() && forest.routes.is_settled(node) && forest.edge_to(node) == edge
        };
        let child = |&edge: &usize| forest.ends[edge].into_iter().find(|&end| is_fed_by(end, edge));
        let (mut pending, mut orphans) =
            (Vec::from_iter(down.iter().filter_map(child)), Vec::new());
        while let Some(node) = pending.pop() {
            if !self.hangs[node] && self.orphans[node].replace(self.draws[node]).is_none() {
                orphans.push(node);
                let children = forest.arcs[node].iter().filter(|arc| forest.leads_to_child(arc));
                pending.extend(children.map(|arc| arc.head()));
                self.work += 3 * forest.arcs[node].len() as Work;
            }
        }
        orphans
    }

    /// Finds the detours, and returns the `orphans` that have one, parents first.
    fn reroute(&mut self, orphans: &[usize], down: &[usize]) -> Vec<usize> {
        let forest = self.forest;
        let working = |node: usize| {
            forest.arcs[node].iter().filter(|arc| down.binary_search(&arc.edge()).is_err())
        };
        self.detours.clear();
        for &node in orphans {
            for arc in working(node)
                .filter(|arc| self.orphans[arc.head()].is_none() && !self.hangs[arc.head()])
            {
                let before = forest.routes.distance(arc.head());
                if let Some(before) =
                    before.filter(|_| forest.relays(arc.head(), forest.routes.via(arc.head())))
                {
                    self.detours.relax(
                        node,
                        before + forest.lengths[arc.edge()],
                        arc.edge() as u32,
                    );
                }
            }
        }
        let mut order = Vec::new();
        while let Some((node, distance)) = self.detours.pop() {
            order.push(node);
            for arc in working(node).filter(|arc| self.orphans[arc.head()].is_some()) {
                if forest.relays(node, self.detours.via(node)) {
                    self.detours.relax(
                        arc.head(),
                        distance + forest.lengths[arc.edge()],
                        arc.edge() as u32,
                    );
                }
            }
        }
        order
    }
}
