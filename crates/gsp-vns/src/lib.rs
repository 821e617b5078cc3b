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
use gsp_ops::{BitFlip, Candidate, Evaluator, LocalSearch, Moves, Neighbourhood};

/// The settings of [`Vns`]. Neighbourhood `k` holds the moves of size `k`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameters {
    /// The last neighbourhood of the shaking. The study has 3.
    pub k_max: usize,
    /// The last neighbourhood of the descent. The study has 3.
    pub j_max: usize,
    /// The largest share of the links that the start leaves out. The study has 0.05.
    pub thinning: f64,
    /// How much of a neighbourhood the descent tries. The study calls its search exhaustive.
    pub descent: Descent,
    /// The random neighbours that a sampled descent tries before it goes on to the next neighbourhood.
    pub samples: u32,
    /// The most draws that a shake spends on finding a feasible string. The study leaves it open.
    pub draws: u32,
    /// The moves. The study flips bits.
    pub neighbourhood: Box<dyn Neighbourhood>,
}

/// How much of a neighbourhood a descent tries for a cheaper design. It takes the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Descent {
    /// A few random neighbours.
    Sampled,
    /// All of it, which for three flips is a sixth of the cube of the length.
    Exhaustive,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            k_max: 3,
            j_max: 3,
            thinning: 0.05,
            descent: Descent::Sampled,
            samples: 3,
            draws: 10,
            neighbourhood: Box::new(BitFlip),
        }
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
    moves: Moves,
    k: usize,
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

    fn begin(&self, start: Candidate) -> Walk {
        let moves = Moves::new(self.0.neighbourhood.clone());
        Walk { next: start.clone(), current: start, moves, k: 1 }
    }

    /// The body of figure 4.
    fn step(&self, evaluator: &mut Evaluator<'_>, walk: &mut Walk) {
        walk.next.clone_from(&walk.current);
        if walk.moves.shake(evaluator, &mut walk.next, walk.k, self.0.draws) {
            self.descend(evaluator, &mut walk.moves, &mut walk.next);
        }
        if walk.next.weight() < walk.current.weight() {
            std::mem::swap(&mut walk.current, &mut walk.next);
            walk.k = 1;
        } else {
            walk.k = walk.k % self.0.k_max + 1;
        }
    }

    /// Variable neighbourhood descent (VND).
    fn descend(&self, evaluator: &mut Evaluator<'_>, moves: &mut Moves, candidate: &mut Candidate) {
        let mut j = 1;
        while j <= self.0.j_max && !evaluator.is_aborted() {
            let improved = match self.0.descent {
                Descent::Sampled => moves.descend(evaluator, candidate, j, self.0.samples),
                Descent::Exhaustive => moves.descend_exhaustively(evaluator, candidate, j),
            };
            j = if improved { 1 } else { j + 1 };
        }
    }
}

impl Solver for Vns {
    fn default_budget(&self) -> Budget {
        Budget::new().with_iterations(10_000)
    }

    fn search(&self, run: &Run<'_>) {
        let mut evaluator = Evaluator::new(run);
        let mut walk = self.begin(gsp_ops::start(&mut evaluator, self.0.thinning));
        evaluator.iterate(|evaluator| self.step(evaluator, &mut walk));
    }
}

impl LocalSearch for Vns {
    fn improve(&self, evaluator: &mut Evaluator<'_>, candidate: &mut Candidate, iterations: u32) {
        let mut walk = self.begin(candidate.clone());
        for _ in 0..iterations {
            if evaluator.is_aborted() {
                break;
            }
            self.step(evaluator, &mut walk);
        }
        *candidate = walk.current;
    }
}
