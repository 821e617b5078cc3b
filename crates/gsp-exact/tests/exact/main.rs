//! The solvers against brute force and against each other.

mod features;
mod trees;

use gsp_core::{
    Budget, Cost, Design, Disjoint, Instance, Interrupt, NodeId, Observer, Options, Outcome,
    Progress, Rng, Run, Solver, Stop, verify,
};
use gsp_exact::{Exact, Exhaustive, Prover, Tuning};
use gsp_testkit::{MODES, feasible_instance, is_minimal, optimum, random_design};
use rand::{RngExt, SeedableRng};

fn seeds(count: u64) -> impl Iterator<Item = (u64, Disjoint)> {
    (0..count).flat_map(|seed| MODES.map(|mode| (seed, mode)))
}

fn solve(solver: &impl Solver, instance: &Instance, iterations: u64) -> Outcome {
    let budget = Budget::new().with_iterations(iterations);
    solver.solve(instance, &Options::new().with_budget(budget)).unwrap()
}

fn assert_proves(instance: &Instance, expected: Cost) {
    let outcome = solve(&Exact::new(), instance, 10_000);
    assert_eq!((outcome.cost, outcome.lower_bound), (expected, Some(expected)), "{instance:?}");
}

/// The same graph and requirements at other costs.
fn repriced(instance: &Instance, mut cost: impl FnMut() -> Cost) -> Instance {
    let mut builder = Instance::builder();
    builder.rules.disjoint = instance.disjoint();
    builder.add_nodes(instance.node_count());
    for (_, link) in instance.links() {
        builder.add_link(link.from, link.to, cost());
    }
    for node in instance.nodes() {
        builder.require_level(node, instance.requirements().level(node));
    }
    for pair in instance.requirements().pairs() {
        builder.require(pair.from, pair.to, pair.paths);
    }
    builder.build().unwrap()
}

/// A torus with diagonals, where straight links cost 1 and diagonal ones the root of 2.
fn torus(side: usize, level: impl Fn(usize) -> u32) -> Instance {
    let mut builder = Instance::builder();
    builder.add_nodes(side * side);
    let node = |x: usize, y: usize| NodeId::new(x % side * side + y % side);
    for (x, y) in (0..side * side).map(|at| (at / side, at % side)) {
        builder.add_link(node(x, y), node(x + 1, y), Cost::from(1));
        builder.add_link(node(x, y), node(x, y + 1), Cost::from(1));
        builder.add_link(node(x, y), node(x + 1, y + 1), "1.414213562373095049".parse().unwrap());
        builder.require_level(node(x, y), level(x * side + y));
    }
    builder.build().unwrap()
}

fn hard_instance() -> Instance {
    torus(12, |node| [3, 0, 0, 1, 0, 2, 0][node % 7])
}

#[test]
fn the_exhaustive_search_proves_the_optimum() {
    for (seed, mode) in seeds(500) {
        let instance = feasible_instance(seed, mode, 7, 14);
        let outcome = Exhaustive::new().solve(&instance, &Options::new()).unwrap();
        assert_eq!(outcome.cost, optimum(&instance), "seed {seed}");
        assert!(outcome.is_optimal());
    }
}

#[test]
fn branch_and_cut_proves_the_optimum_with_a_minimal_design() {
    for (seed, mode) in seeds(2000) {
        let instance = feasible_instance(seed, mode, 8, 16);
        assert_proves(&instance, optimum(&instance));
        let design = solve(&Exact::new(), &instance, 10_000).design;
        assert!(is_minimal(&instance, &design), "seed {seed}");
    }
}

#[test]
fn branch_and_cut_agrees_with_the_exhaustive_search_on_larger_instances() {
    for (seed, mode) in seeds(300) {
        let instance = feasible_instance(seed, mode, 12, 30);
        assert_proves(&instance, solve(&Exhaustive::new(), &instance, u64::MAX).cost);
    }
}

#[test]
fn costs_of_very_different_sizes_and_near_ties_are_told_apart() {
    let menus = [
        ["0.000001", "0.000003", "1", "1000000000", "1000000000.000001"],
        ["1", "1.000000000000000001", "0.999999999999999999", "2", "2.000000000000000003"],
    ];
    for (seed, mode) in seeds(600) {
        let (mut rng, menu) = (Rng::seed_from_u64(seed), menus[seed as usize % 2]);
        let cost = || menu[rng.random_range(0..menu.len())].parse().unwrap();
        let instance = repriced(&feasible_instance(seed, mode, 9, 20), cost);
        assert_proves(&instance, solve(&Exhaustive::new(), &instance, u64::MAX).cost);
    }
}

#[test]
fn countless_tied_optima_with_long_decimals_are_proven() {
    // Any Hamiltonian cycle of straight links will do.
    assert_proves(&torus(8, |_| 2), Cost::from(64));
}

#[test]
fn costs_that_span_too_many_digits_still_get_a_true_bound() {
    for (seed, mode) in seeds(100) {
        let mut menu = ["1e18", "1e-18", "3e-18"].into_iter().cycle();
        let cost = || menu.next().unwrap().parse().unwrap();
        let instance = repriced(&feasible_instance(seed, mode, 6, 12), cost);
        let (outcome, least) = (solve(&Exact::new(), &instance, 10_000), optimum(&instance));
        assert!(outcome.lower_bound.unwrap() <= least);
        assert!(outcome.cost.attos() - outcome.lower_bound.unwrap().attos() < 10u128.pow(12));
    }
}

#[test]
fn an_iteration_budget_gives_the_same_result_again() {
    let [first, second] = [(); 2].map(|()| solve(&Exact::new(), &hard_instance(), 20));
    assert_eq!((first.stop, first.iterations), (Stop::Iterations, 20));
    assert_eq!((first.design, first.lower_bound), (second.design, second.lower_bound));
}

#[test]
fn an_interrupt_keeps_the_design_and_the_bound() {
    struct Impatient(Interrupt);
    impl Observer for Impatient {
        fn on_advance(&self, progress: &Progress) {
            if progress.iterations == 5 {
                self.0.raise();
            }
        }
    }
    let (instance, observer) = (hard_instance(), Impatient(Interrupt::new()));
    let budget = Budget::new().with_iterations(1000).with_interrupt(observer.0.clone());
    let options = Options::new().with_budget(budget).with_observer(&observer);
    let outcome = Exact::new().solve(&instance, &options).unwrap();
    assert_eq!((outcome.stop, outcome.iterations), (Stop::Interrupted, 5));
    assert!(outcome.gap().unwrap() < 0.5);
}

#[test]
fn a_prover_within_some_links_finds_their_best_and_claims_no_bound() {
    struct Within(Design);
    impl Solver for Within {
        fn default_budget(&self) -> Budget {
            Budget::new()
        }

        fn search(&self, run: &Run<'_>) {
            let mut prover = Prover::within(run, &Tuning::default(), &self.0);
            while prover.step() {}
        }
    }
    for (seed, mode) in seeds(200) {
        let instance = feasible_instance(seed, mode, 7, 14);
        let best = gsp_testkit::optimal_design(&instance);
        let mut rng = Rng::seed_from_u64(seed);
        let mut starts = std::iter::repeat_with(|| random_design(&mut rng, &instance, 0.8));
        let start = starts.find(|start| verify(&instance, start).is_ok()).unwrap();
        let outcome =
            Within(best.clone()).solve(&instance, &Options::new().with_start(&start)).unwrap();
        assert_eq!((outcome.cost, outcome.lower_bound), (instance.cost_of(&best), None));
    }
}

#[test]
fn many_far_flung_pairs_with_rings_are_proven() {
    for (seed, mode) in seeds(3) {
        let mut builder = repriced(&torus(5, |_| 0), {
            let mut rng = Rng::seed_from_u64(seed);
            move || Cost::from(rng.random_range(5..30))
        })
        .to_builder();
        builder.rules.disjoint = mode;
        let mut joined = builder.clone();
        for at in 0..10 {
            let (from, to) = (NodeId::new(at), NodeId::new(12 + 7 * at % 10));
            let paths = if at % 3 == 0 { 2 } else { 1 };
            builder.require(from, to, paths);
            joined.require(from, to, paths).require(NodeId::new(0), from, 1);
        }
        // Joining the pairs into one group gives another model, and never a cheaper design.
        let [apart, joined] =
            [builder, joined].map(|it| solve(&Exact::new(), &it.build().unwrap(), 10_000));
        assert!(apart.is_optimal() && joined.is_optimal() && apart.cost <= joined.cost);
    }
}

#[test]
fn no_component_is_needed_for_a_proof() {
    let changes: [fn(&mut Tuning); 8] = [
        |tuning| tuning.tree_reductions = false,
        |tuning| (tuning.tree_reductions, tuning.dijkstra_steiner) = (false, false),
        |tuning| tuning.ascent = false,
        |tuning| (tuning.relaxation_terminals, tuning.relaxation_degrees) = (0, 0..100),
        |tuning| (tuning.rough_rows, tuning.rough_ring_rows) = (0, 0),
        |tuning| tuning.partition_cuts = false,
        |tuning| tuning.zero_half_cuts = false,
        |tuning| tuning.construction = false,
    ];
    let random = seeds(40).map(|(seed, mode)| feasible_instance(seed, mode, 10, 22));
    for instance in random.chain([1, 3].map(|most| gsp_testkit::torus(6, most))) {
        let least = solve(&Exact::new(), &instance, 10_000).cost;
        for (at, change) in changes.iter().enumerate() {
            let mut tuning = Tuning::default();
            change(&mut tuning);
            let outcome = solve(&Exact::with_tuning(tuning), &instance, 10_000);
            assert_eq!((outcome.cost, outcome.lower_bound), (least, Some(least)), "change {at}");
        }
    }
}
