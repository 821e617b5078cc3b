//! Graphs made from graphs.

use gsp_graph::Meter;

use super::{Edge, Found, Length, ReducedGraph};

const UNSEEN: usize = usize::MAX;

impl<L: Length> ReducedGraph<L> {
    /// Drops what is deleted or cut off from the terminals, and numbers the rest breadth first,
    /// which puts neighbours near one another in memory.
    pub(crate) fn compact(&mut self, meter: &Meter<'_>) {
        debug_assert!(self.is_consistent());
        meter.charge(10 * self.edges.len() + 40 * self.edge_count);
        let (mut order, mut numbers) = (Vec::new(), vec![UNSEEN; self.nodes().len()]);
        let root = self.terminals().next();
        let sites = self.nodes().filter(|&node| root.is_none() && self.has_prize(node));
        for start in sites.chain(root) {
            let mut scanned = order.len();
            let mut visit = |node: usize, order: &mut Vec<usize>| {
                if numbers[node] == UNSEEN {
                    numbers[node] = order.len();
                    order.push(node);
                }
            };
            visit(start, &mut order);
            while let Some(&node) = order.get(scanned) {
                self.arcs(node).iter().for_each(|arc| visit(arc.head(), &mut order));
                scanned += 1;
            }
        }
        self.nodes().filter(|&it| numbers[it] == UNSEEN).for_each(|it| self.delete_node(it));

        let empty = self.without_nodes();
        let mut old = std::mem::replace(self, empty);
        std::mem::swap(&mut self.history, &mut old.history);
        (self.best, self.is_spent) = (old.best, std::mem::take(&mut old.is_spent));
        for &node in &order {
            self.add_node(old.prize(node), old.attached[node], old.arcs(node).len());
        }
        for (number, &node) in order.iter().enumerate() {
            for at in 0..old.arcs(node).len() {
                let arc = old.arcs(node)[at];
                if numbers[arc.head()] > number {
                    let through = std::mem::take(&mut old.edges[arc.edge()].through);
                    let mut edge = old.edges[arc.edge()].clone();
                    edge.through = through;
                    self.push_edge([number, numbers[arc.head()]], edge);
                }
            }
        }
    }

    /// A child graph with the same nodes and only some edges.
    pub(crate) fn restricted(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let mut child = self.without_nodes();
        for node in self.nodes() {
            child.add_node(self.prize(node), self.attached[node], 0);
        }
        for edge in self.live_edges().filter(|&edge| is_kept(edge)) {
            child.push_edge(self.edges[edge].ends(), self.edges[edge].for_child());
        }
        child
    }

    /// The best tree that was found here, in given origins.
    pub(crate) fn found(&self) -> Option<Found<L>> {
        Some(Found { value: self.cutoff, origins: self.history.expand([self.best?]) })
    }

    /// Takes note of a child's tree if it is below the cutoff.
    pub(crate) fn adopt(&mut self, found: &Found<L>) {
        if found.value < self.cutoff {
            self.best = Some(self.history.union(found.origins.iter().copied()));
            self.cutoff = found.value;
        }
    }

    fn without_nodes(&self) -> Self {
        let mut new = Self::new(self.history.child());
        (new.bought, new.offset) = (self.bought, self.offset);
        (new.cutoff, new.bound) = (self.cutoff, self.bound);
        new
    }
}

impl<L: Length> Edge<L> {
    pub(crate) fn for_child(&self) -> Self {
        let mut edge = Self::new(self.cost, self.origin);
        edge.is_favoured = self.is_favoured;
        edge
    }
}
