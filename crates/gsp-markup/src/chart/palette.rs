//! Colours that the colour-blind can tell apart, each with a shape for print in grey.

use std::f64::consts::TAU;

use crate::geometry::{Xy, xy};
use crate::svg::{PAPER, Paint, Path, Svg};

/// After Okabe and Ito, with a darker yellow.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#8c8419"];
/// Regular polygons: the corners, the turn of the first in full circles, and the radius.
const SHAPES: [(u32, f64, f64); 5] =
    [(16, 0.0, 3.3), (4, 0.125, 4.1), (3, 0.75, 4.5), (4, 0.0, 4.2), (3, 0.25, 4.5)];

/// What tells the series with this index from the others.
#[derive(Clone, Copy, Debug)]
pub struct Look(pub usize);

impl Look {
    /// So many looks differ in their lines: each colour solid, then dashed.
    pub const DISTINCT: usize = 2 * COLOURS.len();

    /// Its colour.
    pub fn colour(self) -> &'static str {
        COLOURS[self.0 % COLOURS.len()]
    }

    pub(super) fn stroke(self) -> Paint {
        let dash = (self.0 % Self::DISTINCT >= COLOURS.len()).then_some("4 4");
        Paint { dash, ..Paint::stroke(self.colour(), 1.7) }
    }

    pub(super) fn mark(self, svg: &mut Svg, at: Xy) {
        let (corners, turn, radius) = SHAPES[self.0 % SHAPES.len()];
        let corner = |index| {
            at + xy(radius, 0.0).rotated(TAU * (turn + f64::from(index) / f64::from(corners)))
        };
        let fill = if (self.0 / SHAPES.len()).is_multiple_of(2) { self.colour() } else { PAPER };
        let paint = Paint::stroke(self.colour(), 1.2).filled(fill);
        svg.path(Path::default().through((0..corners).map(corner)).close(), paint);
    }
}
