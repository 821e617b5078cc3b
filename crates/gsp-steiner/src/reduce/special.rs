//! Upper bounds on the special distance of any two nodes.

use std::ops::Range;

use super::voronoi::Voronoi;
use super::walks::Walks;
use crate::graph::{Length, ReducedGraph};

/// Answers that are remembered: few enough for the processor's cache.
const MOST_CACHED_DISTANCES: usize = 1 << 15;

/// The better of a walk by near terminals and a path from a search around either node.
pub(crate) struct SpecialDistances<'a, L: Length> {
    voronoi: &'a Voronoi<L>,
    walks: Walks<L>,
    most_arcs: usize,
    /// For each node, once it is asked for, its part of `close_nodes` and `close_distances`.
    ranges: Vec<Range<u32>>,
    close_nodes: Vec<u32>,
    close_distances: Vec<L>,
    /// Recent answers, by a hash of the pair.
    cache: Vec<(u64, L)>,
    /// The work since the owner last took it.
    pub(crate) work: usize,
}

impl<'a, L: Length> SpecialDistances<'a, L> {
    /// The search around a node scans about `most_arcs`.
    pub(crate) fn new(graph: &ReducedGraph<L>, voronoi: &'a Voronoi<L>, most_arcs: usize) -> Self {
        let slots = (32 * graph.nodes().len()).next_power_of_two().min(MOST_CACHED_DISTANCES);
        Self {
            voronoi,
            walks: Walks::new(graph, graph.nodes()),
            most_arcs,
            ranges: vec![0..0; graph.nodes().len()],
            close_nodes: Vec::new(),
            close_distances: Vec::new(),
            cache: vec![(0, L::ZERO); slots],
            work: 0,
        }
    }

    #[inline]
    pub(crate) fn between(&mut self, graph: &ReducedGraph<L>, a: usize, b: usize) -> L {
        let pair = (a.min(b) as u64) << 32 | a.max(b) as u64;
        let slot =
            (pair.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize & (self.cache.len() - 1);
        self.work += 3;
        if self.cache[slot].0 != pair {
            self.cache[slot] = (pair, self.compute(graph, a, b));
        }
        self.cache[slot].1
    }

    #[inline(never)]
    fn compute(&mut self, graph: &ReducedGraph<L>, a: usize, b: usize) -> L {
        self.work += 40;
        let by_path = self.close(graph, a, b).or_else(|| self.close(graph, b, a));
        self.voronoi.special_distance(a, b, by_path.unwrap_or(L::INFINITE))
    }

    fn close(&mut self, graph: &ReducedGraph<L>, from: usize, to: usize) -> Option<L> {
        if self.ranges[from].is_empty() {
            // Implied profits would not hold where a tree falls into more than two pieces.
            let prize = |node, _| graph.prize(node);
            self.work += 12 * self.walks.search(graph, from, L::INFINITE, self.most_arcs, prize);
            let start = self.close_nodes.len() as u32;
            self.close_nodes.extend(self.walks.reached().map(|(node, _)| node));
            self.close_distances.extend(self.walks.reached().map(|(_, distance)| distance));
            self.ranges[from] = start..self.close_nodes.len() as u32;
        }
        let (start, end) = (self.ranges[from].start as usize, self.ranges[from].end as usize);
        let at = self.close_nodes[start..end].iter().position(|&node| node as usize == to)?;
        Some(self.close_distances[start + at])
    }
}
