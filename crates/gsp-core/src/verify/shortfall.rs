//! A pair that lacks paths.

use crate::{Bottleneck, NodeId};

/// A pair of nodes with fewer disjoint paths than it needs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// One node of the pair.
    pub from: NodeId,
    /// What its paths must reach.
    pub to: Target,
    /// The paths that it needs.
    pub needs: u32,
    /// What separates the pair. Its size is the number of paths that the pair has.
    pub bottleneck: Bottleneck,
}

/// Where paths must end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    /// At this node.
    Node(NodeId),
    /// At any of the sources.
    Sources,
}

impl Target {
    /// The node, unless this is the sources.
    pub fn node(self) -> Option<NodeId> {
        match self {
            Self::Node(node) => Some(node),
            Self::Sources => None,
        }
    }
}
