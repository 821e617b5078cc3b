//! The stored paths that prove one commodity met.
//!
//! A commodity for `r` paths has a *main* flow of `r`. A risk group that touches only one of its paths
//! leaves the other `r - 1`, so only a group that touches several needs a *backup*: a flow of
//! `r - 1` paths that avoids it.

use crate::network::{Arc, Group, Link, NONE, Network, link_of};
use crate::scratch::SparseMap;

/// Ends each path of a flow, which is otherwise a sequence of arcs from the source.
pub(super) const END: Arc = NONE;

#[derive(Clone, Default)]
pub(super) struct Certificate {
    /// The main flow, and then each backup.
    pub(super) arcs: Vec<Arc>,
    /// Each backup's risk group, and where it starts.
    backups: Vec<(Group, usize)>,
}

impl Certificate {
    pub(super) fn clear(&mut self) {
        self.arcs.clear();
        self.backups.clear();
    }

    /// The links of all its flows, each as often as it is used.
    pub(super) fn links(&self) -> impl Iterator<Item = Link> + '_ {
        links_of(&self.arcs)
    }

    pub(super) fn main(&self) -> &[Arc] {
        &self.arcs[..self.start_of(0)]
    }

    pub(super) fn backup_count(&self) -> usize {
        self.backups.len()
    }

    pub(super) fn backup(&self, group: Group) -> Option<&[Arc]> {
        let index = self.backups.iter().position(|backup| backup.0 == group)?;
        Some(&self.arcs[self.start_of(index)..self.start_of(index + 1)])
    }

    /// The arcs that are added from now on are the backup for `group`.
    pub(super) fn begin_backup(&mut self, group: Group) {
        self.backups.push((group, self.arcs.len()));
    }

    /// A backup to be repaired: the main flow, less one of the paths that `group` breaks.
    pub(super) fn draft_backup(&self, network: &Network, group: Group, draft: &mut Vec<Arc>) {
        let is_broken = |path: &[Arc]| links_of(path).any(|link| network.fails_with(link, group));
        let mut has_skipped = false;
        draft.clear();
        for path in paths_of(self.main()) {
            if has_skipped || !is_broken(path) {
                draft.extend(path);
            } else {
                has_skipped = true;
            }
        }
    }

    fn start_of(&self, backup: usize) -> usize {
        self.backups.get(backup).map_or(self.arcs.len(), |backup| backup.1)
    }
}

/// Finds the risk groups that touch more than one path of a flow.
pub(super) struct SharedRisks {
    /// The only path that each group is known to touch, or `NONE` once it is listed.
    paths: SparseMap<u32>,
    pub(super) groups: Vec<Group>,
}

impl SharedRisks {
    pub(super) fn new(network: &Network) -> Self {
        Self { paths: SparseMap::new(network.risk_group_count()), groups: Vec::new() }
    }

    pub(super) fn find(&mut self, network: &Network, flow: &[Arc]) {
        self.paths.clear();
        self.groups.clear();
        for (index, path) in (0..).zip(paths_of(flow)) {
            for &group in links_of(path).flat_map(|link| network.risk_groups_of(link)) {
                match self.paths.get(group) {
                    None => self.paths.set(group, index),
                    Some(other) if other != index && other != NONE => {
                        self.paths.set(group, NONE);
                        self.groups.push(group);
                    }
                    Some(_) => {}
                }
            }
        }
    }
}

/// Each path of `flow`, with its `END`.
pub(super) fn paths_of(flow: &[Arc]) -> impl Iterator<Item = &[Arc]> {
    flow.split_inclusive(|&arc| arc == END)
}

fn links_of(flow: &[Arc]) -> impl Iterator<Item = Link> + '_ {
    flow.iter().filter(|&&arc| arc != END).map(|&arc| link_of(arc))
}
