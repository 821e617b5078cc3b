//! Tolerances, with their reasons.

/// Metres within which two spots are one. Seven decimals of a degree, as OpenStreetMap stores and
/// GDAL writes them, are a centimetre; a change of system adds about as much.
pub(crate) const TOUCHING: f64 = 0.03;

/// The sine of the angle below which a segment that touches another runs along it.
pub(crate) const COLLINEAR: f64 = 0.02;

/// A gap needs no closing if its sides are within this many times the snap along the lines.
/// Closing it would only make a tiny ring.
pub(crate) const JOINED_DETOUR: f64 = 3.0;

/// Metres beyond the snap within which an open gap is reported: less than a street's width.
pub(crate) const NEAR_MISS: f64 = 2.0;

/// An open gap is reported if the way round is over this many times the widest reported gap.
pub(crate) const NEAR_MISS_DETOUR: f64 = 10.0;

/// The pairs of segments that are searched for open crossings. That covers a town, and lines that
/// were drawn without junctions show it anywhere.
pub(crate) const CROSSING_PAIRS: usize = 1_000_000;

/// The vertices that a search for the way round may visit, which bounds the work at each end.
pub(crate) const MOST_NEARBY: usize = 256;

/// A piece of streets with a source beside it is a network of its own, and no loose fragment, if
/// it has this share of the largest piece's length...
pub(crate) const OWN_NETWORK_SHARE: f64 = 0.1;
/// ...or if the source is this many metres from the largest piece.
pub(crate) const OWN_NETWORK_DISTANCE: f64 = 250.0;

/// The sine of the angle, 10°, from which lines that are close meet or cross rather than run together.
pub(crate) const PARALLEL: f64 = 0.174;

/// Lines run together if they are close for over this many times the width that counts as close.
pub(crate) const SHORTEST_RUN: f64 = 2.0;

/// The comparisons allowed for each segment, on average. A drawing of every pair of sites would
/// otherwise take hours.
pub(crate) const COMPARISONS_PER_SEGMENT: usize = 100;

/// The comparisons that any input is allowed: about a second's worth.
pub(crate) const LEAST_COMPARISONS: usize = 20_000_000;

/// The most segments that may run beside one, since the work grows with its square.
pub(crate) const MOST_ALONGSIDE: usize = 2000;
