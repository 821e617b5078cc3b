//! Distances on the plane and on the Earth.

use gsp_core::{Cost, Point, Surface};

use super::Sites;
use crate::error::{Error, Result};

/// Turns distances into costs of a few decimal places, so that totals stay short and proofs exact.
#[derive(Clone, Copy)]
pub(super) struct Rounding {
    places: u32,
}

impl Rounding {
    /// Six places, or more if the sites lie within less than one unit.
    pub(super) fn for_sites(sites: &Sites) -> Self {
        let points = || sites.iter().filter_map(|(_, site)| site.position);
        let first = points().next().unwrap_or(Point { x: 0.0, y: 0.0 });
        let reach = points().map(|at| Surface::Plane.distance(first, at)).fold(0.0, f64::max);
        Self::for_size(reach)
    }

    /// Six places, or more for amounts of about `size` if that is less than 1.
    pub(super) fn for_size(size: f64) -> Self {
        let extra = if size > 0.0 { -size.log10().floor() - 1.0 } else { 0.0 };
        Self { places: 6 + extra.clamp(0.0, 12.0) as u32 }
    }

    pub(super) fn cost(self, distance: f64) -> Result<Cost> {
        let steps = (distance * 10f64.powi(self.places as i32)).round();
        let attos = (steps as u128).checked_mul(10u128.pow(18 - self.places));
        let cost = attos.map(Cost::from_attos).filter(|&cost| steps >= 0.0 && cost <= Cost::MAX);
        cost.ok_or_else(|| Error::new("a distance is over the limit of 10^20; use a larger unit"))
    }
}

/// The points on a plane where near ones stay near and angles are kept. The Earth is projected
/// stereographically around the middle of the points, so that neither poles nor 180° part them.
pub(super) fn flatten(surface: Surface, points: &[Point]) -> Vec<[f64; 2]> {
    if surface != Surface::Earth {
        return points.iter().map(|at| [at.x, at.y]).collect();
    }
    let radians = |at: &Point| (at.x.to_radians(), at.y.to_radians());
    let [x, y, z] = points.iter().map(radians).fold([0.0; 3], |[x, y, z], (lon, lat)| {
        [x + lat.cos() * lon.cos(), y + lat.cos() * lon.sin(), z + lat.sin()]
    });
    let (middle_lon, (sin, cos)) = (y.atan2(x), z.atan2(x.hypot(y)).sin_cos());
    let project = |(lon, lat): (f64, f64)| {
        let (east, toward) =
            (lat.cos() * (lon - middle_lon).sin(), lat.cos() * (lon - middle_lon).cos());
        let scale = (1.0 + sin * lat.sin() + cos * toward).max(1e-9);
        [east / scale, (cos * lat.sin() - sin * toward) / scale]
    };
    points.iter().map(radians).map(project).collect()
}
