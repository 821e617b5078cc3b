//! Experiments: algorithms on instances over seeds, stated in TOML and stored run by run.
//!
//! A [`Plan`] is a checked config with its instances. A [`Runner`] turns each [`Job`] of it into a
//! [`Record`], which a [`Store`] appends to the experiment's folder. [`Results`] reads folders back.
//! Plans, jobs and records can be serialised, so runners may be on other machines than the store.
//!
//! ```
//! use gsp_experiment::{Plan, Runner, Shard, Store};
//! use gsp_solvers::Registry;
//!
//! let config = r#"
//!     seeds = 3
//!     iterations = 20
//!     algorithms = ["ga", "vns"]
//!     instances = [{ generate = "grid", nodes = 16 }]
//! "#;
//! let registry = Registry::standard();
//! let plan = Plan::parse(config, "grids.toml", &registry)?;
//!
//! let folder = tempfile::tempdir()?;
//! let mut store = Store::open(folder.path(), &plan)?;
//! let jobs = store.pending(Shard::WHOLE);
//! Runner::new(&plan, &registry)?.run_all(&jobs, 0, &mut store, |_progress| {})?;
//! assert_eq!(store.finish()?.runs().len(), 6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod changes;
mod code;
mod config;
mod error;
mod hash;
mod journal;
mod machine;
mod manifest;
mod plan;
mod progress;
mod record;
mod results;
mod runner;
mod runs_csv;
mod shard;
pub mod stats;
mod store;
mod traces_csv;
mod used_config;

pub use error::Error;
pub use machine::Machine;
pub use manifest::{
    AlgorithmInfo, Family, InstanceInfo, Job, Manifest, Published, PublishedRow, SizeUnit,
};
pub use plan::Plan;
pub use progress::Progress;
pub use record::{Record, RunResult, TracePoint};
pub use results::{Conflict, Failure, Results, StoredRun};
pub use runner::Runner;
pub use shard::Shard;
pub use store::Store;
