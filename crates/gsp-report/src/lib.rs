//! Tables and figures: the [`Report`] of an experiment, and the [`LineChart`] that reports are
//! drawn with.
//!
//! Everything is made as text that stands alone: no page or figure loads a script or a font.
//!
//! ```
//! use gsp_experiment::{Plan, Runner, Shard, Store};
//! use gsp_solvers::Registry;
//!
//! let config = "iterations = 5\nalgorithms = ['vns']\ninstances = [{ generate = 'grid', nodes = 9 }]";
//! let (registry, folder) = (Registry::standard(), tempfile::tempdir()?);
//! let plan = Plan::parse(config, "grid.toml", &registry)?;
//! let mut store = Store::open(folder.path(), &plan)?;
//! Runner::new(&plan, &registry)?.run_all(&store.pending(Shard::WHOLE), 1, &mut store, |_| {})?;
//!
//! let page = gsp_report::Report::new(&store.finish()?).write(folder.path())?;
//! assert!(page.ends_with("report.html"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod report;
mod table;

pub use gsp_markup::chart::{Axis, LineChart, Series};
pub use report::Report;
