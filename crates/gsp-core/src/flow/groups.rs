//! Risk groups as a flow sees them.

use gsp_graph::Adjacency;

use crate::{Instance, LinkId};

/// The risk groups in terms of a flow's pairs of arcs. Empty if the instance has none.
#[derive(Clone, Debug, Default)]
pub(super) struct RiskGroups {
    pub(super) groups_of_pair: Adjacency<usize>,
    pub(super) pairs_of_group: Adjacency<usize>,
    /// The group that was down in the last search.
    pub(super) failed: Option<usize>,
}

impl RiskGroups {
    pub(super) fn new(instance: &Instance, links: &[Option<LinkId>]) -> Self {
        let groups = instance.risk_groups();
        if groups.is_empty() {
            return Self::default();
        }
        let pairs =
            links.iter().enumerate().filter_map(|(pair, &link)| Some((link?.index(), pair)));
        let pairs_of_link = &Adjacency::new(instance.link_count(), pairs);
        let members = groups.iter().enumerate().flat_map(|(index, group)| {
            let pairs = group.links.iter().flat_map(|link| &pairs_of_link[link.index()]);
            pairs.map(move |&pair| (index, pair))
        });
        Self {
            pairs_of_group: Adjacency::new(groups.len(), members.clone()),
            groups_of_pair: Adjacency::new(links.len(), members.map(|(group, pair)| (pair, group))),
            failed: None,
        }
    }

    /// Whether `arc` was down in the last search.
    pub(super) fn has_failed(&self, arc: u32) -> bool {
        self.failed.is_some_and(|group| self.groups_of_pair[arc as usize / 2].contains(&group))
    }
}
