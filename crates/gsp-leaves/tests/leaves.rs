//! Leaves and mandatory links, in every combination of features, against brute force.

use gsp_auto::Auto;
use gsp_core::{Budget, Cost, Features, Instance, Options, Outcome, SolveError, Solver};
use gsp_exact::Exact;
use gsp_leaves::Leaves;
use gsp_lns::Lns;
use gsp_testkit::{MODES, PROTECTION, best_objective, feasible_instance_with, subsets};

fn instances(each: u64) -> impl Iterator<Item = Instance> {
    let own =
        [Features::LEAVES, Features::LEAVES | Features::MANDATORY_LINKS, Features::MANDATORY_LINKS];
    let all = subsets(&[&PROTECTION[..], &[Features::PRIZES, Features::BUDGET]].concat());
    let cases = all.into_iter().flat_map(move |features| (0..each).map(move |at| (features, at)));
    cases.zip(0..).map(move |((features, at), seed)| {
        let features = features | own[[0, 1, 0, 1, 2][at as usize % 5]];
        feasible_instance_with(seed, MODES[seed as usize % 2], features, 7, 12)
    })
}

/// None if no design keeps to the budget.
fn solve(solver: impl Solver, instance: &Instance, iterations: u64) -> Option<Outcome> {
    let options = Options::new().with_budget(Budget::new().with_iterations(iterations));
    match Leaves::new(solver).solve(instance, &options) {
        Err(SolveError::OverBudget { .. }) => None,
        result => {
            Some(result.unwrap_or_else(|error| panic!("{error}: {:?}", instance.to_builder())))
        }
    }
}

fn assert_proves(solver: impl Solver + Clone, each: u64) {
    for instance in instances(each) {
        let found =
            solve(solver.clone(), &instance, 1_000_000).map(|it| (it.objective, it.lower_bound));
        let best = best_objective(&instance);
        assert_eq!(found, best.map(|best| (best, Some(best))), "{:?}", instance.to_builder());
    }
}

#[test]
fn exact_proves_the_optimum() {
    assert_proves(Exact::new(), 5);
}

#[test]
fn auto_proves_the_optimum() {
    assert_proves(Auto::new(), 5);
}

#[test]
fn lns_nearly_always_finds_the_optimum() {
    let mut missed = 0;
    for instance in instances(5) {
        let found: Option<Cost> = solve(Lns::new(), &instance, 400).map(|it| it.objective);
        missed += usize::from(found != best_objective(&instance));
    }
    assert!(missed <= 12, "{missed} of 640");
}
