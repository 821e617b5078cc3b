//! One search in progress: its clock, its counters, its best design and its best bound.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rand::SeedableRng;

use super::{Budget, Observer, Options, Outcome, Progress, SolveError, Stop, gap};
use crate::{Cost, Design, Instance, verify};

/// The random number generator of every algorithm.
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;

/// What a [`Solver`](super::Solver) reads its task from and writes its findings to.
///
/// Threads, and algorithms that work together, share one run and so see each other's designs.
pub struct Run<'a> {
    instance: &'a Instance,
    budget: Budget,
    seed: u64,
    threads: usize,
    start: Option<Design>,
    observer: Option<&'a dyn Observer>,
    began: Instant,
    iterations: AtomicU64,
    evaluations: AtomicU64,
    findings: Mutex<Findings>,
    /// Whether the findings end the search; kept apart so that polling takes no lock.
    goal_reached: AtomicBool,
}

#[derive(Default)]
struct Findings {
    best: Option<(Cost, Design)>,
    lower_bound: Option<Cost>,
}

impl Findings {
    fn cost(&self) -> Option<Cost> {
        self.best.as_ref().map(|best| best.0)
    }

    fn goal(&self, budget: &Budget) -> Option<Stop> {
        let cost = self.cost()?;
        if self.lower_bound.is_some_and(|bound| bound >= cost) {
            Some(Stop::Proven)
        } else if budget.target.is_some_and(|target| cost <= target) {
            Some(Stop::Target)
        } else {
            (gap(cost, self.lower_bound?) <= budget.gap?).then_some(Stop::Gap)
        }
    }
}

impl<'a> Run<'a> {
    pub(super) fn begin(
        instance: &'a Instance,
        options: &Options<'a>,
        default_budget: &Budget,
    ) -> Result<Self, SolveError> {
        let began = Instant::now();
        verify(instance, &Design::full(instance.link_count())).map_err(SolveError::Infeasible)?;
        let threads = options.threads.or_else(|| std::thread::available_parallelism().ok());
        let run = Self {
            instance,
            budget: options.budget.clone().or(default_budget),
            seed: options.seed,
            threads: threads.map_or(1, NonZeroUsize::get),
            start: options.start.map(|start| checked_start(instance, start)).transpose()?,
            observer: options.observer,
            began,
            iterations: AtomicU64::new(0),
            evaluations: AtomicU64::new(0),
            findings: Mutex::default(),
            goal_reached: AtomicBool::new(false),
        };
        if let Some(start) = run.start() {
            run.offer(start);
        }
        Ok(run)
    }

    /// The problem to solve.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// The limits in force.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// The most threads to use; at least one.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The valid design that the caller wants to go on from. It has been offered already.
    pub fn start(&self) -> Option<&Design> {
        self.start.as_ref()
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// A generator that depends only on the seed and on `stream`.
    pub fn rng(&self, stream: u64) -> Rng {
        Rng::seed_from_u64(self.seed ^ stream.wrapping_mul(0xD134_2543_DE82_EF95))
    }

    /// The time since the call to solve.
    pub fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    /// The iterations counted by [`advance`](Self::advance).
    pub fn iterations(&self) -> u64 {
        self.iterations.load(Relaxed)
    }

    /// The candidates counted by [`advance`](Self::advance).
    pub fn evaluations(&self) -> u64 {
        self.evaluations.load(Relaxed)
    }

    /// Counts iterations done and candidates examined.
    pub fn advance(&self, iterations: u64, evaluations: u64) {
        self.iterations.fetch_add(iterations, Relaxed);
        self.evaluations.fetch_add(evaluations, Relaxed);
        if let Some(observer) = self.observer {
            let findings = self.findings();
            observer.on_advance(&self.progress(&findings));
        }
    }

    /// Whether any limit or goal is reached.
    pub fn should_stop(&self) -> bool {
        self.iterations_are_spent() || self.must_abort()
    }

    /// Whether to give up in the middle of an iteration: any limit or goal but the iterations.
    pub fn must_abort(&self) -> bool {
        self.goal_reached.load(Relaxed) || self.budget.interrupt.is_raised() || self.time_is_up()
    }

    /// Hands in a valid design, to which the existing links are added. Returns whether it is the
    /// new best: cheaper, or as cheap with fewer links.
    pub fn offer(&self, design: &Design) -> bool {
        let cost = self.instance.cost_of(design);
        let mut findings = self.findings();
        if findings.cost().is_some_and(|best| best < cost) {
            return false;
        }
        let mut design = design.clone();
        design.union_with(self.instance.existing());
        let tied = findings.best.as_ref().filter(|best| best.0 == cost).map(|best| best.1.count());
        if tied.is_some_and(|links| links <= design.count()) {
            return false;
        }
        findings.best = Some((cost, design));
        self.note_goal(&findings);
        if let (Some(observer), Some((_, design)), None) = (self.observer, &findings.best, tied) {
            observer.on_design(&self.progress(&findings), design);
        }
        true
    }

    /// Hands in a proof that no design costs less than `bound`.
    pub fn prove(&self, bound: Cost) {
        let mut findings = self.findings();
        if findings.lower_bound < Some(bound) {
            findings.lower_bound = Some(bound);
            self.note_goal(&findings);
            if let Some(observer) = self.observer {
                observer.on_bound(&self.progress(&findings));
            }
        }
    }

    /// The cost of the best design so far.
    pub fn best_cost(&self) -> Option<Cost> {
        self.findings().cost()
    }

    /// The best design so far.
    pub fn best(&self) -> Option<Design> {
        self.findings().best.as_ref().map(|best| best.1.clone())
    }

    /// The best bound so far.
    pub fn lower_bound(&self) -> Option<Cost> {
        self.findings().lower_bound
    }

    pub(super) fn finish(self) -> Outcome {
        let design = self.best().unwrap_or_else(|| Design::full(self.instance.link_count()));
        let goal = self.findings().goal(&self.budget);
        let limits = [
            (self.iterations_are_spent(), Stop::Iterations),
            (self.budget.interrupt.is_raised(), Stop::Interrupted),
            (self.time_is_up(), Stop::Time),
        ];
        let limit = limits.into_iter().find_map(|(reached, stop)| reached.then_some(stop));
        Outcome {
            cost: self.instance.cost_of(&design),
            design,
            lower_bound: self.lower_bound(),
            stop: goal.or(limit).unwrap_or(Stop::Finished),
            iterations: self.iterations(),
            evaluations: self.evaluations.load(Relaxed),
            elapsed: self.elapsed(),
        }
    }

    fn iterations_are_spent(&self) -> bool {
        self.budget.iterations().is_some_and(|limit| self.iterations() >= limit)
    }

    fn time_is_up(&self) -> bool {
        self.budget.time().is_some_and(|limit| self.elapsed() >= limit)
    }

    fn note_goal(&self, findings: &Findings) {
        self.goal_reached.store(findings.goal(&self.budget).is_some(), Relaxed);
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn progress(&self, findings: &Findings) -> Progress {
        Progress {
            elapsed: self.elapsed(),
            iterations: self.iterations(),
            evaluations: self.evaluations.load(Relaxed),
            cost: findings.cost(),
            lower_bound: findings.lower_bound,
        }
    }
}

fn checked_start(instance: &Instance, start: &Design) -> Result<Design, SolveError> {
    if start.bit_len() != instance.link_count() {
        return Err(SolveError::ForeignStart);
    }
    let mut start = start.clone();
    start.union_with(instance.existing());
    verify(instance, &start).map_err(SolveError::InvalidStart)?;
    Ok(start)
}
