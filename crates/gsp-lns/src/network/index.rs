//! The numbers of nodes, links and arcs.

use gsp_core::{Design, LinkId};

/// A node of a network.
pub(crate) type Node = u32;
/// A link of a network.
pub(crate) type Link = u32;
/// A link in one direction: `2 * link`, or `2 * link + 1` for the way back.
pub(crate) type Arc = u32;
/// A risk group of a network.
pub(crate) type Group = u32;
/// No node, link or arc.
pub(crate) const NONE: u32 = u32::MAX;

#[inline]
pub(crate) fn link_of(arc: Arc) -> Link {
    arc >> 1
}

#[inline]
pub(crate) fn arcs_of(link: Link) -> [Arc; 2] {
    [2 * link, 2 * link + 1]
}

#[inline]
pub(crate) fn reverse(arc: Arc) -> Arc {
    arc ^ 1
}

#[inline]
pub(crate) fn id(link: Link) -> LinkId {
    LinkId::new(link as usize)
}

/// The links and waivers of a design of a network.
pub(crate) fn links_in(design: &Design) -> impl Iterator<Item = Link> + '_ {
    design.links().map(|link| link.index() as Link)
}
