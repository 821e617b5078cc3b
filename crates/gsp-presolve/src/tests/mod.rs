//! Each step of presolve, held by itself against brute force.

mod prizes;
mod protection;

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_core::{Cost, Design, Disjoint, Instance, LinkId, NodeId, Rng, verify};
use gsp_graph::Meter;
use gsp_testkit::{MODES, feasible_instance, is_feasible, optimum, random_design, sparse_instance};
use rand::{RngExt, SeedableRng};

use crate::reduce::{TESTS, corridors};
use crate::{Needs, Pair, Problem, Scale, Subproblem, Ticks, decompose};

/// Feasible instances of up to 12 links: general ones in both modes, trees and forests.
fn instances(seeds: u64) -> impl Iterator<Item = Instance> {
    (0..seeds).flat_map(|seed| {
        let general = MODES.map(|mode| feasible_instance(seed, mode, 7, 12));
        let sparse =
            [(0, 1), (3, 1), (3, 2)].map(|(pairs, paths)| sparse_instance(seed, pairs, paths));
        general.into_iter().chain(sparse).chain([cactus(seed)])
    })
}

/// Small cycles and bridges that hang from one another, with all the paths they allow asked of
/// some nodes and pairs.
fn cactus(seed: u64) -> Instance {
    let mut rng = Rng::seed_from_u64(seed);
    let mut builder = Instance::builder();
    builder.rules.disjoint = MODES[seed as usize % 2];
    builder.add_nodes(1);
    let mut nodes = vec![NodeId::new(0)];
    while nodes.len() < 7 {
        let top = nodes[rng.random_range(nodes.len() / 2..nodes.len())];
        let mut last = top;
        for _ in 0..rng.random_range(1..=2) {
            builder.add_nodes(1);
            let next = NodeId::new(nodes.len());
            builder.add_link(last, next, Cost::from(rng.random_range(0..9)));
            nodes.push(next);
            last = next;
        }
        if rng.random_bool(0.8) {
            builder.add_link(last, top, Cost::from(rng.random_range(0..9)));
        }
    }
    for _ in 0..rng.random_range(1..5) {
        let [a, b] = [(); 2].map(|()| nodes[rng.random_range(0..nodes.len())]);
        builder.require(a, b, rng.random_range(1..=2));
    }
    for _ in 0..rng.random_range(0..3) {
        builder.require_level(nodes[rng.random_range(0..nodes.len())], rng.random_range(1..=2));
    }
    gsp_core::best_effort(&builder.build().unwrap())
}

fn everything(instance: &Instance) -> Design {
    Design::full(instance.link_count())
}

fn whole(instance: &Instance) -> Subproblem {
    Subproblem::of(instance, &everything(instance), Scale::of(instance))
}

/// `problem` for the verifier, with a tick as the least cost.
fn instance_of(problem: &Problem) -> Instance {
    let mut builder = Instance::builder();
    builder.add_nodes(problem.node_count());
    builder.rules.disjoint =
        if problem.needs.node_disjoint { Disjoint::Node } else { Disjoint::Edge };
    for edge in problem.edges() {
        let [a, b] = problem.ends(edge).map(NodeId::new);
        builder.add_link(a, b, Cost::from_attos(problem.cost(edge) as u128));
    }
    for (node, &level) in problem.needs.levels.iter().enumerate() {
        builder.require_level(NodeId::new(node), level);
    }
    for pair in &problem.needs.pairs {
        builder.require(NodeId::new(pair.ends[0]), NodeId::new(pair.ends[1]), pair.paths);
    }
    builder.build().unwrap()
}

fn design_of(problem: &Problem, edges: impl Iterator<Item = usize>) -> Design {
    Design::from_links(problem.edge_count(), edges.map(LinkId::new))
}

/// The cost of a cheapest design of `part` by brute force, and its links.
fn solve(part: &Subproblem) -> (Ticks, Vec<LinkId>) {
    let best = gsp_testkit::optimal_design(&instance_of(&part.problem));
    let edges: Vec<usize> = best.links().map(|link| link.index()).collect();
    let cost = part.problem.cost_of(&edges) + part.postsolve.fixed_cost();
    (cost, part.postsolve.expand(edges).collect())
}

fn assert_is_optimal(instance: &Instance, links: impl IntoIterator<Item = LinkId>, bound: Cost) {
    let mut design = Design::from_links(instance.link_count(), links);
    design.union_with(instance.existing());
    assert!(is_feasible(instance, &design), "{instance:?}");
    assert_eq!([instance.cost_of(&design), bound], [optimum(instance); 2], "{instance:?}");
}

#[test]
fn the_normal_form_admits_the_same_designs_and_keeps_its_promises() {
    let mut rng = Rng::seed_from_u64(1);
    for instance in instances(600) {
        let problem = whole(&instance).problem;
        let (needs, normal) = (&problem.needs, instance_of(&problem));
        for density in [0.5, 0.7, 0.8, 0.9] {
            let design = random_design(&mut rng, &instance, density);
            let is_valid = is_feasible(&instance, &design);
            assert_eq!(verify(&normal, &design).is_ok(), is_valid, "{instance:?}");
        }
        for node in instance.nodes() {
            assert_eq!(needs.most[node.index()], instance.requirements().need(node));
            assert_eq!(needs.levels[node.index()] > 0, needs.ranked().contains(&node.index()));
        }
        assert!(needs.ranked().is_sorted_by(|&a, &b| needs.levels[a] >= needs.levels[b]));
        assert!(needs.pairs.is_sorted_by(|a, b| a.paths >= b.paths));
    }
}

#[test]
fn dropping_implied_pairs_admits_the_same_designs() {
    let (mut rng, mut dropped, mut valid) = (Rng::seed_from_u64(1), 0, 0);
    for _ in 0..400 {
        let mut builder = Instance::builder();
        builder.rules.disjoint = Disjoint::Node;
        builder.add_nodes(7);
        let (share, most_paths) = (rng.random_range(0.2..0.9), rng.random_range(2..=4));
        for [a, b] in (0..7).flat_map(|a| (0..a).map(move |b| [a, b].map(NodeId::new))) {
            builder.add_link(a, b, Cost::from(1));
            if rng.random_bool(share) {
                builder.require(a, b, rng.random_range(1..=most_paths));
            }
        }
        let instance = builder.build().unwrap();
        let mut problem = whole(&instance).problem;
        let before = problem.needs.pairs.len();
        problem.needs.drop_implied_pairs();
        dropped += usize::from(problem.needs.pairs.len() < before);
        let fewer = instance_of(&problem);
        // Valid designs that are as thin as the new needs allow would show what those lack.
        let mut design = everything(&instance);
        for _ in 0..40 {
            let mut thinner = design.clone();
            thinner.remove(LinkId::new(rng.random_range(0..instance.link_count())));
            let is_valid = verify(&instance, &thinner).is_ok();
            assert_eq!(verify(&fewer, &thinner).is_ok(), is_valid, "{instance:?}");
            if is_valid {
                (design, valid) = (thinner, valid + 1);
            }
        }
    }
    assert!(dropped > 100 && valid > 1000, "{dropped}, {valid}");
}

#[test]
fn pairs_that_imply_one_level_become_that_level() {
    let ring = (0..9).flat_map(|a| [1, 2].map(|step| Pair { ends: [a, (a + step) % 9], paths: 2 }));
    let mut needs = Needs::new(vec![0; 9], ring.collect(), true);
    needs.drop_implied_pairs();
    assert_eq!((needs.levels, needs.pairs), (vec![2; 9], Vec::new()));
}

#[test]
fn a_design_is_valid_exactly_if_it_has_the_forced_links_and_is_valid_in_every_part() {
    let (mut rng, mut splits, mut chains) = (Rng::seed_from_u64(1), 0, 0);
    for instance in instances(500) {
        let whole = decompose(&instance, &everything(&instance));
        splits += usize::from(whole.parts.len() > 1);
        chains +=
            whole.parts.iter().flat_map(|p| p.postsolve.select(|links| links.len() > 1)).count();
        for density in [0.6, 0.8, 0.9, 1.0] {
            let design = random_design(&mut rng, &instance, density);
            let holds = |Subproblem { problem, postsolve }: &Subproblem| {
                verify(&instance_of(problem), &design_of(problem, postsolve.project(&design)))
                    .is_ok()
            };
            let has_forced = whole.forced.links().all(|link| design.contains(link));
            let is_valid = has_forced && whole.parts.iter().all(holds);
            assert_eq!(is_valid, is_feasible(&instance, &design), "{design:?} of {instance:?}");
        }
    }
    assert!(splits > 200 && chains > 200, "{splits}, {chains}");
}

#[test]
fn a_decomposition_among_some_links_uses_no_others() {
    for instance in instances(100) {
        let best = gsp_testkit::optimal_design(&instance);
        let whole = decompose(&instance, &best);
        let parts = whole.parts.iter().flat_map(|part| part.postsolve.expand(part.problem.edges()));
        let links: Vec<LinkId> = parts.chain(whole.forced.links()).collect();
        assert!(links.iter().all(|&link| best.contains(link)), "{instance:?}");
        assert_is_optimal(&instance, links, instance.cost_of(&best));
    }
}

#[test]
fn many_pairs_along_a_long_chain_of_blocks_force_the_rings_that_two_paths_cross() {
    const BLOCKS: usize = 20_000;
    let mut builder = Instance::builder();
    builder.add_nodes(BLOCKS + 1);
    for at in 0..BLOCKS {
        let [here, next, opposite] = [at, at + 1, BLOCKS - at].map(NodeId::new);
        builder.add_link(here, next, Cost::from(1));
        builder.add_link(here, next, Cost::from(2));
        builder.require(here, opposite, 1 + u32::from((BLOCKS / 4..BLOCKS / 2).contains(&at)));
    }
    let instance = builder.build().unwrap();
    for mode in MODES {
        let mut builder = instance.to_builder();
        builder.rules.disjoint = mode;
        builder.rules.spurs = true;
        let whole = decompose(&builder.build().unwrap(), &everything(&instance));
        assert_eq!((whole.parts.len(), whole.forced.count()), (BLOCKS / 2, BLOCKS));
    }
}

#[test]
fn a_ring_with_a_chord_keeps_two_sites_on_each_side_and_the_same_designs() {
    for (seed, mode) in (0..60).zip(MODES.into_iter().cycle()) {
        let (mut rng, mut builder) = (Rng::seed_from_u64(seed), Instance::builder());
        builder.add_nodes(12).rules.disjoint = mode;
        for [a, b] in (0..12).map(|node| [node, (node + 1) % 12]).chain([[0, 7], [0, 7]]) {
            builder.add_link(NodeId::new(a), NodeId::new(b), Cost::from(1));
            builder
                .require_level(NodeId::new(a), if seed < 2 { 2 } else { rng.random_range(0..3) });
        }
        let instance = builder.build().unwrap();
        let mut problem = whole(&instance).problem;
        problem.drop_levels_along_chains();
        assert!(seed >= 2 || problem.needs.terminals().count() == 2 + 2 * 2);
        let fewer = instance_of(&problem);
        for _ in 0..100 {
            let design = random_design(&mut rng, &instance, 0.9);
            assert_eq!(verify(&fewer, &design).is_ok(), is_feasible(&instance, &design), "{seed}");
        }
    }
}

#[test]
fn each_reduction_test_keeps_the_optimum_and_the_map_back() {
    let (meter, mut hits) = (Meter::new(|| false), [0; TESTS.len()]);
    for instance in instances(400) {
        for (test, hits) in TESTS.into_iter().zip(&mut hits) {
            let mut part = whole(&instance);
            part.apply(test(&part.problem, &meter), &meter);
            if part.problem.edge_count() < instance.link_count() || part.postsolve.fixed_cost() > 0
            {
                *hits += 1;
                assert!(part.is_priced_as(&instance, Scale::of(&instance)));
                let (cost, links) = solve(&part);
                assert_is_optimal(&instance, links, Scale::of(&instance).cost(cost));
            }
        }
    }
    assert!(hits.iter().all(|&count| count > 100), "{hits:?}");
}

#[test]
fn corridors_are_just_the_pairs_of_edges_that_part_two_protected_nodes() {
    let mut found = 0;
    for instance in instances(400) {
        let problem = whole(&instance).problem;
        let protected = || problem.needs.terminals().filter(|&it| problem.needs.levels[it] > 1);
        let parts_them = |cut: [usize; 2]| {
            let mut sets = UnionFind::new(problem.node_count());
            let kept = problem.edges().filter(|edge| !cut.contains(edge));
            kept.map(|edge| problem.ends(edge)).for_each(|[a, b]| _ = sets.union(a, b));
            protected().any(|node| !sets.equiv(node, problem.needs.ranked()[0]))
        };
        let is_in_cut = |&edge: &usize| problem.edges().any(|other| parts_them([edge, other]));
        let priced = problem.edges().filter(|&edge| problem.cost(edge) > 0);
        let expected: Vec<usize> = priced.filter(is_in_cut).collect();
        found += expected.len();
        assert_eq!(corridors(&problem).paid, expected, "{instance:?}");
    }
    assert!(found > 500, "{found}");
}

#[test]
fn all_steps_together_keep_the_optimum_and_the_map_back() {
    for instance in instances(600) {
        let mut whole = decompose(&instance, &everything(&instance));
        whole.parts.iter_mut().for_each(|part| part.reduce(&Meter::new(|| false)));
        let (costs, links): (Vec<_>, Vec<_>) = whole.parts.iter().map(solve).unzip();
        let links = links.into_iter().flatten().chain(whole.forced.links());
        assert_is_optimal(&instance, links, whole.lower_bound(costs.iter().sum()));
    }
}

#[test]
fn shortest_paths_agree_with_floyd_and_warshall() {
    let meter = Meter::new(|| false);
    for problem in instances(200).map(|instance| whole(&instance).problem) {
        let nodes = 0..problem.node_count();
        let mut table = vec![vec![crate::INFINITE; nodes.len()]; nodes.len()];
        for from in nodes.clone() {
            table[from][from] = 0;
            for arc in problem.arcs(from) {
                table[from][arc.head()] = table[from][arc.head()].min(problem.cost(arc.edge()));
            }
        }
        for via in nodes.clone() {
            for (a, b) in nodes.clone().flat_map(|a| nodes.clone().map(move |b| (a, b))) {
                table[a][b] = table[a][b].min(table[a][via] + table[via][b]);
            }
        }
        for node in nodes {
            let cost = |arc: gsp_graph::Arc| problem.cost(arc.edge());
            assert_eq!(problem.distances([node], crate::INFINITE, cost, &meter), table[node]);
        }
    }
}
