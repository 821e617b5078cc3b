//! A design as a graph with lengths, on which routes are measured.

use gsp_core::LinkId;
use gsp_graph::{Adjacency, Arc, Blocks};

use crate::service::{Failure, Service};

/// A fixed order in which neighbouring indices lie far apart, so that any prefix is a fair sample.
pub(crate) fn scattered(index: usize) -> u32 {
    (index as u32).wrapping_mul(0x9E37_79B9)
}

/// The design and the super source. An edge is a link if it is within `links`.
pub(crate) struct DesignGraph<'a> {
    pub(crate) service: &'a Service<'a>,
    pub(crate) links: Vec<LinkId>,
    pub(crate) lengths: Vec<f64>,
    pub(crate) edges: Vec<[usize; 2]>,
    pub(crate) arcs: Adjacency,
    pub(crate) is_bridge: Vec<bool>,
    pub(crate) groups_of_edge: Adjacency<usize>,
    partners: Adjacency,
}

impl<'a> DesignGraph<'a> {
    pub(crate) fn new(service: &'a Service<'a>, length: impl Fn(LinkId) -> f64) -> Self {
        let (instance, nodes) = (service.instance, service.levels.len());
        let links = Vec::from_iter(service.design.links());
        let edges = service.edges(links.iter().copied());
        let mut lengths = Vec::from_iter(links.iter().copied().map(length));
        lengths.resize(edges.len(), 0.0);
        let arcs = Adjacency::of_edges(nodes, edges.iter().copied());
        let roots = edges.iter().map(|ends| ends[0]);
        let blocks = Blocks::new(nodes, roots, |node| arcs[node].iter().map(|arc| arc.head()));
        let is_bridge = |&ends| blocks.of_edge(ends).is_none_or(|block| blocks.is_bridge(block));
        let is_bridge = edges.iter().map(is_bridge).collect();
        let members = instance.risk_groups().iter().enumerate().flat_map(|(index, group)| {
            let edges = group.links.iter().filter_map(|link| links.binary_search(link).ok());
            edges.map(move |edge| (edge, index))
        });
        let groups_of_edge = Adjacency::new(edges.len(), members);
        let pairs = instance.requirements().pairs().iter();
        let partners = Adjacency::of_edges(nodes, pairs.map(|it| [it.from.index(), it.to.index()]));
        Self { service, links, lengths, edges, arcs, is_bridge, groups_of_edge, partners }
    }

    /// The nodes at which routes begin; the last is to be tried first.
    pub(crate) fn origins(&self) -> Vec<usize> {
        let (service, has_sources) = (self.service, self.service.has_sources());
        let is_origin = |&node: &usize| {
            !self.partners[node].is_empty() || !has_sources && service.levels[node] > 0
        };
        let mut origins = Vec::from_iter((0..service.super_source()).filter(is_origin));
        origins.sort_unstable_by_key(|&node| std::cmp::Reverse(scattered(node)));
        origins.extend(has_sources.then_some(service.super_source()));
        origins
    }

    pub(crate) fn is_tree_of_levels(&self) -> bool {
        self.partners.entries().is_empty() && !self.is_bridge.contains(&false)
    }

    pub(crate) fn needs_route(&self, origin: usize, node: usize) -> bool {
        let levels = &self.service.levels;
        let by_level = match self.service.has_sources() {
            true => origin == self.service.super_source(),
            false => origin != node && levels[origin] > 0,
        };
        // The pairs are sorted, and so are each node's partners.
        by_level && levels[node] > 0
            || self.partners[origin].binary_search_by_key(&node, |arc| arc.head()).is_ok()
    }

    /// Whether a route from `origin` may go on from `node`.
    pub(crate) fn leads_on(&self, origin: usize, node: usize) -> bool {
        node == origin || !self.service.is_leaf(node)
    }

    /// The arcs at `node` that lie on a cycle.
    pub(crate) fn ring_arcs(&self, node: usize) -> impl Iterator<Item = &Arc> {
        self.arcs[node].iter().filter(|arc| !self.is_bridge[arc.edge()])
    }

    pub(crate) fn is_down(&self, arc: Arc, failure: Failure) -> bool {
        match failure {
            Failure::Link(link) => self.links.get(arc.edge()) == Some(&link),
            Failure::Node(node) => arc.head() == node.index(),
            Failure::Group(group) => self.groups_of_edge[arc.edge()].contains(&group),
        }
    }
}
