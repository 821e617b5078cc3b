//! A prize-collecting tree problem that is changed in place.

mod copy;
mod history;
mod length;

use std::collections::VecDeque;

use gsp_presolve::Ticks;

pub(crate) use self::history::{History, Origin};
pub(crate) use self::length::Length;

/// The best tree of a [child](ReducedGraph::restricted) graph, in the origins of its parent.
pub(crate) struct Found<L> {
    pub(crate) value: L,
    pub(crate) origins: Vec<Origin>,
}

/// An edge as seen from one end. `id ^ 1` is the opposite arc.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Arc<L> {
    head: u32,
    id: u32,
    pub(crate) cost: L,
}

impl<L: Length> Arc<L> {
    pub(crate) fn head(self) -> usize {
        self.head as usize
    }

    pub(crate) fn id(self) -> usize {
        self.id as usize
    }

    pub(crate) fn edge(self) -> usize {
        self.id() / 2
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Edge<L> {
    ends: [u32; 2],
    /// Where its arcs stand in the lists of its ends.
    places: [u32; 2],
    pub(crate) cost: L,
    pub(crate) origin: Origin,
    /// The replaced nodes through which it runs. No optimal tree runs through one twice.
    pub(crate) through: Box<[u32]>,
    /// Whether it is part of the best tree known in this graph.
    pub(crate) is_favoured: bool,
    pub(crate) is_alive: bool,
}

impl<L: Length> Edge<L> {
    pub(crate) fn new(cost: L, origin: Origin) -> Self {
        let (ends, places, through) = ([0; 2], [0; 2], Box::default());
        Self { ends, places, cost, origin, through, is_favoured: false, is_alive: true }
    }

    pub(crate) fn ends(&self) -> [usize; 2] {
        self.ends.map(|end| end as usize)
    }
}

/// A simple graph in which a tree's *value* is the offset, its cost, and the prizes that it misses.
///
/// Every change keeps the least value, as long as that is below the cutoff.
#[derive(Clone, Debug)]
pub(crate) struct ReducedGraph<L> {
    arcs: Vec<Vec<Arc<L>>>,
    prizes: Vec<L>,
    /// For each node, what a tree gets with it.
    pub(crate) attached: Vec<Origin>,
    pub(crate) edges: Vec<Edge<L>>,
    pub(crate) edge_count: usize,
    pub(crate) terminal_count: usize,
    /// The sum of the prizes that are not infinite.
    pub(crate) prize_sum: L,
    pub(crate) history: History,
    /// What every tree gets.
    pub(crate) bought: Origin,
    pub(crate) offset: L,
    /// For each replaced node, whether a bought edge runs through it.
    pub(crate) is_spent: Vec<bool>,
    /// The value to beat, and the tree that has it if that was found here.
    pub(crate) cutoff: L,
    pub(crate) best: Option<Origin>,
    /// No tree below the cutoff has a lower value.
    pub(crate) bound: L,
    /// The nodes that have changed since the degree tests saw them.
    changed: VecDeque<u32>,
    has_changed: Vec<bool>,
}

impl<L: Length> ReducedGraph<L> {
    /// A graph with no nodes.
    pub(crate) fn new(history: History) -> Self {
        Self {
            arcs: Vec::new(),
            prizes: Vec::new(),
            attached: Vec::new(),
            edges: Vec::new(),
            edge_count: 0,
            terminal_count: 0,
            prize_sum: L::ZERO,
            history,
            bought: Origin::NOTHING,
            offset: L::ZERO,
            is_spent: Vec::new(),
            cutoff: L::INFINITE,
            best: None,
            bound: L::ZERO,
            changed: VecDeque::new(),
            has_changed: Vec::new(),
        }
    }

    pub(crate) fn nodes(&self) -> std::ops::Range<usize> {
        0..self.arcs.len()
    }

    pub(crate) fn live_edges(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.edges.len()).filter(|&edge| self.edges[edge].is_alive)
    }

    pub(crate) fn arcs(&self, node: usize) -> &[Arc<L>] {
        &self.arcs[node]
    }

    pub(crate) fn prize(&self, node: usize) -> L {
        self.prizes[node]
    }

    /// Whether `node` is a terminal or an optional site.
    pub(crate) fn has_prize(&self, node: usize) -> bool {
        self.prizes[node] > L::ZERO
    }

    pub(crate) fn has_optional_sites(&self) -> bool {
        self.prize_sum > L::ZERO
    }

    pub(crate) fn is_terminal(&self, node: usize) -> bool {
        self.prizes[node] == L::INFINITE
    }

    pub(crate) fn terminals(&self) -> impl Iterator<Item = usize> {
        self.nodes().filter(|&node| self.is_terminal(node))
    }

    /// Whether an optimal tree can have `node` as a leaf.
    pub(crate) fn may_be_leaf(&self, node: usize) -> bool {
        self.has_prize(node) && self.arcs[node].iter().any(|arc| arc.cost <= self.prizes[node])
    }

    /// The parts of a length in which a dual solution from floats is counted: a power of two.
    pub(crate) fn unit(&self) -> L {
        let total = self.offset + self.live_edges().map(|edge| self.edges[edge].cost).sum::<L>();
        let room: Ticks = (L::MOST_TOTAL / total.max(L::ONE)).into();
        L::from(1 << room.clamp(1, 1 << 20).ilog2())
    }

    /// Whether no tree is below the cutoff.
    pub(crate) fn is_solved(&self) -> bool {
        self.bound >= self.cutoff
    }

    pub(crate) fn set_solved(&mut self) {
        self.bound = L::INFINITE;
    }

    /// Takes note of a tree, given as its edges and nodes, if it is below the cutoff. A solved graph
    /// may have lost terminals, so its trees do not count.
    pub(crate) fn offer(&mut self, value: L, edges: &[usize], nodes: &[usize]) {
        if value < self.cutoff && !self.is_solved() {
            let edges = edges.iter().map(|&edge| self.edges[edge].origin);
            let origins = edges.chain(nodes.iter().map(|&node| self.attached[node]));
            self.best = Some(self.history.union(origins.chain([self.bought])));
            self.cutoff = value;
        }
    }

    pub(crate) fn add_node(&mut self, prize: L, attached: Origin, degree: usize) -> usize {
        let node = self.arcs.len();
        self.arcs.push(Vec::with_capacity(degree));
        self.prizes.push(L::ZERO);
        self.attached.push(attached);
        self.has_changed.push(false);
        self.set_prize(node, prize);
        node
    }

    pub(crate) fn set_prize(&mut self, node: usize, prize: L) {
        let prize = prize.min(L::INFINITE);
        let old = std::mem::replace(&mut self.prizes[node], prize);
        self.terminal_count += usize::from(prize == L::INFINITE);
        self.terminal_count -= usize::from(old == L::INFINITE);
        self.prize_sum += prize % L::INFINITE - old % L::INFINITE;
        self.attach(node, Origin::NOTHING);
        self.touch(node);
    }

    /// Adds `origin` to what a tree gets with `node`.
    pub(crate) fn attach(&mut self, node: usize, origin: Origin) {
        self.attached[node] = self.history.union([self.attached[node], origin]);
        if self.is_terminal(node) {
            let attached = std::mem::replace(&mut self.attached[node], Origin::NOTHING);
            self.bought = self.history.union([self.bought, attached]);
        }
    }

    /// Adds `edge` between two nodes that have none.
    pub(crate) fn push_edge(&mut self, ends: [usize; 2], edge: Edge<L>) -> usize {
        self.edges.push(edge);
        self.link(self.edges.len() - 1, ends);
        self.edges.len() - 1
    }

    /// Adds `edge`, unless it is a loop or no cheaper than the one that it would replace.
    pub(crate) fn add_edge(&mut self, ends: [usize; 2], mut edge: Edge<L>) -> Option<usize> {
        edge.is_favoured |= self.make_room(ends, edge.cost, edge.is_favoured)?;
        Some(self.push_edge(ends, edge))
    }

    pub(crate) fn delete_edge(&mut self, edge: usize) {
        let Edge { ends, places, .. } = self.edges[edge];
        for (end, place) in ends.into_iter().zip(places) {
            let arcs = &mut self.arcs[end as usize];
            arcs.swap_remove(place as usize);
            if let Some(moved) = arcs.get(place as usize) {
                self.edges[moved.edge()].places[moved.id() % 2] = place;
            }
            self.touch(end as usize);
        }
        self.edges[edge].is_alive = false;
        self.edge_count -= 1;
    }

    /// Rules out the trees that have `node`.
    pub(crate) fn delete_node(&mut self, node: usize) {
        if self.is_terminal(node) {
            return self.set_solved();
        }
        while let Some(arc) = self.arcs[node].last() {
            self.delete_edge(arc.edge());
        }
        if self.has_prize(node) {
            self.offset += self.prizes[node];
            self.set_prize(node, L::ZERO);
        }
    }

    /// Moves the edges, the prize and the attachments of `gone` to `kept`.
    pub(crate) fn absorb(&mut self, kept: usize, gone: usize) {
        while let Some(&arc) = self.arcs[gone].last() {
            self.delete_edge(arc.edge());
            let is_favoured = self.edges[arc.edge()].is_favoured;
            if let Some(was_favoured) = self.make_room([kept, arc.head()], arc.cost, is_favoured) {
                self.edges[arc.edge()].is_favoured |= was_favoured;
                self.link(arc.edge(), [kept, arc.head()]);
            }
        }
        self.set_prize(kept, self.prizes[kept] + self.prizes[gone]);
        self.set_prize(gone, L::ZERO);
        let attached = std::mem::replace(&mut self.attached[gone], Origin::NOTHING);
        self.attach(kept, attached);
    }

    pub(crate) fn touch(&mut self, node: usize) {
        if !std::mem::replace(&mut self.has_changed[node], true) {
            self.changed.push_back(node as u32);
        }
    }

    pub(crate) fn next_changed(&mut self) -> Option<usize> {
        let node = self.changed.pop_front()? as usize;
        self.has_changed[node] = false;
        Some(node)
    }

    /// Whether the counts, the sums and the lists of arcs agree with the edges and the prizes.
    pub(crate) fn is_consistent(&self) -> bool {
        let is_listed = |id: usize| {
            let Edge { ends, places, cost, .. } = self.edges[id / 2];
            let arc = self.arcs[ends[id % 2] as usize].get(places[id % 2] as usize);
            arc.is_some_and(|arc| (arc.id(), arc.head, arc.cost) == (id, ends[1 - id % 2], cost))
        };
        self.live_edges().all(|edge| is_listed(2 * edge) && is_listed(2 * edge + 1))
            && self.edge_count == self.live_edges().count()
            && 2 * self.edge_count == self.arcs.iter().map(Vec::len).sum()
            && self.terminal_count == self.terminals().count()
            && self.prize_sum == self.prizes.iter().map(|&prize| prize % L::INFINITE).sum()
    }

    /// Deletes a dearer edge between the ends, and says if it was favoured. None if there is no room.
    fn make_room(&mut self, [a, b]: [usize; 2], cost: L, is_favoured: bool) -> Option<bool> {
        let (near, far) = if self.arcs[a].len() < self.arcs[b].len() { (a, b) } else { (b, a) };
        let Some(&rival) = self.arcs[near].iter().find(|arc| arc.head() == far) else {
            return (a != b).then_some(false);
        };
        self.edges[rival.edge()].is_favoured |= is_favoured;
        (cost < rival.cost).then(|| {
            self.delete_edge(rival.edge());
            self.edges[rival.edge()].is_favoured
        })
    }

    fn link(&mut self, edge: usize, ends: [usize; 2]) {
        let record = &mut self.edges[edge];
        record.ends = ends.map(|end| end as u32);
        record.places = ends.map(|end| self.arcs[end].len() as u32);
        record.is_alive = true;
        let cost = record.cost;
        for side in 0..2 {
            let arc = Arc { head: ends[1 - side] as u32, id: (2 * edge + side) as u32, cost };
            self.arcs[ends[side]].push(arc);
            self.touch(ends[side]);
        }
        self.edge_count += 1;
    }
}
