//! Solving a problem within a limit.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use gsp_core::{Budget, Design, Interrupt, Options, Outcome, SolveError, Solver, Stop};
use gsp_solvers::{DEFAULT_ALGORITHM, Registry};

use crate::all_pairs::AllPairs;
use crate::infeasible::Cause;
use crate::start::{self, Fit, Start};
use crate::{Answer, Error, Problem, fallback};

/// Which algorithm searches, from where, and for how long.
pub struct Search {
    pub(crate) algorithm: String,
    /// Every parameter, defaults included.
    pub(crate) parameters: BTreeMap<String, String>,
    /// Those that were set, as `KEY=VALUE`.
    settings: Vec<String>,
    pub(crate) solver: Box<dyn Solver>,
    pub(crate) budget: Budget,
    pub(crate) seed: u64,
    threads: usize,
    start: Option<Start>,
    pub(crate) began: Option<Instant>,
    files_to_save: usize,
}

impl Default for Search {
    fn default() -> Self {
        Self::by(&Registry::standard(), DEFAULT_ALGORITHM, &[]).expect("the default is registered")
    }
}

impl Search {
    /// The default algorithm with its default budget, seed 1, and all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// Like [`new`](Self::new), but by this algorithm of `registry`, with these keys and values.
    pub fn by(
        registry: &Registry,
        algorithm: &str,
        parameters: &[(String, String)],
    ) -> Result<Self, Error> {
        Ok(Self {
            algorithm: algorithm.to_owned(),
            parameters: registry.get(algorithm)?.resolve(parameters)?,
            settings: parameters.iter().map(|(key, value)| format!("{key}={value}")).collect(),
            solver: registry.build(algorithm, parameters)?,
            budget: Budget::new(),
            seed: 1,
            threads: 0,
            start: None,
            began: None,
            files_to_save: 0,
        })
    }

    /// Sets the limits. A time limit covers verifying the design too.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Ends the search, with the best design so far, once `interrupt` is raised. Set the limits first.
    #[must_use]
    pub fn with_interrupt(self, interrupt: Interrupt) -> Self {
        Self { budget: self.budget.with_interrupt(interrupt), ..self }
    }

    /// Makes the time limit cover a whole job, which `began` before reading and ends with saving so
    /// many files.
    #[must_use]
    pub fn within_job(self, began: Instant, files_to_save: usize) -> Self {
        Self { began: Some(began), files_to_save, ..self }
    }

    /// Sets the seed. The same seed and iteration budget give the same design.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the most threads to use; 0 means one for each core.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Goes on from a design, which is repaired if it is not valid.
    #[must_use]
    pub fn with_start(self, design: Design) -> Self {
        Self { start: Some(Start::Design(design)), ..self }
    }

    /// Likewise from a JSON result, a table of links or a GIS file, which may be for other input.
    #[must_use]
    pub fn with_start_file(self, path: impl Into<PathBuf>) -> Self {
        Self { start: Some(Start::File(path.into())), ..self }
    }

    pub(crate) fn options<'a>(&self, budget: Budget) -> Options<'a> {
        Options::new().with_budget(budget).with_seed(self.seed).with_threads(self.threads)
    }

    /// Adds its limits and parameters to the options of `problem`.
    pub(crate) fn record(&self, problem: &mut Problem) {
        problem.provenance.add_limits(&self.budget);
        let settings = (!self.settings.is_empty()).then(|| ("param", self.settings.clone().into()));
        problem.provenance.options.extend(settings);
    }

    fn answer(
        &self,
        problem: Problem,
        outcome: Outcome,
        elapsed: Duration,
    ) -> Result<Answer, Error> {
        let warning = fallback::warning(problem.instance(), &outcome);
        if warning.is_some() && outcome.design.count() == problem.instance().link_count() {
            return Err(problem.infeasible(Cause::CutShort(outcome.stop)));
        }
        Ok(Answer {
            warning: warning.map(|warning| problem.spelling().spell(&warning)),
            problem,
            outcome,
            algorithm: self.algorithm.clone(),
            parameters: self.parameters.clone(),
            seed: self.seed,
            elapsed,
            time_limit: self.budget.time(),
            repaired: None,
            delivery: OnceLock::new(),
            purposes: OnceLock::new(),
            map: OnceLock::new(),
        })
    }

    pub(crate) fn explain(&self, error: SolveError, problem: Problem) -> Error {
        let algorithm = &self.algorithm;
        let infeasible = |cause| problem.infeasible(cause);
        match error {
            SolveError::Infeasible(violation) => infeasible(Cause::Shortfalls(*violation)),
            SolveError::OverBudget { cost, lower_bound } => {
                infeasible(Cause::OverBudget { cost, lower_bound })
            }
            SolveError::Shortage(shortage) => infeasible(Cause::Shortage(*shortage)),
            SolveError::Overloaded { overloads, is_proven } => {
                infeasible(Cause::Overloaded { overloads, is_proven })
            }
            SolveError::OutOfReach { is_proven } => infeasible(Cause::OutOfReach { is_proven }),
            SolveError::Unsupported(features) if algorithm != DEFAULT_ALGORITHM => {
                let cure = problem.spelling().spell(&format!("@[algorithm {DEFAULT_ALGORITHM}]"));
                Error::Usage(format!(
                    "the algorithm {algorithm} does not support {features}; use {cure}"
                ))
            }
            other => Error::Search(other),
        }
    }

    /// The limits on the search itself, once `spent` has passed.
    fn budget_left(&self, spent: Duration, reading_time: Duration) -> Budget {
        let budget = self.budget.clone();
        let Some(limit) = budget.time() else { return budget.or(&self.solver.default_budget()) };
        budget.with_time(self.time_left(limit, spent, reading_time))
    }

    /// What searching may take of the job's `limit`.
    pub(crate) fn time_left(
        &self,
        limit: Duration,
        spent: Duration,
        reading_time: Duration,
    ) -> Duration {
        let left = limit.saturating_sub(spent);
        // Verifying and writing the design grow with the instance, as reading did.
        let reserve = spent.max(reading_time) * (2 + 2 * self.files_to_save as u32);
        left - reserve.min(left / 4)
    }
}

impl Problem {
    /// Searches for the cheapest design, and verifies it. Requirements that cannot be met are
    /// [`Error::Infeasible`].
    pub fn solve(&self, search: &Search) -> Result<Answer, Error> {
        self.solve_with(search, |solver, _, options| Ok(solver.solve(self.instance(), &options)))
    }

    /// Like [`solve`](Self::solve), but `run` calls the solver, and so can add an observer or hand
    /// the search to a cluster. It is told the budget that the options hold. Its outer error is
    /// its own, and the inner one the search's.
    pub fn solve_with<E: From<Error>>(
        &self,
        search: &Search,
        run: impl FnOnce(&dyn Solver, &Budget, Options<'_>) -> Result<Result<Outcome, SolveError>, E>,
    ) -> Result<Answer, E> {
        let began = search.began.unwrap_or_else(Instant::now);
        self.check_solvable()?;
        let mut problem = self.clone();
        search.record(&mut problem);
        let (start, repaired) = match search.start.as_ref().map(|it| problem.fit(it)).transpose()? {
            None => (None, None),
            Some(Fit::Valid(design)) => (Some(design), None),
            Some(Fit::Partial(part)) => {
                let limits = search.budget_left(began.elapsed(), self.reading_time);
                let solve = |instance: &_, limits| {
                    Some(search.solver.solve(instance, &search.options(limits)).ok()?.design)
                };
                (start::complete(self.instance(), &part, limits, solve), Some(part))
            }
        };
        let budget = search.budget_left(began.elapsed(), self.reading_time);
        let all_pairs = AllPairs::new(self, self.instance(), &budget);
        let budget = all_pairs.iter().fold(budget, |budget, it| it.limits(budget));
        let options = start.iter().fold(search.options(budget.clone()), Options::with_start);
        let found = run(search.solver.as_ref(), &budget, options)?;
        let has_no_time = search.budget.time() == Some(Duration::ZERO) && start.is_none();
        match all_pairs.iter().fold(found, |found, it| it.correct(found)) {
            // What an algorithm has before it first looks at the clock is where it starts from.
            Ok(outcome) if has_no_time && !outcome.is_optimal() => {
                Err(problem.infeasible(Cause::CutShort(Stop::Time)).into())
            }
            Ok(outcome) => {
                Ok(Answer { repaired, ..search.answer(problem, outcome, began.elapsed())? })
            }
            Err(error) => Err(search.explain(error, problem).into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_is_kept_back_for_verifying_and_saving() {
        let seconds = Duration::from_secs;
        let left = |limit, spent, files| {
            let search = Search::new().with_budget(Budget::new().with_time(seconds(limit)));
            search.within_job(Instant::now(), files).budget_left(seconds(spent), seconds(1)).time()
        };
        assert_eq!(left(100, 0, 0), Some(seconds(98)));
        assert_eq!(left(100, 2, 1), Some(seconds(90)));
        assert_eq!(left(100, 20, 1), Some(seconds(60)), "a quarter at most");
        assert_eq!(left(10, 20, 1), Some(Duration::ZERO));
    }
}
