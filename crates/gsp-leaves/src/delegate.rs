//! Handing a relaxation to the algorithm, on the account of the outer run.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use gsp_core::{
    Cost, Design, Instance, Observer, Options, Outcome, Progress, Run, SolveError, Solver, verify,
};

use crate::relaxation::Relaxation;
use crate::tuning::Tuning;

#[derive(Clone, Copy)]
pub(crate) struct Delegate<'a> {
    pub(crate) run: &'a Run<'a>,
    /// The run's instance, less any drops that some best design does without.
    pub(crate) whole: &'a Instance,
    pub(crate) solver: &'a dyn Solver,
    pub(crate) tuning: &'a Tuning,
}

/// One search of a relaxation.
pub(crate) struct Job<'a> {
    pub(crate) relaxation: &'a Relaxation,
    /// A valid design of the relaxation.
    pub(crate) start: Option<Design>,
    /// Of what is left of the run's budget.
    pub(crate) share: f64,
    /// Whether a bound on the relaxation holds for the run's instance.
    pub(crate) bounds_all: bool,
}

impl Delegate<'_> {
    /// Designs that are valid as they are, and bounds, reach the run as they are found.
    pub(crate) fn solve(&self, job: &Job<'_>) -> Result<Outcome, SolveError> {
        let (run, Relaxation { instance, offset, .. }) = (self.run, job.relaxation);
        let relay = Relay { run, job, designs: 0.into(), counted: Default::default() };
        let mut budget = run.budget_left(job.share).with_offset(*offset);
        if let Some(gap) = budget.gap().filter(|_| !(job.bounds_all && job.relaxation.is_enough)) {
            budget = budget.with_gap(gap * self.tuning.gap_share);
        }
        let options = Options::new()
            .with_budget(budget)
            .with_seed(run.seed())
            .with_threads(run.threads())
            .with_observer(&relay);
        let outcome =
            self.solver.solve(instance, &job.start.iter().fold(options, Options::with_start))?;
        relay.prove(outcome.lower_bound);
        relay.count([outcome.iterations, outcome.evaluations]);
        Ok(outcome)
    }
}

struct Relay<'a> {
    run: &'a Run<'a>,
    job: &'a Job<'a>,
    designs: AtomicU64,
    /// The iterations and evaluations that the run has heard of.
    counted: [AtomicU64; 2],
}

impl Relay<'_> {
    fn prove(&self, bound: Option<Cost>) {
        if let Some(bound) = bound.filter(|_| self.job.bounds_all) {
            self.run.prove(self.job.relaxation.offset.apply(bound));
        }
    }

    fn count(&self, totals: [u64; 2]) {
        let [iterations, evaluations] = [0, 1]
            .map(|at| totals[at].saturating_sub(self.counted[at].fetch_max(totals[at], Relaxed)));
        self.run.advance(iterations, evaluations);
    }
}

impl Observer for Relay<'_> {
    fn on_design(&self, progress: &Progress, design: &Design) {
        self.on_advance(progress);
        let (relaxation, instance) = (self.job.relaxation, self.run.instance());
        // The search waits meanwhile, so ever fewer designs go to the verifier.
        let is_due = (self.designs.fetch_add(1, Relaxed) + 1).is_power_of_two();
        let is_valid = || verify(instance, design).is_ok();
        if relaxation.crossed(design).next().is_none()
            && (relaxation.is_tight || is_due && is_valid())
        {
            self.run.offer(design);
        }
    }

    fn on_bound(&self, progress: &Progress) {
        self.prove(progress.lower_bound);
    }

    fn on_advance(&self, progress: &Progress) {
        self.count([progress.iterations, progress.evaluations]);
    }
}
