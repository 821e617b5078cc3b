//! Simulated annealing on bit strings, after figure 3 of Nesmachnow's study.
//!
//! ```
//! use gsp_core::{Cost, Instance, Options, Solver};
//! use gsp_sa::{Sa, Parameters};
//!
//! let mut builder = Instance::builder();
//! let (a, b) = (builder.add_node("a"), builder.add_node("b"));
//! for cost in 1..=20 {
//!     builder.add_link(a, b, Cost::from(cost));
//! }
//! builder.require(a, b, 2);
//!
//! let mut parameters = Parameters::default();
//! parameters.flips = 1;
//! let outcome = Sa::new(parameters)?.solve(&builder.build()?, &Options::new())?;
//! assert_eq!(outcome.cost, Cost::from(1 + 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use gsp_core::{Budget, ParameterError, Run, Solver};
use gsp_ops::{
    BitFlip, Candidate, Cooling, Evaluator, Geometric, LocalSearch, Moves, Neighbourhood,
};
use rand::RngExt;

/// The settings of [`Sa`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameters {
    /// The bits that a move flips. The study has 5.
    pub flips: usize,
    /// The factor on the temperature after the first Markov chain. The study has 0.99.
    pub cooling: f64,
    /// The largest share of the links that the start leaves out. The study has 0.05.
    pub thinning: f64,
    /// The iterations in a Markov chain. The study leaves it open.
    pub chain: u32,
    /// The first temperature, in mean link costs. The study leaves it open.
    pub temperature: f64,
    /// The most draws that an iteration spends on finding a feasible move. The study leaves it
    /// open: with 1 an iteration is a draw, with many it is a feasible move.
    pub draws: u32,
    /// Which design is the result. The study has the current one.
    pub returns: Returns,
    /// The moves. The study flips bits.
    pub neighbourhood: Box<dyn Neighbourhood>,
    /// How the temperature falls from there. The study keeps the factor.
    pub cooling_schedule: Box<dyn Cooling>,
}

/// Which design an annealing gives as its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    /// The cheapest that it came across.
    Best,
    /// The one that it ends on.
    Current,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            flips: 5,
            cooling: 0.99,
            thinning: 0.05,
            chain: 100,
            temperature: 0.5,
            draws: 20,
            returns: Returns::Best,
            neighbourhood: Box::new(BitFlip),
            cooling_schedule: Box::new(Geometric),
        }
    }
}

/// Simulated annealing. An iteration is a move, and the default budget is 10,000.
#[derive(Clone, Debug, Default)]
pub struct Sa(Parameters);

/// Where an annealing stands.
struct Walk {
    current: Candidate,
    next: Candidate,
    moves: Moves,
    schedule: Box<dyn Cooling>,
    first_temperature: f64,
    temperature: f64,
    steps: u64,
}

impl Sa {
    /// Checks `parameters`.
    pub fn new(parameters: Parameters) -> Result<Self, ParameterError> {
        ParameterError::check("flips", parameters.flips, 1..=1_000_000)?;
        ParameterError::check("cooling", parameters.cooling, 0.0..=1.0)?;
        ParameterError::check("thinning", parameters.thinning, 0.0..=1.0)?;
        ParameterError::check("chain", parameters.chain, 1..=u32::MAX)?;
        ParameterError::check("temperature", parameters.temperature, 0.0..=1e9)?;
        ParameterError::check("draws", parameters.draws, 1..=1_000_000)?;
        Ok(Self(parameters))
    }

    fn begin(&self, evaluator: &Evaluator<'_>, start: Candidate) -> Walk {
        let mean_weight = evaluator.whole().weight() as f64 / evaluator.open_bits().max(1) as f64;
        let temperature = self.0.temperature * mean_weight;
        Walk {
            next: start.clone(),
            current: start,
            moves: Moves::new(self.0.neighbourhood.clone()),
            schedule: self.0.cooling_schedule.clone(),
            first_temperature: temperature,
            temperature,
            steps: 0,
        }
    }

    /// Anneals until the run should stop, and returns where it stands.
    fn anneal(&self, evaluator: &mut Evaluator<'_>) -> Candidate {
        let start = gsp_ops::start(evaluator, self.0.thinning);
        let mut walk = self.begin(evaluator, start);
        evaluator.iterate(|evaluator| self.step(evaluator, &mut walk));
        walk.current
    }

    /// The body of figure 3.
    fn step(&self, evaluator: &mut Evaluator<'_>, walk: &mut Walk) {
        walk.next.clone_from(&walk.current);
        if walk.moves.jump(evaluator, &mut walk.next, self.0.flips, self.0.draws) {
            let rise = (walk.next.weight() - walk.current.weight()) as f64;
            if rise <= 0.0 || evaluator.rng().random::<f64>() < (-rise / walk.temperature).exp() {
                std::mem::swap(&mut walk.current, &mut walk.next);
            }
        }
        walk.steps += 1;
        if walk.steps.is_multiple_of(self.0.chain.into()) {
            walk.temperature =
                walk.schedule.cool(walk.temperature, walk.first_temperature, self.0.cooling);
        }
    }
}

impl Solver for Sa {
    fn default_budget(&self) -> Budget {
        Budget::new().with_iterations(10_000)
    }

    fn search(&self, run: &Run<'_>) {
        match self.0.returns {
            Returns::Best => _ = self.anneal(&mut Evaluator::new(run)),
            Returns::Current => Evaluator::answer(run, |evaluator| self.anneal(evaluator)),
        }
    }
}

impl LocalSearch for Sa {
    fn improve(&self, evaluator: &mut Evaluator<'_>, candidate: &mut Candidate, iterations: u32) {
        let mut walk = self.begin(evaluator, candidate.clone());
        while walk.steps < iterations.into() && !evaluator.is_aborted() {
            self.step(evaluator, &mut walk);
        }
        *candidate = walk.current;
    }
}
