//! What reduction tests find.

/// What one test found. No edge is in two of the lists.
#[derive(Debug, Default)]
pub(crate) struct Changes {
    pub(crate) deleted: Vec<usize>,
    /// Edges to buy and contract.
    pub(crate) fixed: Vec<usize>,
    /// Edges to buy and keep, as free ones. Only a plain problem may have any.
    pub(crate) paid: Vec<usize>,
    pub(crate) replacements: Vec<Replacement>,
}

/// A new edge that takes the place of several old ones.
#[derive(Debug)]
pub(crate) struct Replacement {
    pub(crate) ends: [usize; 2],
    pub(crate) edges: Vec<usize>,
}

impl Changes {
    pub(crate) fn deleting(deleted: Vec<usize>) -> Self {
        Self { deleted, ..Self::default() }
    }
}
