//! Positions, and the straight distance between them.

use serde::{Deserialize, Serialize};

/// The mean radius, in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;

/// Where a node is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// East, or the longitude.
    pub x: f64,
    /// North, or the latitude.
    pub y: f64,
}

/// How to read the [`Point`]s of an instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Surface {
    /// Cartesian coordinates.
    #[default]
    Plane,
    /// `x` is the longitude and `y` the latitude, in degrees.
    Earth,
}

impl Surface {
    /// The length of the straight line from `a` to `b`; on the Earth, of the great circle in km.
    pub fn distance(self, a: Point, b: Point) -> f64 {
        if self == Self::Plane {
            return (a.x - b.x).hypot(a.y - b.y);
        }
        let haversine = |degrees: f64| (degrees.abs().to_radians() / 2.0).sin().powi(2);
        let narrowing = a.y.to_radians().cos() * b.y.to_radians().cos();
        let half_chord = (haversine(a.y - b.y) + narrowing * haversine(a.x - b.x)).sqrt();
        2.0 * EARTH_RADIUS * half_chord.min(1.0).asin()
    }
}
