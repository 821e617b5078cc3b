//! The terminals near each node, and the bottleneck distances between terminals.

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_graph::{Meter, Queue};

use crate::graph::{Length, ReducedGraph};

/// Terminals known at each node. The work of a special distance is quadratic in them.
const NEAR_TERMINALS: usize = 3;

/// A terminal and its distance. An empty place has an infinite one.
#[derive(Clone, Copy)]
pub(crate) struct Near<L> {
    pub(crate) distance: L,
    pub(crate) terminal: u32,
    /// The terminal's place in the row of [`Voronoi::gaps`].
    place: u32,
}

pub(crate) struct Voronoi<L> {
    /// For each node, the nearest terminals that it reaches without passing one, the nearest first.
    pub(crate) nearest: Vec<[Near<L>; NEAR_TERMINALS]>,
    /// The terminals stand in a row in which each set of Kruskal's algorithm is an interval. The
    /// bottleneck distance of two is then the widest gap between them. `gaps[k][i]` is the widest
    /// of the 2^k gaps from place `i` on.
    gaps: Vec<Vec<L>>,
}

impl<L: Length> Voronoi<L> {
    pub(crate) fn new(graph: &ReducedGraph<L>, meter: &Meter<'_>) -> Self {
        let mut nearest = nearest_terminals(graph, meter);
        // Mehlhorn (1988): paths between neighbouring regions hold a minimum spanning tree.
        let paths = graph.live_edges().filter_map(|edge| {
            let [a, b] = graph.edges[edge].ends().map(|end| nearest[end][0]);
            let length = a.distance + graph.edges[edge].cost + b.distance;
            (a.terminal != b.terminal && length < L::INFINITE)
                .then_some((length, a.terminal, b.terminal))
        });
        let mut paths: Vec<_> = paths.collect();
        meter.charge(5 * graph.edges.len() + 20 * paths.len());
        paths.sort_unstable_by_key(|path| path.0);

        let mut sets = UnionFind::<u32>::new(nearest.len());
        let mut intervals: Vec<[u32; 2]> = graph.nodes().map(|node| [node as u32; 2]).collect();
        let mut next = vec![(None, L::INFINITE); nearest.len()];
        for (length, a, b) in paths {
            let [left, right] = [a, b].map(|end| intervals[sets.find_mut(end) as usize]);
            if sets.union(a, b) {
                next[left[1] as usize] = (Some(right[0]), length);
                intervals[sets.find_mut(a) as usize] = [left[0], right[1]];
            }
        }
        let (mut places, mut row) = (vec![0; nearest.len()], Vec::new());
        for set in graph.terminals().filter(|&node| sets.find(node as u32) == node as u32) {
            for node in std::iter::successors(Some(intervals[set][0]), |&it| next[it as usize].0) {
                places[node as usize] = row.len() as u32;
                row.push(next[node as usize].1);
            }
        }
        let known =
            nearest.as_flattened_mut().iter_mut().filter(|near| near.distance < L::INFINITE);
        known.for_each(|near| near.place = places[near.terminal as usize]);
        let mut gaps = vec![row];
        for half in (0..graph.terminal_count.max(1).ilog2()).map(|level| 1 << level) {
            let last = &gaps[gaps.len() - 1];
            gaps.push(last.iter().zip(&last[half..]).map(|(&a, &b)| a.max(b)).collect());
        }
        Self { nearest, gaps }
    }

    /// The longest leg of the best walk from `a` to `b` by their near terminals, or `limit` if that
    /// is less. Legs end at terminals.
    pub(crate) fn special_distance(&self, a: usize, b: usize, mut limit: L) -> L {
        for from in &self.nearest[a] {
            for to in &self.nearest[b] {
                let ends = from.distance.max(to.distance);
                if ends >= limit {
                    break;
                }
                limit = limit.min(ends.max(self.bottleneck(from.place, to.place)));
            }
        }
        limit
    }

    fn bottleneck(&self, a: u32, b: u32) -> L {
        let Some(level) = a.abs_diff(b).checked_ilog2() else { return L::ZERO };
        let gaps = &self.gaps[level as usize];
        gaps[a.min(b) as usize].max(gaps[a.max(b) as usize - (1 << level)])
    }
}

fn nearest_terminals<L: Length>(
    graph: &ReducedGraph<L>,
    meter: &Meter<'_>,
) -> Vec<[Near<L>; NEAR_TERMINALS]> {
    let none = Near { distance: L::INFINITE, terminal: u32::MAX, place: 0 };
    let mut nearest = vec![[none; NEAR_TERMINALS]; graph.nodes().len()];
    let mut queue = Queue::<L>::default();
    for terminal in graph.terminals() {
        nearest[terminal][0] = Near { distance: L::ZERO, terminal: terminal as u32, place: 0 };
        queue.push(L::ZERO, terminal);
    }
    // A node's labels become final in order, so the queue need not say which one is due.
    let mut settled = vec![0u8; nearest.len()];
    while let Some((distance, node)) = queue.pop().filter(|_| !meter.expired()) {
        let due = nearest[node].get(usize::from(settled[node]));
        let Some(&Near { terminal, .. }) = due.filter(|due| due.distance == distance) else {
            continue;
        };
        settled[node] += 1;
        meter.charge(25 + 4 * graph.arcs(node).len());
        for arc in graph.arcs(node) {
            let (known, distance) = (&mut nearest[arc.head()], distance + arc.cost);
            if distance >= known[NEAR_TERMINALS - 1].distance || known[0].distance == L::ZERO {
                continue;
            }
            let own = known.iter().position(|near| near.terminal == terminal);
            let mut at = own.unwrap_or(NEAR_TERMINALS - 1);
            if distance < known[at].distance {
                while at > 0 && distance < known[at - 1].distance {
                    known[at] = known[at - 1];
                    at -= 1;
                }
                known[at] = Near { distance, terminal, place: 0 };
                queue.push(distance, arc.head());
            }
        }
    }
    nearest
}

impl<L: Length> ReducedGraph<L> {
    /// The special-distance test of Duin and Volgenant (1989): deletes each edge that costs more
    /// than every leg of some walk between its ends.
    pub(crate) fn delete_long_edges(&mut self, voronoi: &Voronoi<L>, meter: &Meter<'_>) {
        meter.charge(15 * self.edges.len());
        for edge in 0..self.edges.len() {
            let ([a, b], cost) = (self.edges[edge].ends(), self.edges[edge].cost);
            if self.edges[edge].is_alive && voronoi.special_distance(a, b, cost) < cost {
                self.delete_edge(edge);
            }
        }
    }
}
