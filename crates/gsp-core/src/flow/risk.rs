//! Counting paths with one risk group down.

use std::collections::BTreeMap;

use super::MaxFlow;
use crate::{Design, Instance};

impl MaxFlow {
    /// Prepares queries between nodes of one block. If spurs are allowed, a risk group that nothing
    /// bypasses does not fail.
    pub(crate) fn within_blocks(instance: &Instance, design: &Design) -> Self {
        let mut flow = Self::new(instance, design);
        if instance.allows_spurs() && !instance.risk_groups().is_empty() {
            let candidates = Self::new(instance, &Design::full(instance.link_count()));
            flow.candidates = Some(Box::new(candidates));
        }
        flow
    }

    /// Whether a risk group may fail for one pair and not for another.
    pub(crate) fn spares_groups(&self) -> bool {
        self.candidates.is_some()
    }

    /// The fewest failures, up to `limit`, that part `source` from the sinks. One of them may be a
    /// risk group. Below the limit, the last search shows the cut.
    pub(super) fn push_with_risks(
        &mut self,
        source: u32,
        limit: u32,
        is_sink: impl Fn(u32) -> bool,
    ) -> u32 {
        let mut fewest = self.push_without(None, source, limit, &is_sink);
        if fewest < 2 || self.risk_groups.pairs_of_group.row_count() == 0 {
            return fewest;
        }
        let suspects = self.shared_groups(source);
        let mut worst = None;
        for &group in &suspects {
            let failures = self.push_without(Some(group), source, fewest - 1, &is_sink) + 1;
            if failures < fewest && !self.is_spur(group, source, &is_sink) {
                (fewest, worst) = (failures, Some(group));
            }
        }
        if fewest < limit && !suspects.is_empty() {
            self.push_without(worst, source, limit, &is_sink);
        }
        fewest
    }

    /// Whether even the candidates lead from `source` to the target only by `group`. Other sinks count
    /// only if there is no target: they may lie behind the group themselves.
    fn is_spur(&mut self, group: usize, source: u32, is_sink: &impl Fn(u32) -> bool) -> bool {
        let target = self.target.map(|target| self.entrance(target));
        let is_sink = &|vertex| target.map_or_else(|| is_sink(vertex), |target| vertex == target);
        self.candidates.as_mut().is_some_and(|candidates| {
            candidates.target = self.target;
            candidates.push_without(Some(group), source, 1, is_sink) == 0
        })
    }

    /// Finds up to `limit` paths that avoid `group`. Only with no group is the flow left in place.
    fn push_without(
        &mut self,
        group: Option<usize>,
        source: u32,
        limit: u32,
        is_sink: &impl Fn(u32) -> bool,
    ) -> u32 {
        self.clear_flow();
        self.risk_groups.failed = group;
        let Some(group) = group else { return self.push(source, limit, is_sink) };
        let pairs = self.risk_groups.pairs_of_group[group].iter();
        let capacities: Vec<(usize, u32)> = (pairs.flat_map(|pair| [2 * pair, 2 * pair + 1]))
            .map(|arc| (arc, std::mem::take(&mut self.arcs[arc].residual)))
            .collect();
        let found = self.push(source, limit, is_sink);
        self.clear_flow();
        for (arc, capacity) in capacities {
            self.arcs[arc].residual = capacity;
        }
        found
    }

    /// The groups that two or more paths of the flow touch. Any other takes away one path at most.
    fn shared_groups(&self, source: u32) -> Vec<usize> {
        let mut net_flow: BTreeMap<u32, i64> = BTreeMap::new();
        for &arc in &self.used_arcs {
            *net_flow.entry(arc & !1).or_default() += if arc.is_multiple_of(2) { 1 } else { -1 };
        }
        let mut leaving: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for (forward, units) in net_flow {
            let arc = forward + u32::from(units < 0);
            let tail = self.arcs[arc as usize ^ 1].head;
            leaving.entry(tail).or_default().extend((0..units.abs()).map(|_| arc));
        }
        let mut touches = Vec::new();
        for (path, first) in leaving.remove(&source).into_iter().flatten().enumerate() {
            let mut next = Some(first as usize);
            while let Some(arc) = next {
                let groups = &self.risk_groups.groups_of_pair[arc / 2];
                touches.extend(groups.iter().map(|&group| (group, path)));
                let onward = leaving.get_mut(&self.arcs[arc].head).and_then(Vec::pop);
                next = onward.map(|arc| arc as usize);
            }
        }
        touches.sort_unstable();
        touches.dedup();
        let by_group = touches.chunk_by(|a, b| a.0 == b.0);
        by_group.filter(|paths| paths.len() > 1).map(|paths| paths[0].0).collect()
    }
}
