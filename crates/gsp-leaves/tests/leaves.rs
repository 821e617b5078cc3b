//! Leaves and mandatory links. Their mixes with all else are tested in gsp-solvers.

use std::sync::Mutex;

use gsp_auto::Auto;
use gsp_core::{
    Budget, Cost, Design, Features, Instance, InstanceBuilder, Link, NodeId, Observer, Options,
    Outcome, Progress, SolveError, Solver, Stop, verify_candidates,
};
use gsp_exact::Exact;
use gsp_leaves::Leaves;
use gsp_lns::Lns;
use gsp_testkit::{best_objective, mixed_instance};

fn add_drop(builder: &mut InstanceBuilder, building: NodeId, foot: NodeId, cost: u32) {
    builder.push_link(Link { safe: true, ..Link::new(building, foot, Cost::from(cost)) });
}

fn iterations(count: u64) -> Budget {
    Budget::new().with_iterations(count)
}

/// None if no design keeps to the instance's budget.
fn solve(solver: impl Solver, instance: &Instance, budget: Budget) -> Option<Outcome> {
    match Leaves::new(solver).solve(instance, &Options::new().with_budget(budget)) {
        Ok(outcome) => Some(outcome),
        Err(SolveError::OverBudget { .. }) => None,
        Err(error) => panic!("{error}: {:?}", instance.to_builder()),
    }
}

#[test]
fn lns_nearly_always_finds_the_optimum() {
    let misses = |instance: &Instance| {
        let outcome = solve(Lns::new(), instance, iterations(400));
        outcome.map(|outcome| outcome.objective) != best_objective(instance)
    };
    let others = Features::LOADS | Features::ROUTE_LIMITS;
    let instances = (0..).map(|seed| mixed_instance(seed).without(others));
    let with_leaves =
        instances.filter(|it| !it.leaves().is_empty() && verify_candidates(it).is_ok());
    let missed = with_leaves.take(256).filter(misses).count();
    assert!(missed <= 5, "{missed} of 256");
}

/// A ring from a plant, with two dead ends, and a house with a drop into each of them.
fn house_between_dead_ends() -> InstanceBuilder {
    let mut builder = Instance::builder();
    let [plant, a, b, lane, yard, house] =
        ["plant", "a", "b", "lane", "yard", "house"].map(|name| builder.add_node(name));
    for (from, to, cost) in [(plant, a, 10), (a, b, 10), (b, plant, 10), (a, lane, 3), (b, yard, 1)]
    {
        builder.add_link(from, to, Cost::from(cost));
    }
    add_drop(&mut builder, house, lane, 1);
    add_drop(&mut builder, house, yard, 2);
    builder.add_source(plant).require_level(house, 2).edit_node(house, |node| node.leaf = true);
    builder
}

#[test]
fn two_drops_are_not_two_ways_out() {
    let mut builder = house_between_dead_ends();
    assert!(verify_candidates(&builder.clone().build().unwrap()).is_err());
    builder.rules.spurs = true;
    let outcome = solve(Auto::new(), &builder.build().unwrap(), iterations(1000)).unwrap();
    assert_eq!((outcome.cost, outcome.is_optimal()), (Cost::from(33), true));
}

#[test]
fn progress_and_targets_know_nothing_of_tolls() {
    struct Heard(Mutex<Vec<Progress>>);

    impl Observer for Heard {
        fn on_design(&self, progress: &Progress, _: &Design) {
            self.on_bound(progress);
        }

        fn on_bound(&self, progress: &Progress) {
            self.0.lock().unwrap().push(*progress);
        }
    }

    let mut builder = house_between_dead_ends();
    builder.rules.spurs = true;
    let (instance, best) = (builder.build().unwrap(), Cost::from(33));
    let heard = Heard(Mutex::default());
    Leaves::new(Exact::new()).solve(&instance, &Options::new().with_observer(&heard)).unwrap();
    let heard = heard.0.into_inner().unwrap();
    assert_eq!(heard.iter().filter_map(|progress| progress.cost).min(), Some(best));
    assert_eq!(heard.iter().filter_map(|progress| progress.lower_bound).max(), Some(best));

    let outcome = solve(Lns::new(), &instance, iterations(1_000_000).with_target(best)).unwrap();
    assert!(outcome.stop == Stop::Target && outcome.iterations < 10_000, "{outcome:?}");
}

#[test]
fn a_drop_that_must_be_built_does_not_hide_a_better_one() {
    let mut builder = Instance::builder();
    let [street, tower, island, mill, house] =
        [(); 5].map(|()| builder.push_node(Default::default()));
    let links = [
        (mill, street, 13),
        (tower, street, 20),
        (house, tower, 14),
        (mill, street, 11),
        (mill, house, 1),
        (tower, house, 15),
        (street, house, 2),
        (mill, house, 4),
        (house, house, 19),
        (street, tower, 8),
    ];
    for (from, to, cost) in links {
        builder.add_link(from, to, Cost::from(cost));
    }
    builder.links[6].usage = gsp_core::Use::Must;
    for (site, level, prize) in [(tower, 4, 11), (island, 4, 20), (mill, 1, 15), (house, 1, 16)] {
        builder.require_level(site, level).prize(site, Cost::from(prize));
        builder.edit_node(site, |node| node.leaf = site != mill);
    }
    let outcome = solve(Exact::new(), &builder.build().unwrap(), iterations(10_000)).unwrap();
    assert_eq!((outcome.objective, outcome.lower_bound), (Cost::from(34), Some(Cost::from(34))));
}
