//! Each reduction test, by itself and after others.

use gsp_graph::distances;
use rand::RngExt;

use super::{for_seeds, graph, grid, instance, optimum};
use crate::ascent::Dual;
use crate::branching::Branching;
use crate::flows::Flows;
use crate::graph::{History, Length, Origin, ReducedGraph};
use crate::reduce::Voronoi;
use crate::tuning::{Context, Effort, Tuning};

pub(super) const DEEP: Effort =
    Effort { ascents: 1, recombination: 0, cases: 100, close_arcs: 30, stall_parts: 1 };

const TESTS: [fn(&mut ReducedGraph<i64>, &mut Context<'_>); 9] = [
    |graph, cx| graph.test_degrees(cx.meter),
    |graph, cx| graph.delete_long_edges(&Voronoi::new(graph, cx.meter), cx.meter),
    |graph, cx| graph.buy_short_links(&Voronoi::new(graph, cx.meter), cx.meter),
    |graph, cx| graph.delete_bypassed_edges(cx),
    |graph, cx| {
        let meter = cx.meter;
        graph.compact(meter);
        graph.solve_small_blocks(|block| Branching::solve(block, cx), meter);
    },
    |graph, cx| graph.run_extended_tests(DEEP, None, cx),
    |graph, cx| {
        let dual = Dual::new(graph, graph.terminals().next(), &[], cx);
        assert!(dual.bound <= optimum(graph));
        if dual.bound < graph.cutoff {
            graph.nodes().for_each(|node| graph.offer_alone(node));
            let reduced = graph.test_reduced_costs(dual, cx.meter);
            graph.run_extended_tests(DEEP, Some(reduced), cx);
        }
    },
    |graph, cx| {
        graph.compact(cx.meter);
        // On a copy, as the tree that it starts with would end most tests.
        let Some(mut flows) = Flows::new(&mut graph.clone(), cx) else { return };
        let dual = flows.improve(graph, cx).unwrap();
        assert!(dual.rounded_bound() <= optimum(graph));
        let reduced = graph.test_reduced_costs(dual, cx.meter);
        graph.run_extended_tests(DEEP, Some(reduced), cx);
    },
    |graph, _| graph.delete_conflicting_edges(),
];

#[test]
fn any_sequence_of_tests_keeps_the_optimum() {
    let mut hits = [0; TESTS.len()];
    for_seeds(1500, |seed, cx| {
        let tuning = &Tuning { least_band_edges: 4, ..cx.tuning.clone() };
        let cx = &mut Context { tuning, rng: cx.rng, meter: cx.meter };
        cx.meter.set_threads([1, 1, 2, 3][seed as usize % 4]);
        let mut graph = graph(&instance(seed));
        let best = optimum(&graph);
        graph.cutoff = best + 1 + cx.rng.random_range(0..=best / 4) * i64::from(seed % 2 == 0);
        for _ in 0..8 {
            let (test, before) = (cx.rng.random_range(0..TESTS.len()), graph.edge_count);
            TESTS[test](&mut graph, cx);
            assert!(graph.is_consistent(), "seed {seed}, test {test}");
            if graph.is_solved() || graph.cutoff == best {
                assert_eq!(graph.cutoff, best, "seed {seed}, test {test}");
                break;
            } else if graph.edge_count < before {
                assert_eq!(optimum(&graph), best, "seed {seed}, test {test}");
                hits[test] += 1;
            }
        }
    });
    assert!(hits[..8].iter().all(|&count| count > 15), "{hits:?}");
}

#[test]
fn special_distances_are_exact_between_terminals_and_never_too_short() {
    for_seeds(40, |seed, cx| {
        let graph = graph(&grid(seed, 6, 2 + seed as usize % 9));
        let arcs = |node| graph.arcs(node).iter().map(|arc| (arc.head(), arc.cost));
        let from = |node| distances(graph.nodes().len(), [node], i64::INFINITE, arcs);
        let mut table: Vec<Vec<i64>> = graph.nodes().map(from).collect();
        let pairs = || graph.nodes().flat_map(|a| graph.nodes().map(move |b| (a, b)));
        for via in graph.terminals() {
            pairs()
                .for_each(|(a, b)| table[a][b] = table[a][b].min(table[a][via].max(table[via][b])));
        }
        let voronoi = Voronoi::new(&graph, cx.meter);
        for (a, b) in pairs() {
            let found = voronoi.special_distance(a, b, i64::INFINITE);
            let is_exact = graph.is_terminal(a) && graph.is_terminal(b);
            assert!(found == table[a][b] || found > table[a][b] && !is_exact, "seed {seed}");
        }
    });
}

#[test]
fn a_history_expands_to_its_given_origins_each_once() {
    let mut parent = History::new(3);
    let both = parent.union([Origin(2), Origin::NOTHING, Origin(0)]);
    let mut child = parent.child();
    let all = child.union([both, Origin(1), both]);
    assert_eq!(child.expand([all]), [Origin(1), both]);
    assert_eq!(parent.expand(child.expand([all])), [0, 1, 2].map(Origin));
    assert_eq!(parent.union([Origin::NOTHING]), Origin::NOTHING);
}
