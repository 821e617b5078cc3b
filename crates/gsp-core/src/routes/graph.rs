//! A design as a graph with lengths, on which routes are measured.

use gsp_graph::{Adjacency, Arc, Blocks};

use super::route::Failure;
use crate::{Design, Instance, LinkId, NodeId, Pair};

/// The design and a *root* after the last node, which is joined to every source. An edge is a link
/// if it is within `links`.
pub(super) struct DesignGraph<'a> {
    pub(super) instance: &'a Instance,
    pub(super) links: Vec<LinkId>,
    pub(super) lengths: Vec<f64>,
    pub(super) edges: Vec<[usize; 2]>,
    pub(super) arcs: Adjacency,
    pub(super) is_bridge: Vec<bool>,
    pub(super) groups_of_edge: Adjacency<usize>,
    /// Each node's level, or 0 if it is unserved.
    pub(super) levels: Vec<u32>,
    /// The pairs, by their first nodes.
    pub(super) pairs: Adjacency<Pair>,
}

impl<'a> DesignGraph<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        design: &Design,
        unserved: &[NodeId],
        length: impl Fn(LinkId) -> f64,
    ) -> Self {
        let (requirements, root) = (instance.requirements(), instance.node_count());
        let links = Vec::from_iter(design.links());
        let ends = links.iter().map(|&id| [instance.link(id).from, instance.link(id).to]);
        let feeds = requirements.sources().iter().map(|source| [root, source.index()]);
        let edges = Vec::from_iter(ends.map(|ends| ends.map(NodeId::index)).chain(feeds));
        let mut lengths = Vec::from_iter(links.iter().copied().map(length));
        lengths.resize(edges.len(), 0.0);
        let arcs = Adjacency::of_edges(root + 1, edges.iter().copied());
        let roots = edges.iter().map(|ends| ends[0]);
        let blocks = Blocks::new(root + 1, roots, |node| arcs[node].iter().map(|arc| arc.head()));
        let is_bridge = |&ends| blocks.of_edge(ends).is_none_or(|block| blocks.is_bridge(block));
        let is_bridge = edges.iter().map(is_bridge).collect();
        let members = instance.risk_groups().iter().enumerate().flat_map(|(index, group)| {
            let edges = group.links.iter().filter_map(|link| links.binary_search(link).ok());
            edges.map(move |edge| (edge, index))
        });
        let groups_of_edge = Adjacency::new(edges.len(), members);
        let mut levels = Vec::from_iter(instance.nodes().map(|node| requirements.level(node)));
        unserved.iter().for_each(|node| levels[node.index()] = 0);
        levels.push(0);
        let pairs = requirements.pairs().iter().map(|&pair| (pair.from.index(), pair));
        let pairs = Adjacency::new(root + 1, pairs);
        Self { instance, links, lengths, edges, arcs, is_bridge, groups_of_edge, levels, pairs }
    }

    pub(super) fn root(&self) -> usize {
        self.instance.node_count()
    }

    pub(super) fn has_sources(&self) -> bool {
        !self.instance.requirements().sources().is_empty()
    }

    /// The paths that `node` needs to `origin`. A pair counts from its first node only.
    pub(super) fn paths(&self, origin: usize, node: usize) -> u32 {
        let by_level = match self.has_sources() {
            true if origin == self.root() => self.levels[node],
            false if origin != node => self.levels[origin].min(self.levels[node]),
            _ => 0,
        };
        let pairs = &self.pairs[origin];
        let stated = pairs.binary_search_by_key(&node, |pair| pair.to.index());
        stated.map_or(0, |at| pairs[at].paths).max(by_level)
    }

    /// Whether a route from `origin` may go on from `node`.
    pub(super) fn leads_on(&self, origin: usize, node: usize) -> bool {
        node == origin || !self.instance.is_leaf(NodeId::new(node))
    }

    /// The arcs at `node` that lie on a cycle.
    pub(super) fn ring_arcs(&self, node: usize) -> impl Iterator<Item = &Arc> {
        self.arcs[node].iter().filter(|arc| !self.is_bridge[arc.edge()])
    }

    pub(super) fn is_down(&self, arc: Arc, failure: Failure) -> bool {
        match failure {
            Failure::Link(link) => self.links.get(arc.edge()) == Some(&link),
            Failure::Node(node) => arc.head() == node.index(),
            Failure::Group(group) => self.groups_of_edge[arc.edge()].contains(&group),
        }
    }
}
