//! Spurs in a relaxation. A way through a leaf would bypass them, and so make them fail.

use std::collections::{BTreeMap, BTreeSet};

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_core::{Disjoint, Incidence, Instance, InstanceBuilder, Leaf, LinkId, NodeId, RiskGroup};
use gsp_graph::{Adjacency, Blocks, Sides, split_groups};

use crate::edit::is_multihomed;

/// Changes `builder`, a copy of `instance`, so that nothing fails that may be a spur while routes
/// keep out of the `leaves`. Returns whether all else still does.
pub(crate) fn keep(instance: &Instance, leaves: &[Leaf], builder: &mut InstanceBuilder) -> bool {
    let streets = Streets::new(instance, leaves, builder);
    // A node is a spur for some pairs only, and which they are depends on the drops.
    builder.rules.disjoint = Disjoint::Edge;
    builder.rules.distinct_sources &= !streets.may_have_a_source_as_spur();
    for link in streets.bridges().chain(streets.lone_links()) {
        builder.links[link.index()].safe = true;
    }
    let groups = leaves.iter().all(|leaf| !is_multihomed(leaf)).then(|| streets.risk_groups());
    let keeps_groups;
    (builder.risk_groups, keeps_groups) = groups.unwrap_or_default();
    keeps_groups && builder.rules == *instance.rules()
}

/// The graph without the leaves. Its last node stands for the sources or, if they are distinct, has
/// an edge to each.
struct Streets<'a> {
    instance: &'a Instance,
    leaves: &'a [Leaf],
    /// For each node, its place among the `leaves`.
    places: Vec<Option<usize>>,
    /// The edges begin with the links, of which those of the leaves are loops.
    ends: Vec<[usize; 2]>,
    blocks: Blocks,
}

impl<'a> Streets<'a> {
    fn new(instance: &'a Instance, leaves: &'a [Leaf], builder: &InstanceBuilder) -> Self {
        let root = instance.node_count();
        let mut places = vec![None; root];
        leaves.iter().enumerate().for_each(|(at, leaf)| places[leaf.node.index()] = Some(at));
        let links = builder.links.iter().map(|link| [link.from, link.to]).map(|ends| {
            let is_open = ends.iter().all(|end| places[end.index()].is_none());
            if is_open { ends.map(|end| vertex(instance, end)) } else { [root; 2] }
        });
        let sources = instance.requirements().sources().iter();
        let edges = Vec::from_iter(links.chain(sources.map(|&it| [vertex(instance, it), root])));
        let graph = Adjacency::of_edges(root + 1, edges.iter().copied());
        let blocks =
            Blocks::new(root + 1, (0..=root).rev(), |it| graph[it].iter().map(|arc| arc.head()));
        Self { instance, leaves, places, ends: edges, blocks }
    }

    fn may_have_a_source_as_spur(&self) -> bool {
        let tops = (0..self.blocks.count()).map(|block| NodeId::new(self.blocks.top(block)));
        let links = self.leaves.iter().flat_map(|leaf| self.instance.incident(leaf.node));
        tops.chain(links.map(|at| at.neighbor)).any(|it| self.instance.requirements().is_source(it))
    }

    fn bridges(&self) -> impl Iterator<Item = LinkId> {
        self.instance.links().map(|(id, _)| id).filter(|link| {
            let block = self.blocks.of_edge(self.ends[link.index()]);
            block.is_some_and(|block| self.blocks.is_bridge(block))
        })
    }

    /// The links, other than drops, that are their leaf's only one into a piece of the graph.
    fn lone_links(&self) -> Vec<LinkId> {
        let mut pieces = UnionFind::new(self.places.len() + 1);
        self.ends.iter().for_each(|&[a, b]| _ = pieces.union(a, b));
        let mut links: BTreeMap<_, Vec<LinkId>> = BTreeMap::new();
        for leaf in self.leaves {
            for at in &leaf.others {
                let piece = pieces.find_mut(vertex(self.instance, at.neighbor));
                links.entry((leaf.node, piece)).or_default().push(at.link);
            }
        }
        links.into_values().filter(|links| links.len() == 1).flatten().collect()
    }

    /// The groups block by block, and whether they say the same as before. Each takes in the drops
    /// of the leaves that would join its sides, and so becomes a spur for those leaves.
    fn risk_groups(&self) -> (Vec<RiskGroup>, bool) {
        let groups = self.instance.risk_groups().iter().enumerate();
        let members = groups.flat_map(|(at, group)| group.links.iter().map(move |&it| (at, it)));
        let is_drop = |(_, link): (usize, LinkId)| {
            let link = self.instance.link(link);
            [link.from, link.to].iter().any(|end| self.places[end.index()].is_some())
        };
        let mut is_exact = !members.clone().any(is_drop);
        let members = members.map(|(group, link)| (group, link.index()));
        let parts = split_groups(self.places.len() + 1, &self.ends, members);
        let groups = Vec::from_iter(parts.into_iter().map(|part| {
            let drops = self.drops_across(&part.sides);
            is_exact &= drops.is_empty();
            RiskGroup::new("", part.edges.into_iter().map(LinkId::new).chain(drops))
        }));
        (groups, is_exact)
    }

    /// The drops of the leaves that have them on several `sides`.
    fn drops_across(&self, sides: &Sides) -> Vec<LinkId> {
        let sources = self.instance.requirements().sources();
        let nodes = sides.listed().flat_map(|it| match it < self.places.len() {
            true => vec![NodeId::new(it)],
            false => sources.to_vec(),
        });
        let neighbors = nodes.flat_map(|node| self.instance.incident(node));
        let places =
            BTreeSet::from_iter(neighbors.filter_map(|at| self.places[at.neighbor.index()]));
        let side = |at: &Incidence| sides.of(vertex(self.instance, at.neighbor));
        let all = places.into_iter().map(|place| &self.leaves[place].drops);
        let across = all.filter(|drops| drops.iter().any(|it| side(it) != side(&drops[0])));
        across.flatten().map(|drop| drop.link).collect()
    }
}

fn vertex(instance: &Instance, node: NodeId) -> usize {
    let is_merged = instance.requirements().is_source(node) && !instance.has_distinct_sources();
    if is_merged { instance.node_count() } else { node.index() }
}
