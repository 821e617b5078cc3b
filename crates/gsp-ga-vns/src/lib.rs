//! GA+VNS of Nesmachnow's study: the genetic algorithm, with variable neighbourhood search as one more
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
//! let hybrid = gsp_ga_vns::Parameters::default().build()?;
//! assert_eq!(hybrid.solve(&builder.build()?, &Options::new())?.cost, Cost::from(4));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use gsp_core::ParameterError;
use gsp_ga::{Ga, Local};
use gsp_vns::Vns;

/// The settings of GA+VNS.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Parameters {
    /// The genetic algorithm.
    pub ga: gsp_ga::Parameters,
    /// When the operator runs, and for how long.
    pub local: Local,
    /// The operator. It starts from a child, so its `thinning` has no effect.
    pub vns: gsp_vns::Parameters,
}

impl Parameters {
    /// Checks the settings and puts the hybrid together.
    pub fn build(self) -> Result<Ga, ParameterError> {
        Ga::new(self.ga)?.with_local_search(self.local, Vns::new(self.vns)?)
    }
}
