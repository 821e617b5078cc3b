//! Unit-capacity max-flow over a design, by shortest augmenting paths.

use crate::{Design, Disjoint, Instance, LinkId, NodeId};

/// Links and nodes whose loss separates a pair. There are as many as the pair has disjoint paths.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Bottleneck {
    /// The links, in order.
    pub links: Vec<LinkId>,
    /// The nodes, in order. Only node-disjoint paths have any.
    pub nodes: Vec<NodeId>,
}

impl Bottleneck {
    /// The number of links and nodes.
    pub fn size(&self) -> u32 {
        (self.links.len() + self.nodes.len()) as u32
    }
}

const NONE: u32 = u32::MAX;

/// Counts disjoint paths within one design, in the instance's disjointness mode.
///
/// A query takes time for the part of the design that it explores, and none for the rest.
#[derive(Clone, Debug)]
pub struct MaxFlow {
    /// With node-disjoint paths a node is two vertices, an entrance and an exit one arc apart.
    vertices_per_node: usize,
    first_arc: Vec<u32>,
    /// Arcs `2i` and `2i + 1` are each other's reverse.
    arcs: Vec<Arc>,
    /// For each pair of arcs, its link; none for the pair within a node.
    links: Vec<Option<LinkId>>,
    used_arcs: Vec<u32>,
    /// The vertices that the last search reached, and the arc by which it reached each.
    reached: Vec<u32>,
    reached_by: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Arc {
    head: u32,
    next: u32,
    capacity: u8,
    residual: u8,
}

impl MaxFlow {
    /// Prepares queries on the links of `design`.
    pub fn new(instance: &Instance, design: &Design) -> Self {
        let split = instance.disjoint() == Disjoint::Node;
        let vertices_per_node = 1 + usize::from(split);
        let vertex_count = instance.node_count() * vertices_per_node;
        let mut flow = Self {
            vertices_per_node,
            first_arc: vec![NONE; vertex_count],
            arcs: Vec::new(),
            links: Vec::new(),
            used_arcs: Vec::new(),
            reached: Vec::new(),
            reached_by: vec![NONE; vertex_count],
        };
        // Node by node, so that the arcs of a node lie close together in memory.
        for node in instance.nodes() {
            if split {
                flow.add_arcs(flow.entrance(node), flow.exit(node), 0, None);
            }
            for at in instance.incident(node) {
                if design.contains(at.link) && (split || node < at.neighbor) {
                    let (tail, head) = (flow.exit(node), flow.entrance(at.neighbor));
                    flow.add_arcs(tail, head, u8::from(!split), Some(at.link));
                }
            }
        }
        flow
    }

    /// The number of disjoint paths between two nodes, counted no further than `limit`.
    pub fn count(&mut self, from: NodeId, to: NodeId, limit: u32) -> u32 {
        if from == to {
            return limit;
        }
        let sink = self.entrance(to);
        self.push(self.exit(from), limit, |vertex| vertex == sink)
    }

    /// What keeps two nodes from having `paths` disjoint paths, as near to `from` as can be.
    pub fn bottleneck(&mut self, from: NodeId, to: NodeId, paths: u32) -> Option<Bottleneck> {
        (self.count(from, to, paths) < paths).then(|| self.last_bottleneck())
    }

    /// Counts disjoint paths from a node to a set of others, no further than `limit`.
    /// Node-disjoint paths end at distinct members.
    pub(crate) fn count_to_set(
        &mut self,
        from: NodeId,
        limit: u32,
        is_member: impl Fn(NodeId) -> bool,
    ) -> u32 {
        let shift = self.vertices_per_node as u32 - 1;
        let is_exit = |vertex: u32| vertex & shift == shift;
        self.push(self.exit(from), limit, |vertex| {
            is_exit(vertex) && is_member(NodeId::new((vertex >> shift) as usize))
        })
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
        let mut bottleneck = Bottleneck::default();
        for &vertex in &self.reached {
            let mut id = self.first_arc[vertex as usize];
            while let Some(arc) = self.arcs.get(id as usize) {
                if arc.capacity > 0 && self.reached_by[arc.head as usize] == NONE {
                    match self.links[id as usize / 2] {
                        Some(link) => bottleneck.links.push(link),
                        None => bottleneck.nodes.push(NodeId::new(vertex as usize / 2)),
                    }
                }
                id = arc.next;
            }
        }
        bottleneck.links.sort_unstable();
        bottleneck.nodes.sort_unstable();
        bottleneck
    }

    fn push(&mut self, source: u32, limit: u32, is_sink: impl Fn(u32) -> bool) -> u32 {
        for id in self.used_arcs.drain(..) {
            for id in [id, id ^ 1] {
                self.arcs[id as usize].residual = self.arcs[id as usize].capacity;
            }
        }
        for found in 0..limit {
            let Some(mut vertex) = self.search(source, &is_sink) else { return found };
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

    /// Breadth-first search over residual arcs, up to the first sink.
    fn search(&mut self, source: u32, is_sink: impl Fn(u32) -> bool) -> Option<u32> {
        for vertex in self.reached.drain(..) {
            self.reached_by[vertex as usize] = NONE;
        }
        self.reached.push(source);
        self.reached_by[source as usize] = 0;
        let mut scanned = 0;
        while let Some(&vertex) = self.reached.get(scanned) {
            scanned += 1;
            let mut id = self.first_arc[vertex as usize];
            while let Some(arc) = self.arcs.get(id as usize) {
                if arc.residual > 0 && self.reached_by[arc.head as usize] == NONE {
                    self.reached_by[arc.head as usize] = id;
                    self.reached.push(arc.head);
                    if is_sink(arc.head) {
                        return Some(arc.head);
                    }
                }
                id = arc.next;
            }
        }
        None
    }

    fn add_arcs(&mut self, tail: u32, head: u32, back_capacity: u8, link: Option<LinkId>) {
        for (tail, head, capacity) in [(tail, head, 1), (head, tail, back_capacity)] {
            let id = self.arcs.len() as u32;
            let next = std::mem::replace(&mut self.first_arc[tail as usize], id);
            self.arcs.push(Arc { head, next, capacity, residual: capacity });
        }
        self.links.push(link);
    }

    fn entrance(&self, node: NodeId) -> u32 {
        (node.index() * self.vertices_per_node) as u32
    }

    fn exit(&self, node: NodeId) -> u32 {
        self.entrance(node) + self.vertices_per_node as u32 - 1
    }
}
