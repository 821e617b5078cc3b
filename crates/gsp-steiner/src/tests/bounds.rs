//! Dual ascent and the flow relaxation.

use super::{for_seeds, graph, grid, instance, optimum};
use crate::ascent::Dual;
use crate::flows::Flows;
use crate::heuristic::Tree;

#[test]
fn a_tree_pays_the_bound_of_an_ascent_and_its_reduced_costs() {
    let mut tight = 0;
    for_seeds(500, |seed, cx| {
        let graph = graph(&instance(seed));
        let dual = Dual::new(&graph, graph.terminals().next(), &[], cx);
        let tree = Tree::grow(&graph, dual.root, |arc| Some(arc.cost), cx.meter).unwrap();
        let arcs = tree.arcs.iter().map(|arc| dual.costs[arc.id()]);
        let missed = graph.nodes().filter(|it| !tree.nodes.contains(it)).map(|it| dual.prizes[it]);
        let surcharge = dual.surcharges.iter().map(|of_node| of_node[tree.nodes[0]]);
        let reduced: i64 = arcs.chain(missed).chain(surcharge).sum();
        assert!(dual.bound + reduced <= tree.value, "seed {seed}");
        tight += usize::from(dual.bound == optimum(&graph));
    });
    assert!(tight > 300, "{tight}");
}

#[test]
fn flows_bound_a_grid_far_better_than_an_ascent() {
    let (mut ascent_gaps, mut flow_gaps) = (0, 0);
    for_seeds(3, |seed, cx| {
        let mut graph = graph(&grid(seed, 24, 40));
        let ascent = Dual::new(&graph, graph.terminals().next(), &[], cx);
        let mut flows = Flows::new(&mut graph, cx).unwrap();
        while flows.step(&mut graph, cx) {}
        ascent_gaps += graph.cutoff - ascent.bound;
        flow_gaps += graph.cutoff - graph.bound.min(graph.cutoff);
    });
    assert!(4 * flow_gaps < ascent_gaps, "{flow_gaps}, {ascent_gaps}");
}

#[test]
fn the_bound_of_flows_reaches_the_optimum_of_small_grids_and_never_passes_it() {
    let mut tight = 0;
    for_seeds(60, |seed, cx| {
        let mut graph = graph(&grid(seed, 8, 7));
        let best = optimum(&graph);
        let mut flows = Flows::new(&mut graph, cx).unwrap();
        let bounds = (0..10).map(|_| flows.improve(&graph, cx).unwrap().rounded_bound());
        let bound = bounds.max().unwrap();
        assert!(bound <= best, "seed {seed}");
        tight += usize::from(bound == best);
    });
    assert!(tight > 45, "{tight}");
}
