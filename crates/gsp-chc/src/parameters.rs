//! What can be set, and the interpretations of what the study leaves open.

use gsp_core::ParameterError;
use gsp_ops::{BitFlip, Crossover, Discard, Hux, Neighbourhood, Treatment};

/// The settings of CHC.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameters {
    /// The number of individuals. The study has 120.
    pub population: usize,
    /// The first mating threshold, as a share of the length. The study has 0.25.
    pub threshold: f64,
    /// The share of the population that a restart replaces. The study has 0.35.
    pub restart: f64,
    /// The bits that a move of a restart flips. The study has 5.
    pub flips: usize,
    /// The largest share of the links that a first individual leaves out. The study has 0.05.
    pub thinning: f64,
    /// What must reach the threshold. The study leaves it open.
    pub distance: Distance,
    /// The most draws spent on finding one pair that may mate. The study leaves it open.
    pub pairings: u32,
    /// The most times that a pair breeds to get two feasible children. The study discards the
    /// infeasible, and leaves open whether others take their place.
    pub attempts: u32,
    /// Whether a child that equals a member may survive. The study leaves it open.
    pub duplicates: bool,
    /// How far a restarted individual walks from the best, in flips as a share of the length; at
    /// least one move. The study has one move, which is 0.
    pub divergence: f64,
    /// The most draws that a move spends on finding a feasible string. The study has no bound.
    pub draws: u32,
    /// How parents are recombined. The study has HUX.
    pub crossover_operator: Box<dyn Crossover>,
    /// What becomes of an infeasible child. The study discards it.
    pub infeasible: Box<dyn Treatment>,
    /// The moves of a restart. The study flips bits.
    pub neighbourhood: Box<dyn Neighbourhood>,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            population: 120,
            threshold: 0.25,
            restart: 0.35,
            flips: 5,
            thinning: 0.05,
            distance: Distance::Half,
            pairings: 10,
            attempts: 100,
            duplicates: false,
            divergence: 1.0,
            draws: 50,
            crossover_operator: Box::new(Hux::default()),
            infeasible: Box::new(Discard),
            neighbourhood: Box::new(BitFlip),
        }
    }
}

impl Parameters {
    pub(crate) fn check(&self) -> Result<(), ParameterError> {
        ParameterError::check("population", self.population, 2..=10_000)?;
        ParameterError::check("threshold", self.threshold, 0.0..=1.0)?;
        ParameterError::check("restart", self.restart, 0.0..=1.0)?;
        ParameterError::check("flips", self.flips, 1..=1_000_000)?;
        ParameterError::check("thinning", self.thinning, 0.0..=1.0)?;
        ParameterError::check("pairings", self.pairings, 1..=1000)?;
        ParameterError::check("attempts", self.attempts, 1..=1_000_000)?;
        ParameterError::check("divergence", self.divergence, 0.0..=100.0)?;
        ParameterError::check("draws", self.draws, 1..=1_000_000)
    }
}

/// What must reach the mating threshold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Distance {
    /// Half the parents' Hamming distance, which is how far a child is from each.
    Half,
    /// Their Hamming distance.
    Whole,
}
