//! A classical genetic algorithm on bit strings, after figure 1 of Nesmachnow's study:
//! proportional selection, two-point crossover and bit-flip mutation.
//!
//! ```
//! use gsp_core::{Cost, Instance, Options, Solver};
//! use gsp_ga::{Ga, Parameters};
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
//! let outcome = Ga::new(parameters)?.solve(&builder.build()?, &Options::new())?;
//! assert_eq!(outcome.cost, Cost::from(1 + 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod parameters;

pub use parameters::{Fitness, Local, LocalPer, MutationPer, Parameters, Survival};

use gsp_core::{Budget, Design, ParameterError, Run, Solver};
use gsp_ops::{
    Candidate, Evolution, FlipCount, LocalSearch, Population, Roulette, Search, evolve, two_point,
};
use rand::RngExt;

/// The genetic algorithm. An iteration is a generation, and the default budget is 2000.
#[derive(Default)]
pub struct Ga {
    parameters: Parameters,
    hybrid: Option<(Local, Box<dyn LocalSearch>)>,
}

/// A population of a [`Ga`], and the room to breed the next one in.
#[derive(Debug)]
pub struct State {
    population: Population,
    wheel: Roulette,
    flips: FlipCount,
    drafts: [Design; 2],
    /// One for each member. A child that was discarded leaves a copy of its parent.
    children: Vec<Candidate>,
    /// The indices of the other children.
    born: Vec<usize>,
}

impl AsMut<Population> for State {
    fn as_mut(&mut self) -> &mut Population {
        &mut self.population
    }
}

impl Evolution for Ga {
    type State = State;

    fn initialize(&self, search: &mut Search<'_>) -> State {
        let Parameters { population, thinning, mutation, mutation_per, .. } = self.parameters;
        let population = Population::draw(search, population, thinning);
        let chances = match mutation_per {
            MutationPer::Bit => search.open_bits(),
            MutationPer::Child => 1,
        };
        State {
            wheel: Roulette::default(),
            flips: FlipCount::new(chances, mutation),
            drafts: Default::default(),
            children: population.members().to_vec(),
            born: Vec::new(),
            population,
        }
    }

    /// The body of figure 1.
    fn generation(&self, search: &mut Search<'_>, state: &mut State) {
        self.load_wheel(search, state);
        self.reproduce(search, state);
        self.search_locally(search, state);
        self.replace(state);
    }
}

impl Ga {
    /// Checks `parameters`.
    pub fn new(parameters: Parameters) -> Result<Self, ParameterError> {
        parameters.check()?;
        Ok(Self { parameters, hybrid: None })
    }

    /// Makes a hybrid, in which `operator` improves some of the children.
    pub fn with_local_search(
        self,
        local: Local,
        operator: impl LocalSearch + 'static,
    ) -> Result<Self, ParameterError> {
        local.check()?;
        Ok(Self { hybrid: Some((local, Box::new(operator))), ..self })
    }

    fn load_wheel(&self, search: &Search<'_>, state: &mut State) {
        let fitness = |member: &Candidate| match self.parameters.fitness {
            Fitness::Saving => (search.whole().weight() - member.weight()) as f64,
            Fitness::Inverse => 1.0 / member.weight().max(1) as f64,
        };
        state.wheel.load(state.population.members().iter().map(fitness));
    }

    fn reproduce(&self, search: &mut Search<'_>, state: &mut State) {
        let State { population, wheel, flips, drafts, children, born } = state;
        born.clear();
        for (pair, twins) in children.chunks_mut(2).enumerate() {
            let parents = [(); 2].map(|()| &population.members()[wheel.spin(search.rng())]);
            let mut due = [true, twins.len() == 2];
            for _ in 0..self.parameters.attempts {
                if due == [false; 2] || search.is_aborted() {
                    break;
                }
                self.recombine(search, parents, drafts);
                for (twin, child) in twins.iter_mut().enumerate() {
                    let count = flips.draw(search.rng());
                    search.mutate(&mut drafts[twin], count);
                    if due[twin] && search.breed(parents[twin], &drafts[twin], child) {
                        born.push(2 * pair + twin);
                        due[twin] = false;
                    }
                }
            }
            for twin in (0..2).filter(|&twin| due[twin]) {
                twins[twin].clone_from(parents[twin]);
            }
        }
    }

    fn recombine(
        &self,
        search: &mut Search<'_>,
        parents: [&Candidate; 2],
        drafts: &mut [Design; 2],
    ) {
        let [first, second] = drafts;
        first.clone_from(parents[0].design());
        second.clone_from(parents[1].design());
        if search.rng().random_bool(self.parameters.crossover) {
            two_point(search.rng(), first, second);
        }
    }

    fn search_locally(&self, search: &mut Search<'_>, state: &mut State) {
        let Some((local, operator)) = &self.hybrid else { return };
        let rate = match local.per {
            LocalPer::Child => local.rate,
            LocalPer::Generation => f64::from(search.rng().random_bool(local.rate)),
        };
        for &child in &state.born {
            if search.rng().random_bool(rate) {
                operator.improve(search, &mut state.children[child], local.iterations);
            }
        }
    }

    fn replace(&self, state: &mut State) {
        let State { population, children, born, .. } = state;
        match self.parameters.survival {
            Survival::Best => {
                for &child in born.iter() {
                    population.admit(&mut children[child]);
                }
            }
            Survival::Children => {
                population.edit(|members| members[1..].swap_with_slice(&mut children[1..]));
                population.admit(&mut children[0]);
            }
        }
    }
}

impl Solver for Ga {
    fn default_budget(&self) -> Budget {
        Budget::new().with_iterations(2000)
    }

    fn search(&self, run: &Run<'_>) {
        evolve(self, run);
    }
}
