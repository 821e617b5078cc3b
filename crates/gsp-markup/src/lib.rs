//! What gsp's XML files, maps, charts and reports are written with. It is made for gsp's own crates, and
//! changes with them.
//!
//! ```
//! use gsp_markup::geometry::xy;
//! use gsp_markup::svg::{Font, INK, Svg};
//!
//! let mut svg = Svg::default();
//! svg.text(xy(10.0, 20.0), "R&D depot", Font::new(12.0, INK));
//! assert!(svg.finish(xy(100.0, 40.0), "A label").contains(">R&amp;D depot</text>"));
//! ```

pub mod chart;
pub mod geometry;
pub mod html;
mod path;
pub mod svg;
pub mod text;
