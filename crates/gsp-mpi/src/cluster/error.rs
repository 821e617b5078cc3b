//! What can go wrong.

use gsp_core::SolveError;
use gsp_solvers::BuildError;

/// Why work on a cluster failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// MPI can be started once in a process.
    #[error("MPI has been started before in this process")]
    AlreadyStarted,
    /// The MPI library allows no other threads beside the one that calls it.
    #[error("this MPI library does not support MPI_THREAD_FUNNELED; use one that does")]
    NoThreads,
    /// A rank sent what this one cannot use.
    #[error("cannot follow another rank ({0}); run the same program on all ranks")]
    Mismatch(String),
    /// The registry refuses an algorithm or its parameters.
    #[error(transparent)]
    Algorithm(#[from] BuildError),
    /// The search has no design to give.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// The experiment cannot be run or stored.
    #[error(transparent)]
    Experiment(#[from] gsp_experiment::Error),
}
