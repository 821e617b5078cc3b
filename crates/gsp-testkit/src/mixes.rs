//! Tiny instances that mix every feature of the model, for brute force to judge.

use gsp_core::{
    Cost, Features, Instance, InstanceBuilder, Link, NodeId, Point, Rng, verify_candidates,
};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::{MODES, random_instance, routing_choices, with_features};

/// The instance of `seed`. A few cannot meet their requirements, or have a
/// [`conflict`](Instance::conflict).
pub fn mixed_instance(seed: u64) -> Instance {
    let rng = &mut Rng::seed_from_u64(seed);
    let share = rng.random_range(0.2..0.7);
    let mut features: Features =
        Features::all().iter().filter(|_| rng.random_bool(share)).collect();
    let is_town = rng.random_bool(0.3);
    if is_town {
        features -= Features::LEAVES;
    }
    let (has_one_path, has_pairs) = (rng.random_bool(0.4), rng.random_bool(0.4));
    // With loads, each set of links can be operated in many ways.
    let size = match features.contains(Features::LOADS) {
        true if has_pairs => 4,
        true if !has_one_path => 5,
        _ => rng.random_range(5..=7),
    };
    loop {
        let mode = MODES[rng.random_range(0..2)];
        let plain = match is_town {
            true => town(rng, size - 1, size / 2).with_disjoint(mode),
            false => random_instance(rng, mode, size, (2 * size - 2).min(11)),
        };
        let mut builder = plain.to_builder();
        builder.pairs.retain(|_| has_pairs);
        if has_one_path {
            builder.pairs.iter_mut().for_each(|pair| pair.paths = 1);
            for id in plain.nodes() {
                builder.edit_node(id, |node| node.level = node.level.min(1));
            }
        }
        let plain = builder.build().expect("it asks less than a valid instance");
        let instance = with_odd_numbers(&with_features(rng, &plain, features), rng);
        if instance.is_protected() == has_one_path || !is_quickly_judged(&instance) {
            continue;
        }
        let chance = match instance.conflict() {
            Some(_) => 0.1,
            None if verify_candidates(&instance).is_err() => 0.006,
            None => 1.0,
        };
        if rng.random_bool(chance) {
            return instance;
        }
    }
}

fn is_quickly_judged(instance: &Instance) -> bool {
    let drops: usize = instance.leaves().iter().map(|leaf| leaf.drops.len() + 1).product();
    drops <= 40 && routing_choices(instance) <= 15
}

/// A tree of streets with a few more, and buildings that are leaves with up to three drops.
fn town(rng: &mut Rng, junctions: usize, buildings: usize) -> Instance {
    let mut builder = Instance::builder();
    builder.add_nodes(junctions + buildings);
    let junction = |rng: &mut Rng| NodeId::new(rng.random_range(0..junctions));
    let mut add = |rng: &mut Rng, from, to, safe| {
        builder.push_link(Link { safe, ..Link::new(from, to, rng.random_range(0..=9).into()) });
    };
    for at in 1..junctions {
        let earlier = NodeId::new(rng.random_range(at.saturating_sub(2)..at));
        add(rng, NodeId::new(at), earlier, false);
    }
    for _ in 0..rng.random_range(1..=junctions / 2) {
        let [from, to] = [(); 2].map(|()| junction(rng));
        add(rng, from, to, false);
    }
    let buildings = (junctions..junctions + buildings).map(NodeId::new);
    for (building, most_drops) in buildings.clone().zip([3, 2, 2]) {
        for _ in 0..rng.random_range(most_drops - 1..=most_drops) {
            let foot = junction(rng);
            add(rng, building, foot, true);
        }
    }
    for building in buildings.clone() {
        let level = rng.random_range(1..=2);
        builder.edit_node(building, |node| (node.level, node.leaf) = (level, true));
    }
    for building in buildings.take(rng.random_range(0..=1)) {
        builder.require(building, NodeId::new(rng.random_range(0..junctions + 2)), 2);
    }
    builder.build().expect("every id is in range")
}

/// Now and then with fractions of money and of load, and with lengths that are not stated.
fn with_odd_numbers(instance: &Instance, rng: &mut Rng) -> Instance {
    let mut builder = instance.to_builder();
    if rng.random_bool(0.4) {
        let factors = [&["0.1", "0.25", "1", "1.5"], &["0.7071067811865476", "1", "1", "1.1"]];
        let factors = factors[usize::from(rng.random_bool(0.3))];
        scale_amounts(&mut builder, instance, || {
            factors.choose(rng).and_then(|it| it.parse().ok()).expect("each is a number")
        });
    }
    if rng.random_bool(0.2) {
        builder.links.iter_mut().for_each(|link| link.length = None);
        for node in instance.nodes().take(rng.random_range(0..2 * instance.node_count())) {
            builder.place(node, Point { x: 4.0 * rng.random::<f64>(), y: rng.random() });
        }
    }
    builder.build().expect("it has the ids of a valid instance")
}

fn scale_amounts(builder: &mut InstanceBuilder, of: &Instance, mut factor: impl FnMut() -> Cost) {
    let mut scale = |amount: &mut Cost| *amount = *amount * factor();
    builder.links.iter_mut().for_each(|link| scale(&mut link.listed_cost));
    builder.rules.budget.iter_mut().for_each(&mut scale);
    for id in of.nodes() {
        builder.edit_node(id, |node| {
            node.prize.iter_mut().chain(&mut node.demand).for_each(&mut scale);
        });
    }
}
