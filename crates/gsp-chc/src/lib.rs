//! Eshelman's CHC on bit strings, after figure 2 of Nesmachnow's study: half-uniform crossover of
//! parents that differ enough, elitist survival, and restarts in place of mutation.
//!
//! ```
//! use gsp_core::{Cost, Instance, Options, Solver};
//! use gsp_chc::{Chc, Parameters};
//!
//! let mut builder = Instance::builder();
//! let (a, b) = (builder.add_node("a"), builder.add_node("b"));
//! for cost in 1..=20 {
//!     builder.add_link(a, b, Cost::from(cost));
//! }
//! builder.require(a, b, 2);
//!
//! let mut parameters = Parameters::default();
//! parameters.population = 30;
//! let outcome = Chc::new(parameters)?.solve(&builder.build()?, &Options::new())?;
//! assert_eq!(outcome.cost, Cost::from(1 + 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use gsp_core::{Budget, Design, ParameterError, Run, Solver};
use gsp_ops::{Candidate, Evolution, Hux, Population, Search, distance, evolve};
use rand::seq::SliceRandom;

/// The settings of [`Chc`].
#[derive(Clone, Copy, Debug, PartialEq)]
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
    /// How far a restarted individual walks from the best, in flips as a share of the length; at
    /// least one move. The study leaves it open.
    pub divergence: f64,
    /// The most draws that a move spends on finding a feasible string. The study leaves it open.
    pub draws: u32,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            population: 120,
            threshold: 0.25,
            restart: 0.35,
            flips: 5,
            thinning: 0.05,
            divergence: 0.35,
            draws: 10,
        }
    }
}

/// CHC. An iteration is a generation, and the default budget is 2000.
#[derive(Clone, Debug, Default)]
pub struct Chc(Parameters);

/// A population of [`Chc`], its mating threshold, and the room to breed in.
#[derive(Debug)]
pub struct State {
    population: Population,
    threshold: usize,
    /// The members' ranks. Neighbours in this order are mates.
    mates: Vec<usize>,
    hux: Hux,
    drafts: [Design; 2],
    children: Vec<Candidate>,
}

impl AsMut<Population> for State {
    fn as_mut(&mut self) -> &mut Population {
        &mut self.population
    }
}

impl Evolution for Chc {
    type State = State;

    fn initialize(&self, search: &mut Search<'_>) -> State {
        let population = Population::draw(search, self.0.population, self.0.thinning);
        State {
            threshold: self.first_threshold(search),
            mates: (0..population.members().len()).collect(),
            hux: Hux::default(),
            drafts: Default::default(),
            children: population.members().to_vec(),
            population,
        }
    }

    /// The body of figure 2.
    fn generation(&self, search: &mut Search<'_>, state: &mut State) {
        let born = state.reproduce(search);
        let mut changed = false;
        for child in &mut state.children[..born] {
            changed |= state.population.admit(child);
        }
        if !changed {
            state.threshold -= 1;
        }
        if state.threshold == 0 {
            self.restart(search, &mut state.population);
            state.threshold = self.first_threshold(search);
        }
    }
}

impl State {
    /// Pairs the members at random and crosses those that differ by at least the threshold.
    /// Returns the number of feasible children.
    fn reproduce(&mut self, search: &mut Search<'_>) -> usize {
        let mut born = 0;
        self.mates.shuffle(search.rng());
        for mates in self.mates.as_chunks::<2>().0 {
            let parents = mates.map(|rank| &self.population.members()[rank]);
            if search.is_aborted()
                || distance(parents[0].design(), parents[1].design()) < self.threshold
            {
                continue;
            }
            let [first, second] = &mut self.drafts;
            first.clone_from(parents[0].design());
            second.clone_from(parents[1].design());
            self.hux.cross(search.rng(), first, second);
            for (parent, draft) in parents.into_iter().zip(&self.drafts) {
                self.children[born].clone_from(parent);
                born += usize::from(search.turn_into(&mut self.children[born], draft));
            }
        }
        born
    }
}

impl Chc {
    /// Checks `parameters`.
    pub fn new(parameters: Parameters) -> Result<Self, ParameterError> {
        ParameterError::check("population", parameters.population, 2..=10_000)?;
        ParameterError::check("threshold", parameters.threshold, 0.0..=1.0)?;
        ParameterError::check("restart", parameters.restart, 0.0..=1.0)?;
        ParameterError::check("flips", parameters.flips, 1..=1_000_000)?;
        ParameterError::check("thinning", parameters.thinning, 0.0..=1.0)?;
        ParameterError::check("divergence", parameters.divergence, 0.0..=100.0)?;
        ParameterError::check("draws", parameters.draws, 1..=1_000_000)?;
        Ok(Self(parameters))
    }

    fn first_threshold(&self, search: &Search<'_>) -> usize {
        ((self.0.threshold * search.open_bits() as f64) as usize).max(1)
    }

    /// Replaces the heaviest members by random walks from the best, which itself stays.
    fn restart(&self, search: &mut Search<'_>, population: &mut Population) {
        let Parameters { restart, divergence, flips, draws, .. } = self.0;
        let moves = (divergence * search.open_bits() as f64 / flips as f64).ceil().max(1.0);
        population.edit(|members| {
            let replaced = (restart * members.len() as f64).round() as usize;
            let (kept, replaced) = members.split_at_mut((members.len() - replaced).max(1));
            for member in replaced {
                member.clone_from(&kept[0]);
                for _ in 0..moves as usize {
                    search.shake(member, flips, draws);
                }
            }
        });
    }
}

impl Solver for Chc {
    fn default_budget(&self) -> Budget {
        Budget::new().with_iterations(2000)
    }

    fn search(&self, run: &Run<'_>) {
        evolve(self, run);
    }
}
