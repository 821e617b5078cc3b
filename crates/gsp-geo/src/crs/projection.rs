//! Between a system's coordinates and the longitudes and latitudes of its own datum.

use std::sync::LazyLock;

use gsp_core::Point;
use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::definition::{Definition, Unit};

/// Radians east of Greenwich and north of the equator.
pub(crate) type Angles = (f64, f64);

/// It has no datum, so that proj4rs shifts none.
static GLOBE: LazyLock<Proj> =
    LazyLock::new(|| Proj::from_proj_string("+proj=longlat +R=1").expect("it is built in"));

#[derive(Clone, Debug)]
pub(crate) struct Projection {
    proj: Proj,
    /// proj4rs takes lengths in the system's unit, but angles only in radians.
    scale: f64,
}

impl Projection {
    pub(super) fn of(system: &Definition) -> Option<Self> {
        let scale = if let Unit::Radians(radians) = system.unit { radians } else { 1.0 };
        Some(Self { proj: system.projection()?, scale })
    }

    pub(crate) fn inverse(&self, at: Point) -> Option<Angles> {
        transform_xy(&self.proj, &GLOBE, at.x * self.scale, at.y * self.scale).ok()
    }

    pub(super) fn forward(&self, (longitude, latitude): Angles) -> Option<Point> {
        let (x, y) = transform_xy(&GLOBE, &self.proj, longitude, latitude).ok()?;
        (x.is_finite() && y.is_finite()).then(|| Point { x: x / self.scale, y: y / self.scale })
    }

    /// Whether both give the same coordinates, to a millimetre, as definitions round differently.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        let (unit, proj) = (self.proj.to_meter(), &self.proj);
        let step = if proj.is_latlong() { 10.0 } else { 5e4 };
        [(-1.0, 1.0), (2.0, 1.0), (1.0, 3.0)].into_iter().all(|(east, north)| {
            let [x, y] = [proj.false_easting() + east * step, proj.false_northing() + north * step];
            let at = Point { x: x / unit, y: y / unit };
            let places = self.inverse(at).zip(other.inverse(at));
            places.is_some_and(|(a, b)| (a.0 - b.0).hypot(a.1 - b.1) < 2e-10)
        })
    }
}
