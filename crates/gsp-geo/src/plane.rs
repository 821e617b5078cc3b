//! Segments on a chart, in shares of their length.

use geo::{Coord, Line, LineLocatePoint, Vector2DOps};

/// The length of a vector. A chart's coordinates cannot overflow, so this spares `hypot`.
pub(crate) fn norm(vector: Coord) -> f64 {
    vector.magnitude_squared().sqrt()
}

/// The point at the share `along` of `line`.
pub(crate) fn point_at(line: Line, along: f64) -> Coord {
    line.start + line.delta() * along
}

/// The share of `line` that lies before its spot nearest to `at`, and the squared distance to that.
pub(crate) fn project(line: Line, at: Coord) -> (f64, f64) {
    let along = line.line_locate_point(&at.into()).unwrap_or(0.0);
    (along, (point_at(line, along) - at).magnitude_squared())
}

/// The share of each segment at which they would cross if they were endless. It is not finite if
/// they are parallel.
pub(crate) fn meeting(one: Line, other: Line) -> [f64; 2] {
    let (offset, area) = (other.start - one.start, one.delta().wedge_product(other.delta()));
    [other, one].map(|line| offset.wedge_product(line.delta()) / area)
}

/// Whether the sine of the angle between two segments is below `sine`, in either direction.
pub(crate) fn are_parallel(one: Line, other: Line, sine: f64) -> bool {
    let [a, b] = [one, other].map(|line| line.delta());
    a.wedge_product(b).abs() < sine * norm(a) * norm(b)
}

/// What the drawings of one place have in common.
pub(crate) fn millimetres(at: Coord) -> [i64; 2] {
    [at.x, at.y].map(|metres| (metres * 1000.0).round() as i64)
}
