//! From jobs to records.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};

use gsp_core::{Budget, Design, Instance, Interrupt, LinkId, Observer, Options, Outcome};
use gsp_core::{SolveError, Solver, Stop};
use gsp_solvers::Registry;

use crate::record::Ending;
use crate::{Error, Job, Plan, Progress, Record, RunResult, Store, TracePoint, machine};

/// The effort to a target is read off the trace, so only a very long one is thinned.
const MOST_TRACE_POINTS: usize = 1000;

/// Runs the jobs of a [`Plan`]. Each run has one thread and its own seed, so with an iteration
/// budget its result depends on nothing but its job.
pub struct Runner<'a> {
    plan: &'a Plan,
    solvers: Vec<Box<dyn Solver>>,
    interrupt: Option<Interrupt>,
}

impl<'a> Runner<'a> {
    /// Makes the plan's solvers from `registry`.
    pub fn new(plan: &'a Plan, registry: &Registry) -> Result<Self, Error> {
        let solvers = plan.manifest.algorithms.iter().map(|algorithm| algorithm.build(registry));
        Ok(Self { plan, solvers: solvers.collect::<Result<_, _>>()?, interrupt: None })
    }

    /// Makes [`run_all`](Self::run_all) return when `interrupt` is raised. The runs that have ended
    /// are stored, and the others stay pending. A failing store raises it too.
    #[must_use]
    pub fn with_interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt: Some(interrupt), ..self }
    }

    /// Runs one job of the plan on this thread. A solver that fails or panics makes a failed record.
    pub fn run(&self, job: Job) -> Record {
        self.run_until(job, &Interrupt::new())
    }

    /// Runs `jobs` in order on `threads` threads (0 for one a core), and appends each record to
    /// `store` as its run ends. This thread does the writing and calls `report` after each record,
    /// so the others never wait. If the store fails, the runs under way are given up.
    pub fn run_all(
        &self,
        jobs: &[Job],
        threads: usize,
        store: &mut Store,
        mut report: impl FnMut(&Progress<'_>),
    ) -> Result<(), Error> {
        let threads = if threads == 0 { machine::cores() } else { threads }.min(jobs.len().max(1));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|error| Error::Threads(error.to_string()))?;
        let mut progress = Progress::new(&self.plan.manifest, jobs, threads);
        let (next, interrupt) = (&AtomicUsize::new(0), &self.interrupt.clone().unwrap_or_default());
        let (sender, records) = mpsc::channel();
        pool.in_place_scope(|scope| {
            // Rayon's own splitting would lose the order of the jobs; a shared cursor keeps it.
            scope.spawn_broadcast(move |_, _| {
                while let Some(&job) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
                    let record = self.run_until(job, interrupt);
                    if interrupt.is_raised() || sender.send(record).is_err() {
                        break;
                    }
                }
            });
            let stored = records.into_iter().try_for_each(|record| {
                progress.count(store.append(&record)?, &record);
                report(&progress);
                Ok(())
            });
            stored.inspect_err(|_| interrupt.raise())
        })
    }

    /// Like [`run`](Self::run), but gives up when `interrupt` is raised. The record of a run that
    /// was given up must not be stored.
    pub fn run_until(&self, job: Job, interrupt: &Interrupt) -> Record {
        let manifest = &self.plan.manifest;
        let (info, algorithm) = manifest.parts(job);
        let (instance, trace) = (&self.plan.instances[job.instance], Trace::default());
        let options = Options::new()
            .with_budget(self.budget(job).with_interrupt(interrupt.clone()))
            .with_seed(job.seed)
            .with_threads(1)
            .with_observer(&trace);
        let solve = || self.solvers[job.algorithm].solve(instance, &options);
        let outcome = match catch_unwind(AssertUnwindSafe(solve)) {
            Ok(Ok(outcome)) => Ending::Solved(Box::new(result(&outcome, trace))),
            Ok(Err(error)) => Ending::Failed(explain(&error, instance)),
            Err(panic) => Ending::Failed(format!("the algorithm panicked: {}", words(&*panic))),
        };
        Record {
            key: manifest.key(job),
            instance: info.name.clone(),
            algorithm: algorithm.label.clone(),
            seed: job.seed,
            code: algorithm.code.clone(),
            outcome,
        }
    }

    fn budget(&self, job: Job) -> Budget {
        let algorithm = &self.plan.manifest.algorithms[job.algorithm];
        let budget = algorithm.iterations.into_iter().fold(Budget::new(), Budget::with_iterations);
        let budget = algorithm.evaluations.into_iter().fold(budget, Budget::with_evaluations);
        let budget = algorithm.time().into_iter().fold(budget, Budget::with_time);
        self.plan.manifest.target(job).into_iter().fold(budget, Budget::with_target)
    }
}

fn result(outcome: &Outcome, trace: Trace) -> RunResult {
    let stop = match outcome.stop {
        // A folder's format has no words for these: a config sets no gap, and no run that was given
        // up is stored.
        Stop::Gap | Stop::Interrupted => Stop::Finished,
        stop => stop,
    };
    let seconds = outcome.elapsed.as_secs_f64();
    let Outcome { cost, objective, lower_bound, iterations, evaluations, .. } = *outcome;
    let end = TracePoint { seconds, iterations, evaluations, cost: objective.to_f64() };
    RunResult {
        cost,
        objective: (objective != cost).then_some(objective),
        lower_bound,
        stop: stop.name().to_owned(),
        iterations,
        evaluations,
        seconds,
        links: outcome.design.links().map(LinkId::index).collect(),
        routing: outcome.design.routing().cloned(),
        trace: trace.thinned(end),
    }
}

/// Names nodes as the user does, where the fault is the instance's.
fn explain(error: &SolveError, instance: &Instance) -> String {
    if let SolveError::Infeasible(violation) = error
        && let Some(shortfall) = violation.shortfalls.first()
    {
        let from = instance.node_name(shortfall.from);
        let to = shortfall.to.node().map_or("the sources".into(), |to| instance.node_name(to));
        let (needed, possible) = (shortfall.needs, shortfall.bottleneck.size());
        return format!(
            "the requirements cannot be met: {from} and {to} can have {possible} of the {needed} disjoint paths that they need"
        );
    }
    error.to_string()
}

fn words(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

#[derive(Default)]
struct Trace(Mutex<Vec<TracePoint>>);

impl Observer for Trace {
    fn on_design(&self, progress: &gsp_core::Progress, _design: &Design) {
        let point = progress.cost.map(|cost| TracePoint {
            seconds: progress.elapsed.as_micros() as f64 / 1e6,
            iterations: progress.iterations,
            evaluations: progress.evaluations,
            cost: cost.to_f64(),
        });
        self.0.lock().unwrap_or_else(PoisonError::into_inner).extend(point);
    }
}

impl Trace {
    /// Evenly spaced improvements; only `end` if the solver offered no design.
    fn thinned(self, end: TracePoint) -> Vec<TracePoint> {
        let points = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        match points.len() {
            0 => vec![end],
            1..=MOST_TRACE_POINTS => points,
            all => (0..MOST_TRACE_POINTS)
                .map(|at| points[at * (all - 1) / (MOST_TRACE_POINTS - 1)])
                .collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_trace_keeps_its_ends() {
        let point = |step: u64| TracePoint::from((0.0, step, step, 1.0));
        let kept = Trace(Mutex::new((0..9991).map(point).collect())).thinned(point(50_000));
        assert_eq!(kept, Vec::from_iter((0..=9990).step_by(10).map(point)));
        assert_eq!(Trace::default().thinned(point(7)), [point(7)]);
    }
}
