//! Instances beyond the plain model, and oracles that try every set of failures and of served nodes.

use gsp_core::{
    Cost, Design, Disjoint, Features, Instance, LinkId, NodeId, RiskGroup, Rng, Use, unserved,
    verify, verify_candidates,
};
use rand::{RngExt, SeedableRng};

use crate::loads::add_loads;
use crate::random_instance;

/// Every subset of `features`.
pub fn subsets(features: &[Features]) -> Vec<Features> {
    let with_and_without = |sets: Vec<Features>, &feature: &Features| {
        sets.into_iter().flat_map(|set| [set, set | feature]).collect()
    };
    features.iter().fold(vec![Features::empty()], with_and_without)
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
        builder.edit_node(any_node(rng), |node| node.leaf = true);
    }
    if features.intersects(Features::LOADS) {
        add_loads(rng, &mut builder, instance.node_count());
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

/// The lowest objective of any valid design, by trying all. Meant for up to about 14 links.
pub fn best_objective(instance: &Instance) -> Option<Cost> {
    let priced = instance.links().filter(|(_, link)| link.cost() > Cost::ZERO);
    let priced: Vec<LinkId> = priced.map(|(id, _)| id).collect();
    // With no design of a subset valid, none of its subsets is.
    fn best_below(instance: &Instance, design: &mut Design, droppable: &[LinkId]) -> Option<Cost> {
        let verdict = verify(instance, design);
        if verdict.as_ref().is_err_and(|violation| !violation.shortfalls.is_empty()) {
            return None;
        }
        let objective =
            || instance.objective(instance.cost_of(design), &unserved(instance, design));
        let mut best = verdict.is_ok().then(objective);
        for (at, &link) in droppable.iter().enumerate() {
            design.remove(link);
            best = best.into_iter().chain(best_below(instance, design, &droppable[at + 1..])).min();
            design.insert(link);
        }
        best
    }
    best_below(instance, &mut Design::full(instance.link_count()), &priced)
}

/// Whether `design` meets the pairs and the levels that have no prize.
pub fn meets_requirements(instance: &Instance, design: &Design) -> bool {
    let required = instance.nodes().filter(|&node| instance.prize(node).is_none());
    let required: Vec<NodeId> = required.collect();
    let mut pairs = instance.requirements().pairs().iter();
    pairs.all(|it| {
        failures_to_separate(instance, design, it.from, Some(it.to), it.paths) == it.paths
    }) && conflicts(instance, design, &required).is_empty()
}

/// The least that a design which [`meets_requirements`] forgoes.
pub fn forgone(instance: &Instance, design: &Design) -> Cost {
    let conflicts = conflicts(instance, design, &Vec::from_iter(instance.nodes()));
    let prizes = instance.prizes();
    let forgone_by = |set: usize| {
        let dropped = || prizes.iter().enumerate().filter(move |(at, _)| set >> at & 1 == 1);
        let is_settled = |pair: &[NodeId; 2]| dropped().any(|(_, prize)| pair.contains(&prize.0));
        conflicts.iter().all(is_settled).then(|| dropped().map(|(_, prize)| prize.1).sum())
    };
    (0..1 << prizes.len()).filter_map(forgone_by).min().expect("the requirements are met")
}

/// The pairs of `nodes` that cannot both be served. One that misses the sources is its own partner.
fn conflicts(instance: &Instance, design: &Design, nodes: &[NodeId]) -> Vec<[NodeId; 2]> {
    let level = |node| instance.requirements().level(node);
    let falls_short = |a, b, paths| failures_to_separate(instance, design, a, b, paths) < paths;
    let rooted = !instance.requirements().sources().is_empty();
    let pairs = nodes.iter().flat_map(|&a| nodes.iter().map(move |&b| [a, b]));
    let conflict = |&[a, b]: &[NodeId; 2]| match rooted {
        true => a == b && falls_short(a, None, level(a)),
        false => a < b && falls_short(a, Some(b), level(a).min(level(b))),
    };
    pairs.filter(conflict).collect()
}

/// What is down, as one bit for each link and each node.
#[derive(Clone, Copy, Default)]
struct Down {
    links: u64,
    nodes: u64,
}

/// The fewest failures, up to `limit`, that separate `from` from `to`, or else from the sources.
/// For up to 64 links and nodes.
pub fn failures_to_separate(
    instance: &Instance,
    design: &Design,
    from: NodeId,
    to: Option<NodeId>,
    limit: u32,
) -> u32 {
    let all = Design::full(instance.link_count());
    let is_spur =
        |down: &Down| instance.allows_spurs() && !connects(instance, &all, from, to, *down);
    let link = |link: LinkId| Down { links: 1 << link.index(), nodes: 0 };
    let links = design.links().filter(|&id| !instance.safe_links().contains(id)).map(link);
    let nodes = instance.nodes().filter(|&v| instance.can_fail(v) && v != from && Some(v) != to);
    let nodes = nodes.map(|node| Down { links: 0, nodes: 1 << node.index() });
    let singles: Vec<Down> = links.chain(nodes).filter(|down| !is_spur(down)).collect();
    let groups = instance.risk_groups().iter().map(|group| {
        let links = group.links.iter().map(|&id| link(id)).filter(|down| !is_spur(down));
        Down { links: links.fold(0, |all, down| all | down.links), nodes: 0 }
    });
    let groups: Vec<Down> = groups.collect();
    let parts = |down: Down| !connects(instance, design, from, to, down);
    let suffice = |count: u32| {
        any_subset(&singles, count, Down::default(), &parts)
            || count > 0
                && groups.iter().any(|&group| any_subset(&singles, count - 1, group, &parts))
    };
    (0..limit).find(|&count| suffice(count)).unwrap_or(limit)
}

fn any_subset(singles: &[Down], count: u32, down: Down, holds: &dyn Fn(Down) -> bool) -> bool {
    if count == 0 {
        return holds(down);
    }
    singles.iter().enumerate().any(|(at, more)| {
        let down = Down { links: down.links | more.links, nodes: down.nodes | more.nodes };
        any_subset(&singles[at + 1..], count - 1, down, holds)
    })
}

fn connects(
    instance: &Instance,
    design: &Design,
    from: NodeId,
    to: Option<NodeId>,
    down: Down,
) -> bool {
    let bit = |node: NodeId| 1u64 << node.index() & !down.nodes;
    let sources = instance.requirements().sources().iter().fold(0, |all, &node| all | bit(node));
    let mut reached = bit(from);
    loop {
        let before = reached;
        let links = design.links().filter(|link| down.links >> link.index() & 1 == 0);
        let links = links.map(|link| bit(instance.link(link).from) | bit(instance.link(link).to));
        for joined in links.chain([sources]) {
            reached |= if reached & joined != 0 { joined } else { 0 };
        }
        if reached == before {
            return reached & to.map_or(sources, bit) != 0;
        }
    }
}
