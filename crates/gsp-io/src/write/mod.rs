//! Writing results.

mod result;

pub use result::{Solution, infeasible_json};
