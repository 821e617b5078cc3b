//! The methods that find trees.

use gsp_core::{Cost, Design, Features, Instance, verify};
use gsp_presolve::INFINITE;
use gsp_testkit::{MODES, feasible_instance_with};

use super::{for_seeds, graph, graph_in, grid, instance, objective, optimum, whole};
use crate::branching::Branching;
use crate::regions::Regions;
use crate::{TreeSolver, trim_to_budget};

#[test]
fn branching_alone_ends_with_an_optimal_tree() {
    for_seeds(300, |seed, cx| {
        let mut graph = graph(&instance(seed));
        let mut search = Branching::new(graph.restricted(|_| true));
        search.run(cx.tuning.branching_step, cx);
        graph.adopt(search.found.as_ref().unwrap());
        assert_eq!([graph.cutoff, search.bound()], [optimum(&graph); 2], "seed {seed}");
    });
}

#[test]
fn the_first_step_gives_a_design_and_states_its_value() {
    for_seeds(100, |seed, cx| {
        let problem = whole(&instance(seed)).problem;
        let mut solver = TreeSolver::new(&problem, cx.tuning, cx.rng).unwrap();
        solver.step(INFINITE, cx.meter);
        let (edges, value) = solver.take_design().unwrap();
        assert_eq!(objective(&problem, &edges), value, "seed {seed}");
    });
}

#[test]
fn regions_improve_a_tree_and_state_its_value() {
    for_seeds(1, |seed, cx| {
        let problem = whole(&grid(seed, 30, 60)).problem;
        let mut solver = TreeSolver::new(&problem, cx.tuning, cx.rng).unwrap();
        let mut regions = Regions::new(graph_in(&mut solver), cx).unwrap();
        let first = solver.take_design().unwrap().1;
        (0..3).for_each(|_| assert!(regions.step(graph_in(&mut solver), |_| true, cx)));
        let (edges, value) = solver.take_design().unwrap();
        assert!(objective(&problem, &edges) <= value && value < first);
    });
}

#[test]
fn terminals_that_were_cut_apart_give_no_tree() {
    for_seeds(1, |seed, cx| {
        let mut graph = graph(&grid(seed, 12, 30));
        let is_near = |node: usize| node < graph.nodes().len() / 2;
        let crosses = |&it: &usize| matches!(graph.edges[it].ends().map(is_near), [a, b] if a != b);
        let cut = Vec::from_iter(graph.live_edges().filter(crosses));
        cut.into_iter().for_each(|edge| graph.delete_edge(edge));
        graph.compact(cx.meter);
        assert!(Regions::new(&mut graph, cx).is_none());
        assert!(graph.is_solved() && graph.best.is_none());
    });
}

#[test]
fn trimming_keeps_a_dear_trunk_for_the_sites_behind_it_and_fills_the_budget() {
    let mut builder = Instance::builder();
    let [plant, hub, a, b, c, d] =
        ["plant", "hub", "a", "b", "c", "d"].map(|it| builder.add_node(it));
    let links = [(plant, hub, 10), (hub, a, 1), (hub, b, 1), (plant, c, 5), (plant, d, 2)];
    let links = links.map(|(from, to, cost)| builder.add_link(from, to, Cost::from(cost)));
    for (site, prize) in [(a, 20), (b, 20), (c, 10), (d, 1)] {
        builder.prize(site, Cost::from(prize));
    }
    builder.add_source(plant).rules.budget = Some(Cost::from(14));
    let trimmed = trim_to_budget(&builder.build().unwrap(), &Design::full(5)).unwrap();
    assert_eq!(Vec::from_iter(trimmed.links()), [0, 1, 2, 4].map(|at| links[at]));
}

#[test]
fn a_trimmed_design_is_valid() {
    let mut count = 0;
    for seed in 0..3000 {
        let sources = [Features::empty(), Features::SOURCES][seed as usize % 2];
        let features = Features::PRIZES | Features::BUDGET | sources;
        let instance = feasible_instance_with(seed, MODES[0], features, 7, 10);
        if let Some(design) = trim_to_budget(&instance, &Design::full(instance.link_count())) {
            assert_eq!(verify(&instance, &design), Ok(()), "seed {seed}");
            count += 1;
        }
    }
    assert!(count > 100, "{count}");
}
