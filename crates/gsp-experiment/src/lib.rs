//! Experiments: algorithms on instances over seeds, stated in TOML, stored run by run.
//!
//! [`Results`] reads an experiment's folder, or the folders of its shards.

mod error;
mod journal;
mod manifest;
mod record;
mod results;
pub mod stats;
mod text_form;

pub use error::Error;
pub use manifest::{
    AlgorithmInfo, Family, InstanceInfo, Job, Machine, Manifest, Published, PublishedRow, SizeUnit,
};
pub use record::{Record, RunResult, TracePoint};
pub use results::{Conflict, Failure, Results, Run};
