//! Starting one search on all ranks.

use std::borrow::Cow;
use std::time::Instant;

use gsp_core::{Budget, Features, Instance, Interrupt, Options, Run, SolveError, Solver};
use gsp_solvers::Registry;

use super::cooperation::cooperate;
use super::error::Error;
use super::parcel::{pack, unpack};
use super::task::{Order, Task};
use super::world::World;

/// The leader's part. As a solver it has the instance checked before any follower hears of it, and
/// the design verified whichever rank found it.
pub(super) struct Leading<'a> {
    pub(super) world: World,
    pub(super) solver: Box<dyn Solver>,
    pub(super) algorithm: &'a str,
    pub(super) settings: &'a [(String, String)],
}

impl Solver for Leading<'_> {
    fn default_budget(&self) -> Budget {
        self.solver.default_budget()
    }

    fn supports(&self) -> Features {
        self.solver.supports()
    }

    fn rewrite<'a>(&self, instance: &'a Instance) -> Result<Cow<'a, Instance>, SolveError> {
        self.solver.rewrite(instance)
    }

    fn search(&self, run: &Run<'_>) {
        self.world.announce(&Task::Search(Box::new(Order {
            instance: run.instance().clone(),
            algorithm: self.algorithm.to_owned(),
            settings: self.settings.to_vec(),
            seed: run.seed(),
            threads: run.threads(),
            start: run.start().map(pack),
            iterations: run.budget().iterations(),
            evaluations: run.budget().evaluations(),
            time_left: run.budget().time().map(|limit| limit.saturating_sub(run.elapsed())),
        })));
        take_part(self.world, self.solver.as_ref(), run, &Interrupt::new());
    }
}

/// A follower's part. The leader has checked the instance, and alone says if there is no design.
pub(super) fn follow(world: World, registry: &Registry, order: Order) -> Result<(), Error> {
    let received = Instant::now();
    let solver = registry.build(&order.algorithm, &order.settings)?;
    let instance = order.instance;
    let start = order.start.map(|words| unpack(instance.link_count(), &words));

    let interrupt = Interrupt::new();
    let mut budget = Budget::new().with_interrupt(interrupt.clone());
    budget = order.iterations.into_iter().fold(budget, Budget::with_iterations);
    budget = order.evaluations.into_iter().fold(budget, Budget::with_evaluations);
    if let Some(left) = order.time_left {
        budget = budget.with_time(left.saturating_sub(received.elapsed()));
    }
    // The stride keeps the ranks of one seed apart from those of its neighbours.
    let own_seed = order.seed.wrapping_add((world.rank() as u64) << 32);
    let seed = if solver.as_divisible().is_some_and(|it| it.divides(&instance, &budget)) {
        order.seed
    } else {
        own_seed
    };
    let mut options =
        Options::new().with_budget(budget).with_seed(seed).with_threads(order.threads);
    if let Some(start) = &start {
        options = options.with_start(start);
    }
    Run::nested(&instance, &options, |run| take_part(world, solver.as_ref(), run, &interrupt));
    Ok(())
}

/// `interrupt` is raised when the leader's run aborts.
fn take_part(world: World, solver: &dyn Solver, run: &Run<'_>, interrupt: &Interrupt) {
    match solver.as_divisible().filter(|it| it.divides(run.instance(), run.budget())) {
        Some(divisible) => divisible.search_share(run, &world),
        None => cooperate(&world, solver, run, interrupt),
    }
}
