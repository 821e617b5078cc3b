//! What can fail, where that is not simply every edge and, for node-disjoint paths, every node.

use gsp_graph::{Adjacency, Sides};
use rustc_hash::FxHashMap;

/// Side tables of a [`Problem`](crate::Problem). Each is empty unless it changes which designs are valid.
#[derive(Clone, Debug, Default)]
pub(crate) struct Failures {
    pub(crate) safe_edges: Vec<bool>,
    pub(crate) safe_nodes: Vec<bool>,
    pub(crate) groups_of_edge: Adjacency<u32>,
    pub(crate) edges_of_group: Adjacency<u32>,
    /// By group.
    pub(crate) sides: Vec<Sides>,
}

/// The edges' side tables under construction. They stay empty if the earlier problem was plain.
#[derive(Clone, Debug, Default)]
pub(crate) struct EdgeFailures {
    pub(crate) safe: Vec<bool>,
    /// Pairs of a risk group, by any number, and an edge in it.
    pub(crate) memberships: Vec<(u32, u32)>,
    /// By the same numbers. A group that is left out has a single side.
    pub(crate) sides: FxHashMap<u32, Sides>,
}

impl Failures {
    /// Keeps what matters to two paths or more. `safe_nodes` may be empty.
    pub(crate) fn new(edges: EdgeFailures, safe_nodes: Vec<bool>) -> Self {
        let EdgeFailures { safe, mut memberships, mut sides } = edges;
        memberships.sort_unstable();
        memberships.dedup();
        let groups = memberships.chunk_by(|a, b| a.0 == b.0);
        let mut groups = Vec::from_iter(groups.map(|group| {
            let edges = Vec::from_iter(group.iter().map(|member| member.1));
            (edges, sides.remove(&group[0].0).unwrap_or_default())
        }));
        // One edge that can fail anyway is no worse a failure for being a group.
        groups.retain(|(edges, _)| edges.len() > 1 || safe[edges[0] as usize]);
        groups.sort_unstable();
        groups.dedup();
        let (groups, sides): (Vec<_>, _) = groups.into_iter().unzip();
        let members = groups.iter().enumerate().flat_map(|(group, edges)| {
            edges.iter().map(move |&edge| (edge as usize, group as u32))
        });
        let rows = if groups.is_empty() { 0 } else { safe.len() };
        let groups_of_edge = Adjacency::new(rows, members);
        let mut edges_of_group = Adjacency::default();
        groups.into_iter().for_each(|group| edges_of_group.push_row(group));
        let unless_none = |flags: Vec<bool>| if flags.contains(&true) { flags } else { Vec::new() };
        let (safe_edges, safe_nodes) = (unless_none(safe), unless_none(safe_nodes));
        Self { safe_edges, safe_nodes, groups_of_edge, edges_of_group, sides }
    }
}
