//! The solver against trying every forest.

use gsp_access::{Access, Tuning};
use gsp_core::{
    Budget, Cable, Cost, Disjoint, Features, Instance, NodeId, Options, Rng, SolveError, Solver,
    Source, verify_candidates,
};
use gsp_leaves::Leaves;
use gsp_lns::Lns;
use gsp_testkit::{
    MODES, PROTECTION, brute_force_objective, feasible_instance_with, random_instance, subsets,
    with_features,
};
use rand::{RngExt, SeedableRng};

fn solver() -> Access<Leaves<Lns>> {
    Access::new(Leaves::new(Lns::new()))
}

fn one_path(seed: u64, features: Features) -> Instance {
    let rng = &mut Rng::seed_from_u64(seed);
    loop {
        let mut builder = random_instance(rng, Disjoint::Edge, 6, 9).to_builder();
        builder.clear_requirements();
        let plain = builder.clone().build().unwrap();
        plain
            .nodes()
            .filter(|_| rng.random_bool(0.6))
            .for_each(|node| _ = builder.require_level(node, 1));
        let instance = with_features(rng, &builder.build().unwrap(), features | Features::LOADS);
        if verify_candidates(&instance).is_ok() && instance.prizes().len() < 5 {
            return instance;
        }
    }
}

fn check(solver: &impl Solver, instance: &Instance, iterations: u64) -> Option<Cost> {
    let options = Options::new().with_budget(Budget::new().with_iterations(iterations));
    let found = match solver.solve(instance, &options) {
        Ok(outcome) if outcome.is_optimal() => Some(outcome.objective),
        Err(SolveError::Shortage(shortage)) if shortage.demand > shortage.capacity => None,
        Err(SolveError::Overloaded { is_proven: true, .. }) => None,
        Err(SolveError::OverBudget { lower_bound, .. }) if lower_bound > instance.budget() => None,
        other => panic!("no proof: {other:?} for {instance:?}"),
    };
    assert_eq!(found, brute_force_objective(instance), "{instance:?}");
    found
}

#[test]
fn every_tiny_instance_is_proven_at_the_optimum_of_brute_force() {
    let features =
        subsets(&[Features::PRIZES, Features::BUDGET, Features::LEAVES, Features::MANDATORY_LINKS]);
    let mut tally = [0; 2];
    for (seed, features) in features.into_iter().cycle().take(1600).enumerate() {
        let mut tuning = Tuning::default();
        // With no search to find the optimum first, a wrong bound would cut it off.
        tuning.search.enabled = seed / 16 % 2 == 0;
        tally[usize::from(
            check(&Access { tuning, ..solver() }, &one_path(seed as u64, features), 100_000)
                .is_some(),
        )] += 1;
    }
    assert!(tally.iter().all(|&count| count > 200), "both verdicts must be common: {tally:?}");
}

/// Sites with every link between them, which the load-indexed trees are for.
fn dense(seed: u64, nodes: usize, most_demand: u32) -> Instance {
    let rng = &mut Rng::seed_from_u64(seed);
    let mut builder = Instance::builder();
    builder.add_nodes(nodes);
    for node in (1..nodes).map(NodeId::new) {
        let demand = Cost::from(rng.random_range(1..=most_demand));
        builder.edit_node(node, |it| (it.level, it.demand) = (1, Some(demand)));
        (0..node.index()).for_each(|other| {
            _ = builder.add_link(NodeId::new(other), node, rng.random_range(1..50).into())
        });
    }
    let feeders = rng.random_bool(0.5).then_some(nodes as u32 / 2);
    builder
        .edit_node(NodeId::new(0), |it| it.source = Some(Source { feeders, ..Source::default() }));
    for (times, rate) in [(1, 1), (rng.random_range(2..=4), 2)] {
        builder.rules.cables.push(Cable {
            name: String::new(),
            capacity: (times * most_demand).into(),
            rate: rate.into(),
        });
    }
    builder.build().unwrap()
}

#[test]
fn both_relaxations_prove_the_same_optimum() {
    for seed in 0..12 {
        let instance = dense(seed, 11, [1, 7, 5000][seed as usize % 3]);
        let [by_trees, by_paths] = [true, false].map(|indexed_trees| {
            let mut solver = solver();
            (solver.tuning.proof.indexed_trees, solver.tuning.proof.tree_work) =
                (indexed_trees, 20_000);
            solver.tuning.search.enabled = indexed_trees == (seed % 2 == 0);
            let options = Options::new().with_budget(Budget::new().with_iterations(300_000));
            let outcome = solver.solve(&instance, &options).unwrap();
            assert!(outcome.is_optimal(), "seed {seed}, {indexed_trees}: {outcome:?}");
            outcome.cost
        });
        assert_eq!(by_trees, by_paths, "seed {seed}");
    }
}

#[test]
fn with_more_paths_no_valid_design_beats_the_bound() {
    let features = subsets(&[&PROTECTION[1..], &[Features::PRIZES, Features::LEAVES]].concat());
    let mut solved = 0;
    for (seed, features) in features.into_iter().cycle().take(192).enumerate() {
        let instance = feasible_instance_with(
            seed as u64,
            MODES[seed / 64 % 2],
            features | Features::LOADS,
            5,
            8,
        );
        let options = Options::new().with_budget(Budget::new().with_iterations(400));
        let mut solvers = [solver(), solver()];
        [solvers[0].tuning.most_tried_choices, solvers[1].tuning.most_tried_choices] = [0, 14];
        match solvers.map(|solver| solver.solve(&instance, &options)) {
            [Ok(found), Ok(best)] => {
                assert!(found.lower_bound <= Some(best.objective), "seed {seed}: {instance:?}");
                solved += usize::from(best.is_optimal() && found.objective == best.objective);
            }
            [Err(SolveError::Conflict(_)), _]
            | [Err(SolveError::Overloaded { is_proven: false, .. }), _] => {}
            [Err(SolveError::Shortage(_) | SolveError::Overloaded { .. }), Err(_)] => {}
            other => panic!("seed {seed}: {other:?} for {instance:?}"),
        }
    }
    assert!(solved > 80, "only {solved} optima were found");
}

#[test]
fn the_same_seed_and_iterations_give_the_same_design() {
    let (instance, options) =
        (dense(1, 30, 7), Options::new().with_budget(Budget::new().with_iterations(60)));
    let [first, second] = [1, 2]
        .map(|threads| solver().solve(&instance, &options.clone().with_threads(threads)).unwrap());
    assert_eq!((&first.design, first.lower_bound), (&second.design, second.lower_bound));
    let again = solver().solve(&instance, &options.with_seed(9).with_start(&first.design)).unwrap();
    assert!(again.cost <= first.cost);
}
