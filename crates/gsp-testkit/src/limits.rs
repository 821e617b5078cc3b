//! Instances with limits on routes, and what those mean, by trying each failure.

use gsp_core::{Cost, Design, Instance, InstanceBuilder, Limit, LinkId, NodeId, Rng};
use rand::RngExt;

/// Adds whole lengths, and at least one kind of limit.
pub(crate) fn add_limits(rng: &mut Rng, builder: &mut InstanceBuilder, node_count: usize) {
    for link in &mut builder.links {
        link.length = rng.random_bool(0.9).then(|| f64::from(rng.random_range(0..=6)));
    }
    let kinds = rng.random_range(1..16);
    let rules = &mut builder.rules;
    rules.max_route = (kinds & 1 != 0).then(|| Cost::from(rng.random_range(3..=10)));
    rules.max_hops = (kinds & 2 != 0).then(|| rng.random_range(1..=3));
    rules.max_route_after_failure = (kinds & 4 != 0).then(|| Cost::from(rng.random_range(5..=14)));
    for _ in 0..2 * usize::from(kinds & 8 != 0) {
        let (node, limit) = (rng.random_range(0..node_count), rng.random_range(0..=12));
        builder.edit_node(NodeId::new(node), |node| node.max_route = Some(Cost::from(limit)));
    }
}

/// A route may be just as long as its limit, however its sum is rounded.
pub(crate) fn is_within(length: f64, limit: Cost) -> bool {
    length <= limit.to_f64() + 1e-12
}

/// Whether the routes from `from` to `to`, or else to the sources, keep to the limits for so many
/// `paths`. They take none of the `unused` links, which are one bit each.
pub(crate) fn keeps_limits(
    instance: &Instance,
    design: &Design,
    unused: u64,
    (from, to): (NodeId, Option<NodeId>),
    paths: u32,
) -> bool {
    let keeps = |kind: Limit, links: &[LinkId], node: Option<NodeId>| {
        let Some(limit) =
            [from].into_iter().chain(to).filter_map(|it| instance.limit(kind, it)).min()
        else {
            return true;
        };
        let usable =
            design.links().filter(|it| unused >> it.index() & 1 == 0 && !links.contains(it));
        let measure = |link| if kind == Limit::Hops { 1.0 } else { instance.length(link) };
        let edges = Vec::from_iter(usable.map(|link| (link, measure(link))));
        route_length(instance, &edges, node, (from, to)).is_none_or(|it| is_within(it, limit))
    };
    let after = |links: &[LinkId], node| keeps(Limit::AfterFailure, links, node);
    let survives = || {
        after(&[], None)
            && design.links().all(|link| instance.link(link).safe || after(&[link], None))
            && instance.nodes().all(|node| !instance.can_fail(node) || after(&[], Some(node)))
            && instance.risk_groups().iter().all(|group| after(&group.links, None))
    };
    keeps(Limit::Length, &[], None) && keeps(Limit::Hops, &[], None) && (paths < 2 || survives())
}

/// The length of a shortest route over `links`, which come with their lengths, to `to` or else to the
/// sources, by Bellman and Ford. None if the two are parted, or one of them is `lost`.
pub fn route_length(
    instance: &Instance,
    links: &[(LinkId, f64)],
    lost: Option<NodeId>,
    (from, to): (NodeId, Option<NodeId>),
) -> Option<f64> {
    let sources = instance.requirements().sources();
    let links =
        links.iter().map(|&(id, length)| (instance.link(id).from, instance.link(id).to, length));
    let joins = sources.iter().flat_map(|&a| sources.iter().map(move |&b| (a, b, 0.0)));
    let is_open = |node| {
        !instance.is_leaf(node) || sources.contains(&node) || node == from || Some(node) == to
    };
    let is_up = |node| lost != Some(node) && is_open(node);
    let edges = Vec::from_iter(links.chain(joins).filter(|&(a, b, _)| is_up(a) && is_up(b)));
    let mut distances = vec![f64::INFINITY; instance.node_count()];
    distances[from.index()] = if is_up(from) { 0.0 } else { f64::INFINITY };
    for &(a, b, length) in edges.iter().cycle().take(edges.len() * instance.node_count()) {
        distances[a.index()] = distances[a.index()].min(distances[b.index()] + length);
        distances[b.index()] = distances[b.index()].min(distances[a.index()] + length);
    }
    let ends = if to.is_some() { to.as_slice() } else { sources };
    ends.iter().map(|end| distances[end.index()]).filter(|it| it.is_finite()).reduce(f64::min)
}
