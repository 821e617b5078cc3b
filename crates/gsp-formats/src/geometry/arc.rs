//! Circular arcs as straight pieces.

use std::f64::consts::TAU;

use gsp_geo::Point;

use crate::{Result, bail};

/// The pieces of a full circle. At 4° each, they are 0.02% shorter than their arc.
pub(super) const MOST_PIECES: usize = 90;

/// The line along a run of arcs, each given by its start, a point on it and its end.
pub(super) fn flatten(controls: &[Point]) -> Result<Vec<Point>> {
    if controls.len().is_multiple_of(2) && !controls.is_empty() {
        bail!("a run of arcs needs an odd number of points");
    }
    let mut line = Vec::from_iter(controls.first().copied());
    for arc in controls.windows(3).step_by(2) {
        line.extend(inner_points(arc[0], arc[1], arc[2]).unwrap_or_else(|| vec![arc[1]]));
        line.push(arc[2]);
    }
    Ok(line)
}

/// None if the three points are in line.
fn inner_points(start: Point, on: Point, end: Point) -> Option<Vec<Point>> {
    let [(bx, by), (cx, cy)] = [on, end].map(|at| (at.x - start.x, at.y - start.y));
    let (b, c, turn) = (bx * bx + by * by, cx * cx + cy * cy, 2.0 * (bx * cy - by * cx));
    let (x, y, sweep) = if start == end {
        (bx / 2.0, by / 2.0, TAU)
    } else if turn.abs() > 1e-9 * (b + c) {
        let (x, y) = ((cy * b - by * c) / turn, (bx * c - cx * b) / turn);
        let leftward = ((cy - y).atan2(cx - x) - (-y).atan2(-x)).rem_euclid(TAU);
        (x, y, if turn > 0.0 { leftward } else { leftward - TAU })
    } else {
        return None;
    };
    let pieces = (sweep.abs() / TAU * MOST_PIECES as f64).ceil().max(2.0);
    let turned = |piece: u32| {
        let (sin, cos) = (sweep * f64::from(piece) / pieces).sin_cos();
        Point { x: start.x + x - x * cos + y * sin, y: start.y + y - x * sin - y * cos }
    };
    Some((1..pieces as u32).map(turned).collect())
}
