//! A rooted forest with a journal to take changes back.

use crate::layout::Layout;
use crate::network::{Link, NONE, Network, Node, links_in};

enum Change {
    Added(Link),
    Removed(Link),
    /// The node, and the parent that it had.
    Reparented(Node, Node),
}

pub(super) struct Forest {
    pub(super) layout: Layout,
    parents: Vec<Node>,
    journal: Vec<Change>,
}

impl Forest {
    pub(super) fn new(network: &Network) -> Self {
        let parents = vec![NONE; network.node_count()];
        Self { layout: Layout::new(network), parents, journal: Vec::new() }
    }

    pub(super) fn clear(&mut self, network: &Network) {
        links_in(&self.layout.design().clone()).for_each(|link| self.layout.remove(network, link));
        self.parents.fill(NONE);
        self.commit();
    }

    /// Whether `node` is a terminal or has a link.
    #[inline]
    pub(super) fn holds(&self, network: &Network, node: Node) -> bool {
        self.layout.degree(node) > 0 || network.need(node) > 0
    }

    #[inline]
    pub(super) fn parent(&self, node: Node) -> Option<Node> {
        Some(self.parents[node as usize]).filter(|&parent| parent != NONE)
    }

    /// `node`, its parent, and so on up to the root.
    #[inline]
    pub(super) fn lineage(&self, node: Node) -> impl Iterator<Item = Node> + '_ {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }

    pub(super) fn root_of(&self, node: Node) -> Node {
        self.lineage(node).last().unwrap_or(node)
    }

    /// Hangs the tree of `child`, which is one end of `link`, from the other end.
    pub(super) fn hang(&mut self, network: &Network, child: Node, link: Link) {
        let [a, b] = network.ends[link as usize];
        let (mut node, mut parent) = (child, a ^ b ^ child);
        while node != NONE {
            (node, parent) = (self.reparent(node, parent), node);
        }
        self.layout.add(network, link);
        self.journal.push(Change::Added(link));
    }

    /// Removes `link`, if it is there; its lower end becomes a root.
    pub(super) fn split(&mut self, network: &Network, link: Link) {
        if !self.layout.has(link) {
            return;
        }
        let [a, b] = network.ends[link as usize];
        self.reparent(if self.parent(a) == Some(b) { a } else { b }, NONE);
        self.layout.remove(network, link);
        self.journal.push(Change::Removed(link));
    }

    pub(super) fn commit(&mut self) {
        self.journal.clear();
    }

    pub(super) fn roll_back(&mut self, network: &Network) {
        for change in self.journal.drain(..).rev() {
            match change {
                Change::Added(link) => self.layout.remove(network, link),
                Change::Removed(link) => self.layout.add(network, link),
                Change::Reparented(node, parent) => self.parents[node as usize] = parent,
            }
        }
    }

    fn reparent(&mut self, node: Node, parent: Node) -> Node {
        let old = std::mem::replace(&mut self.parents[node as usize], parent);
        self.journal.push(Change::Reparented(node, old));
        old
    }
}
