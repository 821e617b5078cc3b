//! The two shapes of algorithm that others are composed from.

use gsp_core::Run;

use crate::{Candidate, Population, Search};

/// An evolutionary algorithm, one generation at a time, so that it can also run on islands.
pub trait Evolution: Send + Sync {
    /// A population, and all else that lasts from one generation to the next.
    type State: AsMut<Population> + Send;

    /// Draws the first population.
    fn initialize(&self, search: &mut Search<'_>) -> Self::State;

    /// Breeds the next one.
    fn generation(&self, search: &mut Search<'_>, state: &mut Self::State);
}

/// Evolves one population until `run` should stop. An iteration is a generation.
pub fn evolve(evolution: &impl Evolution, run: &Run<'_>) {
    let mut search = Search::new(run, 0);
    let mut state = evolution.initialize(&mut search);
    search.iterate(|search| evolution.generation(search, &mut state));
}

/// A search from a single design, which can serve as an operator of an evolutionary algorithm.
pub trait LocalSearch: Send + Sync {
    /// Searches from `candidate` for `iterations`, and leaves it where the search ended.
    fn improve(&self, search: &mut Search<'_>, candidate: &mut Candidate, iterations: u32);
}
