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

mod parameters;

pub use parameters::{Distance, Parameters};

use gsp_core::{Budget, Design, ParameterError, Run, Solver};
use gsp_ops::{Candidate, Crossover, Evaluator, Evolution, Moves, Population, Treatment};
use gsp_ops::{distance, evolve};

/// CHC. An iteration is a generation, and the default budget is 2000.
#[derive(Clone, Debug, Default)]
pub struct Chc(Parameters);

/// A population of [`Chc`], its mating threshold, and the room to breed in.
#[derive(Debug)]
pub struct State {
    population: Population,
    threshold: usize,
    crossover: Box<dyn Crossover>,
    infeasible: Box<dyn Treatment>,
    moves: Moves,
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

    fn initialize(&self, evaluator: &mut Evaluator<'_>) -> State {
        let population = Population::draw(evaluator, self.0.population, self.0.thinning);
        State {
            threshold: self.first_threshold(evaluator),
            crossover: self.0.crossover_operator.clone(),
            infeasible: self.0.infeasible.clone(),
            moves: Moves::new(self.0.neighbourhood.clone()),
            drafts: Default::default(),
            children: population.members().to_vec(),
            population,
        }
    }

    /// The body of figure 2.
    fn generation(&self, evaluator: &mut Evaluator<'_>, state: &mut State) {
        let born = self.reproduce(evaluator, state);
        let mut changed = false;
        for child in &mut state.children[..born] {
            if self.0.duplicates || !state.population.contains(child) {
                changed |= state.population.admit(child);
            }
        }
        if !changed {
            state.threshold -= 1;
        }
        if state.threshold == 0 {
            self.restart(evaluator, state);
            state.threshold = self.first_threshold(evaluator);
        }
    }
}

impl Chc {
    /// Checks `parameters`.
    pub fn new(parameters: Parameters) -> Result<Self, ParameterError> {
        parameters.check()?;
        Ok(Self(parameters))
    }

    fn first_threshold(&self, evaluator: &Evaluator<'_>) -> usize {
        ((self.0.threshold * evaluator.open_bits() as f64) as usize).max(1)
    }

    /// Crosses random pairs that differ enough. Returns the number of feasible children.
    fn reproduce(&self, evaluator: &mut Evaluator<'_>, state: &mut State) -> usize {
        let State { population, threshold, crossover, infeasible, drafts, children, .. } = state;
        let mut born = 0;
        for _ in 0..children.len() / 2 {
            let Some(parents) = self.select(evaluator, population, *threshold) else { continue };
            crossover.pair(parents[0].design(), parents[1].design());
            let full = born + 2;
            for _ in 0..self.0.attempts {
                let [first, second] = &mut *drafts;
                first.clone_from(parents[0].design());
                second.clone_from(parents[1].design());
                crossover.cross(evaluator.rng(), first, second);
                for (parent, draft) in parents.iter().zip(&mut *drafts) {
                    if born < full {
                        let child = &mut children[born];
                        born += usize::from(infeasible.deliver(evaluator, parent, draft, child));
                    }
                }
                if born == full || evaluator.is_aborted() {
                    break;
                }
            }
        }
        born
    }

    /// Incest prevention: two random members that are `threshold` apart, if such turn up.
    fn select<'p>(
        &self,
        evaluator: &mut Evaluator<'_>,
        population: &'p Population,
        threshold: usize,
    ) -> Option<[&'p Candidate; 2]> {
        let bits = match self.0.distance {
            Distance::Half => 2 * threshold,
            Distance::Whole => threshold,
        };
        let draws = if evaluator.poll() { 0 } else { self.0.pairings };
        (0..draws)
            .map(|_| [population.pick(evaluator.rng()), population.pick(evaluator.rng())])
            .find(|[first, second]| distance(first.design(), second.design()) >= bits)
    }

    /// Replaces the heaviest members by random walks from the best, which itself stays.
    fn restart(&self, evaluator: &mut Evaluator<'_>, state: &mut State) {
        let Parameters { restart, divergence, flips, draws, .. } = self.0;
        let steps = (divergence * evaluator.open_bits() as f64 / flips as f64).ceil().max(1.0);
        state.population.edit(|members| {
            let replaced = (restart * members.len() as f64).round() as usize;
            let (kept, replaced) = members.split_at_mut((members.len() - replaced).max(1));
            for member in replaced {
                member.clone_from(&kept[0]);
                for _ in 0..steps as usize {
                    if evaluator.is_aborted() {
                        return;
                    }
                    state.moves.jump(evaluator, member, flips, draws);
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
