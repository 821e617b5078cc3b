//! The default solver against brute force, and its promises about budgets and threads.

use std::time::Duration;

use gsp_auto::Auto;
use gsp_core::{
    Budget, Cost, Design, Instance, NodeId, Options, Outcome, Rng, Solver, Stop, verify,
};
use gsp_exact::Exact;
use gsp_lns::Lns;
use gsp_testkit::{MODES, feasible_instance, optimum, torus};
use rand::{RngExt, SeedableRng};

/// Only a fault makes a test wait this long.
const PATIENCE: Duration = Duration::from_secs(600);

/// Sites in a square, each linked to its nearest, with levels, scattered pairs or both.
fn sites(seed: u64, count: usize) -> Instance {
    let mut rng = Rng::seed_from_u64(seed);
    let places: Vec<[f64; 2]> = (0..count).map(|_| rng.random()).collect();
    let distance =
        |a: usize, b: usize| (places[a][0] - places[b][0]).hypot(places[a][1] - places[b][1]);
    let mut builder = Instance::builder();
    builder.rules.disjoint = MODES[seed as usize % 2];
    builder.add_nodes(count);
    for from in 0..count {
        let mut others: Vec<usize> = (0..from).collect();
        others.sort_by(|&a, &b| distance(from, a).total_cmp(&distance(from, b)));
        for &to in others.iter().take(4) {
            let length = 100.0 * distance(from, to);
            let cost = Cost::try_from(if seed % 5 < 3 { length.round() } else { length }).unwrap();
            builder.add_link(NodeId::new(from), NodeId::new(to), cost);
        }
    }
    let (most_paths, (levels, pairs)) =
        (rng.random_range(1..=4), [(12, 0), (0, 7), (6, 4)][seed as usize % 3]);
    let mut draw = || (NodeId::new(rng.random_range(0..count)), rng.random_range(1..=most_paths));
    for (node, level) in (0..levels).map(|_| draw()) {
        builder.require_level(node, level);
    }
    for ((from, paths), (to, _)) in (0..pairs).map(|_| (draw(), draw())) {
        builder.require(from, to, paths);
    }
    builder.build().unwrap()
}

fn solve(instance: &Instance, budget: Budget, threads: usize) -> Outcome {
    Auto::new().solve(instance, &Options::new().with_budget(budget).with_threads(threads)).unwrap()
}

fn assert_minimal(instance: &Instance, design: &Design) {
    for link in design.links().filter(|&link| !instance.link(link).is_existing()) {
        let mut rest = design.clone();
        rest.remove(link);
        assert!(verify(instance, &rest).is_err(), "{link:?} is idle in {instance:?}");
    }
}

#[test]
fn proves_the_optimum_with_a_minimal_design() {
    for (seed, mode) in (0..1000).flat_map(|seed| MODES.map(|mode| (seed, mode))) {
        let instance = feasible_instance(seed, mode, 8, 16);
        let outcome = solve(&instance, Budget::new().with_time(PATIENCE), 1 + seed as usize % 3);
        assert_eq!((outcome.cost, outcome.stop), (optimum(&instance), Stop::Proven), "seed {seed}");
        assert_minimal(&instance, &outcome.design);
    }
}

/// These are beyond brute force, and need pricing, parity cuts and real trees.
#[test]
fn no_proof_is_refuted_by_the_search_or_by_another_proof() {
    for seed in 0..30 {
        let instance = sites(seed, 40);
        let options = |budget| Options::new().with_budget(budget).with_threads(1);
        let patient = options(Budget::new().with_time(PATIENCE));
        let proofs = [1, 2]
            .map(|seed| Exact::new().solve(&instance, &patient.clone().with_seed(seed)).unwrap());
        let found = Lns::new().solve(&instance, &options(Budget::new().with_iterations(2000)));
        assert!(proofs.iter().all(Outcome::is_optimal), "seed {seed}");
        assert_eq!(proofs[0].cost, proofs[1].cost, "seed {seed}");
        assert!(proofs[0].cost <= found.unwrap().cost, "seed {seed}");
    }
}

#[test]
fn drops_idle_free_links_from_a_start() {
    for (seed, mode) in (0..300).flat_map(|seed| MODES.map(|mode| (seed, mode))) {
        let instance = feasible_instance(seed, mode, 7, 14);
        let start = gsp_testkit::optimal_design(&instance);
        let outcome = Auto::new().solve(&instance, &Options::new().with_start(&start)).unwrap();
        assert_minimal(&instance, &outcome.design);
    }
}

#[test]
fn every_number_of_threads_proves_the_same_optimum() {
    let instance = torus(9, 3);
    let outcomes =
        [1, 2, 4].map(|threads| solve(&instance, Budget::new().with_time(PATIENCE), threads));
    for outcome in &outcomes {
        assert_eq!((outcome.stop, outcome.cost), (Stop::Proven, outcomes[0].cost));
    }
}

#[test]
fn an_iteration_budget_gives_one_result_on_any_number_of_threads() {
    let instance = torus(24, 3);
    let [one, four] =
        [1, 4].map(|threads| solve(&instance, Budget::new().with_iterations(5000), threads));
    assert_eq!((one.stop, one.iterations), (Stop::Iterations, 5000));
    assert_eq!((one.design, one.lower_bound), (four.design, four.lower_bound));
}

#[test]
fn stops_at_the_gap_asked_for() {
    for threads in [1, 2] {
        let outcome =
            solve(&torus(24, 3), Budget::new().with_time(PATIENCE).with_gap(0.1), threads);
        assert_eq!(outcome.stop, Stop::Gap);
        assert!(outcome.gap().unwrap() <= 0.1);
    }
}

#[test]
fn the_least_budget_still_gives_a_minimal_design() {
    let instance = torus(40, 3);
    for budget in [Budget::new().with_iterations(0), Budget::new().with_iterations(1)] {
        assert_minimal(&instance, &solve(&instance, budget, 2).design);
    }
}

#[test]
fn any_protection_with_prizes_and_a_budget_is_proven() {
    use gsp_core::{Features, SolveError};
    use gsp_testkit::{PROTECTION, best_objective, feasible_instance_with, subsets};

    let all = [&PROTECTION[..], &[Features::PRIZES, Features::BUDGET]].concat();
    for (seed, features) in (0..).zip(subsets(&all)) {
        for mode in gsp_testkit::MODES {
            let instance = feasible_instance_with(seed, mode, features, 7, 10);
            let proven = match Auto::new().solve(&instance, &Options::new()) {
                Ok(outcome) => Some((outcome.objective, outcome.is_optimal())),
                Err(SolveError::OverBudget { .. }) => None,
                Err(error) => panic!("{error}: {instance:?}"),
            };
            assert_eq!(proven, best_objective(&instance).map(|best| (best, true)), "{instance:?}");
        }
    }
}
