//! The two shapes of algorithm that others are composed from.

use gsp_core::Run;

use crate::{Candidate, Evaluator, Population};

/// An evolutionary algorithm, one generation at a time, so that it can also run on islands.
pub trait Evolution: Send + Sync {
    /// A population, and all else that lasts from one generation to the next.
    type State: AsMut<Population> + Send;

    /// Draws the first population.
    fn initialize(&self, evaluator: &mut Evaluator<'_>) -> Self::State;

    /// Breeds the next one.
    fn generation(&self, evaluator: &mut Evaluator<'_>, state: &mut Self::State);
}

/// Evolves one population until `run` should stop. An iteration is a generation.
pub fn evolve(evolution: &impl Evolution, run: &Run<'_>) {
    let mut evaluator = Evaluator::new(run);
    let mut state = evolution.initialize(&mut evaluator);
    evaluator.iterate(|evaluator| evolution.generation(evaluator, &mut state));
}

/// A search from a single design, which can serve as an operator of an evolutionary algorithm.
pub trait LocalSearch: Send + Sync {
    /// Searches from `candidate` for `iterations`, and leaves it where the search ended.
    fn improve(&self, evaluator: &mut Evaluator<'_>, candidate: &mut Candidate, iterations: u32);
}
