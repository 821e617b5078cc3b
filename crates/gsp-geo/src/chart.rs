//! A plane in metres on which to search for what is near.

use geo::{Coord, Line, Vector2DOps};
use gsp_core::Point;

use crate::Ruler;
use crate::crs::MEAN_RADIUS;

/// A projected system serves as it is. The Earth is projected stereographically around the middle
/// of the data, which keeps angles, and which neither a pole nor 180° parts.
#[derive(Clone, Debug)]
pub struct Chart {
    pub(crate) ruler: Ruler,
    /// The directions east, north and up at the middle. None on a plane.
    axes: Option<[[f64; 3]; 3]>,
}

impl Chart {
    /// The chart for the region of `points`.
    pub fn new(ruler: &Ruler, points: &[Point]) -> Self {
        let axes = ruler.plane_unit().is_none().then(|| {
            let sample = points.iter().step_by(1 + points.len() / 1000);
            let places = sample.map(|&at| ruler.geocentric(at)).filter(|at| at[0].is_finite());
            let [x, y, z] = places.fold([0.0; 3], |sum, at| [0, 1, 2].map(|i| sum[i] + at[i]));
            let (sin_lon, cos_lon) = y.atan2(x).sin_cos();
            let (sin, cos) = z.atan2(x.hypot(y)).sin_cos();
            [
                [-sin_lon, cos_lon, 0.0],
                [-sin * cos_lon, -sin * sin_lon, cos],
                [cos * cos_lon, cos * sin_lon, sin],
            ]
        });
        Self { ruler: ruler.clone(), axes }
    }

    /// The place of `at`, in metres east and north.
    pub fn flatten(&self, at: Point) -> Coord {
        let flat = match self.axes {
            None => [at.x, at.y].map(|part| part * self.ruler.plane_unit().unwrap_or(1.0)),
            Some(axes) => {
                let place = self.ruler.geocentric(at);
                let [east, north, up] =
                    axes.map(|axis| (0..3).map(|i| axis[i] * place[i]).sum::<f64>());
                let radius = (east * east + north * north + up * up).sqrt();
                [east, north].map(|part| 2.0 * MEAN_RADIUS * part / (radius + up).max(1e-3))
            }
        };
        // The R-tree needs finite areas.
        flat.map(|part| if part.is_nan() { 0.0 } else { part.clamp(-1e15, 1e15) }).into()
    }

    pub(crate) fn line(&self, [from, to]: [Point; 2]) -> Line {
        Line::new(self.flatten(from), self.flatten(to))
    }

    /// The chart's length of a metre on the ground at `at`.
    pub(crate) fn scale(&self, at: Coord) -> f64 {
        1.0 + self.axes.map_or(0.0, |_| at.magnitude_squared() / (2.0 * MEAN_RADIUS).powi(2))
    }

    /// The point at the share `along` of the way from `a` to `b`.
    pub(crate) fn between(&self, [a, b]: [Point; 2], along: f64) -> Point {
        let wrap = |x: f64| match self.ruler.is_in_degrees() && x.abs() > 180.0 {
            true => x - 360f64.copysign(x),
            false => x,
        };
        let x = a.x + along * wrap(b.x - a.x);
        let crosses_180 = (b.x - a.x).abs() > 180.0;
        Point { x: if crosses_180 { wrap(x) } else { x }, y: a.y + along * (b.y - a.y) }
    }
}
