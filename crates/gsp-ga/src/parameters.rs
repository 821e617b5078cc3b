//! What can be set, and the interpretations of what the study leaves open.

use gsp_core::ParameterError;
use gsp_ops::{BitFlip, Discard, Elitist, Roulette, TwoPoint};
use gsp_ops::{Crossover, Mutation, Selection, Survival, Treatment};

/// The settings of the genetic algorithm.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameters {
    /// The number of individuals. The study has 120.
    pub population: usize,
    /// The probability that two parents are recombined. The study has 0.9.
    pub crossover: f64,
    /// The probability of a mutation. The study has 0.01.
    pub mutation: f64,
    /// The largest share of the links that a first individual leaves out. The study has 0.05.
    pub thinning: f64,
    /// What the probability of a mutation refers to. The study leaves it open.
    pub mutation_per: MutationPer,
    /// What selection is in proportion to. The study leaves it open.
    pub fitness: Fitness,
    /// The most times that a pair breeds to get two feasible children. The study discards the
    /// infeasible, and leaves open whether others take their place.
    pub attempts: u32,
    /// Who becomes a parent. The study has proportional selection.
    pub selection: Box<dyn Selection>,
    /// How parents are recombined. The study has two-point crossover.
    pub crossover_operator: Box<dyn Crossover>,
    /// How a child is mutated. The study flips bits.
    pub mutation_operator: Box<dyn Mutation>,
    /// What becomes of an infeasible child. The study discards it.
    pub infeasible: Box<dyn Treatment>,
    /// Who forms the next generation. The study leaves it open.
    pub survival: Box<dyn Survival>,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            population: 120,
            crossover: 0.9,
            mutation: 0.01,
            thinning: 0.05,
            mutation_per: MutationPer::Bit,
            fitness: Fitness::Saving,
            attempts: 1,
            selection: Box::new(Roulette::default()),
            crossover_operator: Box::new(TwoPoint),
            mutation_operator: Box::new(BitFlip),
            infeasible: Box::new(Discard),
            survival: Box::new(Elitist),
        }
    }
}

impl Parameters {
    pub(crate) fn check(&self) -> Result<(), ParameterError> {
        ParameterError::check("population", self.population, 2..=10_000)?;
        ParameterError::check("crossover", self.crossover, 0.0..=1.0)?;
        ParameterError::check("mutation", self.mutation, 0.0..=1.0)?;
        ParameterError::check("attempts", self.attempts, 1..=1_000_000)?;
        ParameterError::check("thinning", self.thinning, 0.0..=1.0)
    }
}

/// What the probability of a mutation refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MutationPer {
    /// Each bit flips with that probability.
    Bit,
    /// With that probability, a child has one bit flipped.
    Child,
}

/// How a cost, which should be low, becomes a fitness, which should be high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fitness {
    /// The cost of the whole graph less the design's.
    Saving,
    /// One over the cost.
    Inverse,
}

/// How a hybrid applies its local search.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Local {
    /// The probability of a local search. The study has 0.01.
    pub rate: f64,
    /// What that probability refers to. The study leaves it open.
    pub per: LocalPer,
    /// The iterations of one local search. The study has 20 for SA, and leaves VNS open.
    pub iterations: u32,
}

impl Default for Local {
    fn default() -> Self {
        Self { rate: 0.01, per: LocalPer::Generation, iterations: 20 }
    }
}

impl Local {
    pub(crate) fn check(&self) -> Result<(), ParameterError> {
        ParameterError::check("local_rate", self.rate, 0.0..=1.0)?;
        ParameterError::check("local_iterations", self.iterations, 1..=1_000_000)
    }
}

/// What the probability of a local search refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LocalPer {
    /// Each child is improved with that probability.
    Child,
    /// With that probability, all children of a generation are.
    Generation,
}
