//! Generated instances against the brute-force oracles.

use gsp_core::{Cost, Design, Disjoint, Instance, Link, NodeId, verify};
use gsp_generate::{GenerateError, Generator, Profile, Topology, replicate};
use gsp_testkit::{MODES, feasible_instance, is_feasible, optimum};

const TOPOLOGIES: [Topology; 3] = [Topology::Random, Topology::Geometric, Topology::Grid];

fn profiles() -> impl Iterator<Item = Profile> {
    let names = ["tree", "low", "high", "pairs", "matrix", "all-1", "all2", "all-3", "all-4"];
    names.into_iter().map(|name| name.parse().unwrap())
}

fn links(instance: &Instance) -> Vec<Link> {
    instance.links().map(|(_, link)| *link).collect()
}

#[test]
fn every_instance_is_feasible_with_node_disjoint_paths() {
    for (topology, profile) in TOPOLOGIES.iter().flat_map(|&t| profiles().map(move |p| (t, p))) {
        for nodes in (5..30).chain([101, 400]) {
            let mut generator = Generator::new(topology, nodes).with_profile(profile);
            if nodes % 2 == 1 && topology != Topology::Grid {
                generator = generator.with_degree(1);
            }
            if nodes % 3 == 0 && !matches!(profile, Profile::All(_)) {
                generator = generator.with_terminals(nodes);
            }
            let instance = generator.with_seed(nodes as u64).generate().unwrap();
            let instance = instance.with_disjoint(Disjoint::Node);
            let full = Design::full(instance.link_count());
            assert_eq!(instance.node_count(), nodes);
            assert!(instance.requirements().max_need() > 0, "{generator:?}");
            assert!(verify(&instance, &full).is_ok(), "{generator:?}");
            assert!(nodes > 10 || is_feasible(&instance, &full), "{generator:?}");
        }
    }
}

#[test]
fn the_seed_decides_the_instance() {
    for topology in TOPOLOGIES {
        let [first, again, other] =
            [1, 1, 2].map(|seed| Generator::new(topology, 50).with_seed(seed).generate().unwrap());
        assert_eq!((links(&first), first.requirements()), (links(&again), again.requirements()));
        assert_ne!(links(&first), links(&other));
    }
}

#[test]
fn settings_are_honoured() {
    let random = Generator::new(Topology::Random, 100).with_degree(10).generate().unwrap();
    assert_eq!(random.link_count(), 500);
    let grid = Generator::new(Topology::Grid, 225).with_profile(Profile::High).generate().unwrap();
    assert_eq!(grid.link_count(), 420);
    let all = Generator::new(Topology::Grid, 25).with_profile("all-3".parse().unwrap());
    assert_eq!(all.generate().unwrap().requirements().need(NodeId::new(0)), 3);
    for profile in profiles().filter(|profile| !matches!(profile, Profile::All(_))) {
        let generator = Generator::new(Topology::Geometric, 60).with_profile(profile);
        let instance = generator.with_terminals(7).generate().unwrap();
        assert_eq!(instance.requirements().terminals().len(), 7, "{profile}");
    }
}

#[test]
fn impossible_settings_are_refused() {
    let refusal = |generator: Generator| generator.generate().unwrap_err().to_string();
    let random = |nodes| Generator::new(Topology::Random, nodes);
    assert!(refusal(random(0)).starts_with("nodes must be from 4 to"));
    assert!(refusal(random(usize::MAX)).starts_with("nodes must be from 4 to"));
    assert_eq!(refusal(random(9).with_degree(9)), "degree must be from 1 to 8 here, not 9");
    assert_eq!(refusal(random(9).with_terminals(1)), "terminals must be from 2 to 9 here, not 1");
    assert!(refusal(Generator::new(Topology::Grid, 9).with_degree(4)).contains("a grid"));
    assert!("all-0".parse::<Profile>().is_err());
}

#[test]
fn copies_multiply_the_optimum() {
    for (seed, disjoint) in (0..30).flat_map(|seed| MODES.map(|mode| (seed, mode))) {
        let base = feasible_instance(seed, disjoint, 5, 6);
        let tripled = replicate(&base, 3).unwrap();
        assert_eq!(optimum(&tripled), [optimum(&base); 3].into_iter().sum::<Cost>());
    }
}

#[test]
fn an_infeasible_base_is_not_copied() {
    let mut builder = Instance::builder();
    let (a, b) = (builder.add_node("a"), builder.add_node("b"));
    builder.require(a, b, 1);
    let base = builder.build().unwrap();
    assert_eq!(replicate(&base, 2).unwrap_err(), GenerateError::InfeasibleBase);
    assert!(matches!(replicate(&base, 0), Err(GenerateError::OutOfRange { .. })));
}
