//! The graph that is open to every route: all but the leaves that have several links.

use gsp_core::{Instance, Leaf, LinkId, NodeId};
use gsp_graph::{Adjacency, Blocks};

use crate::edit::{chooses, is_multihomed};

/// Its vertices are the nodes and a last one, which stands for the sources or, if they are distinct,
/// has an edge to each.
pub(crate) struct Streets<'a> {
    pub(crate) instance: &'a Instance,
    /// The leaves with several links. One with a single link is like any other node.
    pub(crate) leaves: Vec<Leaf>,
    /// The edges begin with the links. Those that are not open to every route are loops.
    pub(crate) edges: Vec<[usize; 2]>,
    pub(crate) arcs: Adjacency,
    /// Hung from the [`root`](Self::root).
    pub(crate) blocks: Blocks,
    /// The sources, or else a required site of the highest level there is on the streets.
    pub(crate) root: Option<usize>,
    /// For each node, its place among the `leaves`.
    places: Vec<Option<usize>>,
}

impl<'a> Streets<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let (requirements, last) = (instance.requirements(), instance.node_count());
        let (mut leaves, mut is_open) = (instance.leaves(), vec![true; last]);
        leaves.retain(|leaf| !leaf.needs_paths || chooses(leaf) || is_multihomed(leaf));
        leaves.iter().for_each(|leaf| is_open[leaf.node.index()] = false);
        leaves.retain(|leaf| leaf.needs_paths);
        let mut places = vec![None; last];
        leaves.iter().enumerate().for_each(|(at, leaf)| places[leaf.node.index()] = Some(at));

        let links = instance.links().map(|(_, link)| [link.from, link.to]).map(|ends| {
            match ends.iter().all(|end| is_open[end.index()]) {
                true => ends.map(|end| vertex(instance, end)),
                false => [last; 2],
            }
        });
        let feeds = requirements.sources().iter().map(|&source| [vertex(instance, source), last]);
        let edges = Vec::from_iter(links.chain(feeds));
        let arcs = Adjacency::of_edges(last + 1, edges.iter().copied());
        let is_required = |&site: &NodeId| is_open[site.index()] && instance.prize(site).is_none();
        let root = match requirements.sources() {
            [] => requirements.ranked().into_iter().find(is_required).map(NodeId::index),
            _ => Some(last),
        };
        let neighbors = |vertex| arcs[vertex].iter().map(|arc| arc.head());
        let blocks = Blocks::new(last + 1, root.into_iter().chain(0..last), neighbors);
        Self { instance, leaves, edges, arcs, blocks, root, places }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.arcs.row_count()
    }

    pub(crate) fn vertex(&self, node: NodeId) -> usize {
        vertex(self.instance, node)
    }

    /// The place of `node` among the leaves.
    pub(crate) fn place(&self, node: NodeId) -> Option<usize> {
        self.places[node.index()]
    }

    /// The link that `edge` is, unless it leads from the last vertex to a source.
    pub(crate) fn link(&self, edge: usize) -> Option<LinkId> {
        (edge < self.instance.link_count()).then(|| LinkId::new(edge))
    }

    pub(crate) fn is_bridge(&self, edge: usize) -> bool {
        self.blocks.of_edge(self.edges[edge]).is_some_and(|block| self.blocks.is_bridge(block))
    }
}

fn vertex(instance: &Instance, node: NodeId) -> usize {
    let is_merged = instance.requirements().is_source(node) && !instance.has_distinct_sources();
    if is_merged { instance.node_count() } else { node.index() }
}
