//! A problem under construction.

use crate::failures::EdgeFailures;
use crate::needs::Pair;
use crate::ticks::Ticks;

/// What is known of the edges, as one column for each property.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edges {
    pub(crate) ends: Vec<[u32; 2]>,
    pub(crate) costs: Vec<Ticks>,
    pub(crate) failures: EdgeFailures,
}

/// A problem whose needs are not yet in normal form.
pub(crate) struct Draft {
    pub(crate) edges: Edges,
    pub(crate) levels: Vec<u32>,
    pub(crate) pairs: Vec<Pair>,
    pub(crate) safe_nodes: Vec<bool>,
    pub(crate) has_sources: bool,
}
