//! Seeded problems, and the enumeration of all sets of sites that the tests hold results against.

mod bounds;
mod reductions;
mod solver;
mod trees;

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_core::{Cost, Design, Instance, NodeId, Rng};
use gsp_graph::Meter;
use gsp_presolve::{Problem, Scale, Subproblem, Ticks};
use rand::{RngExt, SeedableRng};

use crate::graph::{Length, ReducedGraph};
use crate::solver::{TreeSolver, Width, graph_of};
use crate::tuning::{Context, Tuning};

/// Grids with holes and random graphs, with or without ties, prizes, terminals and free edges.
fn instance(seed: u64) -> Instance {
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
    builder.build().unwrap()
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

fn whole(instance: &Instance) -> Subproblem {
    Subproblem::of(instance, &Design::full(instance.link_count()), Scale::of(instance))
}

fn graph(instance: &Instance) -> ReducedGraph<i64> {
    let problem = whole(instance).problem;
    graph_of(&problem, problem.cost_step())
}

fn graph_in(solver: &mut TreeSolver) -> &mut ReducedGraph<i64> {
    let Width::Narrow(graph, _) = &mut solver.width else { panic!("the costs are small") };
    graph
}

/// Runs `test` for each of so many seeds, with the default tuning and no limit.
fn for_seeds(seeds: u64, mut test: impl FnMut(u64, &mut Context<'_>)) {
    let (tuning, meter) = (&Tuning::default(), &Meter::new(|| false));
    for seed in 0..seeds {
        test(seed, &mut Context { tuning, rng: &mut Rng::seed_from_u64(seed), meter });
    }
}

/// The least value, from the cheapest tree for each set of sites (Dreyfus and Wagner).
fn optimum(graph: &ReducedGraph<i64>) -> i64 {
    let sites = Vec::from_iter(graph.nodes().filter(|&node| graph.prize(node) > 0));
    let mut costs = vec![vec![i64::INFINITE; graph.nodes().len()]; 1 << sites.len()];
    let mut best = i64::INFINITE;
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
        let missed: i64 = missed.map(|at| graph.prize(sites[at])).sum();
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
