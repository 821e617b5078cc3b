//! Distances on the plane and on the Earth.

use gsp_core::{Cost, Point, Surface};
use gsp_geo::{Chart, Crs, Ruler};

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

/// The points on a plane where near ones stay near and angles are kept.
pub(super) fn flatten(surface: Surface, points: &[Point]) -> Vec<[f64; 2]> {
    if surface != Surface::Earth {
        return points.iter().map(|at| [at.x, at.y]).collect();
    }
    let chart = Chart::new(&Ruler::new(&Crs::wgs84(), &[]), points);
    points.iter().map(|&at| chart.flatten(at)).collect()
}
