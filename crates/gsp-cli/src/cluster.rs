//! `--mpi`. A build without the `mpi` feature has `no_cluster.rs` in place of this file.

use std::process::ExitCode;

use gsp_core::{Instance, Options, Outcome, SolveError};
use gsp_experiment::{Job, Plan, Progress, Store};
use gsp_mpi::{Error, Leader, Rank};
use gsp_plan::words::counted;
use gsp_solvers::Registry;

use crate::console::{self, Result, fail};
use crate::signals;

/// The ranks of an MPI job, as rank 0 commands them.
pub(crate) struct Cluster(Leader);

/// Runs `command`; with `--mpi`, on rank 0 only, while the others serve it.
///
/// The roles are dealt before the arguments are parsed, so that a usage error too is told once.
pub(crate) fn around(
    registry: &Registry,
    command: impl FnOnce(Option<&Cluster>) -> ExitCode,
) -> ExitCode {
    if !std::env::args_os().take_while(|word| word != "--").any(|word| word == "--mpi") {
        return command(None);
    }
    match gsp_mpi::join() {
        Ok(Rank::Leader(leader)) => command(Some(&Cluster(leader))),
        Ok(Rank::Follower(follower)) => {
            // A scheduler signals every rank. Rank 0 ends the search, and needs the others for that.
            if let Err(error) = signals::interrupt() {
                return fail(error);
            }
            follower.serve(registry).map_or_else(fail, |()| ExitCode::SUCCESS)
        }
        Err(error) => fail(error),
    }
}

/// The cluster to work on, if the command has `--mpi`.
pub(crate) fn if_asked(mpi: bool, cluster: Option<&Cluster>) -> Result<Option<&Cluster>> {
    Ok(cluster.filter(|_| mpi))
}

impl Cluster {
    pub(crate) fn run_all(
        &self,
        registry: &Registry,
        plan: &Plan,
        jobs: &[Job],
        threads: usize,
        store: &mut Store,
        report: impl FnMut(&Progress<'_>),
    ) -> Result<()> {
        Ok(self.0.run_all(registry, plan, jobs, threads, store, report)?)
    }

    /// The outer error is the cluster's, and the inner one the search's.
    pub(crate) fn solve(
        &self,
        registry: &Registry,
        algorithm: &str,
        settings: &[(String, String)],
        instance: &Instance,
        options: &Options<'_>,
    ) -> Result<Result<Outcome, SolveError>> {
        let ranks = self.0.ranks();
        let parts = registry.build(algorithm, settings)?.as_divisible().map(|it| it.parts());
        if let Some(islands) = parts.filter(|&islands| islands < ranks) {
            console::tell(format_args!(
                "note: {} cannot keep {ranks} ranks busy; add --param islands={ranks}",
                counted(islands, "island")
            ));
        }
        match self.0.solve(registry, algorithm, settings, instance, options) {
            Err(Error::Solve(error)) => Ok(Err(error)),
            other => Ok(Ok(other?)),
        }
    }
}
