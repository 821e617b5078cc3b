//! Repairing one commodity's flow by successive shortest augmenting paths. Links of the design are
//! free, and so is cancelling flow: no price is negative, so the search needs no potentials.

use super::certificate::{END, paths_of};
use super::commodities::{Commodities, Commodity};
use super::prices::RepairPrices;
use crate::network::{Arc, Group, Link, NONE, Network, Node, link_of, reverse};
use crate::scratch::{Marks, PathSearch, SparseMap};
use crate::solution::Solution;

/// One commodity, and the design in which it is routed.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) network: &'a Network,
    pub(super) commodities: &'a Commodities,
    pub(super) commodity: &'a Commodity,
    pub(super) solution: &'a Solution,
    /// The risk group that a backup avoids.
    pub(super) failed: Option<Group>,
}

impl View<'_> {
    fn paths(&self) -> u32 {
        self.commodity.paths - u32::from(self.failed.is_some())
    }

    #[inline(always)]
    fn is_down(&self, link: Link) -> bool {
        self.failed.is_some_and(|group| self.network.fails_with(link, group))
    }
}

/// Holds the flow of one commodity at a time.
///
/// A broken path keeps its first and last pieces, which leaves an excess of flow where the first
/// ends and a deficit where the last starts. An augmenting path runs from an excess to any deficit
/// or sink, so it stays near the break however long the path is.
pub(super) struct Router {
    has_flow: Marks,
    /// The units of flow beyond the first, which only the arc of a safe link can have.
    surplus: SparseMap<u32>,
    /// With node-disjoint paths, the arc by which the flow enters each saturated node.
    inflow: SparseMap<Arc>,
    /// A node for each unit of excess.
    excesses: Vec<Node>,
    deficits: SparseMap<u32>,
    dijkstra: PathSearch,
    settled: Vec<Node>,
    /// The arcs of the last path found, from its end to its start.
    pub(super) path: Vec<Arc>,
    /// How many more nodes the searches may settle.
    pub(super) visits_left: i64,
}

impl Router {
    pub(super) fn new(network: &Network) -> Self {
        Self {
            has_flow: Marks::new(2 * network.link_count()),
            surplus: SparseMap::new(if network.is_plain() { 0 } else { 2 * network.link_count() }),
            inflow: SparseMap::new(network.node_count()),
            excesses: Vec::new(),
            deficits: SparseMap::new(network.node_count()),
            dijkstra: PathSearch::new(network.node_count()),
            settled: Vec::new(),
            path: Vec::new(),
            visits_left: i64::MAX,
        }
    }

    /// Loads what is left of `flow` in the solution, and returns the number of missing paths.
    pub(super) fn load(&mut self, view: View<'_>, flow: &[Arc]) -> usize {
        self.has_flow.clear();
        self.surplus.clear();
        self.inflow.clear();
        self.deficits.clear();
        self.excesses.clear();
        self.visits_left -= flow.len() as i64;
        if flow.is_empty() {
            self.excesses.resize(view.paths() as usize, view.commodity.source);
        }
        let is_lost = |&arc: &Arc| !view.solution.has(link_of(arc)) || view.is_down(link_of(arc));
        for path in paths_of(flow).map(|path| &path[..path.len() - 1]) {
            let mut pieces = path.split(is_lost);
            let (start, mut end) = (pieces.next().unwrap_or_default(), pieces.next_back());
            let reach = |arcs: &[Arc]| {
                arcs.last().map_or(view.commodity.source, |&arc| view.network.head(arc))
            };
            if view.commodity.top.is_some()
                && !view.commodities.is_sink(view.commodity, reach(path))
            {
                // The site at which it ended is no longer served.
                end = Some(&[]);
            }
            if let Some(end) = end {
                self.excesses.push(reach(start));
                if let Some(tail) = end.first().map(|&arc| view.network.tail(arc)) {
                    self.deficits.set(tail, self.deficits.get(tail).unwrap_or(0) + 1);
                }
            }
            start.iter().chain(end.unwrap_or_default()).for_each(|&arc| self.add_flow(view, arc));
        }
        self.excesses.len()
    }

    /// Adds one path to the flow, if that costs no more than `budget`. The caller must then add the
    /// links of [`path`](Self::path) that the solution lacks.
    pub(super) fn augment(
        &mut self,
        view: View<'_>,
        prices: Option<RepairPrices<'_>>,
        budget: f32,
    ) -> bool {
        let found = match view.network.needs.node_disjoint {
            false => self.search::<false>(view, prices, budget),
            true => self.search::<true>(view, prices, budget),
        };
        self.visits_left -= self.settled.len() as i64;
        found.inspect(|&end| self.push_path(view, end)).is_some()
    }

    /// Appends the whole flow to `flow` as paths, leaving behind cycles and last pieces that nothing
    /// joined.
    pub(super) fn unload(&mut self, view: View<'_>, flow: &mut Vec<Arc>) {
        for _ in 0..view.paths() {
            let mut node = view.commodity.source;
            while !view.commodities.is_sink(view.commodity, node) {
                let onward =
                    view.solution.at(node).iter().find(|hop| self.take_flow(view, hop.arc));
                let hop = onward.expect("flow is conserved");
                flow.push(hop.arc);
                node = hop.head;
            }
            flow.push(END);
        }
    }

    /// Dijkstra's algorithm, with a breadth-first search in place of the queue for free arcs.
    fn search<const NODE_DISJOINT: bool>(
        &mut self,
        view: View<'_>,
        prices: Option<RepairPrices<'_>>,
        mut budget: f32,
    ) -> Option<Node> {
        self.dijkstra.clear();
        self.settled.clear();
        for &node in &self.excesses {
            self.settled.extend(self.dijkstra.settle(node as usize, NONE).then_some(node));
            if self.is_goal(view, node) {
                return Some(node);
            }
        }
        budget += prices.map_or(0.0, |prices| prices.penalty);
        let max_free = prices.map_or(usize::MAX, |prices| prices.max_free);
        let (mut scanned, mut distance) = (0, 0.0);
        loop {
            let first = scanned;
            while let Some(&node) = self.settled.get(scanned) {
                scanned += 1;
                if scanned as i64 > self.visits_left {
                    return None;
                }
                if scanned - first > max_free {
                    scanned = self.settled.len();
                    break;
                }
                for hop in view.solution.at(node) {
                    let link = link_of(hop.arc);
                    let is_full = self.has_flow.has(hop.arc) && !view.network.is_safe(link);
                    if is_full || view.is_down(link) {
                        continue;
                    }
                    let next = self.residual_head::<NODE_DISJOINT>(view, hop.arc, hop.head);
                    if self.dijkstra.settle(next as usize, hop.arc) {
                        self.settled.push(next);
                        if self.is_goal(view, next) {
                            return Some(next);
                        }
                    }
                }
            }
            self.relax_arcs::<NODE_DISJOINT>(view, prices?, first, distance, &mut budget);
            let next;
            (next, distance) = self.dijkstra.pop().map(|(node, at)| (node as Node, at))?;
            self.settled.push(next);
            if self.is_goal(view, next) {
                return Some(next);
            }
        }
    }

    /// Relaxes the candidate arcs of the nodes settled from `first` on, all at `distance`.
    #[inline]
    fn relax_arcs<const NODE_DISJOINT: bool>(
        &mut self,
        view: View<'_>,
        prices: RepairPrices<'_>,
        first: usize,
        distance: f32,
        budget: &mut f32,
    ) {
        let has_enough = |node: Node| {
            view.solution.degree(node) > 0 && !view.solution.lacks_links(view.network, node)
        };
        let penalty = |node: Node| if has_enough(node) { prices.penalty } else { 0.0 };
        for &node in self.settled[first..].iter().take(prices.max_sources) {
            let distance = distance + penalty(node);
            for arc in prices.candidates.at(node) {
                if distance + arc.price > *budget {
                    break;
                }
                let next = self.residual_head::<NODE_DISJOINT>(view, arc.id, arc.head);
                let link = link_of(arc.id);
                if self.dijkstra.improves(next as usize, distance + arc.price)
                    && !view.solution.has(link)
                    && !prices.banned.has(link)
                    && !view.is_down(link)
                {
                    let total = distance + prices.noise.price(arc) + penalty(arc.head);
                    self.dijkstra.relax(next as usize, total, arc.id);
                    if self.is_goal(view, next) {
                        *budget = budget.min(total);
                    }
                }
            }
        }
    }

    /// The node that the search reaches by `arc`. Entering a saturated node reverses the arc that
    /// feeds it, and so leads to that arc's tail.
    #[inline]
    fn residual_head<const NODE_DISJOINT: bool>(
        &self,
        view: View<'_>,
        arc: Arc,
        head: Node,
    ) -> Node {
        if NODE_DISJOINT
            && let Some(feeding) = self.inflow.get(head)
            && !self.has_flow.has(reverse(arc))
        {
            return view.network.tail(feeding);
        }
        head
    }

    #[inline(always)]
    fn is_goal(&self, view: View<'_>, node: Node) -> bool {
        self.deficits.has(node) || view.commodities.is_sink(view.commodity, node)
    }

    fn push_path(&mut self, view: View<'_>, end: Node) {
        self.path.clear();
        let mut node = end;
        while self.dijkstra.via(node as usize) != NONE {
            let arc = self.dijkstra.via(node as usize);
            let entered = view.network.head(arc);
            self.path.extend(self.inflow.get(entered).filter(|_| entered != node).map(reverse));
            self.path.push(arc);
            node = view.network.tail(arc);
        }
        let start = self.excesses.iter().position(|&excess| excess == node);
        self.excesses.swap_remove(start.expect("searches start at an excess"));
        match self.deficits.get(end) {
            Some(count @ 2..) => self.deficits.set(end, count - 1),
            _ => _ = self.deficits.unset(end),
        }
        for step in 0..self.path.len() {
            let arc = self.path[step];
            if !self.take_flow(view, reverse(arc)) {
                self.add_flow(view, arc);
            } else if self.inflow.get(view.network.tail(arc)) == Some(reverse(arc)) {
                self.inflow.unset(view.network.tail(arc));
            }
        }
    }

    #[inline(always)]
    fn add_flow(&mut self, view: View<'_>, arc: Arc) {
        if !self.has_flow.mark(arc) {
            self.surplus.set(arc, self.surplus.get(arc).unwrap_or(0) + 1);
        }
        if view.network.needs.node_disjoint {
            let head = view.network.head(arc);
            if view.network.can_fail(head) && !view.commodities.is_safe_sink(view.commodity, head) {
                self.inflow.set(head, arc);
            }
        }
    }

    /// Removes a unit of flow from `arc`, and returns whether it had one.
    #[inline(always)]
    fn take_flow(&mut self, view: View<'_>, arc: Arc) -> bool {
        if view.network.is_safe(link_of(arc))
            && let Some(surplus @ 1..) = self.surplus.get(arc)
        {
            self.surplus.set(arc, surplus - 1);
            return true;
        }
        self.has_flow.unset(arc)
    }
}
