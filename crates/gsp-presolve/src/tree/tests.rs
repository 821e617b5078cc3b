//! Each test by itself and after others, held against an enumeration of all sets of sites.

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_core::{Cost, Design, Instance, LinkId, NodeId, Rng, verify};
use gsp_graph::Meter;
use rand::{RngExt, SeedableRng};

use super::ascent::Dual;
use super::flows::Flows;
use super::graph::{Graph, INFINITE, Length};
use super::voronoi::Voronoi;
use super::{Branching, Effort, Regions, Stage, TreeReducer, graph_of};
use crate::{Problem, Scale, Ticks, decompose};

/// Grids with holes and random graphs, with or without ties, prizes, terminals and free edges.
fn problem(seed: u64) -> Problem {
    let rng = &mut Rng::seed_from_u64(seed);
    let (width, most_cost) = (rng.random_range(3..=6), [3, 12, 1000][seed as usize % 3]);
    let count = width * rng.random_range(2..=5);
    let mut builder = Instance::builder();
    builder.add_nodes(count);
    let (is_grid, least_cost) = (rng.random_bool(0.6), u32::from(rng.random_bool(0.9)));
    let least_cost = least_cost.max(if rng.random_bool(0.4) { most_cost / 2 } else { 0 });
    for node in 1..count {
        let ends = match is_grid {
            true => [node - 1, node.saturating_sub(width)],
            false => [(); 2].map(|()| rng.random_range(0..node)),
        };
        for other in &ends[usize::from(rng.random_bool(0.2))..] {
            let cost = Cost::from(rng.random_range(least_cost..=most_cost));
            builder.add_link(NodeId::new(node), NodeId::new(*other), cost);
        }
    }
    let sites = rand::seq::index::sample(rng, count, count.min(7)).into_iter().map(NodeId::new);
    let required = [7, 7, 3, 1, 0][seed as usize % 5];
    for (at, site) in sites.enumerate() {
        match at < required {
            true => builder.require_level(site, 1),
            false => builder.prize(site, Cost::from(rng.random_range(1..=2 * most_cost))),
        };
    }
    let instance = builder.build().unwrap();
    let links = Vec::from_iter((0..instance.link_count()).map(LinkId::new));
    Problem::of(&instance, &links, Scale::of(&instance))
}

fn graph(problem: &Problem) -> Graph {
    graph_of(problem).unwrap().0
}

/// The least value, from the cheapest tree for each set of sites (Dreyfus and Wagner).
fn optimum(graph: &Graph) -> Length {
    let sites = Vec::from_iter(graph.nodes().filter(|&node| graph.prize(node) > 0));
    let mut costs = vec![vec![INFINITE; graph.nodes().len()]; 1 << sites.len()];
    let mut best = INFINITE;
    for set in 1..costs.len() {
        let mut row = costs[0].clone();
        if set.is_power_of_two() {
            row[sites[set.ilog2() as usize]] = 0;
        }
        let mut part = (set - 1) & set;
        while part > set ^ part {
            graph.nodes().for_each(|v| row[v] = row[v].min(costs[part][v] + costs[set ^ part][v]));
            part = (part - 1) & set;
        }
        let mut open = Vec::from_iter(graph.nodes());
        while let Some(node) = open.pop() {
            for arc in graph.arcs(node) {
                if row[node] + arc.cost < row[arc.head()] {
                    row[arc.head()] = row[node] + arc.cost;
                    open.push(arc.head());
                }
            }
        }
        let missed = (0..sites.len()).filter(|at| set >> at & 1 == 0);
        let missed: Length = missed.map(|at| graph.prize(sites[at])).sum();
        best = best.min(graph.offset + row.iter().min().unwrap() + missed);
        costs[set] = row;
    }
    best
}

/// The objective of the best component of `edges`, which pays for all of them.
fn objective(problem: &Problem, edges: &[usize]) -> Ticks {
    let mut sets = UnionFind::new(problem.node_count());
    for [a, b] in edges.iter().map(|&edge| problem.ends(edge)) {
        sets.union(a, b);
    }
    let root = problem.prizes.as_ref().and_then(|prizes| prizes.root);
    let joins_all =
        |&hub: &usize| problem.needs.terminals().chain(root).all(|it| sets.equiv(it, hub));
    let forgone = (0..problem.node_count()).filter(joins_all).map(|hub| {
        let sites = problem.prizes.iter().flat_map(|prizes| &prizes.sites);
        sites.filter(|site| !sets.equiv(site.node, hub)).map(|site| site.prize).sum::<Ticks>()
    });
    problem.cost_of(edges) + forgone.min().expect("the terminals are joined")
}

type Test = fn(&mut Graph, &mut Rng, &Meter<'_>);

const DEEP: Effort = Effort { ascents: 1, recombination: 0, cases: 100, close_arcs: 30 };

const TESTS: [Test; 9] = [
    |graph, _, meter| graph.test_degrees(meter),
    |graph, _, meter| graph.delete_long_edges(&Voronoi::new(graph, meter), meter),
    |graph, _, meter| graph.buy_short_links(&Voronoi::new(graph, meter), meter),
    |graph, _, meter| graph.delete_bypassed_edges(meter),
    |graph, rng, meter| {
        graph.compact(meter);
        graph.solve_small_blocks(rng, meter);
    },
    |graph, _, meter| graph.run_extended_tests(DEEP, None, meter),
    |graph, _, meter| {
        let dual = Dual::new(graph, graph.terminals().next(), &[], meter);
        assert!(dual.bound <= optimum(graph));
        if dual.bound < graph.cutoff {
            graph.nodes().for_each(|node| graph.offer_alone(node));
            let reduced = graph.test_reduced_costs(dual, meter);
            graph.run_extended_tests(DEEP, Some(reduced), meter);
        }
    },
    |graph, _, meter| {
        graph.compact(meter);
        // On a copy, as the tree that it starts with would end most tests.
        let Some(mut flows) = Flows::new(&mut graph.clone(), meter) else { return };
        let dual = flows.improve(graph, meter).unwrap();
        assert!(dual.rounded_bound() <= optimum(graph));
        let reduced = graph.test_reduced_costs(dual, meter);
        graph.run_extended_tests(DEEP, Some(reduced), meter);
    },
    |graph, _, _| graph.delete_conflicting_edges(),
];

#[test]
fn any_sequence_of_tests_keeps_the_optimum() {
    let (meter, mut hits) = (Meter::new(|| false), [0; TESTS.len()]);
    for seed in 0..1500 {
        let (rng, mut graph) = (&mut Rng::seed_from_u64(seed), graph(&problem(seed)));
        let best = optimum(&graph);
        graph.cutoff = best + 1 + rng.random_range(0..=best / 4) * Length::from(seed % 2 == 0);
        for _ in 0..8 {
            let (test, before) = (rng.random_range(0..TESTS.len()), graph.edge_count);
            TESTS[test](&mut graph, rng, &meter);
            if graph.is_solved() || graph.cutoff == best {
                assert_eq!(graph.cutoff, best, "seed {seed}, test {test}");
                break;
            } else if graph.edge_count < before {
                assert_eq!(optimum(&graph), best, "seed {seed}, test {test}");
                hits[test] += 1;
            }
        }
    }
    assert!(hits[..8].iter().all(|&count| count > 15), "{hits:?}");
}

#[test]
fn rounds_and_branching_each_end_with_an_optimal_design() {
    let meter = Meter::new(|| false);
    for seed in 0..600 {
        let problem = problem(seed);
        let best = Ticks::from(optimum(&graph(&problem))) * problem.cost_step();
        let mut reducer = TreeReducer::new(&problem, &mut Rng::seed_from_u64(seed)).unwrap();
        if seed % 2 == 0 {
            reducer.stage = Stage::Branching(Branching::new(reducer.graph.restricted(|_| true)), 9);
        }
        while reducer.step(crate::INFINITE, &meter) {
            assert!(reducer.bound() <= best, "seed {seed}");
        }
        let (edges, value) = reducer.take_design().unwrap();
        assert_eq!([value, objective(&problem, &edges), reducer.bound()], [best; 3], "seed {seed}");
    }
}

#[test]
fn a_search_that_is_cut_short_anywhere_claims_nothing_false() {
    for seed in 0..300 {
        let problem = problem(seed);
        let best = Ticks::from(optimum(&graph(&problem))) * problem.cost_step();
        let polls = std::cell::Cell::new(0);
        let meter = Meter::new(|| polls.replace(polls.get() + 1) > 0);
        // The meter looks at the clock again after a fixed amount of work.
        meter.expired();
        meter.charge(66 * seed as usize);
        let mut reducer = TreeReducer::new(&problem, &mut Rng::seed_from_u64(seed)).unwrap();
        while reducer.step(crate::INFINITE, &meter) && !meter.expired() {}
        assert!(reducer.bound() <= best, "seed {seed}");
        if let Some((edges, value)) = reducer.take_design() {
            assert!(objective(&problem, &edges) <= value, "seed {seed}");
        }
    }
}

/// Too large for the enumeration, and with so many ties that the tests leave much of it.
fn grid(seed: u64, width: usize, terminals: usize) -> Instance {
    let (rng, mut builder) = (&mut Rng::seed_from_u64(seed), Instance::builder());
    builder.add_nodes(width * width);
    for node in 0..width * width {
        let left = node.checked_sub(1).filter(|_| node % width > 0);
        for other in left.into_iter().chain(node.checked_sub(width)) {
            let cost = Cost::from(rng.random_range(10..=12));
            builder.add_link(NodeId::new(node), NodeId::new(other), cost);
        }
    }
    for node in rand::seq::index::sample(rng, width * width, terminals) {
        builder.require_level(NodeId::new(node), 1);
    }
    builder.build().unwrap()
}

#[test]
fn regions_improve_a_tree_and_state_its_value() {
    let (instance, meter) = (grid(1, 30, 60), Meter::new(|| false));
    let whole = decompose(&instance, &Design::full(instance.link_count()));
    let (problem, rng) = (&whole.parts[0].problem, &mut Rng::seed_from_u64(1));
    let mut reducer = TreeReducer::new(problem, rng).unwrap();
    let mut regions = Regions::new(&mut reducer.graph, &meter).unwrap();
    let first = reducer.take_design().unwrap().1;
    (0..3).for_each(|_| assert!(regions.step(&mut reducer.graph, |_| true, rng, &meter)));
    let (edges, value) = reducer.take_design().unwrap();
    assert!(objective(problem, &edges) <= value && value < first);
}

#[test]
fn flows_bound_a_grid_far_better_than_an_ascent() {
    let (meter, rng) = (Meter::new(|| false), &mut Rng::seed_from_u64(1));
    let (mut ascent_gaps, mut flow_gaps) = (0, 0);
    for seed in 0..3 {
        let instance = grid(seed, 24, 40);
        let whole = decompose(&instance, &Design::full(instance.link_count()));
        let mut graph = graph(&whole.parts[0].problem);
        let ascent = Dual::new(&graph, graph.terminals().next(), &[], &meter);
        let mut flows = Flows::new(&mut graph, &meter).unwrap();
        while flows.step(&mut graph, rng, &meter) {}
        ascent_gaps += graph.cutoff - ascent.bound;
        flow_gaps += graph.cutoff - graph.bound.min(graph.cutoff);
    }
    assert!(4 * flow_gaps < ascent_gaps, "{flow_gaps}, {ascent_gaps}");
}

#[test]
fn the_bound_of_flows_reaches_the_optimum_of_small_grids_and_never_passes_it() {
    let (meter, mut tight) = (Meter::new(|| false), 0);
    for seed in 0..60 {
        let instance = grid(seed, 8, 7);
        let whole = decompose(&instance, &Design::full(instance.link_count()));
        let mut graph = graph(&whole.parts[0].problem);
        let best = optimum(&graph);
        let mut flows = Flows::new(&mut graph, &meter).unwrap();
        let bounds = (0..10).map(|_| flows.improve(&graph, &meter).unwrap().rounded_bound());
        let bound = bounds.max().unwrap();
        assert!(bound <= best, "seed {seed}");
        tight += usize::from(bound == best);
    }
    assert!(tight > 45, "{tight}");
}

#[test]
fn what_is_left_for_other_methods_holds_an_optimal_design() {
    let (meter, mut shared) = (Meter::new(|| false), 0);
    for seed in 0..40 {
        let instance = grid(seed, 8, 7);
        let mut whole = decompose(&instance, &Design::full(instance.link_count()));
        let (part, rng) = (&mut whole.parts[0], &mut Rng::seed_from_u64(seed));
        let best = Ticks::from(optimum(&graph(&part.problem))) * part.problem.cost_step();
        let mut reducer = TreeReducer::new(&part.problem, rng).unwrap();
        reducer.graph.run_extended_tests(DEEP, None, &meter);
        if reducer.graph.is_solved() {
            assert_eq!(reducer.bound(), best, "seed {seed}");
            continue;
        }
        reducer.graph.compact(&meter);
        shared += reducer.graph.is_spent.len();
        reducer.apply(part, &meter);

        let mut reducer = TreeReducer::new(&part.problem, rng).unwrap();
        while reducer.step(crate::INFINITE, &meter) {}
        let links = part.postsolve.expand(reducer.take_design().unwrap().0);
        let design = Design::from_links(instance.link_count(), links);
        assert_eq!(reducer.bound() + part.postsolve.fixed_cost(), best, "seed {seed}");
        assert_eq!(verify(&instance, &design), Ok(()), "seed {seed}");
        assert_eq!(instance.cost_of(&design), whole.scale.cost(best), "seed {seed}");
    }
    assert!(shared > 20, "{shared}");
}

#[test]
fn terminals_that_were_cut_apart_give_no_tree() {
    let (instance, meter) = (grid(1, 12, 30), Meter::new(|| false));
    let whole = decompose(&instance, &Design::full(instance.link_count()));
    let mut graph = graph(&whole.parts[0].problem);
    let is_near = |node: usize| node < graph.nodes().len() / 2;
    let crosses = |&edge: &usize| matches!(graph.edges[edge].ends().map(is_near), [a, b] if a != b);
    Vec::from_iter(graph.live_edges().filter(crosses))
        .into_iter()
        .for_each(|it| graph.delete_edge(it));
    graph.compact(&meter);
    assert!(Regions::new(&mut graph, &meter).is_none());
    assert!(graph.is_solved() && graph.best.is_none());
}

#[test]
fn the_first_step_gives_a_design() {
    for seed in 0..100 {
        let problem = problem(seed);
        let mut reducer = TreeReducer::new(&problem, &mut Rng::seed_from_u64(seed)).unwrap();
        reducer.step(crate::INFINITE, &Meter::new(|| false));
        let (edges, value) = reducer.take_design().unwrap();
        assert_eq!(objective(&problem, &edges), value, "seed {seed}");
    }
}
