//! The kinds of requirements.

use std::fmt;
use std::num::NonZeroU16;
use std::str::FromStr;

use gsp_core::{InstanceBuilder, NodeId, Rng};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::GenerateError;

/// A kind of requirements. But for [`All`](Self::All), no node needs more paths than it has links.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// A fifth of the nodes need one path: the Steiner tree problem.
    Tree,
    /// A fifth of the nodes have a level: 1 (60%), 2 (30%) or 3 (10%).
    #[default]
    Low,
    /// A fifth of the nodes have a level: 2 (60%), 3 (30%) or 4 (10%).
    High,
    /// Every node has this level.
    All(NonZeroU16),
    /// A tenth of the nodes form separate pairs that need 1, 2 or 3 paths.
    Pairs,
    /// Among a fifth of the nodes, at most 100, each pair has a need of its own, from 0 to 4.
    Matrix,
}

impl Profile {
    /// The needs to draw from, each as likely as the next.
    fn needs(self) -> &'static [u32] {
        match self {
            Self::Tree | Self::All(_) => &[1],
            Self::Low => &[1, 1, 1, 1, 1, 1, 2, 2, 2, 3],
            Self::High => &[2, 2, 2, 2, 2, 2, 3, 3, 3, 4],
            Self::Pairs => &[1, 1, 2, 2, 3],
            Self::Matrix => &[0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 4],
        }
    }

    pub(crate) fn most_paths(self) -> u32 {
        match self {
            Self::All(level) => level.get().into(),
            _ => self.needs().iter().copied().fold(1, u32::max),
        }
    }

    pub(crate) fn default_terminals(self, nodes: usize) -> usize {
        match self {
            Self::All(_) => nodes,
            Self::Pairs => 2 * (nodes / 20).max(1),
            Self::Matrix => (nodes / 5).clamp(2, 100),
            Self::Tree | Self::Low | Self::High => (nodes / 5).max(2),
        }
    }

    /// Draws `count` terminals among nodes with these `degrees`, and what they need.
    pub(crate) fn require(
        self,
        builder: &mut InstanceBuilder,
        count: usize,
        degrees: &[u32],
        rng: &mut Rng,
    ) {
        let mut terminals: Vec<NodeId> = (0..degrees.len()).map(NodeId::new).collect();
        terminals.shuffle(rng);
        terminals.truncate(count);
        let needs = self.needs();
        let mut draw = |a: NodeId, b: NodeId| {
            needs[rng.random_range(0..needs.len())].min(degrees[a.index()]).min(degrees[b.index()])
        };
        for (at, &node) in terminals.iter().enumerate() {
            match self {
                Self::All(_) => _ = builder.require_level(node, self.most_paths()),
                Self::Tree | Self::Low | Self::High => {
                    builder.require_level(node, draw(node, node));
                }
                Self::Pairs => {
                    // The last of an odd number shares its partner.
                    if at % 2 == 1 || at + 1 == count {
                        builder.require(terminals[at - 1], node, draw(terminals[at - 1], node));
                    }
                }
                Self::Matrix => {
                    for &other in &terminals[..at] {
                        // Each terminal needs the first, so that none is left without a need.
                        let least = u32::from(other == terminals[0]);
                        builder.require(other, node, draw(other, node).max(least));
                    }
                }
            }
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tree => f.write_str("tree"),
            Self::Low => f.write_str("low"),
            Self::High => f.write_str("high"),
            Self::All(level) => write!(f, "all-{level}"),
            Self::Pairs => f.write_str("pairs"),
            Self::Matrix => f.write_str("matrix"),
        }
    }
}

/// Reads what [`Display`](fmt::Display) writes, and `all2` for `all-2`.
impl FromStr for Profile {
    type Err = GenerateError;

    fn from_str(text: &str) -> Result<Self, GenerateError> {
        let level = text.strip_prefix("all-").or_else(|| text.strip_prefix("all"));
        ([Self::Tree, Self::Low, Self::High, Self::Pairs, Self::Matrix].into_iter())
            .find(|profile| profile.to_string() == text)
            .or_else(|| level?.parse().ok().map(Self::All))
            .ok_or_else(|| GenerateError::UnknownProfile(text.to_owned()))
    }
}
