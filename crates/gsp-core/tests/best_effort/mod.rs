//! Lowered requirements against one max-flow for each pair.

use gsp_core::{Cost, Design, Instance, NodeId, Rng, best_effort, verify};
use gsp_testkit::{MODES, disjoint_paths, is_feasible, random_design, random_instance};
use rand::SeedableRng;

/// `instance` with every pair's requirement written out and lowered.
fn lowered_by_brute_force(instance: &Instance) -> Instance {
    let all = Design::full(instance.link_count());
    let mut builder = instance.to_builder();
    builder.clear_requirements();
    for from in instance.nodes() {
        for to in instance.nodes().take(from.index()) {
            let asked = instance.requirements().between(from, to);
            builder.require(from, to, asked.min(disjoint_paths(instance, &all, from, to)));
        }
    }
    builder.build().unwrap()
}

/// Drops links while `instance` allows, which ends at a design with no slack at all.
fn pruned(instance: &Instance) -> Design {
    let mut design = Design::full(instance.link_count());
    for (id, _) in instance.links() {
        design.remove(id);
        if verify(instance, &design).is_err() {
            design.insert(id);
        }
    }
    design
}

#[test]
fn allows_the_same_designs_as_lowering_every_pair() {
    let mut rng = Rng::seed_from_u64(1);
    for round in 0..1500 {
        let mut instance = random_instance(&mut rng, MODES[round % 2], 12, 16 + round % 30);
        if round % 3 > 0 {
            let mut builder = instance.to_builder();
            for node in instance.nodes() {
                builder.require_level(node, 3 + round as u32 % 5);
            }
            instance = builder.build().unwrap();
        }
        let (lowered, expected) = (best_effort(&instance), lowered_by_brute_force(&instance));
        let tight = pruned(&lowered);
        assert!(is_feasible(&expected, &tight), "round {round} asks too little");
        assert_eq!(tight, pruned(&expected), "round {round}");
        let design = random_design(&mut rng, &instance, 0.9);
        assert_eq!(verify(&lowered, &design).is_ok(), verify(&expected, &design).is_ok());
    }
}

#[test]
fn levels_stay_linear_on_a_chain_of_rings() {
    const RINGS: usize = 2000;
    for disjoint in MODES {
        let mut builder = Instance::builder();
        builder.rules.disjoint = disjoint;
        builder.add_nodes(5 * RINGS);
        for index in 0..5 * RINGS {
            let (node, next) = (NodeId::new(index), NodeId::new(index / 5 * 5 + (index + 1) % 5));
            builder.require_level(node, 3).add_link(node, next, Cost::from(1));
            if index % 5 == 0 && index > 0 {
                builder.add_link(node, NodeId::new(index - 3), Cost::from(1));
            }
        }
        let lowered = best_effort(&builder.build().unwrap());
        assert!(lowered.requirements().pairs().len() <= 2 * lowered.node_count());
        assert_eq!(verify(&lowered, &Design::full(lowered.link_count())), Ok(()));
    }
}
