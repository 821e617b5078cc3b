//! Limits on routes and facilities. Their mixes with all else are tested in gsp-solvers.

use gsp_auto::Auto;
use gsp_core::{
    Budget, Cost, Features, Instance, Link, LinkId, Node, NodeId, Options, Rng, SolveError, Solver,
    verify_candidates,
};
use gsp_leaves::Leaves;
use gsp_lns::Lns;
use gsp_reach::Reach;
use gsp_testkit::{MODES, brute_force_objective, feasible_instance_with, torus};
use rand::{RngExt, SeedableRng};

fn iterations(count: u64) -> Options<'static> {
    Options::new().with_budget(Budget::new().with_iterations(count))
}

/// With limits, and each other feature but loads half of the time.
fn instance(seed: u64) -> Instance {
    let drawn = Features::from_bits_truncate(Rng::seed_from_u64(seed).random()) - Features::LOADS;
    feasible_instance_with(seed, MODES[seed as usize % 2], drawn | Features::ROUTE_LIMITS, 6, 10)
}

/// Holds `auto` to a proof of the `best` objective, or that there is none.
fn assert_proves(instance: &Instance, best: Option<Cost>, seed: u64) {
    let context = || format!("seed {seed}: {:?}", instance.to_builder());
    match Reach::new(Leaves::new(Auto::new())).solve(instance, &iterations(20_000)) {
        Ok(outcome) => {
            assert_eq!([Some(outcome.objective), outcome.lower_bound], [best; 2], "{}", context())
        }
        Err(SolveError::OverBudget { .. } | SolveError::OutOfReach { is_proven: true }) => {
            assert_eq!(best, None, "{}", context())
        }
        Err(error) => panic!("{error}; {}", context()),
    }
}

#[test]
fn a_built_drop_that_is_too_far_is_not_passed_over_for_one_with_no_route() {
    for seed in [4229, 7312, 8486, 10208, 12394, 13699, 16148] {
        let instance = instance(seed);
        assert_proves(&instance, brute_force_objective(&instance), seed);
    }
}

#[test]
fn a_branch_with_loads_ends_once_its_routes_are_too_long() {
    let features =
        Features::PRIZES | Features::BUDGET | Features::LEAVES | Features::MANDATORY_LINKS;
    let drawn = features & Features::from_bits_truncate(Rng::seed_from_u64(1612).random());
    let features = drawn | Features::LOADS | Features::ROUTE_LIMITS;
    let instance = feasible_instance_with(1612, MODES[0], features, 6, 10);
    assert_proves(&instance, brute_force_objective(&instance), 1612);
}

#[test]
fn customers_with_many_drops_get_the_best_facilities() {
    const CORE: [[usize; 2]; 6] = [[0, 1], [0, 2], [1, 2], [1, 3], [2, 4], [3, 4]];
    for seed in 0..60 {
        let (rng, mut builder) = (&mut Rng::seed_from_u64(seed), Instance::builder());
        let drops = (0..60).map(|drop| [1 + drop % 4, 5 + drop / 12]);
        for (at, [from, to]) in CORE.into_iter().chain(drops).enumerate() {
            let cost = rng.random_range(1..=if at < CORE.len() { 12 } else { 60 });
            builder.add_link(NodeId::new(from), NodeId::new(to), Cost::from(cost));
        }
        for customer in (5..10).map(NodeId::new) {
            builder.require_level(customer, 1).edit_node(customer, |node| node.leaf = true);
        }
        let hops = [None, Some(2), Some(3)][seed as usize % 3];
        builder.add_nodes(10).add_source(NodeId::new(0)).prize(NodeId::new(9), Cost::from(9));
        builder.rules.max_hops = hops;
        let instance = builder.build().unwrap();

        let objective = |core: usize| {
            let built = Vec::from_iter((0..CORE.len()).filter(|at| core >> at & 1 == 1));
            let mut reached = vec![0];
            for _ in 1..hops.unwrap_or(9) {
                let touching = built
                    .iter()
                    .map(|&at| CORE[at])
                    .filter(|it| it.iter().any(|end| reached.contains(end)));
                reached = touching.flatten().chain([0]).collect();
            }
            let bill = |customer| {
                let open = instance
                    .incident(customer)
                    .iter()
                    .filter(|at| reached.contains(&at.neighbor.index()));
                open.map(|at| instance.link(at.link).cost()).chain(instance.prize(customer)).min()
            };
            let links = built.iter().map(|&at| Some(instance.link(LinkId::new(at)).cost()));
            links.chain((5..10).map(NodeId::new).map(bill)).sum::<Option<Cost>>()
        };
        assert_proves(&instance, (0..1 << CORE.len()).filter_map(objective).min(), seed);
    }
}

#[test]
fn the_search_alone_finds_nearly_every_optimum() {
    let mut solver = Reach::new(Leaves::new(Lns::new()));
    solver.tuning.proof.enabled = false;
    let misses = (0..300).filter(|&seed| {
        let instance = instance(seed);
        let found = solver.solve(&instance, &iterations(400)).ok().map(|outcome| outcome.objective);
        found != brute_force_objective(&instance)
    });
    let misses = Vec::from_iter(misses);
    assert!(misses.len() <= 3, "{misses:?}");
}

#[test]
fn the_search_tries_a_further_drop_if_the_first_is_too_far_from_another_site() {
    let mut builder = Instance::builder();
    let [lane, square, mill, school, house] = [(); 5].map(|()| builder.push_node(Node::default()));
    for (from, to, length) in [
        (lane, square, 1.0),
        (square, school, 1.0),
        (square, mill, 3.0),
        (house, lane, 3.0),
        (house, square, 1.0),
    ] {
        let cost = Cost::from(if (from, to) == (house, square) { 5 } else { 1 });
        builder.push_link(Link { length: Some(length), safe: true, ..Link::new(from, to, cost) });
    }
    builder.require_level(school, 2).require_level(mill, 1).require_level(house, 1);
    builder.edit_node(house, |node| node.leaf = true).rules.max_route = Some(Cost::from(6));
    let mut solver = Reach::new(Leaves::new(Lns::new()));
    solver.tuning.proof.enabled = false;
    let outcome = solver.solve(&builder.build().unwrap(), &iterations(100)).unwrap();
    assert_eq!(outcome.cost, Cost::from(7));
}

#[test]
fn the_first_tree_keeps_to_the_least_limit_that_can_be_kept() {
    let mut builder = torus(40, 1).to_builder();
    builder.add_source(NodeId::new(0)).rules.max_route = Some(Cost::ONE);
    let violation = verify_candidates(&builder.clone().build().unwrap()).unwrap_err();
    let least = violation.long_routes[0].route.length.round();
    builder.rules.max_route = Cost::try_from(least).ok();
    let mut solver = Reach::new(Lns::new());
    (solver.tuning.unlimited, solver.tuning.proof.enabled) = (false, false);
    let outcome = solver.solve(&builder.build().unwrap(), &iterations(0)).unwrap();
    assert!(outcome.design.count() < 40 * 40);
}

#[test]
fn a_seed_and_iterations_give_one_result() {
    let mut builder = torus(8, 2).to_builder();
    builder.add_source(NodeId::new(0)).rules.max_route_after_failure = Some(Cost::from(700));
    let (instance, solver) = (builder.build().unwrap(), Reach::new(Auto::new()));
    let [first, second] = [1, 4]
        .map(|threads| solver.solve(&instance, &iterations(300).with_threads(threads)).unwrap());
    assert_eq!((first.design, first.lower_bound), (second.design, second.lower_bound));
}
