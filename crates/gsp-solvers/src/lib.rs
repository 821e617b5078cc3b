//! The one table from an algorithm's name and its `KEY=VALUE` parameters to a solver.
//!
//! ```
//! use gsp_solvers::Registry;
//!
//! let registry = Registry::standard();
//! let solver = registry.build("chc", &[("population".into(), "60".into())])?;
//! assert_eq!(solver.default_budget().iterations(), Some(2000));
//!
//! let error = registry.build("chc", &[("populaton".into(), "60".into())]).err().unwrap();
//! assert_eq!((error.key(), error.suggestion()), (Some("populaton"), Some("population")));
//! # Ok::<(), gsp_solvers::BuildError>(())
//! ```

mod algorithm;
mod components;
mod error;
#[cfg(feature = "exact")]
mod exact;
mod knobs;
mod operators;
mod study;

pub use algorithm::Algorithm;
pub use error::{BuildError, nearest_name};
pub use knobs::{Knobs, Parameter};
pub use operators::{Named, Operators};

use gsp_core::Solver;

/// The algorithm to use when the user names none: `auto`, or `lns` without the feature `exact`.
pub const DEFAULT_ALGORITHM: &str = if cfg!(feature = "exact") { "auto" } else { "lns" };

/// Algorithms by name.
#[derive(Debug, Default)]
pub struct Registry {
    algorithms: Vec<Algorithm>,
}

impl Registry {
    /// Every algorithm of this project.
    pub fn standard() -> Self {
        let Self { algorithms } = Self::with_operators(&Operators::standard());
        Self { algorithms: algorithms.into_iter().map(Algorithm::standard).collect() }
    }

    /// The same, with `operators` for the study's algorithms to choose from.
    pub fn with_operators(operators: &Operators) -> Self {
        let mut algorithms = Vec::from(study::algorithms(operators));
        let others = [
            components::lns(),
            #[cfg(feature = "exact")]
            exact::exact(),
            #[cfg(feature = "exact")]
            exact::auto(),
        ];
        algorithms.extend(others.map(Algorithm::standard));
        Self { algorithms }
    }

    /// Adds `algorithm`, in place of any that has its name.
    pub fn register(&mut self, algorithm: Algorithm) -> &mut Self {
        self.algorithms.retain(|known| known.name() != algorithm.name());
        self.algorithms.push(algorithm);
        self
    }

    /// The algorithms, in the order of registering.
    pub fn algorithms(&self) -> &[Algorithm] {
        &self.algorithms
    }

    /// Their names.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.algorithms.iter().map(Algorithm::name)
    }

    /// The algorithm called `name`.
    pub fn get(&self, name: &str) -> Result<&Algorithm, BuildError> {
        let found = self.algorithms.iter().find(|algorithm| algorithm.name() == name);
        found.ok_or_else(|| BuildError::unknown_algorithm(name, self.names()))
    }

    /// The solver called `name`, with `settings` as keys and values in place of its defaults.
    pub fn build(
        &self,
        name: &str,
        settings: &[(String, String)],
    ) -> Result<Box<dyn Solver>, BuildError> {
        self.get(name)?.build(settings)
    }
}
