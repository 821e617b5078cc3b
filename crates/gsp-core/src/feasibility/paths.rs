//! Disjoint paths for one demand, found in place on the instance's adjacency and a design's bits.

use super::has;
use crate::{Demand, Disjoint, Incidence, Instance, LinkId, NodeId};

/// A search goes from door to door. With node-disjoint paths a node has an entrance and an exit,
/// and lets one path through. Otherwise it has only the exit.
type Door = u32;

fn entrance(node: NodeId) -> Door {
    2 * node.index() as Door
}

fn exit(node: NodeId) -> Door {
    entrance(node) + 1
}

fn node_of(door: Door) -> NodeId {
    NodeId::new(door as usize / 2)
}

const NOWHERE: Door = Door::MAX;
/// Stands for the way between the two doors of a node.
const INDOORS: LinkId = LinkId::new(usize::MAX);

/// How a search came to a door.
#[derive(Clone, Copy, Debug)]
struct Step {
    from: Door,
    link: LinkId,
}

const UNREACHED: Step = Step { from: NOWHERE, link: INDOORS };

/// A unit flow, grown along shortest augmenting paths.
#[derive(Clone, Debug)]
pub(super) struct Paths<'a> {
    instance: &'a Instance,
    /// For each link, the exit through which the flow enters it.
    tails: Vec<Door>,
    /// For each node, the link by which a node-disjoint path arrives.
    arrivals: Vec<Option<Incidence>>,
    /// Every link that has carried flow for this demand, with the node that it led to.
    touched: Vec<Incidence>,
    steps: Vec<Step>,
    /// The doors that the last search reached, in order.
    queue: Vec<Door>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            tails: vec![NOWHERE; instance.link_count()],
            arrivals: vec![None; instance.node_count()],
            touched: Vec::new(),
            steps: vec![UNREACHED; 2 * instance.node_count()],
            queue: Vec::new(),
        }
    }

    /// Whether the links among `words` meet `demand`. If so a [`witness`](Self::witness) is at
    /// hand, and if not a [`cut`](Self::cut).
    pub(super) fn route(&mut self, words: &[u64], demand: Demand) -> bool {
        for at in self.touched.drain(..) {
            self.tails[at.link.index()] = NOWHERE;
            self.arrivals[at.neighbor.index()] = None;
        }
        (0..demand.paths).all(|_| {
            self.start_at(demand.from);
            let end = match self.instance.disjoint() {
                Disjoint::Edge => self.search_sharing_nodes(words, demand.to),
                Disjoint::Node => self.search_sparing_nodes(words, demand.to),
            };
            end.map(|end| self.augment(exit(demand.from), end)).is_some()
        })
    }

    /// Links that meet the last demand by themselves. Some may come twice.
    pub(super) fn witness(&self) -> impl Iterator<Item = LinkId> {
        self.touched.iter().map(|at| at.link).filter(|link| self.tails[link.index()] != NOWHERE)
    }

    /// Visits links of the instance, and returns how many of them any design needs for `demand`,
    /// which was just refused. The refused design has fewer.
    pub(super) fn cut(&self, demand: Demand, mut visit: impl FnMut(LinkId)) -> u32 {
        let mut need = demand.paths;
        for &door in &self.queue {
            let node = node_of(door);
            if !self.has_reached(exit(node)) {
                need -= 1;
            } else if door == exit(node) {
                for at in self.instance.incident(node) {
                    if ![entrance, exit].iter().any(|door| self.has_reached(door(at.neighbor))) {
                        visit(at.link);
                    }
                }
            }
        }
        need
    }

    fn start_at(&mut self, source: NodeId) {
        for door in self.queue.drain(..) {
            self.steps[door as usize] = UNREACHED;
        }
        self.reach(exit(source), exit(source), INDOORS);
    }

    fn search_sharing_nodes(&mut self, words: &[u64], sink: NodeId) -> Option<Door> {
        let mut scanned = 0;
        while let Some(&door) = self.queue.get(scanned) {
            scanned += 1;
            for at in self.instance.incident(node_of(door)) {
                let open = has(words, at.link) & (self.tails[at.link.index()] != door);
                if open & !self.has_reached(exit(at.neighbor)) {
                    self.reach(exit(at.neighbor), door, at.link);
                    if at.neighbor == sink {
                        return Some(exit(sink));
                    }
                }
            }
        }
        None
    }

    fn search_sparing_nodes(&mut self, words: &[u64], sink: NodeId) -> Option<Door> {
        let mut scanned = 0;
        while let Some(&door) = self.queue.get(scanned) {
            scanned += 1;
            let node = node_of(door);
            match (door == entrance(node), self.arrivals[node.index()]) {
                (true, None) => self.reach(exit(node), door, INDOORS),
                (true, Some(back)) => self.reach(exit(back.neighbor), door, back.link),
                (false, Some(_)) => self.reach(entrance(node), door, INDOORS),
                (false, None) => {}
            }
            for at in self.instance.incident(node).iter().take_while(|_| door == exit(node)) {
                if has(words, at.link) & (self.tails[at.link.index()] == NOWHERE) {
                    self.reach(entrance(at.neighbor), door, at.link);
                    if at.neighbor == sink {
                        return Some(entrance(sink));
                    }
                }
            }
        }
        None
    }

    fn augment(&mut self, start: Door, mut door: Door) {
        while door != start {
            let (Step { from, link }, node) = (self.steps[door as usize], node_of(door));
            if door == entrance(node) {
                let arrival = Incidence { link, neighbor: node_of(from) };
                self.arrivals[node.index()] = (link != INDOORS).then_some(arrival);
            }
            if link != INDOORS {
                let tail = &mut self.tails[link.index()];
                *tail = if *tail == NOWHERE { from } else { NOWHERE };
                self.touched.push(Incidence { link, neighbor: node });
            }
            door = from;
        }
    }

    #[inline]
    fn has_reached(&self, door: Door) -> bool {
        self.steps[door as usize].from != NOWHERE
    }

    #[inline]
    fn reach(&mut self, door: Door, from: Door, link: LinkId) {
        if !self.has_reached(door) {
            self.steps[door as usize] = Step { from, link };
            self.queue.push(door);
        }
    }
}
