//! A classical genetic algorithm on bit strings, after figure 1 of Nesmachnow's study:
//! proportional selection, two-point crossover and bit-flip mutation, unless others are set.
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
//! parameters.selection = Box::new(gsp_ops::Tournament(2));
//! let outcome = Ga::new(parameters)?.solve(&builder.build()?, &Options::new())?;
//! assert_eq!(outcome.cost, Cost::from(1 + 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod parameters;

pub use parameters::{Fitness, Local, LocalPer, MutationPer, Parameters};

use gsp_core::{Budget, Design, ParameterError, Run, Solver};
use gsp_ops::{Brood, Candidate, Evaluator, Evolution, FlipCount, LocalSearch, Population, evolve};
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
    /// This population's own clone, since operators may keep state.
    parameters: Parameters,
    fitness: Vec<f64>,
    flips: FlipCount,
    drafts: [Design; 2],
    brood: Brood,
}

impl AsMut<Population> for State {
    fn as_mut(&mut self) -> &mut Population {
        &mut self.population
    }
}

impl Evolution for Ga {
    type State = State;

    fn initialize(&self, evaluator: &mut Evaluator<'_>) -> State {
        let Parameters { population, thinning, mutation, mutation_per, .. } = self.parameters;
        let population = Population::draw(evaluator, population, thinning);
        let chances = match mutation_per {
            MutationPer::Bit => evaluator.open_bits(),
            MutationPer::Child => 1,
        };
        State {
            parameters: self.parameters.clone(),
            fitness: Vec::new(),
            flips: FlipCount::new(chances, mutation),
            drafts: Default::default(),
            brood: Brood { children: population.members().into(), born: Vec::new() },
            population,
        }
    }

    /// The body of figure 1.
    fn generation(&self, evaluator: &mut Evaluator<'_>, state: &mut State) {
        state.assess(evaluator);
        state.reproduce(evaluator);
        self.search_locally(evaluator, &mut state.brood);
        state.parameters.survival.replace(evaluator.rng(), &mut state.population, &mut state.brood);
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

    fn search_locally(&self, evaluator: &mut Evaluator<'_>, brood: &mut Brood) {
        let Some((local, operator)) = &self.hybrid else { return };
        let rate = match local.per {
            LocalPer::Child => local.rate,
            LocalPer::Generation => f64::from(evaluator.rng().random_bool(local.rate)),
        };
        for &child in &brood.born {
            if evaluator.rng().random_bool(rate) {
                operator.improve(evaluator, &mut brood.children[child], local.iterations);
            }
        }
    }
}

impl State {
    fn assess(&mut self, evaluator: &Evaluator<'_>) {
        let fitness = |member: &Candidate| match self.parameters.fitness {
            Fitness::Saving => (evaluator.whole().weight() - member.weight()) as f64,
            Fitness::Inverse => 1.0 / member.weight().max(1) as f64,
        };
        self.fitness.clear();
        self.fitness.extend(self.population.members().iter().map(fitness));
        self.parameters.selection.load(&self.fitness);
    }

    fn reproduce(&mut self, evaluator: &mut Evaluator<'_>) {
        let Self { population, parameters, fitness, flips, drafts, brood } = self;
        let Parameters { selection, crossover_operator, mutation_operator, infeasible, .. } =
            parameters;
        brood.born.clear();
        for (pair, twins) in brood.children.chunks_mut(2).enumerate() {
            let parents =
                [(); 2].map(|()| &population.members()[selection.select(evaluator.rng(), fitness)]);
            crossover_operator.pair(parents[0].design(), parents[1].design());
            let mut due = [true, twins.len() == 2];
            for _ in 0..parameters.attempts {
                if due == [false; 2] || evaluator.is_aborted() {
                    break;
                }
                let [first, second] = &mut *drafts;
                first.clone_from(parents[0].design());
                second.clone_from(parents[1].design());
                if evaluator.rng().random_bool(parameters.crossover) {
                    crossover_operator.cross(evaluator.rng(), first, second);
                }
                for (twin, child) in twins.iter_mut().enumerate() {
                    let (size, draft) = (flips.draw(evaluator.rng()), &mut drafts[twin]);
                    mutation_operator.mutate(evaluator, draft, size);
                    if due[twin] && infeasible.deliver(evaluator, parents[twin], draft, child) {
                        brood.born.push(2 * pair + twin);
                        due[twin] = false;
                    }
                }
            }
            for twin in (0..2).filter(|&twin| due[twin]) {
                twins[twin].clone_from(parents[twin]);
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
