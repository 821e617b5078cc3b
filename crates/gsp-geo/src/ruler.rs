//! Lengths on the ground, whatever the coordinate system.

use gsp_core::Point;

use crate::Crs;
use crate::crs::{MEAN_RADIUS, Projection};

/// WGS 84's equatorial radius in metres, and its squared eccentricity.
const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;

/// A map's own lengths stand if they are within this share of the ground's. National grids are,
/// so that lengths in them are those that a GIS and a surveyor give.
const TRUE_TO_SCALE: f64 = 0.005;

/// Measures in metres between the points of one system. By default, coordinates count as metres.
#[derive(Clone, Debug)]
pub struct Ruler(Scale);

#[derive(Clone, Debug)]
enum Scale {
    /// A map whose lengths are true enough, with the metres in its unit.
    Plane(f64),
    Degrees,
    /// A map whose lengths are not.
    Distorted(Box<Projection>),
}

impl Default for Ruler {
    fn default() -> Self {
        Self(Scale::Plane(1.0))
    }
}

impl Ruler {
    /// The ruler of `crs` for the region that `places` span. It takes the map's own lengths
    /// unless they are over 0.5% off at one of those.
    pub fn new(crs: &Crs, places: &[Point]) -> Self {
        if crs.is_geographic() {
            return Self(Scale::Degrees);
        }
        let unit = crs.metres_per_unit();
        let is_off = |ground: &Self, at: Point| {
            // Equal-area maps may be true along both axes, and not between them.
            [(1.0, 0.0), (0.0, 1.0), (0.6, 0.8), (0.6, -0.8)].iter().any(|(east, north)| {
                let metre_on = Point { x: at.x + east / unit, y: at.y + north / unit };
                (ground.metres(at, metre_on) - 1.0).abs() > TRUE_TO_SCALE
            })
        };
        let ground = crs.projection().map(|it| Self(Scale::Distorted(Box::new(it))));
        let ground = ground.filter(|ground| places.iter().any(|&at| is_off(ground, at)));
        ground.unwrap_or(Self(Scale::Plane(unit)))
    }

    /// Whether the system is a map whose own lengths do not serve.
    pub fn corrects_the_map(&self) -> bool {
        matches!(self.0, Scale::Distorted(_))
    }

    /// The distance from `a` to `b`. It is not a number if either is off the Earth.
    ///
    /// On the ellipsoid this is the chord, bent to the mean radius: within 0.002% of the geodesic
    /// up to 1,000 km.
    pub fn metres(&self, a: Point, b: Point) -> f64 {
        if let Scale::Plane(unit) = self.0 {
            return (a.x - b.x).hypot(a.y - b.y) * unit;
        }
        let [a, b] = [a, b].map(|at| self.geocentric(at));
        let chord = (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>().sqrt();
        2.0 * MEAN_RADIUS * (chord / (2.0 * MEAN_RADIUS)).clamp(0.0, 1.0).asin()
    }

    /// The length of a line.
    pub fn along(&self, line: &[Point]) -> f64 {
        line.windows(2).map(|leg| self.metres(leg[0], leg[1])).sum()
    }

    /// The metres in a unit, if lengths on the map are true.
    pub(crate) fn plane_unit(&self) -> Option<f64> {
        if let Scale::Plane(unit) = self.0 { Some(unit) } else { None }
    }

    pub(crate) fn is_in_degrees(&self) -> bool {
        matches!(self.0, Scale::Degrees)
    }

    pub(crate) fn geocentric(&self, at: Point) -> [f64; 3] {
        let (longitude, latitude) = match &self.0 {
            Scale::Distorted(map) => map.inverse(at).unwrap_or((f64::NAN, f64::NAN)),
            _ => (at.x.to_radians(), at.y.to_radians()),
        };
        let ((sin_lon, cos_lon), (sin, cos)) = (longitude.sin_cos(), latitude.sin_cos());
        let normal = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
        [cos * cos_lon, cos * sin_lon, (1.0 - ECCENTRICITY_SQUARED) * sin].map(|part| normal * part)
    }
}
