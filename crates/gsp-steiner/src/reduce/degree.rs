//! The tests that look at one node, and the changes that all tests share.

use gsp_graph::Meter;

use crate::graph::{Arc, Edge, Length, ReducedGraph};

/// Arcs of a site up to which they are read after each change. At a hub that would be quadratic.
const MOST_SCANNED_DEGREE: usize = 32;

impl<L: Length> ReducedGraph<L> {
    /// Applies the degree tests wherever something has changed, until none applies.
    pub(crate) fn test_degrees(&mut self, meter: &Meter<'_>) {
        while let Some(node) = self.next_changed()
            && !self.is_solved()
        {
            meter.charge(20);
            let prize = self.prize(node);
            // The tests below keep all trees but this one.
            self.offer_alone(node);
            match *self.arcs(node) {
                [] => self.delete_node(node),
                [arc] if prize == L::INFINITE => self.buy(arc.edge()),
                [arc] if prize > arc.cost => self.contract(arc.edge()),
                [_] => self.delete_node(node),
                [a, b] if prize <= a.cost.min(b.cost) => {
                    self.bypass(node, [a, b], None);
                    self.delete_node(node);
                }
                ref arcs if prize > L::ZERO && arcs.len() <= MOST_SCANNED_DEGREE => {
                    self.test_site(node)
                }
                _ => {}
            }
        }
        if self.edge_count == 0 {
            self.set_solved();
        }
    }

    /// Two neighbours whose prizes each pay for their edge are served together or not at all, and
    /// by that edge if it is the cheapest of one of them.
    fn test_site(&mut self, node: usize) {
        let pays = |arc: &&Arc<L>| arc.cost <= self.prize(node).min(self.prize(arc.head()));
        let least = self.arcs(node).iter().map(|arc| arc.cost).min();
        let mut paying = self.arcs(node).iter().filter(pays);
        if let Some(arc) = paying.clone().find(|arc| Some(arc.cost) == least) {
            self.contract(arc.edge());
        } else if !self.is_terminal(node) && paying.any(|arc| self.is_terminal(arc.head())) {
            self.require(node);
        }
    }

    /// Offers the tree that has only `node`, if that is one.
    pub(crate) fn offer_alone(&mut self, node: usize) {
        if self.has_prize(node) && self.terminal_count == usize::from(self.is_terminal(node)) {
            self.offer(self.offset + self.prize_sum - self.prize(node) % L::INFINITE, &[], &[node]);
            if !self.has_optional_sites() {
                self.set_solved();
            }
        }
    }

    /// Rules out the trees that lack `node`.
    pub(crate) fn require(&mut self, node: usize) {
        self.set_prize(node, L::INFINITE);
        (0..self.arcs(node).len()).for_each(|at| self.touch(self.arcs(node)[at].head()));
    }

    /// Rules out the trees that lack `edge`.
    pub(crate) fn buy(&mut self, edge: usize) {
        self.set_prize(self.edges[edge].ends()[0], L::INFINITE);
        self.contract(edge);
    }

    /// Makes one node of `edge` and its ends, whose prizes must pay for it.
    pub(crate) fn contract(&mut self, edge: usize) {
        let (mut ends, Edge { cost, origin, .. }) = (self.edges[edge].ends(), &self.edges[edge]);
        let (cost, origin) = (*cost, *origin);
        ends.sort_by_key(|&end| self.arcs(end).len());
        let [gone, kept] = ends;
        self.absorb(kept, gone);
        self.attach(kept, origin);
        self.offset += cost;
        if self.is_terminal(kept) {
            self.edges[edge].through.iter().for_each(|&node| self.is_spent[node as usize] = true);
        } else {
            self.set_prize(kept, self.prize(kept) - cost);
        }
    }

    /// Adds an edge for the path through `node` by two of its arcs, unless that is of no use.
    /// `number` is the node's among the replaced ones, if it gets several such edges.
    pub(crate) fn bypass(
        &mut self,
        node: usize,
        arcs: [Arc<L>; 2],
        number: Option<u32>,
    ) -> Option<usize> {
        let [a, b] = arcs.map(|arc| &self.edges[arc.edge()]);
        if a.through.iter().any(|node| b.through.contains(node)) {
            return None;
        }
        let origin = self.history.union([a.origin, self.attached[node], b.origin]);
        let mut edge = Edge::new(a.cost + b.cost - self.prize(node), origin);
        edge.through = a.through.iter().chain(&b.through).copied().chain(number).collect();
        edge.is_favoured = a.is_favoured && b.is_favoured;
        self.add_edge(arcs.map(Arc::head), edge)
    }

    /// Deletes the edges that run through the same replaced node as a bought edge.
    pub(crate) fn delete_conflicting_edges(&mut self) {
        for edge in 0..self.edges.len() {
            let Edge { is_alive, through, .. } = &self.edges[edge];
            if *is_alive && through.iter().any(|&node| self.is_spent[node as usize]) {
                self.delete_edge(edge);
            }
        }
    }
}
