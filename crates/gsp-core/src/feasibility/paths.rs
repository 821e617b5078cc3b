//! Disjoint paths for one pair, by augmenting a unit flow.

use super::bits::has;
use super::subgraph::Subgraph;
use crate::{Disjoint, Incidence, Instance, LinkId, NodeId, Pair};

/// Each node is split into two vertices, an exit and an entrance.
///
/// With node-disjoint paths, one path may go from the entrance to the exit. Edge-disjoint paths
/// need no such split, so there a search from the source marks exits and one from the sinks marks
/// entrances, until they meet.
type Vertex = u32;

const EXIT: usize = 0;
const ENTRANCE: usize = 1;
const NOWHERE: Vertex = Vertex::MAX;
/// Stands for the arc between the two vertices of a node.
const INNER_ARC: LinkId = LinkId::new(usize::MAX);

fn vertex(node: NodeId, side: usize) -> Vertex {
    (2 * node.index() + side) as Vertex
}

fn node_of(vertex: Vertex) -> NodeId {
    NodeId::new(vertex as usize / 2)
}

/// How a search came to a vertex. It starts at vertices that come from themselves.
#[derive(Clone, Copy, Debug)]
struct Step {
    from: Vertex,
    link: LinkId,
}

const UNREACHED: Step = Step { from: NOWHERE, link: INNER_ARC };

/// A link that carries flow, with its direction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub(super) link: LinkId,
    tail: NodeId,
    head: NodeId,
}

/// A flow, and the room to search in.
#[derive(Clone, Debug)]
pub(super) struct Paths {
    disjoint: Disjoint,
    /// For each link, the exit through which the flow enters it.
    tails: Vec<Vertex>,
    /// For each node, the link by which a node-disjoint path arrives.
    arrivals: Vec<Option<Incidence>>,
    /// Every arc that has carried flow for this pair.
    touched: Vec<Arc>,
    /// Where the next path may end.
    sinks: Vec<NodeId>,
    steps: Vec<Step>,
    /// The vertices that the last search reached from the source, and from the sinks.
    queues: [Vec<Vertex>; 2],
    /// Which of the two ran dry, if the search failed.
    stuck: usize,
}

impl Paths {
    pub(super) fn new(instance: &Instance) -> Self {
        Self {
            disjoint: instance.disjoint(),
            tails: vec![NOWHERE; instance.link_count()],
            arrivals: vec![None; instance.node_count()],
            touched: Vec::new(),
            sinks: Vec::new(),
            steps: vec![UNREACHED; 2 * instance.node_count()],
            queues: Default::default(),
            stuck: 0,
        }
    }

    /// Whether `graph` meets `pair`. If so a [`witness`](Self::witness) is at hand, and if not a
    /// [`cut`](Self::cut).
    pub(super) fn route(&mut self, graph: &Subgraph<'_>, pair: Pair) -> bool {
        self.clear();
        (0..pair.paths).all(|_| {
            self.sinks.push(pair.to);
            self.add_path(graph, pair.from)
        })
    }

    /// As [`route`](Self::route), but with one path to each of `ends`.
    pub(super) fn spread(&mut self, graph: &Subgraph<'_>, from: NodeId, ends: &[NodeId]) -> bool {
        self.clear();
        self.sinks.extend(ends);
        ends.iter().all(|_| self.add_path(graph, from))
    }

    /// Tries to lead `flow` around the links that `graph` lacks, which is mostly a short way.
    /// Success leaves a [`witness`](Self::witness); failure proves nothing.
    pub(super) fn mend(&mut self, graph: &Subgraph<'_>, flow: &[Arc]) -> bool {
        self.clear();
        self.touched.extend(flow);
        for &Arc { link, tail, head } in flow {
            self.arrivals[head.index()] = Some(Incidence { link, neighbor: tail });
            if has(graph.words(), link) {
                self.tails[link.index()] = vertex(tail, EXIT);
            } else {
                self.sinks.push(head);
            }
        }
        let mut broken = flow.iter().filter(|arc| !has(graph.words(), arc.link));
        broken.all(|arc| self.add_path(graph, arc.tail))
    }

    /// Takes the flow that meets the last pair.
    pub(super) fn witness(&mut self) -> impl Iterator<Item = Arc> {
        let is_new_and_carries = |arc: &Arc| {
            let tail = &mut self.tails[arc.link.index()];
            let carries = *tail == vertex(arc.tail, EXIT);
            if carries {
                *tail = NOWHERE;
            }
            carries
        };
        self.touched.iter().copied().filter(is_new_and_carries)
    }

    /// Visits links of `instance`, and returns how many of them any design needs for `pair`,
    /// which was just refused. The refused design has fewer.
    pub(super) fn cut(
        &self,
        instance: &Instance,
        pair: Pair,
        mut visit: impl FnMut(LinkId),
    ) -> u32 {
        let is_inside = |node: NodeId| self.has_reached(vertex(node, self.stuck));
        let is_cut_node = |node: NodeId| {
            self.disjoint == Disjoint::Node && self.has_reached(vertex(node, ENTRANCE))
        };
        let mut need = pair.paths;
        for &reached in &self.queues[self.stuck] {
            let node = node_of(reached);
            if !is_inside(node) {
                need -= 1;
            } else if reached == vertex(node, self.stuck) {
                let crosses =
                    |at: &&Incidence| !is_inside(at.neighbor) && !is_cut_node(at.neighbor);
                instance.incident(node).iter().filter(crosses).for_each(|at| visit(at.link));
            }
        }
        need
    }

    fn clear(&mut self) {
        self.sinks.clear();
        for arc in self.touched.drain(..) {
            self.tails[arc.link.index()] = NOWHERE;
            self.arrivals[arc.head.index()] = None;
        }
    }

    /// Sends one more path from `source` to a near sink, which is then served.
    fn add_path(&mut self, graph: &Subgraph<'_>, source: NodeId) -> bool {
        for queue in &mut self.queues {
            queue.drain(..).for_each(|vertex| self.steps[vertex as usize] = UNREACHED);
        }
        self.reach(0, vertex(source, EXIT), vertex(source, EXIT), INNER_ARC);
        let sink = match self.disjoint {
            Disjoint::Edge => self.search_both_ways(graph, source).map(|at| self.join_halves(at)),
            Disjoint::Node => {
                self.search_split_nodes(graph).inspect(|&at| self.augment_split_nodes(at))
            }
        };
        let served = self.sinks.iter().position(|&other| Some(other) == sink);
        served.map(|at| self.sinks.swap_remove(at)).is_some()
    }

    /// The node at which the two searches meet. The one with the shorter frontier goes on.
    fn search_both_ways(&mut self, graph: &Subgraph<'_>, source: NodeId) -> Option<NodeId> {
        for at in 0..self.sinks.len() {
            let start = vertex(self.sinks[at], ENTRANCE);
            self.reach(ENTRANCE, start, start, INNER_ARC);
        }
        if self.has_reached(vertex(source, ENTRANCE)) {
            return Some(source);
        }
        let mut scanned = [0; 2];
        loop {
            let waiting = [EXIT, ENTRANCE].map(|side| self.queues[side].len() - scanned[side]);
            let side = usize::from(waiting[ENTRANCE] < waiting[EXIT]);
            self.stuck = side;
            let from = *self.queues[side].get(scanned[side])?;
            scanned[side] += 1;
            for at in graph.incident(node_of(from)) {
                let next = vertex(at.neighbor, side);
                let tail = if side == EXIT { from } else { vertex(at.neighbor, EXIT) };
                if (self.tails[at.link.index()] != tail) & !self.has_reached(next) {
                    self.reach(side, next, from, at.link);
                    if self.has_reached(next ^ 1) {
                        return Some(at.neighbor);
                    }
                }
            }
        }
    }

    /// Augments along the two halves of the path through `meeting`, and returns its sink.
    fn join_halves(&mut self, meeting: NodeId) -> NodeId {
        let mut ends = [meeting; 2];
        for (side, node) in ends.iter_mut().enumerate() {
            while let Step { from, link } = self.steps[vertex(*node, side) as usize]
                && link != INNER_ARC
            {
                let ends = [node_of(from), *node];
                self.send(Arc { link, tail: ends[side], head: ends[1 - side] });
                *node = node_of(from);
            }
        }
        ends[ENTRANCE]
    }

    /// The nearest sink. A node that a path passes can only be left backwards along that path.
    fn search_split_nodes(&mut self, graph: &Subgraph<'_>) -> Option<NodeId> {
        let mut scanned = 0;
        while let Some(&from) = self.queues[0].get(scanned) {
            scanned += 1;
            let node = node_of(from);
            let arrival = self.arrivals[node.index()];
            if from == vertex(node, EXIT) {
                if arrival.is_some() {
                    self.reach(0, vertex(node, ENTRANCE), from, INNER_ARC);
                }
                for at in graph.incident(node) {
                    if self.tails[at.link.index()] == NOWHERE {
                        self.reach(0, vertex(at.neighbor, ENTRANCE), from, at.link);
                    }
                }
            } else if self.sinks.contains(&node) {
                return Some(node);
            } else {
                let way = arrival.unwrap_or(Incidence { link: INNER_ARC, neighbor: node });
                self.reach(0, vertex(way.neighbor, EXIT), from, way.link);
            }
        }
        None
    }

    /// Augments along the path to `sink`.
    fn augment_split_nodes(&mut self, sink: NodeId) {
        let mut current = vertex(sink, ENTRANCE);
        while let Step { from, link } = self.steps[current as usize]
            && from != current
        {
            let (tail, head) = (node_of(from), node_of(current));
            if current == vertex(head, ENTRANCE) {
                let arrival = Incidence { link, neighbor: tail };
                self.arrivals[head.index()] = (link != INNER_ARC).then_some(arrival);
            }
            if link != INNER_ARC {
                self.send(Arc { link, tail, head });
            }
            current = from;
        }
    }

    /// Sends a unit along `arc`, which cancels one that goes the other way.
    fn send(&mut self, arc: Arc) {
        let tail = &mut self.tails[arc.link.index()];
        *tail = if *tail == NOWHERE { vertex(arc.tail, EXIT) } else { NOWHERE };
        self.touched.push(arc);
    }

    #[inline]
    fn has_reached(&self, vertex: Vertex) -> bool {
        self.steps[vertex as usize].from != NOWHERE
    }

    #[inline]
    fn reach(&mut self, queue: usize, vertex: Vertex, from: Vertex, link: LinkId) {
        if !self.has_reached(vertex) {
            self.steps[vertex as usize] = Step { from, link };
            self.queues[queue].push(vertex);
        }
    }
}
