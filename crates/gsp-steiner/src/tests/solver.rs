//! The solver as a whole.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use gsp_core::{Cost, Design, Features, verify};
use gsp_graph::{Meter, Work};
use gsp_presolve::{INFINITE, Scale, Ticks};
use rand::RngExt;

use super::reductions::DEEP;
use super::{for_seeds, graph, graph_in, grid, instance, objective, optimum, whole};
use crate::{TreeSolver, Tuning, solve};

#[test]
fn it_ends_with_an_optimal_design_whichever_tests_are_switched_off() {
    for_seeds(600, |seed, cx| {
        let (instance, is_on) = (instance(seed), |bit: u32| seed >> bit & 1 == 0);
        let problem = whole(&instance).problem;
        let best = Ticks::from(optimum(&graph(&instance))) * problem.cost_step();
        let mut tuning = Tuning::default();
        [tuning.long_edges, tuning.short_links, tuning.walks] = [0, 1, 2].map(is_on);
        [tuning.blocks, tuning.extended_tests, tuning.recombination] = [3, 4, 5].map(is_on);
        let mut solver = TreeSolver::new(&problem, &tuning, cx.rng).unwrap();
        while solver.step(INFINITE, cx.meter) {
            assert!(solver.bound() <= best, "seed {seed}");
        }
        let (edges, value) = solver.take_design().unwrap();
        assert_eq!([value, objective(&problem, &edges), solver.bound()], [best; 3], "seed {seed}");
    });
}

#[test]
fn an_instance_gets_its_optimum_or_nothing_if_it_is_no_tree() {
    let (mut solved, mut refused) = (0, 0);
    for_seeds(400, |seed, cx| {
        let features = [Features::SOURCES, Features::PRIZES][seed as usize % 2];
        let general =
            gsp_testkit::feasible_instance_with(seed, gsp_testkit::MODES[0], features, 7, 10);
        for instance in [gsp_testkit::sparse_instance(seed, 0, 1), general] {
            let Some(found) = solve(&instance, cx.tuning, Work::MAX, cx.rng, cx.meter) else {
                assert!(!whole(&instance).problem.is_one_tree(), "seed {seed}");
                refused += 1;
                continue;
            };
            let (design, best) = (&found.design, gsp_testkit::best_objective(&instance).unwrap());
            assert_eq!(verify(&instance, design), Ok(()), "seed {seed}");
            assert_eq!(
                [
                    instance.cost_of(design) + gsp_testkit::forgone(&instance, design),
                    found.lower_bound
                ],
                [best; 2],
                "seed {seed}"
            );
            solved += 1;
        }
    });
    assert!(solved > 300 && refused > 50, "{solved}, {refused}");
}

#[test]
fn the_last_digit_of_long_costs_decides_between_ties() {
    for_seeds(150, |seed, cx| {
        // Each cost gains an amount so small that it only breaks ties, at two scales.
        let grid = grid(seed, 8, 7);
        let extras = Vec::from_iter(grid.links().map(|_| cx.rng.random_range(0..10)));
        let [short, long] = [10_000, 10u128.pow(18)].map(|attos_in_one| {
            let mut builder = grid.to_builder();
            for (link, extra) in builder.links.iter_mut().zip(&extras) {
                let ones = link.listed_cost.attos() / Cost::from(1).attos();
                link.listed_cost = Cost::from_attos(ones * attos_in_one + extra);
            }
            builder.build().unwrap()
        });
        let found = solve(&long, cx.tuning, Work::MAX, cx.rng, cx.meter).unwrap();
        assert_eq!(long.cost_of(&found.design), found.lower_bound, "seed {seed}");
        assert_eq!(
            short.cost_of(&found.design).attos(),
            optimum(&graph(&short)) as u128,
            "seed {seed}"
        );
    });
}

#[test]
fn a_search_that_is_cut_short_anywhere_claims_nothing_false() {
    for_seeds(300, |seed, cx| {
        let instance = instance(seed);
        let problem = whole(&instance).problem;
        let best = Ticks::from(optimum(&graph(&instance))) * problem.cost_step();
        let was_polled = AtomicBool::new(false);
        let meter = Meter::new(|| was_polled.swap(true, Relaxed));
        // The meter looks at the clock again after a fixed amount of work.
        meter.expired();
        meter.charge(66 * seed as usize);
        let mut solver = TreeSolver::new(&problem, cx.tuning, cx.rng).unwrap();
        while solver.step(INFINITE, &meter) && !meter.expired() {}
        assert!(solver.bound() <= best, "seed {seed}");
        if let Some((edges, value)) = solver.take_design() {
            assert!(objective(&problem, &edges) <= value, "seed {seed}");
        }
    });
}

#[test]
fn what_is_left_for_other_methods_holds_an_optimal_design() {
    let mut shared = 0;
    for_seeds(40, |seed, cx| {
        let instance = grid(seed, 8, 7);
        let mut part = whole(&instance);
        let best = Ticks::from(optimum(&graph(&instance))) * part.problem.cost_step();
        let mut solver = TreeSolver::new(&part.problem, cx.tuning, cx.rng).unwrap();
        graph_in(&mut solver).run_extended_tests(DEEP, None, cx);
        if graph_in(&mut solver).is_solved() {
            return assert_eq!(solver.bound(), best, "seed {seed}");
        }
        graph_in(&mut solver).compact(cx.meter);
        shared += graph_in(&mut solver).is_spent.len();
        solver.apply(&mut part, cx.meter);

        let mut solver = TreeSolver::new(&part.problem, cx.tuning, cx.rng).unwrap();
        while solver.step(INFINITE, cx.meter) {}
        let links = part.postsolve.expand(solver.take_design().unwrap().0);
        let design = Design::from_links(instance.link_count(), links);
        assert_eq!(solver.bound() + part.postsolve.fixed_cost(), best, "seed {seed}");
        assert_eq!(verify(&instance, &design), Ok(()), "seed {seed}");
        assert_eq!(instance.cost_of(&design), Scale::of(&instance).cost(best), "seed {seed}");
    });
    assert!(shared > 20, "{shared}");
}
