//! How the temperature of an annealing falls.

use std::fmt::Debug;

use dyn_clone::DynClone;

/// A cooling schedule.
pub trait Cooling: DynClone + Debug + Send + Sync {
    /// The temperature after a Markov chain at `current`. The annealing began at `first`, and the
    /// first chain should end at `factor` times that.
    fn cool(&mut self, current: f64, first: f64, factor: f64) -> f64;
}

dyn_clone::clone_trait_object!(Cooling);

/// Each chain multiplies the temperature by the same factor.
#[derive(Clone, Copy, Debug)]
pub struct Geometric;

impl Cooling for Geometric {
    fn cool(&mut self, current: f64, _: f64, factor: f64) -> f64 {
        current * factor
    }
}

/// Each chain takes the same amount off the temperature, down to zero.
#[derive(Clone, Copy, Debug)]
pub struct Linear;

impl Cooling for Linear {
    fn cool(&mut self, current: f64, first: f64, factor: f64) -> f64 {
        (current - (1.0 - factor) * first).max(0.0)
    }
}

/// Lundy and Mees's schedule: each chain adds the same amount to the temperature's inverse.
#[derive(Clone, Copy, Debug)]
pub struct LundyMees;

impl Cooling for LundyMees {
    fn cool(&mut self, current: f64, first: f64, factor: f64) -> f64 {
        if current == 0.0 { 0.0 } else { current / (1.0 + (1.0 / factor - 1.0) * current / first) }
    }
}
