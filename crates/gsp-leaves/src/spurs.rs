//! Spurs in a relaxation. A way through a leaf would bypass them, and so make them fail.

use std::collections::{BTreeMap, BTreeSet};

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_core::{Disjoint, Incidence, InstanceBuilder, LinkId, NodeId, RiskGroup};
use gsp_graph::{Sides, split_groups};

use crate::edit::is_multihomed;
use crate::streets::Streets;

/// Changes `builder`, a copy of the instance, so that nothing fails that may be a spur while routes
/// keep to the `streets`. Returns whether all else still does.
pub(crate) fn keep(streets: &Streets<'_>, builder: &mut InstanceBuilder) -> bool {
    let rules = builder.rules.clone();
    // A node is a spur for some pairs only, and which they are depends on the drops.
    builder.rules.disjoint = Disjoint::Edge;
    builder.rules.distinct_sources &= !may_have_a_source_as_spur(streets);
    let bridges = (0..builder.links.len()).filter(|&edge| streets.is_bridge(edge));
    for link in bridges.map(LinkId::new).chain(lone_links(streets)) {
        builder.links[link.index()].safe = true;
    }
    builder.risk_groups.clear();
    !streets.leaves.iter().any(is_multihomed)
        && add_risk_groups(streets, &mut builder.risk_groups)
        && builder.rules == rules
}

fn may_have_a_source_as_spur(streets: &Streets<'_>) -> bool {
    let (instance, blocks) = (streets.instance, &streets.blocks);
    let tops = (0..blocks.count()).map(|block| NodeId::new(blocks.top(block)));
    let links = streets.leaves.iter().flat_map(|leaf| instance.incident(leaf.node));
    tops.chain(links.map(|at| at.neighbor)).any(|node| instance.requirements().is_source(node))
}

/// The links, other than drops, that are their leaf's only one into a piece of the streets.
fn lone_links(streets: &Streets<'_>) -> Vec<LinkId> {
    let mut pieces = UnionFind::new(streets.vertex_count());
    streets.edges.iter().for_each(|&[a, b]| _ = pieces.union(a, b));
    let mut links: BTreeMap<_, Vec<LinkId>> = BTreeMap::new();
    for leaf in &streets.leaves {
        for at in &leaf.others {
            let piece = pieces.find_mut(streets.vertex(at.neighbor));
            links.entry((leaf.node, piece)).or_default().push(at.link);
        }
    }
    links.into_values().filter(|links| links.len() == 1).flatten().collect()
}

/// Adds the groups block by block, and returns whether they say the same as before. Each takes in
/// the drops of the leaves that would join its sides, and so becomes a spur for those leaves.
fn add_risk_groups(streets: &Streets<'_>, groups: &mut Vec<RiskGroup>) -> bool {
    let stated = streets.instance.risk_groups().iter().enumerate();
    let members = stated.flat_map(|(at, group)| group.links.iter().map(move |it| (at, it.index())));
    let mut is_exact = true;
    for part in split_groups(streets.vertex_count(), &streets.edges, members) {
        let drops = drops_across(streets, &part.sides);
        is_exact &= drops.is_empty();
        groups.push(RiskGroup::new("", part.edges.into_iter().map(LinkId::new).chain(drops)));
    }
    is_exact
}

/// The drops of the leaves that have them on several `sides`.
fn drops_across(streets: &Streets<'_>, sides: &Sides) -> Vec<LinkId> {
    let instance = streets.instance;
    let nodes = sides.listed().flat_map(|vertex| match vertex < instance.node_count() {
        true => vec![NodeId::new(vertex)],
        false => instance.requirements().sources().to_vec(),
    });
    let links = nodes.flat_map(|node| instance.incident(node));
    let places = BTreeSet::from_iter(links.filter_map(|at| streets.place(at.neighbor)));
    let side = |at: &Incidence| sides.of(streets.vertex(at.neighbor));
    let all = places.into_iter().map(|place| &streets.leaves[place].drops);
    let across = all.filter(|drops| drops.iter().any(|drop| side(drop) != side(&drops[0])));
    across.flatten().map(|drop| drop.link).collect()
}
