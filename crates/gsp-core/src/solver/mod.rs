//! The interface between algorithms and their callers.

mod budget;
mod error;
mod observer;
mod options;
mod outcome;
mod parameter;
mod peers;
mod run;
mod solve;

pub use budget::{Budget, Interrupt, Offset, Stop};
pub use error::{Shortage, SolveError};
pub use observer::{Observer, Progress};
pub use options::Options;
pub use outcome::Outcome;
pub use parameter::ParameterError;
pub use peers::{Divisible, Peers};
pub use run::{Rng, Run};
pub use solve::Solver;
