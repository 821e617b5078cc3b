//! The island model: several populations evolve side by side, and now and then each sends its best
//! to the next on a ring.
//!
//! With a limit on iterations or evaluations, the result depends on the seed and the parameters, but not on the
//! threads or processes that share the work. One island is the plain algorithm.
//!
//! ```
//! use gsp_core::{Budget, Disjoint, Options, Solver};
//! use gsp_islands::{Islands, Parameters};
//!
//! let mut parameters = Parameters::default();
//! parameters.islands = 4;
//! let solver = Islands::new(gsp_ga::Ga::default(), parameters)?;
//!
//! let instance = gsp_testkit::feasible_instance(1, Disjoint::Edge, 20, 80);
//! let options = Options::new().with_budget(Budget::new().with_iterations(100));
//! let alone = solver.solve(&instance, &options.clone().with_threads(1))?;
//! let together = solver.solve(&instance, &options.with_threads(4))?;
//! assert_eq!(alone.design, together.design);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod archipelago;
mod bulletin;

use archipelago::Archipelago;
use gsp_core::{Budget, Divisible, ParameterError, Peers, Run, Solver};
use gsp_ops::Evolution;

/// The settings of [`Islands`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameters {
    /// The number of populations, each of the algorithm's full size.
    pub islands: usize,
    /// The generations between two migrations.
    pub migration_interval: u64,
    /// How many of its best an island sends. Each replaces the next island's worst, if it is
    /// cheaper and not there yet.
    pub migration_size: usize,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { islands: 1, migration_interval: 100, migration_size: 2 }
    }
}

/// An evolutionary algorithm on islands. An iteration is a generation on every island.
#[derive(Clone, Debug)]
pub struct Islands<E> {
    evolution: E,
    parameters: Parameters,
}

impl<E> Islands<E> {
    /// Checks `parameters`.
    pub fn new(evolution: E, parameters: Parameters) -> Result<Self, ParameterError> {
        ParameterError::check("islands", parameters.islands, 1..=4096)?;
        ParameterError::check(
            "migration_interval",
            parameters.migration_interval,
            1..=1_000_000_000,
        )?;
        ParameterError::check("migration_size", parameters.migration_size, 0..=10_000)?;
        Ok(Self { evolution, parameters })
    }
}

/// It supports the plain model only, whatever `E` does: islands exchange designs by their cost.
impl<E: Evolution + Solver> Solver for Islands<E> {
    fn default_budget(&self) -> Budget {
        self.evolution.default_budget()
    }

    fn search(&self, run: &Run<'_>) {
        match self.parameters.islands {
            1 => self.evolution.search(run),
            _ => self.search_share(run, &()),
        }
    }

    fn as_divisible(&self) -> Option<&dyn Divisible> {
        Some(self)
    }
}

impl<E: Evolution> Divisible for Islands<E> {
    fn parts(&self) -> usize {
        self.parameters.islands
    }

    fn search_share(&self, run: &Run<'_>, peers: &dyn Peers) {
        let Parameters { islands, migration_interval, migration_size } = self.parameters;
        let mut archipelago = Archipelago::settle(&self.evolution, run, islands, peers);
        archipelago.confer(0);
        while !peers.any(run.should_stop()) {
            let left = run.budget().iterations().map_or(u64::MAX, |all| all - run.iterations());
            // Designs are dated at a conference, so a comparison by evaluations needs one each time.
            let stride = run.budget().evaluations().map_or(migration_interval, |_| 1).min(left);
            archipelago.evolve(stride);
            let migrates = (run.iterations() + stride).is_multiple_of(migration_interval);
            archipelago.confer(if islands > 1 && migrates { migration_size } else { 0 });
        }
    }
}
