//! Coordinate systems, shapes, and the graph that [`Streets`] and sites make. This crate knows
//! nothing of file formats or of solving. It is made for `gsp-io`, and changes with it.
//!
//! ```
//! use gsp_geo::{Crs, Point, Ruler};
//!
//! let mercator: Crs = "EPSG:3857".parse()?;
//! let [a, b] = [0.0, 1000.0].map(|x| Point { x, y: 8_399_738.0 });
//! assert_eq!(mercator.to_wgs84()?.apply(a)?.y.round(), 60.0);
//! // That far north, the map is twice as large as the ground.
//! assert_eq!(Ruler::new(&mercator, &[a, b]).metres(a, b).round(), 501.0);
//! # Ok::<(), gsp_geo::Error>(())
//! ```

mod chart;
mod cloud;
mod crs;
mod error;
mod geometry;
mod globe;
mod index;
mod obstacles;
mod plane;
mod ruler;
mod spans;
mod split;
mod streets;
mod trenches;
mod tuning;
mod view;
mod yao;

pub use chart::Chart;
pub use cloud::{Cloud, Place, chord};
pub use crs::{Crs, Transform};
pub use error::Error;
pub use geometry::{Geometry, Polylines};
pub use globe::Globe;
pub use gsp_core::Point;
pub use index::{Locator, Spot};
pub use obstacles::{Avoided, Obstacles};
pub use ruler::Ruler;
pub use spans::Spans;
pub use split::{DrawnLine, DrawnNetwork, DrawnNode, LinePart, Split};
pub use streets::{Access, Course, Flaw, StreetGraph, StreetLink, Streets, Way, WayKind};
pub use trenches::{Stretch, Trench, shared_trenches};
pub use yao::{CONES as YAO_CONES, yao_links};
