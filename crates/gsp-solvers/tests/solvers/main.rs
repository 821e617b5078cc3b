//! The table of solvers, and the study's algorithms through it.

mod registry;
mod study;

use gsp_core::Solver;
use gsp_solvers::{BuildError, Registry};

/// Builds from a text such as `ga population=10`.
fn build(text: &str) -> Result<Box<dyn Solver>, BuildError> {
    let mut words = text.split_whitespace();
    let name = words.next().unwrap();
    let settings = words.map(|word| word.split_once('=').unwrap());
    Registry::standard().build(name, &Vec::from_iter(settings.map(|(k, v)| (k.into(), v.into()))))
}
