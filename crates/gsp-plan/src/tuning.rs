//! The limits on studying a design, and on a curve of designs.

use std::time::Duration;

/// The most links of a design whose routes the summary shows, and whose links get their purposes.
/// Beyond that, a few scans of it take a good part of a second.
pub(crate) const MOST_STUDIED_LINKS: usize = 100_000;

/// A search that was cut short with this share of the candidates has hardly begun to choose.
pub(crate) const FALLBACK_SHARE: f64 = 0.9;
/// The links of all designs that are verified in looking for a spare one, and the fewest designs.
pub(crate) const FALLBACK_CHECKED_LINKS: usize = 100_000;
pub(crate) const LEAST_FALLBACK_CHECKS: usize = 4;
/// A design that is proven to be within this gap is a real one, whatever it holds.
pub(crate) const FALLBACK_GAP: f64 = 0.1;

/// For a whole curve that is given no limit: a few seconds for each of the usual points.
pub(crate) const TRADEOFF_TIME: Duration = Duration::from_secs(30);
/// Searches without a budget, for each budget of a curve. Each about halves a range of costs, and
/// the first ones serve all budgets.
pub(crate) const ENVELOPE_SEARCHES_PER_BUDGET: usize = 4;
/// They stop at this share of the time limit, since they cannot close a gap where the curve sags.
pub(crate) const ENVELOPE_TIME_SHARE: f64 = 0.4;
/// Budgets that ran out of time are searched again if the others ended before this share of the limit.
pub(crate) const SECOND_PASS_BEFORE: f64 = 0.9;

/// Completing a start that no longer fits may take this share of the time limit.
pub(crate) const REPAIR_TIME_SHARE: f64 = 0.3;

/// Likewise a bound for all pairs of sites, where only some are candidates.
pub(crate) const ALL_PAIRS_TIME_SHARE: f64 = 0.1;
