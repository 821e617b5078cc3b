//! Variable neighbourhood search on bit strings, after figure 4 of Nesmachnow's study.
//!
//! ```
//! use gsp_core::{Cost, Instance, Options, Solver};
//! use gsp_vns::{Vns, Parameters};
//!
//! let mut builder = Instance::builder();
//! let (a, b) = (builder.add_node("a"), builder.add_node("b"));
//! for cost in 1..=20 {
//!     builder.add_link(a, b, Cost::from(cost));
//! }
//! builder.require(a, b, 2);
//!
//! let mut parameters = Parameters::default();
//! parameters.samples = 30;
//! let outcome = Vns::new(parameters)?.solve(&builder.build()?, &Options::new())?;
//! assert_eq!(outcome.cost, Cost::from(1 + 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use gsp_core::{Budget, ParameterError, Run, Solver};
use gsp_ops::{Candidate, LocalSearch, Search};

/// The settings of [`Vns`]. Neighbourhood `k` holds the strings that are `k` bits away.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameters {
    /// The last neighbourhood of the shaking. The study has 3.
    pub k_max: usize,
    /// The last neighbourhood of the descent. The study has 3.
    pub j_max: usize,
    /// The largest share of the links that the start leaves out. The study has 0.05.
    pub thinning: f64,
    /// The random neighbours that the descent tries before it goes on to the next neighbourhood.
    /// The study leaves it open.
    pub samples: u32,
    /// The most draws that a shake spends on finding a feasible string. The study leaves it open.
    pub draws: u32,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { k_max: 3, j_max: 3, thinning: 0.05, samples: 3, draws: 10 }
    }
}

/// Variable neighbourhood search. An iteration is a shake and a descent, and the default budget
/// is 10,000.
#[derive(Clone, Debug, Default)]
pub struct Vns(Parameters);

/// Where a search stands.
struct Walk {
    current: Candidate,
    next: Candidate,
    k: usize,
}

impl Walk {
    fn new(start: Candidate) -> Self {
        Self { next: start.clone(), current: start, k: 1 }
    }
}

impl Vns {
    /// Checks `parameters`.
    pub fn new(parameters: Parameters) -> Result<Self, ParameterError> {
        ParameterError::check("k_max", parameters.k_max, 1..=1000)?;
        ParameterError::check("j_max", parameters.j_max, 1..=1000)?;
        ParameterError::check("thinning", parameters.thinning, 0.0..=1.0)?;
        ParameterError::check("samples", parameters.samples, 1..=1_000_000)?;
        ParameterError::check("draws", parameters.draws, 1..=1_000_000)?;
        Ok(Self(parameters))
    }

    /// The body of figure 4.
    fn step(&self, search: &mut Search<'_>, walk: &mut Walk) {
        walk.next.clone_from(&walk.current);
        if search.shake(&mut walk.next, walk.k, self.0.draws) {
            self.descend(search, &mut walk.next);
        }
        if walk.next.weight() < walk.current.weight() {
            std::mem::swap(&mut walk.current, &mut walk.next);
            walk.k = 1;
        } else {
            walk.k = walk.k % self.0.k_max + 1;
        }
    }

    /// Variable neighbourhood descent (VND).
    fn descend(&self, search: &mut Search<'_>, candidate: &mut Candidate) {
        let mut j = 1;
        while j <= self.0.j_max {
            j = if search.descend(candidate, j, self.0.samples) { 1 } else { j + 1 };
        }
    }
}

impl Solver for Vns {
    fn default_budget(&self) -> Budget {
        Budget::new().with_iterations(10_000)
    }

    fn search(&self, run: &Run<'_>) {
        let mut search = Search::new(run, 0);
        let mut walk = Walk::new(search.start(self.0.thinning));
        search.iterate(|search| self.step(search, &mut walk));
    }
}

impl LocalSearch for Vns {
    fn improve(&self, search: &mut Search<'_>, candidate: &mut Candidate, iterations: u32) {
        let mut walk = Walk::new(candidate.clone());
        for _ in 0..iterations {
            if search.is_aborted() {
                break;
            }
            self.step(search, &mut walk);
        }
        *candidate = walk.current;
    }
}
