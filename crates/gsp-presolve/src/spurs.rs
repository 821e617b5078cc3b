//! Spurs in a problem that cannot be split into blocks, because prizes tie them together.
//!
//! A bridge either is a pair's spur or is not on its way, so it simply becomes a safe edge. A cut
//! node can fail for some pairs and be a spur for others. So paths are counted leg by leg, between
//! the cut nodes that can fail.

use gsp_graph::{Adjacency, Blocks};

use crate::draft::Draft;
use crate::needs::Pair;
use crate::prizes::Prizes;

/// The graph as a forest of *zones*: blocks, joined wherever their cut node does not matter.
/// Empty if none does.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spurs {
    /// For each node, the zone that holds it and is nearest to the root.
    homes: Vec<Option<u32>>,
    /// For each zone, the node from which it hangs. Zones come after those that they hang from.
    tops: Vec<usize>,
}

impl Spurs {
    /// Finds the spurs of `draft`, which must have all links, and rewrites its needs leg by leg.
    pub(crate) fn carry(draft: &mut Draft, prizes: &Prizes) -> Self {
        let count = draft.levels.len();
        let ends = draft.edges.ends.iter().map(|ends| ends.map(|end| end as usize));
        let graph = Adjacency::of_edges(count, ends.clone());
        let leader = prizes.required.first().map(|leader| leader.0);
        let roots = prizes.root.into_iter().chain(leader).chain(0..count);
        let blocks = Blocks::new(count, roots, |node| graph[node].iter().map(|arc| arc.head()));

        let is_bridge = |ends| blocks.of_edge(ends).is_some_and(|block| blocks.is_bridge(block));
        let bridges: Vec<bool> = ends.map(is_bridge).collect();
        let failures = &mut draft.edges.failures;
        failures.safe.iter_mut().zip(&bridges).for_each(|(safe, bridge)| *safe |= bridge);
        for node in 0..count {
            draft.safe_nodes[node] |= graph[node].iter().all(|arc| bridges[arc.edge()]);
        }
        if !draft.safe_nodes.contains(&false) {
            return Self::default();
        }

        let mut leads_on: Vec<bool> = draft.levels.iter().map(|&level| level > 0).collect();
        let paired = draft.pairs.iter().flat_map(|pair| pair.ends);
        prizes.nodes().chain(paired).for_each(|node| leads_on[node] = true);
        let mut is_used = vec![false; blocks.count()];
        for (block, is_used) in is_used.iter_mut().enumerate() {
            *is_used = blocks.members(block).any(|node| leads_on[node]);
            leads_on[blocks.top(block)] |= *is_used;
        }
        let mut this = Self { homes: vec![None; count], tops: Vec::new() };
        for block in (0..blocks.count()).rev().filter(|&block| is_used[block]) {
            let top = blocks.top(block);
            let zone = this.homes[top].filter(|_| draft.safe_nodes[top]).unwrap_or_else(|| {
                this.tops.push(top);
                this.tops.len() as u32 - 1
            });
            blocks.members(block).for_each(|node| this.homes[node] = Some(zone));
        }
        this.rewrite_needs(draft, prizes.root.filter(|_| draft.has_sources));
        this
    }

    /// Levels hold within one zone only, so they become pairs. A node is paired with the top of its
    /// zone and, without sources, with as many others as it needs paths: a smaller cut misses one.
    /// That fails if a risk group has sides, and it is then paired with all.
    fn rewrite_needs(&self, draft: &mut Draft, source: Option<usize>) {
        let legs = |&Pair { ends, paths }| self.legs(ends).map(move |ends| Pair { ends, paths });
        draft.pairs = draft.pairs.iter().flat_map(legs).collect();
        let mut ranked: Vec<(u32, usize)> = draft.levels.iter().copied().zip(0..).collect();
        ranked.retain(|&(level, _)| level > 0);
        ranked.sort_by_key(|&(level, _)| std::cmp::Reverse(level));
        draft.levels.fill(0);
        let mut members: Vec<Vec<usize>> = self.tops.iter().map(|&top| vec![top]).collect();
        let mut seen = vec![false; self.homes.len()];
        for (paths, mut node) in ranked {
            while let Some(zone) = self.homes[node].filter(|_| !seen[node]) {
                let (members, top) = (&mut members[zone as usize], self.tops[zone as usize]);
                if source == Some(top) {
                    draft.levels[node] = paths;
                    draft.levels[top] = draft.levels[top].max(paths);
                } else {
                    let partners = match source {
                        Some(_) => 1,
                        None if draft.edges.failures.sides.is_empty() => paths as usize,
                        None => members.len(),
                    };
                    let pair = |&partner: &usize| Pair { ends: [node, partner], paths };
                    draft.pairs.extend(members.iter().take(partners).map(pair));
                }
                members.push(node);
                (seen[node], node) = (true, top);
            }
        }
    }

    pub(crate) fn legs(&self, mut ends: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
        let home = |node: usize| self.homes.get(node).copied().flatten();
        std::iter::from_fn(move || {
            let [a, b] = ends;
            let (leg, rest) = match (home(a), home(b)) {
                _ if a == b => return None,
                (Some(zone), other) if Some(zone) > other => {
                    let top = self.tops[zone as usize];
                    ([a, top], [top, b])
                }
                (other, Some(zone)) if Some(zone) > other => {
                    let top = self.tops[zone as usize];
                    ([top, b], [a, top])
                }
                _ => ([a, b], [b, b]),
            };
            ends = rest;
            Some(leg)
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.tops.is_empty()
    }

    /// The nodes at which legs may end.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = usize> + '_ {
        self.tops.iter().copied()
    }

    /// The same among the `kept` nodes, which `image` renames.
    pub(crate) fn mapped(&self, kept: &[usize], image: impl Fn(usize) -> usize) -> Self {
        let homes = kept.iter().filter_map(|&node| self.homes.get(node).copied());
        Self { homes: homes.collect(), tops: self.nodes().map(image).collect() }
    }
}
