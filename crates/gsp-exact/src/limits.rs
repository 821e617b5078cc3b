//! What memory and floating point allow. These are no choices, unlike the [`Tuning`](crate::Tuning).

/// Nodes and links of an instance that gets a bound. A larger one would take gigabytes.
pub(crate) const MOST_ELEMENTS: usize = 4_000_000;
/// Parts that take turns at a time, as each may hold a search tree in memory.
pub(crate) const MOST_OPEN_PARTS: usize = 3;
/// Bytes of open nodes beyond which branch and cut goes depth first.
pub(crate) const MOST_OPEN_BYTES: usize = 300 << 20;
/// Columns of a part that gets an LP. A larger one would fill the memory and not finish a round.
pub(crate) const MOST_LP_COLUMNS: usize = 1_500_000;
/// Terms of an LP, so that it fits in about a gigabyte.
pub(crate) const MOST_LP_TERMS: usize = 35_000_000;
/// Terms of the cuts found in one round. In a dense graph they could fill the memory.
pub(crate) const MOST_ROUND_TERMS: usize = 10_000_000;
/// The nodes of all partitions that one laminar family gives.
pub(crate) const MOST_SEED_MEMBERS: usize = 2_000_000;
/// Nodes for each term up to which a row keeps the sets of its partition.
pub(crate) const MOST_MEMBERS_PER_TERM: usize = 20;
/// Nodes times terminals, the size of Dijkstra-Steiner's tables.
pub(crate) const MOST_TABLE_ENTRIES: usize = 2_000_000;
/// Labels at which it gives up. They take under a gigabyte.
pub(crate) const MOST_LABELS: usize = 3_000_000;

/// A value this near to a whole number counts as one: above CLP's own tolerances.
pub(crate) const TOLERANCE: f64 = 1e-6;
/// Distance from a whole number below which branching would hardly move the point.
pub(crate) const LEAST_FRACTION: f64 = 1e-4;
/// Violation that makes a row worth adding, in edges.
pub(crate) const VIOLATION: f64 = 1e-3;
