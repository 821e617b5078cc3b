//! Every combination of what goes beyond the plain model, against brute force.

use gsp_core::{
    Budget, Cost, Features, Instance, Link, Node, NodeId, Options, RiskGroup, Rng, SolveError,
    Solver, verify_candidates,
};
use gsp_exact::{Exact, Exhaustive};
use gsp_testkit::{
    PROTECTION, best_objective, feasible_instance_with, is_minimal, subsets, with_features,
};
use rand::{RngExt, SeedableRng};

use crate::{assert_proves, seeds, solve};

/// For each subset of [`PROTECTION`] and each mode, `count` instances that have `more` as well.
fn instances(
    more: Features,
    count: u64,
    [nodes, links]: [usize; 2],
) -> impl Iterator<Item = Instance> {
    subsets(&PROTECTION).into_iter().zip(0..).flat_map(move |(features, at)| {
        seeds(count).map(move |(seed, mode)| {
            feasible_instance_with(seed + count * at, mode, features | more, nodes, links)
        })
    })
}

#[test]
fn both_solvers_prove_the_optimum_under_any_protection() {
    for instance in instances(Features::empty(), 12, [7, 11]) {
        let best = best_objective(&instance).unwrap();
        assert_proves(&instance, best);
        assert!(
            is_minimal(&instance, &solve(&Exact::new(), &instance, 10_000).design),
            "{instance:?}"
        );
        assert_eq!(solve(&Exhaustive::new(), &instance, u64::MAX).lower_bound, Some(best));
    }
}

#[test]
fn they_agree_on_larger_protected_instances() {
    for instance in instances(Features::empty(), 4, [10, 20]) {
        assert_proves(&instance, solve(&Exhaustive::new(), &instance, u64::MAX).cost);
    }
}

/// The objective and the bound that `solver` ends with. None if the budget is too small.
fn proven(solver: &impl Solver, instance: &Instance) -> Option<(Cost, Option<Cost>)> {
    let options = Options::new().with_budget(Budget::new().with_iterations(1_000_000));
    match solver.solve(instance, &options) {
        Ok(outcome) => Some((outcome.objective, outcome.lower_bound)),
        Err(SolveError::OverBudget { .. }) => None,
        Err(error) => panic!("{error}: {instance:?}"),
    }
}

#[test]
fn both_solvers_prove_the_best_objective_with_prizes() {
    for more in [Features::PRIZES, Features::PRIZES | Features::BUDGET] {
        for instance in instances(more, 8, [7, 10]) {
            let best = best_objective(&instance).map(|best| (best, Some(best)));
            assert_eq!(proven(&Exact::new(), &instance), best, "{instance:?}");
            assert_eq!(proven(&Exhaustive::new(), &instance), best, "{instance:?}");
        }
    }
}

/// Most random instances have pairs, and so get the model without roles.
#[test]
fn they_agree_on_sites_without_pairs() {
    for (features, seed) in
        subsets(&[&PROTECTION[..], &[Features::BUDGET]].concat()).into_iter().zip(0..)
    {
        let rng = &mut Rng::seed_from_u64(seed);
        for (_, mode) in seeds(6) {
            let mut builder = Instance::builder();
            builder.rules.disjoint = mode;
            builder.add_nodes(8);
            for _ in 0..rng.random_range(9..15) {
                let [from, to] = [(); 2].map(|()| NodeId::new(rng.random_range(0..8)));
                builder.add_link(from, to, Cost::from(rng.random_range(0..12)));
            }
            let (top, required) = (rng.random_range(1..=3), [0, 0, 1, 2][rng.random_range(0..4)]);
            for (at, node) in (0..6).map(NodeId::new).enumerate() {
                builder.require_level(node, rng.random_range(1..=top));
                if at >= required {
                    builder.prize(node, Cost::from(rng.random_range(1..30)));
                }
            }
            let instance = with_features(rng, &builder.build().unwrap(), features);
            if verify_candidates(&instance).is_ok() {
                let best = proven(&Exhaustive::new(), &instance);
                assert_eq!(proven(&Exact::new(), &instance), best, "{instance:?}");
            }
        }
    }
}

/// A budget that just misses a ring leaves LPs that are only just infeasible.
#[test]
fn rings_that_a_budget_just_misses_are_proven() {
    for (seed, mode) in seeds(150) {
        let (rng, mut builder) = (&mut Rng::seed_from_u64(seed), Instance::builder());
        let count = rng.random_range(3..=6);
        builder.add_nodes(count);
        for at in 0..count + rng.random_range(0..3) {
            let (from, step) =
                (at % count, if at < count { 1 } else { rng.random_range(1..count) });
            let [from, to] = [from, (from + step) % count].map(NodeId::new);
            let link = builder.add_link(from, to, Cost::from(rng.random_range(1..120)));
            builder.links[link.index()].safe = rng.random_bool(0.25);
            builder.require_level(from, 2).prize(from, Cost::from(rng.random_range(20..160)));
        }
        let ring: Cost = builder.links[..count].iter().map(|link| link.cost()).sum();
        builder.rules.budget =
            Some(Cost::from_attos(ring.attos() - Cost::from(rng.random_range(1..=3)).attos()));
        builder.rules.disjoint = mode;
        let instance = builder.build().unwrap();
        let (outcome, best) = (solve(&Exact::new(), &instance, 200), best_objective(&instance));
        assert_eq!((Some(outcome.objective), outcome.lower_bound), (best, best), "{instance:?}");
    }
}

/// The group is a spur for the house alone. With the house as the root, the way between the other two
/// runs against a bridge once the group is down.
#[test]
fn a_root_behind_a_risk_group_does_not_direct_the_paths_that_survive_it() {
    let mut builder = Instance::builder();
    let [a, b, c, d, e, house, mill, school] = [(); 8].map(|()| builder.push_node(Node::default()));
    for (from, to, cost) in [(b, a, 7), (c, a, 9)] {
        builder.add_link(from, to, Cost::from(cost));
    }
    let mut group = Vec::from([(d, b), (c, d)].map(|(x, y)| builder.add_link(x, y, Cost::from(2))));
    let mut add_safe = |(from, to, cost): (_, _, u32)| {
        builder.push_link(Link { safe: true, ..Link::new(from, to, cost.into()) })
    };
    group.extend([(house, e, 8), (house, d, 5), (house, b, 2)].map(&mut add_safe));
    _ = [(e, c, 0), (mill, b, 8), (mill, e, 9), (school, a, 5), (school, c, 4)].map(add_safe);
    builder.risk_groups.push(RiskGroup::new("causeway", group));
    builder.require_level(house, 2).require_level(mill, 2).require_level(school, 2);
    builder.rules.spurs = true;
    let (instance, mut tuning) = (builder.build().unwrap(), gsp_exact::Tuning::default());
    tuning.construction = false;
    for seed in 0..12 {
        let options = Options::new().with_seed(seed);
        let outcome = Exact::with_tuning(tuning.clone()).solve(&instance, &options).unwrap();
        assert_eq!((outcome.cost, outcome.is_optimal()), (Cost::from(21), true), "seed {seed}");
    }
}
