//! A design with the sites that it serves, and what can go wrong with it.

use gsp_core::{Design, Instance, LinkId, NodeId};

/// One thing that can go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// A link is cut.
    Link(LinkId),
    /// A site or a source is lost.
    Node(NodeId),
    /// An index into [`Instance::risk_groups`].
    Group(usize),
}

/// A design, and the sites that it serves.
pub(crate) struct Service<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) design: &'a Design,
    /// Each node's level, or 0 if it is unserved.
    pub(crate) levels: Vec<u32>,
}

impl<'a> Service<'a> {
    pub(crate) fn new(instance: &'a Instance, design: &'a Design, unserved: &[NodeId]) -> Self {
        let mut levels = Vec::from_iter(instance.nodes().map(|v| instance.requirements().level(v)));
        unserved.iter().for_each(|node| levels[node.index()] = 0);
        levels.push(0);
        Self { instance, design, levels }
    }

    /// A node after the last, which is joined to every source.
    pub(crate) fn super_source(&self) -> usize {
        self.instance.node_count()
    }

    pub(crate) fn has_sources(&self) -> bool {
        !self.instance.requirements().sources().is_empty()
    }

    /// The ends of `links`, and then of one edge from the super source to each source.
    pub(crate) fn edges(&self, links: impl Iterator<Item = LinkId>) -> Vec<[usize; 2]> {
        let links = links.map(|id| self.instance.link(id));
        let feeds = self.instance.requirements().sources().iter();
        let feeds = feeds.map(|source| [self.super_source(), source.index()]);
        links.map(|link| [link.from.index(), link.to.index()]).chain(feeds).collect()
    }
}
