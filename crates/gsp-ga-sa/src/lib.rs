//! GA+SA of Nesmachnow's study: the genetic algorithm, with simulated annealing as one more
//! operator.
//!
//! ```
//! use gsp_core::{Cost, Instance, Options, Solver};
//!
//! let mut builder = Instance::builder();
//! let (a, b) = (builder.add_node("a"), builder.add_node("b"));
//! builder.add_link(a, b, Cost::from(9));
//! builder.add_link(a, b, Cost::from(4));
//! builder.require(a, b, 1);
//!
//! let hybrid = gsp_ga_sa::Parameters::default().build()?;
//! assert_eq!(hybrid.solve(&builder.build()?, &Options::new())?.cost, Cost::from(4));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use gsp_core::ParameterError;
use gsp_ga::{Ga, Local};
use gsp_sa::Sa;

/// The settings of GA+SA.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameters {
    /// The genetic algorithm.
    pub ga: gsp_ga::Parameters,
    /// When the operator runs, and for how long.
    pub local: Local,
    /// The operator. It starts from a child, and ends where it stands, so `thinning` and
    /// `returns` have no effect.
    pub sa: gsp_sa::Parameters,
}

/// The study's: the operator has Markov chains of 10.
impl Default for Parameters {
    fn default() -> Self {
        let mut sa = gsp_sa::Parameters::default();
        sa.chain = 10;
        Self { ga: gsp_ga::Parameters::default(), local: Local::default(), sa }
    }
}

impl Parameters {
    /// Checks the settings and puts the hybrid together.
    pub fn build(self) -> Result<Ga, ParameterError> {
        Ga::new(self.ga)?.with_local_search(self.local, Sa::new(self.sa)?)
    }
}
