//! Mending one demand's flow along cheapest residual paths, on which chosen links are free.

use gsp_core::Disjoint;

use super::demands::{Demand, Demands};
use crate::catalog::{Catalog, Noise};
use crate::layout::Layout;
use crate::network::{Arc, NONE, Network, Node, link_of, reverse};
use crate::scratch::{Frontier, Marks, Table};

/// Ends each path in a stored flow, which is otherwise a run of arcs from the source.
pub(super) const END: Arc = NONE;

/// The terms on which a repair may buy links.
#[derive(Clone, Copy)]
pub(super) struct Market<'a> {
    pub(super) catalog: &'a Catalog,
    pub(super) noise: Noise,
    /// A surcharge where a new path meets a node that has links enough. It favours the paths that
    /// serve two needy terminals at once, which a greedy repair would miss.
    pub(super) toll: f32,
    /// New paths start from only this many of the nodes of a flood, the first ones.
    pub(super) reach: usize,
    /// Links that are not for sale.
    pub(super) banned: &'a Marks,
}

/// What a search sees.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub(super) network: &'a Network,
    pub(super) demands: &'a Demands,
    pub(super) demand: &'a Demand,
    pub(super) layout: &'a Layout,
}

/// Holds the flow of one demand at a time.
///
/// A broken path keeps both its ends. The repair runs from a loose head to any loose tail or sink,
/// so it stays near the break however long the path is.
pub(super) struct Router {
    carried: Marks,
    /// With node-disjoint paths, the arc by which the flow enters each node that it fills.
    inflow: Table<Arc>,
    loose_heads: Vec<Node>,
    /// How many paths start out of nothing at each node.
    loose_tails: Table<u32>,
    frontier: Frontier,
    settled: Vec<Node>,
    /// The arcs of the last path found, from its end to its start.
    pub(super) path: Vec<Arc>,
    /// How many more nodes the searches may settle.
    pub(super) effort: i64,
}

impl Router {
    pub(super) fn new(network: &Network) -> Self {
        Self {
            carried: Marks::new(2 * network.link_count()),
            inflow: Table::new(network.node_count()),
            loose_heads: Vec::new(),
            loose_tails: Table::new(network.node_count()),
            frontier: Frontier::new(network.node_count()),
            settled: Vec::new(),
            path: Vec::new(),
            effort: i64::MAX,
        }
    }

    /// Takes up what is left of `flow` in the layout, and returns the number of missing paths.
    pub(super) fn load(&mut self, scene: Scene<'_>, flow: &[Arc]) -> usize {
        self.carried.clear();
        self.inflow.clear();
        self.loose_tails.clear();
        self.loose_heads.clear();
        self.effort -= flow.len() as i64;
        if flow.is_empty() {
            self.loose_heads.resize(scene.demand.paths as usize, scene.demand.source);
        }
        let is_lost = |&arc: &Arc| !scene.layout.has(link_of(arc));
        for path in flow.split(|&arc| arc == END) {
            let mut pieces = path.split(is_lost);
            let (start, end) = (pieces.next().unwrap_or_default(), pieces.next_back());
            if let Some(end) = end {
                self.loose_heads.push(scene.network.tail(path[start.len()]));
                if let Some(tail) = end.first().map(|&arc| scene.network.tail(arc)) {
                    self.loose_tails.set(tail, self.loose_tails.get(tail).unwrap_or(0) + 1);
                }
            }
            start.iter().chain(end.unwrap_or_default()).for_each(|&arc| self.carry(scene, arc));
        }
        self.loose_heads.len()
    }

    /// Adds one path to the flow, if that costs no more than `budget`. The caller must then add the
    /// links of [`path`](Self::path) that the layout lacks.
    pub(super) fn augment(
        &mut self,
        scene: Scene<'_>,
        market: Option<Market<'_>>,
        budget: f32,
    ) -> bool {
        let found = match scene.network.disjoint {
            Disjoint::Edge => self.search::<false>(scene, market, budget),
            Disjoint::Node => self.search::<true>(scene, market, budget),
        };
        self.effort -= self.settled.len() as i64;
        found.inspect(|&end| self.push_path(scene, end)).is_some()
    }

    /// Writes the whole flow out as paths, leaving behind cycles and tails that nothing joined.
    pub(super) fn unload(&mut self, scene: Scene<'_>, flow: &mut Vec<Arc>) {
        flow.clear();
        for _ in 0..scene.demand.paths {
            let mut node = scene.demand.source;
            while !scene.demands.is_sink(scene.demand, node) {
                let onward = scene.layout.at(node).iter().find(|hop| self.carried.unset(hop.arc));
                let hop = onward.expect("flow is conserved");
                flow.push(hop.arc);
                node = hop.head;
            }
            flow.push(END);
        }
    }

    /// Dijkstra's algorithm, with a plain breadth-first flood over whatever is free.
    fn search<const NODE_DISJOINT: bool>(
        &mut self,
        scene: Scene<'_>,
        market: Option<Market<'_>>,
        mut budget: f32,
    ) -> Option<Node> {
        self.frontier.clear();
        self.settled.clear();
        for &node in &self.loose_heads {
            self.settled.extend(self.frontier.settle(node, NONE).then_some(node));
            if self.is_goal(scene, node) {
                return Some(node);
            }
        }
        budget += market.map_or(0.0, |market| market.toll);
        let (mut flooded, mut distance) = (0, 0.0);
        loop {
            let shore = flooded;
            while let Some(&node) = self.settled.get(flooded) {
                flooded += 1;
                if flooded as i64 > self.effort {
                    return None;
                }
                for hop in scene.layout.at(node).iter().filter(|hop| !self.carried.has(hop.arc)) {
                    let next = self.landing::<NODE_DISJOINT>(scene, hop.arc, hop.head);
                    if self.frontier.settle(next, hop.arc) {
                        self.settled.push(next);
                        if self.is_goal(scene, next) {
                            return Some(next);
                        }
                    }
                }
            }
            self.shop::<NODE_DISJOINT>(scene, market?, shore, distance, &mut budget);
            let next;
            (next, distance) = self.frontier.pop()?;
            self.settled.push(next);
            if self.is_goal(scene, next) {
                return Some(next);
            }
        }
    }

    /// Relaxes the links for sale at the nodes settled from `shore` on, all at `distance`.
    #[inline]
    fn shop<const NODE_DISJOINT: bool>(
        &mut self,
        scene: Scene<'_>,
        market: Market<'_>,
        shore: usize,
        distance: f32,
        budget: &mut f32,
    ) {
        let has_enough = |node: Node| scene.layout.degree(node) >= scene.network.need(node).max(1);
        let toll = |node: Node| if has_enough(node) { market.toll } else { 0.0 };
        for &node in self.settled[shore..].iter().take(market.reach) {
            let distance = distance + toll(node);
            for offer in market.catalog.at(node) {
                if distance + offer.price > *budget {
                    break;
                }
                let next = self.landing::<NODE_DISJOINT>(scene, offer.arc, offer.head);
                let link = link_of(offer.arc);
                if self.frontier.improves(next, distance + offer.price)
                    && !scene.layout.has(link)
                    && !market.banned.has(link)
                {
                    let total = distance + market.noise.price(offer) + toll(offer.head);
                    self.frontier.relax(next, total, offer.arc);
                    if self.is_goal(scene, next) {
                        *budget = budget.min(total);
                    }
                }
            }
        }
    }

    /// Where the search stands after `arc`. To enter a filled node is to push its path one back.
    #[inline]
    fn landing<const NODE_DISJOINT: bool>(&self, scene: Scene<'_>, arc: Arc, head: Node) -> Node {
        if NODE_DISJOINT
            && let Some(ousted) = self.inflow.get(head)
            && !self.carried.has(reverse(arc))
        {
            return scene.network.tail(ousted);
        }
        head
    }

    #[inline]
    fn is_goal(&self, scene: Scene<'_>, node: Node) -> bool {
        self.loose_tails.has(node) || scene.demands.is_sink(scene.demand, node)
    }

    fn push_path(&mut self, scene: Scene<'_>, end: Node) {
        self.path.clear();
        let mut node = end;
        while self.frontier.via(node) != NONE {
            let arc = self.frontier.via(node);
            let entered = scene.network.head(arc);
            self.path.extend(self.inflow.get(entered).filter(|_| entered != node).map(reverse));
            self.path.push(arc);
            node = scene.network.tail(arc);
        }
        let head = self.loose_heads.iter().position(|&head| head == node);
        self.loose_heads.swap_remove(head.expect("searches start at loose heads"));
        match self.loose_tails.get(end) {
            Some(count @ 2..) => self.loose_tails.set(end, count - 1),
            _ => _ = self.loose_tails.unset(end),
        }
        for step in 0..self.path.len() {
            let arc = self.path[step];
            if !self.carried.unset(reverse(arc)) {
                self.carry(scene, arc);
            } else if self.inflow.get(scene.network.tail(arc)) == Some(reverse(arc)) {
                self.inflow.unset(scene.network.tail(arc));
            }
        }
    }

    #[inline]
    fn carry(&mut self, scene: Scene<'_>, arc: Arc) {
        self.carried.mark(arc);
        if scene.network.disjoint == Disjoint::Node {
            let head = scene.network.head(arc);
            if scene.demand.fans_out || !scene.demands.is_sink(scene.demand, head) {
                self.inflow.set(head, arc);
            }
        }
    }
}
