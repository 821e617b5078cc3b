//! The fast check against the verifier and against petgraph's max-flow.

use std::io::{self, Write};

use gsp_core::{Cost, Design, Disjoint, Feasibility, Instance, LinkId, NodeId, Rng, verify};
use gsp_testkit::{MODES, feasible_instance, is_feasible, random_design, random_instance};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

/// The check in every set of instructions that this processor has.
struct Variants<'a>(Vec<(String, Feasibility<'a>)>);

impl<'a> Variants<'a> {
    fn new(instance: &'a Instance) -> Self {
        let all = Feasibility::variants(instance).into_iter();
        Self(all.filter_map(|(name, check)| Some((name, check?))).collect())
    }

    fn check(&mut self, design: &Design) -> bool {
        let verdicts = self.0.iter_mut().map(|(name, check)| (name, check.check(design)));
        let verdicts: Vec<_> = verdicts.collect();
        assert!(
            verdicts.iter().all(|verdict| verdict.1 == verdicts[0].1),
            "{verdicts:?} on {design:?}"
        );
        verdicts[0].1
    }
}

#[test]
fn instructions_that_cannot_be_tested_here_are_named() {
    let instance = feasible_instance(1, Disjoint::Edge, 6, 12);
    let variants = Feasibility::variants(&instance);
    assert!(variants.iter().any(|(name, check)| name == "Portable" && check.is_some()));
    for (name, _) in variants.iter().filter(|(_, check)| check.is_none()) {
        // Past the harness, which hides what a passing test prints.
        writeln!(io::stderr(), "warning: this processor cannot test the {name} feasibility check")
            .unwrap();
    }
}

fn passes_verifier(instance: &Instance, design: &Design) -> bool {
    verify(instance, design).err().is_none_or(|violation| violation.shortfalls.is_empty())
}

/// Flips a few bits at a time and mostly drops links, to stay near the edge of feasibility.
/// Returns how many candidates were infeasible and how many feasible.
fn walk(
    rng: &mut Rng,
    instance: &Instance,
    steps: usize,
    oracle: fn(&Instance, &Design) -> bool,
) -> [usize; 2] {
    let mut feasibility = Variants::new(instance);
    let mut walkers = [(); 2].map(|()| Design::full(instance.link_count()));
    let mut tally = [0; 2];
    for _ in 0..steps {
        let walker = &mut walkers[rng.random_range(0..2)];
        let mut design = walker.clone();
        let chosen: Vec<LinkId> = design.links().collect();
        for _ in 0..rng.random_range(0..=3).min(chosen.len()) {
            design.remove(chosen[rng.random_range(0..chosen.len())]);
        }
        for _ in 0..rng.random_range(0..=1) {
            design.flip(LinkId::new(rng.random_range(0..instance.link_count())));
        }
        let feasible = oracle(instance, &design);
        assert_eq!(feasibility.check(&design), feasible, "{design:?} of {instance:?}");
        tally[usize::from(feasible)] += 1;
        if feasible {
            *walker = design;
        }
    }
    tally
}

fn assert_both_verdicts_are_common(tallies: impl Iterator<Item = [usize; 2]>) {
    let [no, yes] = tallies.fold([0; 2], |sum, tally| [sum[0] + tally[0], sum[1] + tally[1]]);
    assert!(10 * no.min(yes) > no + yes, "{no} infeasible and {yes} feasible");
}

/// The instances side by side, with their links in order or shuffled, and their levels as pairs.
fn side_by_side(parts: &[Instance], shuffle: Option<&mut Rng>) -> Instance {
    let mut builder = Instance::builder();
    let (mut links, mut offset) = (Vec::new(), 0);
    for part in parts {
        let shift = |node: NodeId| NodeId::new(offset + node.index());
        builder.rules.disjoint = part.disjoint();
        builder.add_nodes(part.node_count());
        links.extend(part.links().map(|(_, link)| (shift(link.from), shift(link.to))));
        for (a, b) in part.nodes().flat_map(|a| part.nodes().map(move |b| (a, b))) {
            builder.require(shift(a), shift(b), part.requirements().between(a, b));
        }
        offset += part.node_count();
    }
    if let Some(rng) = shuffle {
        links.shuffle(rng);
    }
    for (from, to) in links {
        builder.add_link(from, to, Cost::from(1));
    }
    builder.build().unwrap()
}

#[test]
fn unrelated_designs_agree_with_petgraph() {
    let rng = &mut Rng::seed_from_u64(1);
    assert_both_verdicts_are_common((0..600).map(|case| {
        let instance = random_instance(rng, MODES[case % 2], 9, [12, 30, 140][case % 3]);
        let mut feasibility = Variants::new(&instance);
        let mut tally = [0; 2];
        for density in [1.0, 0.15, 0.8, 0.3, 0.6, 0.0] {
            let design = random_design(rng, &instance, density);
            let feasible = is_feasible(&instance, &design);
            assert_eq!(feasibility.check(&design), feasible, "{design:?} of {instance:?}");
            tally[usize::from(feasible)] += 1;
        }
        tally
    }));
}

#[test]
fn flip_sequences_agree_with_petgraph() {
    let rng = &mut Rng::seed_from_u64(2);
    assert_both_verdicts_are_common((0..36).map(|seed| {
        let instance =
            feasible_instance(seed, MODES[seed as usize % 2], 10, 24 + 4 * seed as usize);
        walk(rng, &instance, 250, is_feasible)
    }));
}

#[test]
fn flip_sequences_agree_with_the_verifier() {
    let rng = &mut Rng::seed_from_u64(3);
    assert_both_verdicts_are_common((0..240).map(|seed| {
        let (nodes, links) = [(8, 20), (14, 64), (25, 130), (60, 400)][seed as usize / 2 % 4];
        let instance = feasible_instance(seed, MODES[seed as usize % 2], nodes, links);
        walk(rng, &instance, 600, passes_verifier)
    }));
}

#[test]
fn components_of_all_sizes_are_judged_together() {
    let rng = &mut Rng::seed_from_u64(4);
    assert_both_verdicts_are_common((0..24).map(|case| {
        let sizes = [(6, 16), (14, 150), (9, 40), (9, 64), (14, 150), (4, 6)];
        let parts = sizes
            .map(|(nodes, links)| feasible_instance(rng.random(), MODES[case % 2], nodes, links));
        let instance = side_by_side(&parts, (case % 4 < 2).then_some(rng));
        walk(rng, &instance, 1000, passes_verifier)
    }));
}

/// Components of up to 32 links and of more are read in different ways, and so are designs of up to
/// 512 links, of up to 1024 and of more.
#[test]
fn many_small_components_are_judged_together() {
    let rng = &mut Rng::seed_from_u64(5);
    let shapes = [(9, 21), (48, 21), (9, 45), (16, 62), (50, 21)];
    assert_both_verdicts_are_common((0..2 * shapes.len()).map(|case| {
        let (count, links) = shapes[case / 2];
        let part = |_| feasible_instance(rng.random(), MODES[case % 2], 7, links);
        let parts: Vec<_> = (0..count).map(part).collect();
        walk(rng, &side_by_side(&parts, None), 1500, passes_verifier)
    }));
}

#[test]
fn high_levels_with_node_disjoint_paths_agree_with_the_verifier() {
    const NODES: usize = 24;
    let rng = &mut Rng::seed_from_u64(6);
    assert_both_verdicts_are_common((0..40).map(|_| {
        let mut builder = Instance::builder();
        builder.rules.disjoint = Disjoint::Node;
        builder.add_nodes(NODES);
        for node in 0..NODES {
            for step in [1, 1, 2, 3] {
                let next = NodeId::new((node + step) % NODES);
                builder.add_link(NodeId::new(node), next, Cost::from(1));
            }
            builder.require_level(NodeId::new(node), [0, 0, 2, 3, 3, 4][rng.random_range(0..6)]);
        }
        walk(rng, &builder.build().unwrap(), 300, passes_verifier)
    }));
}

#[test]
fn a_component_may_fill_its_word_at_any_offset() {
    for (loops, links) in [(0, 64), (1, 64), (63, 64), (64, 64), (7, 63), (7, 65)] {
        let mut builder = Instance::builder();
        let (a, b) = (builder.add_node("a"), builder.add_node("b"));
        for link in 0..loops + links {
            builder.add_link(a, if link < loops { a } else { b }, Cost::from(1));
        }
        builder.require(a, b, links);
        let instance = builder.build().unwrap();
        let mut feasibility = Variants::new(&instance);
        for (link, ends) in instance.links() {
            let mut design = Design::full(instance.link_count());
            design.remove(link);
            assert_eq!(feasibility.check(&design), ends.from == ends.to);
        }
    }
}

#[test]
fn a_ring_of_100_000_nodes_needs_every_link() {
    const NODES: usize = 100_000;
    for disjoint in [Disjoint::Edge, Disjoint::Node] {
        let mut builder = Instance::builder();
        builder.rules.disjoint = disjoint;
        builder.add_nodes(NODES);
        for node in 0..NODES {
            builder.add_link(NodeId::new(node), NodeId::new((node + 1) % NODES), Cost::from(1));
            builder.require_level(NodeId::new(node - node % 4), 2);
        }
        let instance = builder.build().unwrap();
        let mut feasibility = Variants::new(&instance);
        let mut design = Design::full(NODES);
        assert!(feasibility.check(&design));
        design.remove(LinkId::new(NODES / 2 + 1));
        assert!(!feasibility.check(&design));
    }
}
