//! Pictures and tables: a [`Map`] of a design, the [`Report`] of an experiment, and the
//! [`LineChart`] that reports are drawn with.
//!
//! Everything is made as text that stands alone: no page or figure loads a script, font or tile.
//!
//! ```
//! use gsp_core::{Cost, Instance, Options, Solver};
//! use gsp_report::Map;
//! # struct BuildAll;
//! # impl Solver for BuildAll {
//! #     fn default_budget(&self) -> gsp_core::Budget { gsp_core::Budget::new() }
//! #     fn search(&self, _: &gsp_core::Run<'_>) {}
//! # }
//! # let solver = BuildAll;
//!
//! let mut builder = Instance::builder();
//! let [port, depot] = ["Port", "R&D depot"].map(|name| builder.add_node(name));
//! builder.add_link(port, depot, Cost::from(1200));
//! builder.require(port, depot, 1);
//! let instance = builder.build()?;
//! let outcome = solver.solve(&instance, &Options::new())?;
//!
//! let map = Map::new(&instance, &outcome).with_note("Costs are in euros.");
//! assert!(map.to_svg().contains("R&amp;D depot"));
//! assert!(map.to_html().contains("1,200"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chart;
mod geometry;
mod map;
mod report;
mod svg;
mod table;
mod text;

pub use chart::{Axis, LineChart, Series};
pub use map::Map;
pub use report::Report;
