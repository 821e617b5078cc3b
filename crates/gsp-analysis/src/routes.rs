//! The longest routes of a design, in working order and after any single failure.
//!
//! A route is a shortest path between two sites that need a path, or from a site to the sources.

use gsp_core::{LinkId, NodeId};
use gsp_graph::{Arc, Dijkstra, Work};

use crate::graph::{DesignGraph, scattered};
use crate::service::{Failure, Service};

/// However large the design, there is work for scanning it this many times.
const ROUTE_SWEEPS: Work = 4;

/// A shortest path within a design.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Route {
    /// The site at one end.
    pub from: NodeId,
    /// The other end; none for the nearest source.
    pub to: Option<NodeId>,
    /// How long it is.
    pub length: f64,
    /// What it must avoid.
    pub failure: Option<Failure>,
}

/// The longest routes of a design.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Routes {
    /// With nothing failed.
    pub working: Route,
    /// Among the sites that the failure leaves connected. If no failure makes a route longer than
    /// `working`, it is that one. None if no site needs a second path.
    pub after_failure: Option<Route>,
    /// Whether the work ran out before every site and failure was tried.
    pub is_sample: bool,
}

impl Routes {
    /// Grows a shortest-path tree from each origin, and repairs it for each failure that it holds.
    pub(crate) fn new(
        service: &Service<'_>,
        length: impl Fn(LinkId) -> f64,
        work: Work,
    ) -> Option<Self> {
        let graph = DesignGraph::new(service, length);
        let is_protected = service.instance.requirements().max_need() > 1;
        let work = work.max(ROUTE_SWEEPS * graph.arcs.entries().len() as Work);
        let mut search = RouteTree::new(&graph);
        let (mut working, mut worst, mut is_sample) = (None, None, false);
        let mut origins = graph.origins();
        // In a tree, the site farthest from any other is an end of the longest route.
        let mut sweeps_left = if graph.is_tree_of_levels() { 2 } else { usize::MAX };
        while let Some(origin) = origins.pop().filter(|_| sweeps_left > 0) {
            if search.work > work {
                is_sample = true;
                break;
            }
            sweeps_left -= 1;
            let Some(farthest) = search.grow_tree(origin) else { continue };
            working = longer(working, Some(farthest));
            let mut longest = Some(farthest);
            for failure in if is_protected { search.failures() } else { Vec::new() } {
                is_sample |= search.work > work;
                if !is_sample {
                    longest = longer(longest, search.reroute(failure));
                }
            }
            worst = longer(worst, longest);
            // The far end is the likeliest origin of a longer route, so it goes next.
            let far_end = longest.and_then(|route| route.to).map(NodeId::index);
            if let Some(at) = origins.iter().position(|&origin| Some(origin) == far_end) {
                let last = origins.len() - 1;
                origins.swap(at, last);
            }
        }
        let after_failure = longer(working, worst).filter(|_| is_protected);
        Some(Self { working: working?, after_failure, is_sample })
    }
}

/// The first, unless the second is longer by more than a rounding error.
fn longer(first: Option<Route>, second: Option<Route>) -> Option<Route> {
    match (first, second) {
        (Some(first), Some(second)) if second.length > first.length * (1.0 + 1e-12) => Some(second),
        _ => first.or(second),
    }
}

/// A shortest-path tree, and its repair after a failure.
struct RouteTree<'a> {
    graph: &'a DesignGraph<'a>,
    origin: usize,
    /// Each label has the edge from the parent.
    tree: Dijkstra<f64, Option<u32>>,
    /// The tree's nodes, parents first.
    settled: Vec<usize>,
    detours: Dijkstra<f64>,
    /// Marks the nodes whose way in the tree is lost; false between calls.
    is_orphan: Vec<bool>,
    /// Marks the nodes where a failure just before them on their chain is tried.
    follows_failure: Vec<bool>,
    work: Work,
}

impl<'a> RouteTree<'a> {
    fn new(graph: &'a DesignGraph<'a>) -> Self {
        let nodes = graph.arcs.row_count();
        Self {
            graph,
            origin: 0,
            tree: Dijkstra::new(nodes),
            settled: Vec::new(),
            detours: Dijkstra::new(nodes),
            is_orphan: vec![false; nodes],
            follows_failure: vec![false; nodes],
            work: 0,
        }
    }

    /// Returns the longest route from `origin`.
    fn grow_tree(&mut self, origin: usize) -> Option<Route> {
        let (graph, mut longest) = (self.graph, None);
        self.origin = origin;
        self.settled.clear();
        self.tree.clear();
        self.tree.relax(origin, 0.0, None);
        while let Some((node, distance)) = self.tree.pop() {
            self.settled.push(node);
            longest = self.route(node, distance, None).or(longest);
            for arc in graph.arcs[node].iter().filter(|_| graph.leads_on(origin, node)) {
                let edge = arc.edge();
                self.tree.relax(arc.head(), distance + graph.lengths[edge], Some(edge as u32));
            }
            self.work += 1 + graph.arcs[node].len() as Work;
        }
        longest
    }

    fn route(&self, node: usize, length: f64, failure: Option<Failure>) -> Option<Route> {
        let (from, to) = match self.origin == self.graph.service.super_source() {
            true => (node, None),
            false => (self.origin, Some(NodeId::new(node))),
        };
        let route = || Route { from: NodeId::new(from), to, length, failure };
        self.graph.needs_route(self.origin, node).then(route)
    }

    fn leads_to_child(&self, arc: Arc) -> bool {
        self.tree.is_settled(arc.head()) && self.tree.via(arc.head()) == Some(arc.edge() as u32)
    }

    /// The failures that may force the longest detour. A bridge has none, and on a chain the first
    /// failure forces every detour that a later one would.
    fn failures(&mut self) -> Vec<Failure> {
        let (graph, instance) = (self.graph, self.graph.service.instance);
        let (mut failures, mut groups) = (Vec::new(), Vec::new());
        self.follows_failure[self.origin] = false;
        for &node in &self.settled[1..] {
            let edge = self.tree.via(node).expect("only the origin has no parent") as usize;
            let parent = graph.edges[edge].iter().sum::<usize>() - node;
            let mut is_covered = false;
            if !graph.is_bridge[edge] {
                groups.extend(&graph.groups_of_edge[edge]);
                let link = graph.links.get(edge).filter(|&&it| !instance.safe_links().contains(it));
                let link = link.filter(|_| !self.follows_failure[parent]);
                failures.extend(link.copied().map(Failure::Link));
                is_covered = link.is_some() || self.follows_failure[parent];
            }
            let degree = graph.ring_arcs(node).count();
            self.follows_failure[node] = is_covered && degree == 2;
            let can_fail = node < instance.node_count() && instance.can_fail(NodeId::new(node));
            if can_fail && degree > 0 && !self.follows_failure[node] {
                failures.push(Failure::Node(NodeId::new(node)));
                self.follows_failure[node] = degree == 2 && !graph.is_bridge[edge];
            }
        }
        self.work += self.settled.len() as Work;
        groups.sort_unstable();
        groups.dedup();
        failures.extend(groups.into_iter().map(Failure::Group));
        failures.sort_by_key(|failure| match *failure {
            Failure::Link(link) => scattered(link.index()),
            Failure::Node(node) => scattered(node.index()),
            Failure::Group(group) => scattered(group),
        });
        failures
    }

    /// The longest of the routes that must avoid `failure`, and can.
    fn reroute(&mut self, failure: Failure) -> Option<Route> {
        let (graph, mut longest) = (self.graph, None);
        let orphans = self.mark_orphans(failure);
        let working_arcs =
            |node: usize| graph.arcs[node].iter().filter(move |&&arc| !graph.is_down(arc, failure));
        self.detours.clear();
        for &node in &orphans {
            for arc in working_arcs(node).filter(|arc| !self.is_orphan[arc.head()]) {
                let before = self.tree.distance(arc.head());
                if let Some(before) = before.filter(|_| graph.leads_on(self.origin, arc.head())) {
                    self.detours.relax(node, before + graph.lengths[arc.edge()], ());
                }
            }
            self.work += 2 * graph.arcs[node].len() as Work;
        }
        while let Some((node, distance)) = self.detours.pop() {
            longest = self.route(node, distance, Some(failure)).or(longest);
            let onward = working_arcs(node).filter(|_| graph.leads_on(self.origin, node));
            for arc in onward.filter(|arc| self.is_orphan[arc.head()]) {
                self.detours.relax(arc.head(), distance + graph.lengths[arc.edge()], ());
            }
        }
        orphans.iter().for_each(|&node| self.is_orphan[node] = false);
        longest
    }

    /// Marks and lists the working nodes below `failure` in the tree.
    fn mark_orphans(&mut self, failure: Failure) -> Vec<usize> {
        let graph = self.graph;
        let below = |link: &LinkId| {
            let edge = graph.links.binary_search(link).ok()?;
            let is_child =
                |&end: &usize| self.tree.is_settled(end) && self.tree.via(end) == Some(edge as u32);
            graph.edges[edge].into_iter().find(is_child)
        };
        let mut pending: Vec<usize> = match failure {
            Failure::Link(link) => below(&link).into_iter().collect(),
            Failure::Node(node) => {
                let arcs = graph.ring_arcs(node.index()).filter(|&&arc| self.leads_to_child(arc));
                arcs.map(|arc| arc.head()).collect()
            }
            Failure::Group(group) => {
                graph.service.instance.risk_groups()[group].links.iter().filter_map(below).collect()
            }
        };
        let mut orphans = Vec::new();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut self.is_orphan[node], true) {
                orphans.push(node);
                let arcs = graph.arcs[node].iter().filter(|&&arc| self.leads_to_child(arc));
                pending.extend(arcs.map(|arc| arc.head()));
            }
        }
        orphans
    }
}
