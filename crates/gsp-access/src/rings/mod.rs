//! Loads with more than one path, or with pairs.
//!
//! A forest that suits the loads is closed into rings by the solver for plain instances, and a
//! local search on the true cost follows. The bound leaves out what failures add to the loads.

mod derived;
mod ears;
mod enumeration;

use gsp_core::{Cost, Features, Instance, Options, Outcome, Routing, Run, SolveError, Solver};

use self::ears::Ears;

/// By how much the forests' demands are multiplied, since a ring carries both of its halves after a cut.
const DEMAND_FACTORS: [u32; 3] = [2, 1, 4];
/// The share of the budget for the design without loads. On a large instance, nothing later mends a poor one.
const TRENCH_SHARE: f64 = 0.3;
/// The share of what is left for each of the seven other inner searches. The local search has the rest.
const INNER_SHARE: f64 = 0.12;

pub(crate) fn search(run: &Run<'_>, forests: &dyn Solver, plain: &dyn Solver, most_choices: usize) {
    let instance = run.instance();
    if enumeration::try_every_design(run, most_choices) {
        return;
    }
    let mut ears = Ears::new(run);
    let solve = |solver, instance: &Instance| solve_within(run, INNER_SHARE, solver, instance);
    let trench = solve_within(run, TRENCH_SHARE, plain, &instance.without(Features::LOADS));
    if let Ok(trench) = &trench {
        ears.consider(
            &trench.design,
            Routing { unserved: trench.unserved.clone(), ..Routing::default() },
        );
    }
    for factor in DEMAND_FACTORS.into_iter().take_while(|_| !run.should_stop()) {
        let Some(one_path) = derived::one_path(instance, factor) else { continue };
        match solve(forests, &one_path) {
            Ok(forest) => {
                forest
                    .lower_bound
                    .filter(|_| factor == 1)
                    .into_iter()
                    .for_each(|bound| run.prove(bound));
                let (closing, sources) = derived::closing(instance, &forest.design);
                if let Ok(Outcome { design, unserved, .. }) = solve(plain, &closing) {
                    ears.consider(&design, Routing { sources, unserved, idle: Vec::new() });
                }
            }
            Err(SolveError::Shortage(shortage)) if factor == 1 => {
                return run.refute(Some(*shortage));
            }
            Err(SolveError::Overloaded { is_proven: true, .. }) if factor == 1 => {
                return run.refute(None);
            }
            Err(_) => {}
        }
    }
    // A source that stays closed may turn a link into a spur, so with spurs the trench bounds nothing.
    let is_paid =
        |node| instance.source(node).is_some_and(|source| source.opening_cost > Cost::ZERO);
    let trench =
        trench.ok().filter(|_| !(instance.allows_spurs() && instance.nodes().any(is_paid)));
    if let Some(bound) = trench.and_then(|trench| trench.lower_bound) {
        let haul = instance
            .budget()
            .is_none()
            .then(|| solve(forests, &derived::haul(instance)).ok()?.lower_bound);
        run.prove(bound + haul.flatten().unwrap_or_default());
    }
    while !run.should_stop() && ears.step() {}
}

/// Has `solver` solve `instance` in a `share` of what is left of the run's budget.
fn solve_within(
    run: &Run<'_>,
    share: f64,
    solver: &dyn Solver,
    instance: &Instance,
) -> Result<Outcome, SolveError> {
    let budget = run.budget_left(share).with_target(Cost::ZERO);
    let options =
        Options::new().with_budget(budget).with_seed(run.seed()).with_threads(run.threads());
    solver
        .solve(instance, &options)
        .inspect(|outcome| run.advance(outcome.iterations, outcome.iterations))
}
