//! What must cross the cut of a set, from a hash that is updated in constant time.

use std::ops::{BitXor, BitXorAssign};

use gsp_core::Rng;
use rand::RngExt;

use crate::model::{Crossing, Model};

/// The lowest bit says whether the set holds the root. Fields of this width follow.
const WIDTH: u32 = 15;
/// Field k is for pairs that need k paths, and the last for all that need more as well.
const LAST_FIELD: u32 = 7;
/// This one is for the root and a terminal of level 1.
const ENTRY_FIELD: u32 = 0;

/// The exclusive or of the signatures of a set's nodes.
///
/// Both ends of a required pair carry the same random tag, in the field for its number of paths. A
/// field that is not zero proves that the set splits such a pair. Tags that cancel by chance only
/// make a cut weaker.
#[derive(Clone, Copy, Default)]
pub(super) struct Signature(u128);

impl Signature {
    /// The `served` sites count as terminals.
    pub(super) fn of_nodes(
        model: &Model,
        served: impl Iterator<Item = usize>,
        rng: &mut Rng,
    ) -> Vec<Self> {
        let (needs, root) = (&model.problem.needs, model.roots[0]);
        let mut signatures = vec![Self(0); model.problem.node_count()];
        signatures[root] = Self(1);
        let required = needs.ranked().iter().map(|&node| (node, needs.levels[node]));
        let levels =
            required.chain(served.map(|site| (model.sites()[site].node, model.owed(site))));
        let to_root = levels
            .map(|(node, level)| ([root, node], if level == 1 { ENTRY_FIELD } else { level }));
        for (ends, field) in to_root.chain(needs.pairs.iter().map(|pair| (pair.ends, pair.paths))) {
            let tag = rng.random_range(1..1u128 << WIDTH) << (1 + WIDTH * field.min(LAST_FIELD));
            ends.iter().for_each(|&end| signatures[end] ^= Self(tag));
        }
        signatures
    }

    pub(super) fn has_root(self) -> bool {
        self.0 & 1 == 1
    }

    /// None if the set splits no pair, or if its row would need the root outside.
    pub(super) fn crossing(self, model: &Model) -> Option<Crossing> {
        let has_root = self.has_root();
        match (self.0 >> 1).checked_ilog2()? / WIDTH {
            ENTRY_FIELD if !has_root => Some(Crossing::Entry),
            ENTRY_FIELD | 1 => Some(Crossing::Either),
            _ if has_root && model.is_anchored => None,
            paths => Some(Crossing::Rings(paths)),
        }
    }
}

impl BitXor for Signature {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

impl BitXorAssign for Signature {
    fn bitxor_assign(&mut self, other: Self) {
        self.0 ^= other.0;
    }
}
