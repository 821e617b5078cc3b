//! Who has three paths or more: splitting a group along its small cuts.

use crate::{Disjoint, Instance, MaxFlow, NodeId, Pair};

#[derive(Clone, Copy, PartialEq)]
enum State {
    Outside,
    Waiting,
    Core,
}

pub(super) struct Splitter<'a> {
    instance: &'a Instance,
    flow: &'a mut MaxFlow,
    states: Vec<State>,
}

impl<'a> Splitter<'a> {
    pub(super) fn new(instance: &'a Instance, flow: &'a mut MaxFlow) -> Self {
        Self { instance, flow, states: vec![State::Outside; instance.node_count()] }
    }

    /// Groups whose members have `paths` paths to one another. Any two nodes of `group` that have
    /// as many share one of them, or else are added to `pairs` with all the paths they can have.
    pub(super) fn split(
        &mut self,
        mut group: Vec<NodeId>,
        paths: u32,
        pairs: &mut Vec<Pair>,
    ) -> Vec<Vec<NodeId>> {
        group.sort_by_key(admission_key);
        let (mut open, mut groups) = (vec![group], Vec::new());
        while let Some(group) = open.pop() {
            if group.len() > witnesses(self.instance, paths) {
                groups.push(self.grow_core(&group, paths, &mut open));
            } else {
                // Groups this small would overlap in exponentially many ways.
                self.count_pairs(&group, pairs);
            }
        }
        groups
    }

    /// Admits the nodes one by one, as the verifier does. A node that fails shows a cut, and takes
    /// its side of the cut away to a new `open` group.
    fn grow_core(
        &mut self,
        group: &[NodeId],
        paths: u32,
        open: &mut Vec<Vec<NodeId>>,
    ) -> Vec<NodeId> {
        group.iter().for_each(|node| self.states[node.index()] = State::Waiting);
        let mut core = Vec::new();
        for &node in group {
            if self.states[node.index()] != State::Waiting {
                continue;
            }
            let is_core = |other: NodeId| self.states[other.index()] == State::Core;
            let admitted = if core.len() < witnesses(self.instance, paths) {
                core.iter().all(|&member| self.flow.count(node, member, paths) == paths)
            } else {
                self.flow.count_to_set(node, paths, None, is_core) == paths
            };
            if admitted {
                self.states[node.index()] = State::Core;
                core.push(node);
            } else {
                open.push(self.cut_off());
            }
        }
        group.iter().for_each(|node| self.states[node.index()] = State::Outside);
        core
    }

    /// The members on the near side of the last cut, after those that are part of the cut itself
    /// and so stay on both sides.
    fn cut_off(&mut self) -> Vec<NodeId> {
        let is_member = |node: &NodeId| self.states[node.index()] != State::Outside;
        let mut side: Vec<NodeId> = self.flow.last_side().filter(is_member).collect();
        let mut group: Vec<NodeId> =
            self.flow.last_bottleneck().nodes.into_iter().filter(is_member).collect();
        side.iter().for_each(|node| self.states[node.index()] = State::Outside);
        side.sort_by_key(admission_key);
        group.append(&mut side);
        group
    }

    fn count_pairs(&mut self, group: &[NodeId], pairs: &mut Vec<Pair>) {
        let level = |node| self.instance.requirements().level(node);
        for (at, &from) in group.iter().enumerate() {
            for &to in &group[..at] {
                let paths = self.flow.count(from, to, level(from).min(level(to)));
                pairs.push(Pair { from, to, paths });
            }
        }
    }
}

/// In this order the core soon has a member near every node, which keeps each search local.
fn admission_key(node: &NodeId) -> u32 {
    gsp_graph::scattered(node.index())
}

/// To how many members of a group a node needs `paths` paths, to have as many to all of them: a
/// smaller cut cannot split the group, and must miss one of these members.
pub(super) fn witnesses(instance: &Instance, paths: u32) -> usize {
    if instance.disjoint() == Disjoint::Node { paths as usize } else { 1 }
}
