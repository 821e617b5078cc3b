//! The levels that the links allow.
//!
//! For each `k` in turn, the nodes of level `k` or more fall into groups whose members have `k`
//! paths to one another. One nested line of groups, the largest, keeps levels; each other group is
//! written as a few pairs for each member. So the result stays linear in size.

use gsp_graph::Blocks;

use super::split::{Splitter, witnesses};
use crate::{Disjoint, Instance, MaxFlow, NodeId, Pair};

pub(super) fn blocks_of(instance: &Instance) -> Blocks {
    let neighbors =
        |node| instance.incident(NodeId::new(node)).iter().map(|at| at.neighbor.index());
    Blocks::new(instance.node_count(), 0..instance.node_count(), neighbors)
}

pub(super) fn with_requirements(instance: &Instance, levels: &[u32], pairs: &[Pair]) -> Instance {
    let mut builder = instance.to_builder();
    builder.clear_requirements();
    for (node, &level) in instance.nodes().zip(levels) {
        builder.require_level(node, level);
    }
    for &Pair { from, to, paths } in pairs {
        builder.require(from, to, paths);
    }
    builder.build().expect("only the requirements of a valid instance have changed")
}

/// The levels and pairs that together say what the instance's levels can have.
pub(super) fn lower_levels(
    instance: &Instance,
    blocks: &Blocks,
    flow: &mut MaxFlow,
) -> (Vec<u32>, Vec<Pair>) {
    let mut splitter = Splitter::new(instance, flow);
    let (mut levels, mut pairs) = (vec![0; instance.node_count()], Vec::new());
    let mut groups = components(blocks);
    // Safe links and risk groups leave degrees and blocks no measure of a node's paths.
    let is_plain = instance.features().is_empty();
    for paths in 1.. {
        let takes_part = |&node: &NodeId| {
            instance.requirements().level(node) >= paths
                && (!is_plain || instance.incident(node).len() >= paths as usize)
        };
        if paths == 2 && is_plain {
            groups = two_connected(instance, blocks);
        }
        groups.iter_mut().for_each(|group| group.retain(takes_part));
        if paths > 1 + u32::from(is_plain) {
            groups = groups
                .into_iter()
                .flat_map(|group| splitter.split(group, paths, &mut pairs))
                .collect();
        }
        groups.retain(|group| group.len() > 1);
        if groups.is_empty() {
            break;
        }
        let is_nested =
            |&at: &usize| groups[at].iter().all(|node| levels[node.index()] == paths - 1);
        let main = (0..groups.len()).filter(is_nested).max_by_key(|&at| groups[at].len());
        for (at, group) in groups.iter_mut().enumerate() {
            if Some(at) == main {
                group.iter().for_each(|node| levels[node.index()] = paths);
            } else {
                group.sort_by_key(|&node| blocks.rank(node.index()));
                pairs.extend(chain(group, paths, witnesses(instance, paths)));
            }
        }
    }
    (levels, pairs)
}

fn components(blocks: &Blocks) -> Vec<Vec<NodeId>> {
    let nodes: Vec<NodeId> = blocks.preorder().map(NodeId::new).collect();
    nodes.chunk_by(|a, b| blocks.are_connected(a.index(), b.index())).map(Vec::from).collect()
}

/// The largest groups whose members have two paths to one another. If the paths may share no node,
/// these are the blocks; otherwise blocks that meet at a cut node form one group.
fn two_connected(instance: &Instance, blocks: &Blocks) -> Vec<Vec<NodeId>> {
    let mut groups: Vec<Vec<NodeId>> = Vec::new();
    let mut group_of = vec![0; instance.node_count()];
    for node in blocks.preorder() {
        let block = blocks.home(node).filter(|&block| !blocks.is_bridge(block));
        let joins = block.and_then(|block| match instance.disjoint() {
            Disjoint::Edge => Some(blocks.top(block)),
            Disjoint::Node => blocks.members(block).next().filter(|&first| first != node),
        });
        group_of[node] = joins.map_or(groups.len(), |earlier| group_of[earlier]);
        if joins.is_none() {
            groups.push(Vec::from_iter(block.map(|block| NodeId::new(blocks.top(block)))));
        }
        groups[group_of[node]].push(NodeId::new(node));
    }
    groups
}

/// Pairs that imply `paths` paths between all members: each with the `width` before it.
fn chain(group: &[NodeId], paths: u32, width: usize) -> impl Iterator<Item = Pair> {
    group.iter().enumerate().flat_map(move |(at, &from)| {
        group[at.saturating_sub(width)..at].iter().map(move |&to| Pair { from, to, paths })
    })
}
