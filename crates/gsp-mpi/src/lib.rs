//! Experiments and searches on the ranks of an MPI job. Everything here needs the `mpi` feature.
//!
//! Rank 0 is the `Leader`: it alone reads arguments and files, writes results and reports faults.
//! Every other rank is a `Follower`, which is sent all that it needs, and serves until the leader
//! is dropped. So bad input makes one message, and leaves no rank waiting.
//!
//! ```no_run
//! # #[cfg(feature = "mpi")] {
//! use gsp_core::Options;
//! use gsp_mpi::Rank;
//! use gsp_solvers::Registry;
//!
//! let registry = Registry::standard();
//! match gsp_mpi::join()? {
//!     Rank::Follower(follower) => follower.serve(&registry)?,
//!     Rank::Leader(leader) => {
//!         let instance = gsp_io::read_instance("network.stp")?;
//!         let settings = [("islands".into(), leader.ranks().to_string())];
//!         let outcome = leader.solve(&registry, "chc", &settings, &instance, &Options::new())?;
//!         println!("{}", outcome.cost);
//!     }
//! }
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "mpi")]
mod cluster;

#[cfg(feature = "mpi")]
pub use cluster::{Error, Follower, Leader, Rank, join};
