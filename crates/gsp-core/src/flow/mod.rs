//! Max-flow over a design, by shortest augmenting paths.

mod groups;
mod risk;

use groups::RiskGroups;
use gsp_graph::Adjacency;

use crate::{Design, Disjoint, Features, Instance, LinkId, NodeId};

/// Failures that together separate a pair. There are as many as the pair has disjoint paths.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Bottleneck {
    /// The links, in order.
    pub links: Vec<LinkId>,
    /// The nodes, in order: only those that [can fail](Instance::can_fail).
    pub nodes: Vec<NodeId>,
    /// An index into [`Instance::risk_groups`]. The group's links are not among `links`.
    pub risk_group: Option<usize>,
}

impl Bottleneck {
    /// The number of links, nodes and risk groups.
    pub fn size(&self) -> u32 {
        (self.links.len() + self.nodes.len() + usize::from(self.risk_group.is_some())) as u32
    }
}

const NONE: u32 = u32::MAX;
/// The capacity of what cannot fail: more than any flow, with room for a flow the other way.
const UNLIMITED: u32 = 1 << 31;

/// Counts disjoint paths within one design: the fewest failures that separate two nodes.
///
/// It honours the disjointness mode, sources, safe links and risk groups, but not spurs. No path
/// passes through a leaf, though one that ends there may take any of its drops.
/// A query takes time for the part of the design that it explores, and none for the rest.
#[derive(Clone, Debug)]
pub struct MaxFlow {
    /// Where nodes can fail, a node is two vertices: an entrance and an exit one arc apart.
    vertices_per_node: usize,
    leaving: Adjacency,
    /// Arcs `2i` and `2i + 1` are each other's reverse.
    arcs: Vec<Arc>,
    /// For each pair of arcs, its link; none for the pair within a node, or to the super source.
    links: Vec<Option<LinkId>>,
    /// An entry for each unit of flow that was pushed along an arc.
    used_arcs: Vec<u32>,
    /// The vertices that the last search reached, and the arc by which it reached each.
    reached: Vec<u32>,
    reached_by: Vec<u32>,
    /// For each node, whether paths must stay out of it. Empty if there are no leaves.
    is_leaf: Vec<bool>,
    /// The node that the last query counted paths to. They may enter it even if it is a leaf.
    target: Option<NodeId>,
    effort: usize,
    risk_groups: RiskGroups,
    /// The flow over all links, if a group that parts a pair even there does not fail for it.
    candidates: Option<Box<MaxFlow>>,
}

#[derive(Clone, Copy, Debug)]
struct Arc {
    head: u32,
    residual: u32,
}

/// A node beyond the last, which never fails and is safely linked to every source.
pub(crate) fn super_source(instance: &Instance) -> Option<NodeId> {
    (!instance.requirements().sources().is_empty()).then(|| NodeId::new(instance.node_count()))
}

impl MaxFlow {
    /// Prepares queries on the links of `design`.
    pub fn new(instance: &Instance, design: &Design) -> Self {
        let split = instance.disjoint() == Disjoint::Node || instance.has_distinct_sources();
        let vertices_per_node = 1 + usize::from(split);
        let vertex_count = (instance.node_count() + 1) * vertices_per_node;
        let leaves = instance.features().contains(Features::LEAVES).then(|| instance.nodes());
        let is_leaf = |node| instance.is_leaf(node) && !instance.requirements().is_source(node);
        let mut flow = Self {
            vertices_per_node,
            leaving: Adjacency::default(),
            arcs: Vec::new(),
            links: Vec::new(),
            used_arcs: Vec::new(),
            reached: Vec::new(),
            is_leaf: leaves.into_iter().flatten().map(is_leaf).collect(),
            target: None,
            effort: 0,
            reached_by: vec![NONE; vertex_count],
            risk_groups: RiskGroups::default(),
            candidates: None,
        };
        let capacity = |can_fail: bool| if can_fail { 1 } else { UNLIMITED };
        for node in instance.nodes() {
            flow.add_inner_arc(node, capacity(instance.can_fail(node)));
            for at in instance.incident(node).iter().filter(|at| design.contains(at.link)) {
                let capacity = capacity(!instance.safe_links().contains(at.link));
                flow.add_half_link(node, at.neighbor, capacity, Some(at.link));
            }
        }
        if let Some(root) = super_source(instance) {
            flow.add_inner_arc(root, UNLIMITED);
            for &source in instance.requirements().sources() {
                flow.add_half_link(source, root, UNLIMITED, None);
                flow.add_half_link(root, source, UNLIMITED, None);
            }
        }
        let pairs = flow.arcs.as_chunks::<2>().0.iter();
        let ends = pairs.map(|[forth, back]| [back.head as usize, forth.head as usize]);
        let leaving = Adjacency::of_edges(vertex_count, ends);
        Self { leaving, risk_groups: RiskGroups::new(instance, &flow.links), ..flow }
    }

    /// The number of disjoint paths between two nodes, counted no further than `limit`.
    pub fn count(&mut self, from: NodeId, to: NodeId, limit: u32) -> u32 {
        if from == to {
            return limit;
        }
        self.target = Some(to);
        let sink = self.entrance(to);
        self.push_with_risks(self.exit(from), limit, |vertex| vertex == sink)
    }

    /// What keeps two nodes from having `paths` disjoint paths, as near to `from` as can be.
    pub fn bottleneck(&mut self, from: NodeId, to: NodeId, paths: u32) -> Option<Bottleneck> {
        (self.count(from, to, paths) < paths).then(|| self.last_bottleneck())
    }

    /// Counts disjoint paths from a node to a set without leaves, no further than `limit`. At most
    /// one ends at a member that can fail, and any number at `root`.
    pub(crate) fn count_to_set(
        &mut self,
        from: NodeId,
        limit: u32,
        root: Option<NodeId>,
        is_member: impl Fn(NodeId) -> bool,
    ) -> u32 {
        self.target = root;
        let root = root.map_or(NONE, |root| self.entrance(root));
        let shift = self.vertices_per_node as u32 - 1;
        let is_exit = |vertex: u32| vertex & shift == shift;
        self.push_with_risks(self.exit(from), limit, |vertex| {
            vertex == root || is_exit(vertex) && is_member(NodeId::new((vertex >> shift) as usize))
        })
    }

    /// Whether nodes can fail, so that paths from `a` to `b` and `b` to `c` give none from `a` to `c`.
    pub(crate) fn has_failing_nodes(&self) -> bool {
        self.vertices_per_node > 1
    }

    /// The vertices that all searches before the last have reached, each time anew.
    pub(crate) fn effort(&self) -> usize {
        self.effort
    }

    /// Whether the last search got as far as `node`.
    pub(crate) fn has_reached(&self, node: NodeId) -> bool {
        self.reached_by[self.entrance(node) as usize] != NONE
    }

    /// The nodes on the near side of the last bottleneck, without those that are part of it.
    pub(crate) fn last_side(&self) -> impl Iterator<Item = NodeId> {
        let node = |&vertex: &u32| NodeId::new(vertex as usize / self.vertices_per_node);
        self.reached.iter().filter(move |&vertex| self.exit(node(vertex)) == *vertex).map(node)
    }

    /// The saturated arcs out of what the last search reached, given that it failed.
    pub(crate) fn last_bottleneck(&self) -> Bottleneck {
        let mut bottleneck =
            Bottleneck { risk_group: self.risk_groups.failed, ..Bottleneck::default() };
        for &vertex in &self.reached {
            for arc in &self.leaving[vertex as usize] {
                let has_capacity = arc.id().is_multiple_of(2) || !self.has_failing_nodes();
                if has_capacity && self.is_new(arc.head()) {
                    match self.links[arc.edge()] {
                        Some(_) if self.risk_groups.has_failed(arc.id() as u32) => {}
                        Some(link) => bottleneck.links.push(link),
                        None => bottleneck.nodes.push(NodeId::new(vertex as usize / 2)),
                    }
                }
            }
        }
        bottleneck.links.sort_unstable();
        bottleneck.nodes.sort_unstable();
        bottleneck
    }

    /// Finds up to `limit` paths, from no flow.
    fn push(&mut self, source: u32, limit: u32, is_sink: &impl Fn(u32) -> bool) -> u32 {
        // More paths than there are arcs must share a way that cannot fail.
        for found in 0..limit.min(self.arcs.len() as u32 + 1) {
            let Some(mut vertex) = self.search(source, is_sink) else { return found };
            while vertex != source {
                let id = self.reached_by[vertex as usize];
                self.arcs[id as usize].residual -= 1;
                self.arcs[id as usize ^ 1].residual += 1;
                self.used_arcs.push(id);
                vertex = self.arcs[id as usize ^ 1].head;
            }
        }
        limit
    }

    fn clear_flow(&mut self) {
        for id in self.used_arcs.drain(..).rev() {
            self.arcs[id as usize].residual += 1;
            self.arcs[id as usize ^ 1].residual -= 1;
        }
    }

    /// Breadth-first search over residual arcs, up to the first sink.
    fn search(&mut self, source: u32, is_sink: impl Fn(u32) -> bool) -> Option<u32> {
        self.effort += self.reached.len();
        for vertex in self.reached.drain(..) {
            self.reached_by[vertex as usize] = NONE;
        }
        self.reached.push(source);
        self.reached_by[source as usize] = 0;
        let mut scanned = 0;
        while let Some(&vertex) = self.reached.get(scanned) {
            scanned += 1;
            for arc in self.leaving[vertex as usize].iter().rev() {
                if self.is_new(arc.head()) && self.arcs[arc.id()].residual > 0 {
                    let head = arc.head() as u32;
                    self.reached_by[arc.head()] = arc.id() as u32;
                    self.reached.push(head);
                    if is_sink(head) {
                        return Some(head);
                    }
                }
            }
        }
        None
    }

    /// Whether the search may enter `vertex`, and has not done so.
    #[inline]
    fn is_new(&self, vertex: usize) -> bool {
        let node = vertex >> (self.vertices_per_node - 1);
        self.reached_by[vertex] == NONE
            && (self.is_leaf.get(node) != Some(&true) || self.target == Some(NodeId::new(node)))
    }

    fn add_inner_arc(&mut self, node: NodeId, capacity: u32) {
        if self.has_failing_nodes() {
            self.add_arcs(self.entrance(node), self.exit(node), [capacity, 0], None);
        }
    }

    /// Called from both ends of a link. Between split nodes each way has its own pair of arcs.
    fn add_half_link(&mut self, from: NodeId, to: NodeId, capacity: u32, link: Option<LinkId>) {
        if self.has_failing_nodes() {
            self.add_arcs(self.exit(from), self.entrance(to), [capacity, 0], link);
        } else if from < to {
            self.add_arcs(self.exit(from), self.entrance(to), [capacity; 2], link);
        }
    }

    fn add_arcs(&mut self, tail: u32, head: u32, [forth, back]: [u32; 2], link: Option<LinkId>) {
        self.arcs.extend([Arc { head, residual: forth }, Arc { head: tail, residual: back }]);
        self.links.push(link);
    }

    fn entrance(&self, node: NodeId) -> u32 {
        (node.index() * self.vertices_per_node) as u32
    }

    fn exit(&self, node: NodeId) -> u32 {
        self.entrance(node) + self.vertices_per_node as u32 - 1
    }
}
