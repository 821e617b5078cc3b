//! Random small instances and brute-force oracles for the workspace's tests.
//!
//! ```
//! use gsp_core::Disjoint;
//! use gsp_testkit::{feasible_instance, is_feasible, optimal_design};
//!
//! let instance = feasible_instance(7, Disjoint::Node, 6, 12);
//! assert!(is_feasible(&instance, &optimal_design(&instance)));
//! ```

mod enumerate;
mod extended;
mod failures;
mod limits;
mod loads;
pub mod markup;
mod mixes;
mod objective;

use std::cmp::Reverse;

use gsp_core::{Cost, Design, Disjoint, Instance, Link, LinkId, NodeId, Rng, Use, verify};
use petgraph::graph::{DiGraph, NodeIndex};
use rand::{RngExt, SeedableRng};

pub use extended::{PROTECTION, feasible_instance_with, subsets, with_features};
pub use failures::{failures_to_separate, forgone, meets_requirements};
pub use limits::route_length;
pub use loads::peak_loads;
pub use mixes::mixed_instance;
pub use objective::{best_objective, brute_force_objective, routing_choices};

/// Both disjointness modes.
pub const MODES: [Disjoint; 2] = [Disjoint::Edge, Disjoint::Node];

/// A multigraph of up to `most_nodes` and `most_links`, with loops and parallel, free and existing
/// links, and with levels, pairs or both. Its requirements may be impossible.
pub fn random_instance(
    rng: &mut Rng,
    disjoint: Disjoint,
    most_nodes: usize,
    most_links: usize,
) -> Instance {
    let nodes = rng.random_range(most_nodes.div_ceil(2).max(2)..=most_nodes);
    let any_node = |rng: &mut Rng| NodeId::new(rng.random_range(0..nodes));
    let mut builder = Instance::builder();
    builder.rules.disjoint = disjoint;
    builder.add_nodes(nodes);
    let (cheapest, dearest) = [(0, 3), (0, 20), (1, 20), (10, 15)][rng.random_range(0..4)];
    let existing_share = [0.0, 0.0, 0.15][rng.random_range(0..3)];
    for _ in 0..rng.random_range(most_links / 2..=most_links) {
        let (from, to) = (any_node(rng), any_node(rng));
        let cost = Cost::from(rng.random_range(cheapest..=dearest));
        if rng.random_bool(existing_share) {
            builder.push_link(Link { usage: Use::Existing, ..Link::new(from, to, cost) });
        } else {
            builder.add_link(from, to, cost);
        }
    }
    let most_paths = rng.random_range(1..=4);
    let (levels, pairs) = [(true, false), (false, true), (true, true)][rng.random_range(0..3)];
    for _ in 0..usize::from(levels) * rng.random_range(2..=nodes + 1) {
        builder.require_level(any_node(rng), rng.random_range(1..=most_paths));
    }
    for _ in 0..usize::from(pairs) * rng.random_range(1..=nodes) {
        builder.require(any_node(rng), any_node(rng), rng.random_range(1..=most_paths));
    }
    builder.build().expect("every id is in range")
}

/// The first [`random_instance`] from `seed` whose requirements can be met.
pub fn feasible_instance(
    seed: u64,
    disjoint: Disjoint,
    most_nodes: usize,
    most_links: usize,
) -> Instance {
    let mut rng = Rng::seed_from_u64(seed);
    loop {
        let instance = random_instance(&mut rng, disjoint, most_nodes, most_links);
        if verify(&instance, &Design::full(instance.link_count())).is_ok() {
            return instance;
        }
    }
}

/// A ring of 8 nodes with 4 chords, in either mode, and up to 4 `pairs` that need up to `most_paths`
/// (1 or 2). Without pairs it is a Steiner tree problem.
pub fn sparse_instance(seed: u64, pairs: usize, most_paths: u32) -> Instance {
    let mut rng = Rng::seed_from_u64(seed);
    let mut builder = Instance::builder();
    builder.rules.disjoint = MODES[seed as usize % 2];
    builder.add_nodes(8);
    for at in 0..12 {
        let to = if at < 8 { at + 1 } else { rng.random_range(0..8) };
        let cost = Cost::from(rng.random_range(0..9));
        builder.add_link(NodeId::new(at * 3 % 8), NodeId::new(to * 3 % 8), cost);
    }
    for pair in 0..pairs {
        let ends = [2 * pair, 2 * pair + 1].map(NodeId::new);
        builder.require(ends[0], ends[1], rng.random_range(1..=most_paths));
    }
    for node in (0..rng.random_range(2..7)).filter(|_| pairs == 0) {
        builder.require_level(NodeId::new(node), 1);
    }
    builder.build().expect("every id is in range")
}

/// A square torus at random costs, on which about 15% of the nodes have a level of up to
/// `top_level`.
pub fn torus(side: usize, top_level: u32) -> Instance {
    let mut rng = Rng::seed_from_u64(1);
    let mut builder = Instance::builder();
    builder.add_nodes(side * side);
    let node = |x: usize, y: usize| NodeId::new(x % side * side + y % side);
    for (x, y) in (0..side * side).map(|at| (at / side, at % side)) {
        for neighbor in [node(x + 1, y), node(x, y + 1)] {
            builder.add_link(node(x, y), neighbor, Cost::from(rng.random_range(50..100)));
        }
        let level = rng.random_range(0..20u32).saturating_sub(16);
        builder.require_level(node(x, y), level.min(top_level));
    }
    builder.build().expect("every id is in range")
}

/// The mandatory links, and each other link with probability `density`.
pub fn random_design(rng: &mut Rng, instance: &Instance, density: f64) -> Design {
    let chosen = instance
        .links()
        .filter(|(_, link)| link.usage != Use::Candidate || rng.random_bool(density));
    Design::from_links(instance.link_count(), chosen.map(|(id, _)| id))
}

/// The number of disjoint paths between two distinct nodes, by petgraph's max-flow.
pub fn disjoint_paths(instance: &Instance, design: &Design, from: NodeId, to: NodeId) -> u32 {
    let entrance = |node: NodeId| NodeIndex::new(2 * node.index());
    let exit = |node: NodeId| NodeIndex::new(2 * node.index() + 1);
    let through = if instance.disjoint() == Disjoint::Node { 1 } else { design.count() as u32 };
    let mut network = DiGraph::<(), u32>::new();
    for _ in instance.nodes() {
        let (entrance, exit) = (network.add_node(()), network.add_node(()));
        network.add_edge(entrance, exit, through);
    }
    for link in design.links().map(|link| instance.link(link)) {
        network.add_edge(exit(link.from), entrance(link.to), 1);
        network.add_edge(exit(link.to), entrance(link.from), 1);
    }
    petgraph::algo::ford_fulkerson(&network, exit(from), entrance(to)).0
}

/// Whether every pair has its paths, by one [`disjoint_paths`] for each.
pub fn is_feasible(instance: &Instance, design: &Design) -> bool {
    let terminals = instance.requirements().terminals();
    terminals.iter().enumerate().all(|(at, &from)| {
        terminals[..at].iter().all(|&to| {
            let paths = instance.requirements().between(from, to);
            paths == 0 || disjoint_paths(instance, design, from, to) >= paths
        })
    })
}

/// A cheapest design of a feasible instance, by brute force. Meant for up to about 20 links.
pub fn optimal_design(instance: &Instance) -> Design {
    let mut undecided: Vec<LinkId> = instance.links().map(|(id, _)| id).collect();
    undecided.retain(|&link| instance.link(link).cost() > Cost::ZERO);
    undecided.sort_by_key(|&link| Reverse(instance.link(link).cost()));
    let mut design = Design::full(instance.link_count());
    let mut best = (instance.cost_of(&design), design.clone());
    drop_or_keep(instance, &undecided, &mut design, Cost::ZERO, &mut best);
    best.1
}

/// The cost of an [`optimal_design`].
pub fn optimum(instance: &Instance) -> Cost {
    instance.cost_of(&optimal_design(instance))
}

/// Whether `design` is valid and no link of it, other than an existing one, can be dropped.
pub fn is_minimal(instance: &Instance, design: &Design) -> bool {
    let is_needed = |link: LinkId| {
        let mut rest = design.clone();
        rest.remove(link);
        verify(instance, &rest).is_err()
    };
    verify(instance, design).is_ok() && design.links().all(is_needed)
}

fn drop_or_keep(
    instance: &Instance,
    undecided: &[LinkId],
    design: &mut Design,
    kept: Cost,
    best: &mut (Cost, Design),
) {
    if kept >= best.0 {
        return;
    }
    let Some((&link, rest)) = undecided.split_first() else {
        *best = (kept, design.clone());
        return;
    };
    design.remove(link);
    if verify(instance, design).is_ok() {
        drop_or_keep(instance, rest, design, kept, best);
    }
    design.insert(link);
    drop_or_keep(instance, rest, design, kept + instance.link(link).cost(), best);
}
