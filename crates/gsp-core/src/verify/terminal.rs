//! A site as the checks see it.

use std::cmp::Reverse;

use gsp_graph::scattered;

use crate::NodeId;

/// A site that needs paths, and the node from which they are counted: the site itself or, where
/// spurs are allowed, the node by which its way enters the block in question.
#[derive(Clone, Copy)]
pub(super) struct Terminal {
    pub(super) site: NodeId,
    pub(super) port: NodeId,
    pub(super) level: u32,
}

impl Terminal {
    pub(super) fn new(site: NodeId, level: u32) -> Self {
        Self { site, port: site, level }
    }
}

/// By level. Within one, scattered, so that the core soon has a member near every node.
pub(super) fn admission_key(terminal: &Terminal) -> (Reverse<u32>, u32) {
    (Reverse(terminal.level), scattered(terminal.port.index()))
}
