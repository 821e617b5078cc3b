//! Stands in for `cluster.rs` in a build without the `mpi` feature.

use std::process::ExitCode;

use gsp_core::{Instance, Options, Outcome, SolveError};
use gsp_experiment::{Job, Plan, Progress, Store};
use gsp_solvers::Registry;

use crate::console::Result;

/// There is none.
pub(crate) enum Cluster {}

pub(crate) fn around(_: &Registry, command: impl FnOnce(Option<&Cluster>) -> ExitCode) -> ExitCode {
    command(None)
}

pub(crate) fn if_asked(mpi: bool, _: Option<&Cluster>) -> Result<Option<&Cluster>> {
    let refusal = "this gsp was built without MPI; install an MPI library and libclang, \
                   and build it with `--features mpi`";
    if mpi { Err(refusal.into()) } else { Ok(None) }
}

impl Cluster {
    pub(crate) fn run_all(
        &self,
        _: &Registry,
        _: &Plan,
        _: &[Job],
        _: usize,
        _: &mut Store,
        _: impl FnMut(&Progress<'_>),
    ) -> Result<()> {
        match *self {}
    }

    pub(crate) fn solve(
        &self,
        _: &Registry,
        _: &str,
        _: &[(String, String)],
        _: &Instance,
        _: &Options<'_>,
    ) -> Result<Result<Outcome, SolveError>> {
        match *self {}
    }
}
