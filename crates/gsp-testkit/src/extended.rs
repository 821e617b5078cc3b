//! Instances beyond the plain model.

use gsp_core::{
    Cost, Disjoint, Features, Instance, LinkId, NodeId, RiskGroup, Rng, Use, verify_candidates,
};
use rand::{RngExt, SeedableRng};

use crate::enumerate::sublists;
use crate::limits::add_limits;
use crate::loads::add_loads;
use crate::random_instance;

/// Every subset of `features`.
pub fn subsets(features: &[Features]) -> Vec<Features> {
    sublists(features).map(Features::from_iter).collect()
}

/// The features that say what can fail.
pub const PROTECTION: [Features; 5] = [
    Features::SOURCES,
    Features::DISTINCT_SOURCES,
    Features::SPURS,
    Features::SAFE_LINKS,
    Features::RISK_GROUPS,
];

/// `instance` with each of `features` added at random. Its requirements may be impossible.
pub fn with_features(rng: &mut Rng, instance: &Instance, features: Features) -> Instance {
    let any_node = |rng: &mut Rng| NodeId::new(rng.random_range(0..instance.node_count()));
    let any_link = |rng: &mut Rng| LinkId::new(rng.random_range(0..instance.link_count()));
    let times = |rng: &mut Rng, feature, most| {
        if features.intersects(feature) { 0..rng.random_range(1..=most) } else { 0..0 }
    };
    let mut builder = instance.to_builder();
    builder.rules.distinct_sources = features.intersects(Features::DISTINCT_SOURCES);
    builder.rules.spurs = features.intersects(Features::SPURS);
    for _ in times(rng, Features::SOURCES | Features::DISTINCT_SOURCES | Features::LOADS, 4) {
        builder.add_source(any_node(rng));
    }
    for _ in times(rng, Features::SAFE_LINKS, 4) {
        builder.links[any_link(rng).index()].safe = true;
    }
    for group in times(rng, Features::RISK_GROUPS, 4) {
        let links: Vec<LinkId> = (0..rng.random_range(2..=4)).map(|_| any_link(rng)).collect();
        builder.risk_groups.push(RiskGroup::new(format!("group {group}"), links));
    }
    for _ in times(rng, Features::PRIZES, 2 * instance.node_count()) {
        builder.prize(any_node(rng), Cost::from(rng.random_range(0..=25)));
    }
    for _ in times(rng, Features::MANDATORY_LINKS, 2) {
        builder.links[any_link(rng).index()].usage = Use::Must;
    }
    for _ in times(rng, Features::LEAVES, 3) {
        let leaf = any_node(rng);
        builder.edit_node(leaf, |node| node.leaf = true);
        // As for a building, whose links are all drops.
        if features.intersects(Features::SAFE_LINKS) && rng.random_bool(0.6) {
            instance
                .incident(leaf)
                .iter()
                .for_each(|at| builder.links[at.link.index()].safe = true);
        }
    }
    if features.intersects(Features::LOADS) {
        add_loads(rng, &mut builder, instance.node_count());
    }
    if features.intersects(Features::ROUTE_LIMITS) {
        add_limits(rng, &mut builder, instance.node_count());
    }
    if features.intersects(Features::BUDGET) {
        builder.rules.budget = Some(Cost::from(rng.random_range(0..=60)));
    }
    builder.build().expect("every id is in range")
}

/// The first random instance from `seed`, [`with_features`], whose links can meet its requirements.
/// They may cost more than its budget.
pub fn feasible_instance_with(
    seed: u64,
    disjoint: Disjoint,
    features: Features,
    most_nodes: usize,
    most_links: usize,
) -> Instance {
    let rng = &mut Rng::seed_from_u64(seed);
    loop {
        let plain = random_instance(rng, disjoint, most_nodes, most_links);
        let instance = with_features(rng, &plain, features);
        if verify_candidates(&instance).is_ok() {
            return instance;
        }
    }
}
