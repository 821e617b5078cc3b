//! The routes of a design in working order.

use gsp_graph::{Adjacency, Arc, Dijkstra};

use crate::{Design, Instance, LinkId, Load, NodeId};

/// How a node is fed in the intact network.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Feed {
    /// The source at which its route begins.
    pub source: NodeId,
    /// The length of that route.
    pub length: f64,
    /// The last link of the route; none at the source itself.
    pub link: Option<LinkId>,
}

/// A shortest-path tree from a *root* after the last node, which has an edge to each open source.
/// The edges are the design's `links`, and then one for each of the `sources`.
pub(super) struct Forest<'a> {
    pub(super) instance: &'a Instance,
    pub(super) links: Vec<LinkId>,
    pub(super) sources: Vec<NodeId>,
    pub(super) ends: Vec<[usize; 2]>,
    pub(super) lengths: Vec<f64>,
    pub(super) arcs: Adjacency,
    pub(super) is_served: Vec<bool>,
    /// Each label has the edge from the parent.
    pub(super) routes: Dijkstra<f64, u32>,
    /// The nodes that are reached, parents first and without the root.
    pub(super) order: Vec<usize>,
    /// By node, what it and all that it feeds draw.
    pub(super) below: Vec<Load>,
}

impl<'a> Forest<'a> {
    pub(super) fn grow(instance: &'a Instance, design: &Design, unserved: &[NodeId]) -> Self {
        let (links, sources) = (Vec::from_iter(design.links()), instance.open_sources(design));
        let root = instance.node_count();
        let ends = links
            .iter()
            .map(|&id| [instance.link(id).from, instance.link(id).to].map(NodeId::index));
        let ends = Vec::from_iter(ends.chain(sources.iter().map(|source| [root, source.index()])));
        let mut lengths = Vec::from_iter(links.iter().map(|&link| instance.length(link)));
        lengths.resize(ends.len(), 0.0);
        let mut is_served =
            Vec::from_iter(instance.nodes().map(|it| instance.requirements().level(it) > 0));
        unserved.iter().for_each(|node| is_served[node.index()] = false);
        let mut this = Self {
            arcs: Adjacency::of_edges(root + 1, ends.iter().copied()),
            routes: Dijkstra::new(root + 1),
            order: Vec::new(),
            below: vec![Load::ZERO; root + 1],
            instance,
            links,
            sources,
            ends,
            lengths,
            is_served,
        };
        let mut is_idle = vec![false; this.ends.len()];
        let idle =
            design.routing().filter(|_| !instance.is_protected()).map_or(&[][..], |it| &it.idle);
        for edge in idle.iter().filter_map(|link| this.links.binary_search(link).ok()) {
            is_idle[edge] = true;
        }
        this.routes.settle(root, 0);
        this.spread(&[root], |edge| !is_idle[edge]);
        if !idle.is_empty() {
            this.spread(&this.order.clone(), |_| true);
        }
        for at in (0..this.order.len()).rev() {
            let (node, parent) = (this.order[at], this.parent(this.order[at]));
            let below = this.below[node] + this.demand(node);
            this.below[node] = below;
            this.below[parent] += below;
        }
        this
    }

    /// Extends the routes from the `reached` nodes along the edges that are `usable`.
    fn spread(&mut self, reached: &[usize], usable: impl Fn(usize) -> bool) {
        let mut reached = reached.iter().copied();
        while let Some(node) = reached.next().or_else(|| self.settle_next()) {
            let distance = self.routes.distance(node).expect("the node was reached");
            for arc in self.arcs[node].iter().filter(|arc| usable(arc.edge())) {
                if self.relays(node, self.routes.via(node)) && !self.routes.is_settled(arc.head()) {
                    self.routes.relax(
                        arc.head(),
                        distance + self.lengths[arc.edge()],
                        arc.edge() as u32,
                    );
                }
            }
        }
    }

    fn settle_next(&mut self) -> Option<usize> {
        self.routes.pop().map(|(node, _)| node).inspect(|&node| self.order.push(node))
    }

    pub(super) fn root(&self) -> usize {
        self.instance.node_count()
    }

    /// Whether routes go on from `node` if they reach it by `edge`. A leaf only feeds as a source.
    pub(super) fn relays(&self, node: usize, edge: u32) -> bool {
        edge as usize >= self.links.len() || !self.instance.is_leaf(NodeId::new(node))
    }

    pub(super) fn demand(&self, node: usize) -> Load {
        if self.is_served[node] { self.instance.demand(NodeId::new(node)) } else { Load::ZERO }
    }

    /// The edge by which `node` is fed.
    pub(super) fn edge_to(&self, node: usize) -> usize {
        self.routes.via(node) as usize
    }

    pub(super) fn other_end(&self, edge: usize, node: usize) -> usize {
        self.ends[edge][0] + self.ends[edge][1] - node
    }

    pub(super) fn parent(&self, node: usize) -> usize {
        self.other_end(self.edge_to(node), node)
    }

    pub(super) fn leads_to_child(&self, arc: &Arc) -> bool {
        arc.head() != self.root()
            && self.routes.is_settled(arc.head())
            && self.edge_to(arc.head()) == arc.edge()
    }

    /// The load of each edge.
    pub(super) fn loads(&self) -> Vec<Load> {
        let mut loads = vec![Load::ZERO; self.ends.len()];
        self.order.iter().for_each(|&node| loads[self.edge_to(node)] = self.below[node]);
        loads
    }

    pub(super) fn feeds(&self) -> Vec<Option<Feed>> {
        let mut feeds: Vec<Option<Feed>> = vec![None; self.root() + 1];
        for &node in &self.order {
            let source = feeds[self.parent(node)].map_or(NodeId::new(node), |feed| feed.source);
            let link = self.links.get(self.edge_to(node)).copied();
            feeds[node] = self.routes.distance(node).map(|length| Feed { source, length, link });
        }
        feeds
    }
}
