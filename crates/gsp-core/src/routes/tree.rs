//! A shortest-path tree, and its repair after a failure.

use std::cmp::Reverse;

use gsp_graph::{Arc, Dijkstra, Work, scattered};

use super::graph::DesignGraph;
use super::route::{Failure, Route};
use crate::{Design, Instance, LinkId, NodeId, Target};

/// Measures the routes of a design, from one *origin* at a time.
///
/// ```
/// use gsp_core::{Cost, Design, Instance, Router, Target};
///
/// let mut builder = Instance::builder();
/// let [plant, mill] = ["plant", "mill"].map(|name| builder.add_node(name));
/// let links = [3, 8].map(|cost| builder.add_link(plant, mill, Cost::from(cost)));
/// builder.add_source(plant).require_level(mill, 2);
/// let (instance, design) = (builder.build()?, Design::from_links(2, links));
///
/// let mut router = Router::new(&instance, &design, &[], |link| instance.length(link));
/// let mut lengths = Vec::new();
/// router.grow(Target::Sources, |route| lengths.push(route.length));
/// for failure in router.failures() {
///     router.reroute(failure, |route| lengths.push(route.length));
/// }
/// assert_eq!(lengths, [3.0, 8.0]);
/// # Ok::<(), gsp_core::InstanceError>(())
/// ```
pub struct Router<'a> {
    graph: DesignGraph<'a>,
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

impl<'a> Router<'a> {
    /// For all sites but the `unserved`. The leaves of `instance` must be [attached](crate::attached).
    pub fn new(
        instance: &'a Instance,
        design: &Design,
        unserved: &[NodeId],
        length: impl Fn(LinkId) -> f64,
    ) -> Self {
        let nodes = instance.node_count() + 1;
        Self {
            graph: DesignGraph::new(instance, design, unserved, length),
            origin: 0,
            tree: Dijkstra::new(nodes),
            settled: Vec::new(),
            detours: Dijkstra::new(nodes),
            is_orphan: vec![false; nodes],
            follows_failure: vec![false; nodes],
            work: 0,
        }
    }

    /// Where routes begin, in an order of which any end is a fair sample. The sources come last.
    pub fn origins(&self) -> Vec<Target> {
        let graph = &self.graph;
        let is_origin = |&node: &usize| {
            !graph.pairs[node].is_empty() || !graph.has_sources() && graph.levels[node] > 0
        };
        let mut origins = Vec::from_iter((0..graph.root()).filter(is_origin));
        origins.sort_unstable_by_key(|&node| Reverse(scattered(node)));
        let origins = origins.into_iter().map(|node| Target::Node(NodeId::new(node)));
        origins.chain(graph.has_sources().then_some(Target::Sources)).collect()
    }

    /// Whether the design has no cycle.
    pub fn is_forest(&self) -> bool {
        !self.graph.is_bridge.contains(&false)
    }

    /// The arcs scanned so far.
    pub fn work(&self) -> Work {
        self.work
    }

    /// Shows `visit` the routes from `origin` in the intact design, the shortest first.
    pub fn grow(&mut self, origin: Target, mut visit: impl FnMut(Route)) {
        let graph = &self.graph;
        self.origin = origin.node().map_or(graph.root(), NodeId::index);
        self.settled.clear();
        self.tree.clear();
        self.tree.relax(self.origin, 0.0, None);
        while let Some((node, distance)) = self.tree.pop() {
            self.settled.push(node);
            self.route(node, distance, None).into_iter().for_each(&mut visit);
            for arc in graph.arcs[node].iter().filter(|_| graph.leads_on(self.origin, node)) {
                let edge = arc.edge();
                self.tree.relax(arc.head(), distance + graph.lengths[edge], Some(edge as u32));
            }
            self.work += 1 + graph.arcs[node].len() as Work;
        }
    }

    /// The failures that may force the longest detour on a route of the last origin. A bridge forces
    /// none, and on a chain the first failure forces every detour that a later one would.
    pub fn failures(&mut self) -> Vec<Failure> {
        let (graph, instance) = (&self.graph, self.graph.instance);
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

    /// Shows `visit` the new routes of the last origin that `failure` forces, the shortest first.
    /// A site that it cuts off has none.
    pub fn reroute(&mut self, failure: Failure, mut visit: impl FnMut(Route)) {
        let orphans = self.mark_orphans(failure);
        let graph = &self.graph;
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
            self.route(node, distance, Some(failure)).into_iter().for_each(&mut visit);
            let onward = working_arcs(node).filter(|_| graph.leads_on(self.origin, node));
            for arc in onward.filter(|arc| self.is_orphan[arc.head()]) {
                self.detours.relax(arc.head(), distance + graph.lengths[arc.edge()], ());
            }
        }
        orphans.iter().for_each(|&node| self.is_orphan[node] = false);
    }

    fn route(&self, node: usize, length: f64, failure: Option<Failure>) -> Option<Route> {
        let (from, to) = match self.origin == self.graph.root() {
            true => (node, Target::Sources),
            false => (self.origin, Target::Node(NodeId::new(node))),
        };
        let paths = self.graph.paths(self.origin, node);
        (paths > 0).then(|| Route { from: NodeId::new(from), to, paths, length, failure })
    }

    fn leads_to_child(&self, arc: Arc) -> bool {
        self.tree.is_settled(arc.head()) && self.tree.via(arc.head()) == Some(arc.edge() as u32)
    }

    /// Marks and lists the working nodes below `failure` in the tree.
    fn mark_orphans(&mut self, failure: Failure) -> Vec<usize> {
        let graph = &self.graph;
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
                graph.instance.risk_groups()[group].links.iter().filter_map(below).collect()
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
