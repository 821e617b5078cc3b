//! The meaning of every feature but loads, by trying each set of failures, of drops and of served
//! nodes. For up to 64 links and nodes.

use std::collections::BTreeMap;

use gsp_core::{Cost, Design, Instance, LinkId, NodeId};

use crate::limits::keeps_limits;

/// Whether `design` meets the pairs and the levels that have no prize.
pub fn meets_requirements(instance: &Instance, design: &Design) -> bool {
    choices_of_drops(instance, design).into_iter().any(|unused| holds(instance, design, unused))
}

/// The least that a design which [`meets_requirements`] forgoes.
pub fn forgone(instance: &Instance, design: &Design) -> Cost {
    let (prizes, nodes) = (instance.prizes(), Vec::from_iter(instance.nodes()));
    let forgone_with = |unused| {
        let conflicts = Vec::from_iter(conflicts(instance, design, unused, &nodes));
        (0..1 << prizes.len()).filter_map(move |set: usize| {
            let dropped = || prizes.iter().enumerate().filter(move |(at, _)| set >> at & 1 == 1);
            let is_settled = |pair: &[NodeId; 2]| dropped().any(|(_, it)| pair.contains(&it.0));
            conflicts.iter().all(is_settled).then(|| dropped().map(|(_, prize)| prize.1).sum())
        })
    };
    let valid =
        choices_of_drops(instance, design).into_iter().filter(|&it| holds(instance, design, it));
    valid.flat_map(forgone_with).min().expect("the requirements are met")
}

/// The fewest failures, up to `limit`, that separate `from` from `to`, or else from the sources.
/// A leaf among the two may use all its drops.
pub fn failures_to_separate(
    instance: &Instance,
    design: &Design,
    from: NodeId,
    to: Option<NodeId>,
    limit: u32,
) -> u32 {
    Route::new(instance, 0, from, to).failures_to_separate(design, limit)
}

/// For each way in which the leaves can use one built drop or none, the links that they do not use.
fn choices_of_drops(instance: &Instance, design: &Design) -> Vec<u64> {
    let requirements = instance.requirements();
    let mut choices = vec![0];
    for leaf in instance.nodes().filter(|&node| is_leaf(instance, node)) {
        let pairs = requirements.pairs().iter().filter(|it| it.from == leaf || it.to == leaf);
        let asks_one = requirements.level(leaf) + pairs.map(|it| it.paths).sum::<u32>() <= 1;
        let links = instance.incident(leaf).iter().map(|at| at.link);
        let drops = links.filter(|&link| asks_one || instance.link(link).safe);
        let all: u64 = drops.clone().map(link_bit).sum();
        let built = drops.filter(|&link| design.contains(link)).map(link_bit);
        let with = |unused: u64| built.clone().chain([0]).map(move |used| unused | all & !used);
        choices = choices.into_iter().flat_map(with).collect();
    }
    choices
}

fn is_leaf(instance: &Instance, node: NodeId) -> bool {
    instance.is_leaf(node) && !instance.requirements().is_source(node)
}

fn holds(instance: &Instance, design: &Design, unused: u64) -> bool {
    let required = Vec::from_iter(instance.nodes().filter(|&node| instance.prize(node).is_none()));
    instance
        .requirements()
        .pairs()
        .iter()
        .all(|pair| Route::new(instance, unused, pair.from, Some(pair.to)).has(design, pair.paths))
        && conflicts(instance, design, unused, &required).next().is_none()
}

/// The pairs of `nodes` that cannot both be served. One that misses the sources is its own partner.
fn conflicts(
    instance: &Instance,
    design: &Design,
    unused: u64,
    nodes: &[NodeId],
) -> impl Iterator<Item = [NodeId; 2]> {
    let level = |node| instance.requirements().level(node);
    let falls_short = move |a, b, paths| !Route::new(instance, unused, a, b).has(design, paths);
    let rooted = !instance.requirements().sources().is_empty();
    let pairs = nodes.iter().flat_map(|&a| nodes.iter().map(move |&b| [a, b]));
    let conflict = move |&[a, b]: &[NodeId; 2]| match rooted {
        true => a == b && falls_short(a, None, level(a)),
        false => a < b && falls_short(a, Some(b), level(a).min(level(b))),
    };
    pairs.filter(conflict)
}

fn link_bit(link: LinkId) -> u64 {
    1 << link.index()
}

fn node_bit(node: NodeId) -> u64 {
    1 << node.index()
}

/// What is down, as one bit for each link and each node.
#[derive(Clone, Copy, Default)]
struct Down {
    links: u64,
    nodes: u64,
    /// Whether the sources no longer count as joined.
    parts_sources: bool,
}

impl Down {
    fn links(links: u64) -> Self {
        Self { links, ..Self::default() }
    }

    fn nodes(nodes: u64) -> Self {
        Self { nodes, ..Self::default() }
    }

    fn and(self, more: Self) -> Self {
        Self { links: self.links | more.links, nodes: self.nodes | more.nodes, ..self }
    }
}

/// The way from a node to another, or else to the sources.
struct Route<'a> {
    instance: &'a Instance,
    from: NodeId,
    to: Option<NodeId>,
    sources: u64,
    /// The drops that are not used, and the other leaves.
    closed: Down,
}

impl<'a> Route<'a> {
    fn new(instance: &'a Instance, unused: u64, from: NodeId, to: Option<NodeId>) -> Self {
        let others =
            instance.nodes().filter(|&it| is_leaf(instance, it) && it != from && Some(it) != to);
        let closed = Down::links(unused).and(Down::nodes(others.map(node_bit).sum()));
        let sources = instance.requirements().sources().iter().copied().map(node_bit).sum();
        Self { instance, from, to, sources, closed }
    }

    fn has(&self, design: &Design, paths: u32) -> bool {
        paths == 0
            || self.failures_to_separate(design, paths) == paths
                && keeps_limits(
                    self.instance,
                    design,
                    self.closed.links,
                    (self.from, self.to),
                    paths,
                )
    }

    fn failures_to_separate(&self, design: &Design, limit: u32) -> u32 {
        let instance = self.instance;
        let links =
            design.links().filter(|&id| !instance.link(id).safe).map(link_bit).map(Down::links);
        let nodes = self.inner_nodes().filter(|&node| instance.can_fail(node));
        let singles = links.chain(nodes.map(node_bit).map(Down::nodes));
        let singles = Vec::from_iter(singles.filter(|&down| !self.is_spur(down)));
        let groups = instance.risk_groups().iter().map(|group| self.failing_part(&group.links));
        let groups = Vec::from_iter(groups);
        let unbuilt = Down::links(!design.links().map(link_bit).sum::<u64>());
        let parts = |down: Down| !self.connects(down);
        let suffice = |count: u32| {
            any_subset(&singles, count, unbuilt, &parts)
                || count > 0
                    && groups
                        .iter()
                        .any(|&it| any_subset(&singles, count - 1, unbuilt.and(it), &parts))
        };
        (0..limit).find(|&count| suffice(count)).unwrap_or(limit)
    }

    fn inner_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.instance.nodes().filter(|&node| node != self.from && Some(node) != self.to)
    }

    fn is_spur(&self, down: Down) -> bool {
        self.instance.allows_spurs() && !self.connects(down)
    }

    /// The links of a group that fail. The points that every way passes divide the route into
    /// stretches, and what the group has in each may be a spur.
    fn failing_part(&self, group: &[LinkId]) -> Down {
        let all_sources = match self.instance.has_distinct_sources() {
            true => Down { parts_sources: true, ..Down::default() },
            false => Down::nodes(self.sources),
        };
        let points = self.inner_nodes().map(node_bit).map(Down::nodes).chain([all_sources]);
        let before = Vec::from_iter(points.filter(|&it| self.is_spur(it)).map(|it| self.reach(it)));
        let mut stretches = BTreeMap::new();
        for &link in group {
            let ends =
                node_bit(self.instance.link(link).from) | node_bit(self.instance.link(link).to);
            let stretch = before.iter().filter(|&&reached| reached & ends == 0).count();
            *stretches.entry(stretch).or_default() |= link_bit(link);
        }
        let parts = stretches.into_values().map(Down::links);
        parts.filter(|&part| !self.is_spur(part)).fold(Down::default(), Down::and)
    }

    fn connects(&self, down: Down) -> bool {
        self.reach(down) & self.to.map_or(self.sources, node_bit) != 0
    }

    fn reach(&self, down: Down) -> u64 {
        let Down { links, nodes, parts_sources } = down.and(self.closed);
        let up = self.instance.links().filter(|&(id, _)| links & link_bit(id) == 0);
        let joins = up.map(|(_, link)| node_bit(link.from) | node_bit(link.to));
        let joins = joins.chain((!parts_sources).then_some(self.sources));
        let mut reached = node_bit(self.from) & !nodes;
        loop {
            let before = reached;
            for joined in joins.clone() {
                reached |= if reached & joined != 0 { joined & !nodes } else { 0 };
            }
            if reached == before {
                return reached;
            }
        }
    }
}

fn any_subset(singles: &[Down], count: u32, down: Down, holds: &dyn Fn(Down) -> bool) -> bool {
    if count == 0 {
        return holds(down);
    }
    let with = |(at, &more)| any_subset(&singles[at + 1..], count - 1, down.and(more), holds);
    singles.iter().enumerate().any(with)
}
