//! The searches of one curve.

use std::time::{Duration, Instant};

use gsp_core::{Budget, Cost, Design, Instance, Options, Outcome, Stop};

use super::findings::{Bound, Findings};
use crate::all_pairs::AllPairs;
use crate::tuning::TRADEOFF_TIME;
use crate::{Error, Problem, Search};

/// Searches that share one time limit. Each gets one of so many equal `parts` of what is left.
pub(super) struct Searches<'a> {
    problem: &'a Problem,
    search: &'a Search,
    limits: Budget,
    began: Instant,
    is_interrupted: bool,
}

impl<'a> Searches<'a> {
    pub(super) fn new(problem: &'a Problem, search: &'a Search) -> Self {
        let limits = search.budget.clone().or(&Budget::new().with_time(TRADEOFF_TIME));
        let spent = search.began.map_or(Duration::ZERO, |began| began.elapsed());
        let left = limits.time().map(|limit| search.time_left(limit, spent, problem.reading_time));
        let limits = left.into_iter().fold(limits, Budget::with_time);
        Self { problem, search, limits, began: Instant::now(), is_interrupted: false }
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.is_interrupted
    }

    /// Whether there is a time limit, and this `share` of it has passed.
    pub(super) fn has_spent(&self, share: f64) -> bool {
        self.limits.time().is_some_and(|limit| self.began.elapsed() >= limit.mul_f64(share))
    }

    pub(super) fn solve(&mut self, instance: &Instance, parts: usize) -> Result<Outcome, Error> {
        self.run(instance, self.part_of_limits(parts), None)
    }

    /// Searches within each of `budgets` that is open, from the best design that it pays for.
    /// `on_budget` is told how many are done. Returns those for which the time ran out.
    pub(super) fn solve_within(
        &mut self,
        budgets: &[Cost],
        findings: &mut Findings<'_>,
        mut on_budget: impl FnMut(usize),
    ) -> Result<Vec<Cost>, Error> {
        let mut unfinished = Vec::new();
        let open = Vec::from_iter(budgets.iter().copied().filter(|&it| findings.is_open(it)));
        for (done, &budget) in open.iter().enumerate() {
            let parts = open.len() - done;
            on_budget(budgets.len() - parts);
            if self.is_interrupted || !findings.is_open(budget) {
                continue;
            }
            let limits = self.part_of_limits(parts).with_target(findings.least_forgone(budget));
            let start = findings.point(budget).design;
            let outcome =
                self.run(self.problem.with_budget(budget).instance(), limits, Some(&start))?;
            unfinished.extend((outcome.stop == Stop::Time).then_some(budget));
            let forgone = outcome.lower_bound.unwrap_or_default();
            findings.add_bound(Bound::Direct { budget, forgone });
            findings.add_design(outcome.design);
        }
        Ok(unfinished)
    }

    fn part_of_limits(&self, parts: usize) -> Budget {
        let part =
            |limit: Duration| limit.saturating_sub(self.began.elapsed()).div_f64(parts as f64);
        self.limits.time().map(part).into_iter().fold(self.limits.clone(), Budget::with_time)
    }

    fn run(
        &mut self,
        instance: &Instance,
        limits: Budget,
        start: Option<&Design>,
    ) -> Result<Outcome, Error> {
        let all_pairs = AllPairs::new(self.problem, instance, &limits);
        let limits = all_pairs.iter().fold(limits, |limits, it| it.limits(limits));
        let options = start.into_iter().fold(self.search.options(limits), Options::with_start);
        let solved = self.search.solver.solve(instance, &options);
        let solved = all_pairs.iter().fold(solved, |solved, it| it.correct(solved));
        let outcome = solved.map_err(|error| self.search.explain(error, self.problem.clone()))?;
        self.is_interrupted |= outcome.stop == Stop::Interrupted;
        Ok(outcome)
    }
}
