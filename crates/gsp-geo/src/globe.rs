//! From positions to places in space.

use gsp_core::{Point, Surface};

use crate::Ruler;
use crate::cloud::Place;
use crate::crs::MEAN_RADIUS;

/// How distances are measured between the positions of a network.
#[derive(Clone, Debug)]
pub enum Globe {
    /// As on an instance's surface.
    Surface(Surface),
    /// In metres on the ground, under a map whose own lengths do not serve.
    Ground(Ruler),
}

impl Globe {
    /// Where `at` is, in the unit of distances.
    pub fn place(&self, at: Point) -> Place {
        match self {
            Self::Ground(ruler) => ruler.geocentric(at),
            Self::Surface(Surface::Earth) => {
                let [(sin_lon, cos_lon), (sin, cos)] =
                    [at.x, at.y].map(|it| it.to_radians().sin_cos());
                [cos * cos_lon, cos * sin_lon, sin].map(|part| part * MEAN_RADIUS / 1000.0)
            }
            Self::Surface(_) => [at.x, at.y, 0.0],
        }
    }

    /// The distance between two positions whose places are a `chord` apart.
    pub fn arc(&self, chord: f64) -> f64 {
        let diameter = match self {
            Self::Ground(_) => 2.0 * MEAN_RADIUS,
            Self::Surface(Surface::Earth) => 2.0 * MEAN_RADIUS / 1000.0,
            Self::Surface(_) => return chord,
        };
        diameter * (chord / diameter).min(1.0).asin()
    }
}
