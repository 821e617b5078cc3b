//! A quick proof that a mesh, such as all candidates, meets its levels.
//!
//! As in an audit, nodes join a core that fewer failures than the current level
//! cannot split. Here any node may join, so most have that many neighbours in the core and need no
//! flow, and the flows of the others are short.

use std::collections::VecDeque;

use super::terminal::Terminal;
use crate::flow::super_source;
use crate::{Design, Instance, MaxFlow, NodeId};

/// The visits for each node and path after which flows are sought only for terminals.
const TRIAL_VISITS: usize = 20;

/// True only if all `terminals`, which are sorted by falling level, have their paths.
pub(super) fn proves(instance: &Instance, design: &Design, terminals: &[Terminal]) -> bool {
    let mut core = Core {
        instance,
        design,
        flow: MaxFlow::new(instance, design),
        members: Vec::new(),
        is_member: vec![false; instance.node_count() + 1],
        contacts: vec![(0, None); instance.node_count()],
        ready: Vec::new(),
        frontier: instance.requirements().sources().iter().copied().collect(),
    };
    terminals.iter().all(|&Terminal { site, level, .. }| {
        core.grow(level);
        core.try_add(site, level)
    })
}

struct Core<'a> {
    instance: &'a Instance,
    design: &'a Design,
    flow: MaxFlow,
    members: Vec<NodeId>,
    is_member: Vec<bool>,
    /// For each node, its neighbours in the core and the last of them, as parallel links count once.
    contacts: Vec<(u32, Option<NodeId>)>,
    /// Nodes with enough neighbours in the core.
    ready: Vec<NodeId>,
    /// Nodes next to the core that no flow has tried yet.
    frontier: VecDeque<NodeId>,
}

impl Core<'_> {
    fn grow(&mut self, paths: u32) {
        let most_effort = TRIAL_VISITS * paths as usize * self.instance.node_count();
        loop {
            while let Some(node) = self.ready.pop() {
                self.add(node, paths);
            }
            match self.frontier.pop_front().filter(|_| self.flow.effort() < most_effort) {
                Some(node) => _ = self.try_add(node, paths),
                None => return,
            }
        }
    }

    /// Returns whether `node` is a member now.
    fn try_add(&mut self, node: NodeId, paths: u32) -> bool {
        let joins = self.is_member[node.index()] || self.has_paths(node, paths);
        if joins {
            self.add(node, paths);
        }
        joins
    }

    fn has_paths(&mut self, node: NodeId, paths: u32) -> bool {
        let Self { flow, members, is_member, .. } = self;
        let root = super_source(self.instance);
        // Paths must end at distinct members that can fail, so a small core is checked by pairs.
        let least_members = if flow.has_failing_nodes() { paths as usize } else { 1 };
        if root.is_none() && members.len() < least_members {
            return members.iter().all(|&member| flow.count(node, member, paths) == paths);
        }
        flow.count_to_set(node, paths, root, |other| is_member[other.index()]) == paths
    }

    fn add(&mut self, node: NodeId, paths: u32) {
        if std::mem::replace(&mut self.is_member[node.index()], true) {
            return;
        }
        self.members.push(node);
        for at in self.instance.incident(node) {
            if self.is_member[at.neighbor.index()] || !self.design.contains(at.link) {
                continue;
            }
            let (count, last) = &mut self.contacts[at.neighbor.index()];
            *count += u32::from(last.replace(node) != Some(node));
            if *count >= paths {
                self.ready.push(at.neighbor);
            } else if *count == 1 {
                self.frontier.push_back(at.neighbor);
            }
        }
    }
}
