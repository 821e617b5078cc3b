//! Tests that exchange an edge for a path. They hold only where no pair needs more than one path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Changes;
use crate::meter::Meter;
use crate::problem::{Edge, Problem};
use crate::ticks::{INFINITE, Ticks};

/// The most arcs that [`detours`] looks at around one node.
const DETOUR_EFFORT: usize = 300;

/// Contracts the edges that cost nothing.
pub(super) fn free_edges(problem: &Problem, _: &Meter<'_>) -> Changes {
    let mut changes = Changes::default();
    if problem.needs.most_paths() == 1 {
        changes.bought.extend((0..problem.edges.len()).filter(|&e| problem.edges[e].cost == 0));
    }
    changes
}

/// Deletes each edge that costs more than a nearby path between its ends.
pub(super) fn detours(problem: &Problem, meter: &Meter<'_>) -> Changes {
    let mut deleted = Vec::new();
    if problem.needs.most_paths() != 1 {
        return Changes::default();
    }
    let mut distances = vec![INFINITE; problem.node_count()];
    let (mut queue, mut touched) = (BinaryHeap::new(), Vec::new());
    for source in (0..problem.node_count()).take_while(|_| !meter.expired()) {
        let cost = |edge: usize| problem.edges[edge].cost;
        let onward = || problem.arcs(source).iter().filter(|arc| arc.head() > source);
        let horizon = onward().map(|arc| cost(arc.edge())).max().unwrap_or(0);
        let mut effort = 0;
        queue.clear();
        queue.push(Reverse((0, source)));
        while let Some(Reverse((distance, node))) = queue.pop()
            && effort < DETOUR_EFFORT + 4 * problem.arcs(source).len()
        {
            effort += problem.arcs(node).len();
            for arc in problem.arcs(node) {
                let through = distance + cost(arc.edge());
                if through < distances[arc.head()].min(horizon) {
                    distances[arc.head()] = through;
                    touched.push(arc.head());
                    queue.push(Reverse((through, arc.head())));
                }
            }
        }
        meter.charge(8 * effort);
        let beaten = onward().filter(|arc| distances[arc.head()] < cost(arc.edge()));
        deleted.extend(beaten.map(|arc| arc.edge()));
        touched.drain(..).for_each(|node| distances[node] = INFINITE);
    }
    Changes::deleting(deleted)
}

/// Duin and Volgenant's test for trees: deletes each edge that costs more than every leg of some
/// walk between its ends, where legs end at terminals.
pub(super) fn special_distance(problem: &Problem, meter: &Meter<'_>) -> Changes {
    if !problem.needs.is_tree() {
        return Changes::default();
    }
    let nearest = problem.nearest_terminals::<3>(meter);
    let legs = problem.edges.iter().filter_map(|edge| {
        let [(near, from), (far, to)] = edge.ends.map(|end| nearest[end][0]);
        (from != to && near.max(far) < INFINITE).then_some((near + edge.cost + far, [from, to]))
    });
    let bottlenecks = Bottlenecks::new(problem.node_count(), legs.collect());
    meter.charge(60 * problem.edges.len());
    let is_beaten = |&edge: &usize| {
        let Edge { ends, cost } = problem.edges[edge];
        let close = |end: usize| nearest[end].iter().filter(move |near| near.0 < cost);
        close(ends[0]).any(|a| close(ends[1]).any(|b| bottlenecks.are_joined(a.1, b.1, cost)))
    };
    Changes::deleting((0..problem.edges.len()).filter(is_beaten).collect())
}

/// For trees: buys a terminal's cheapest edge if going on from it to another terminal costs no
/// more in all than its second cheapest.
pub(super) fn nearest_node(problem: &Problem, meter: &Meter<'_>) -> Changes {
    let mut changes = Changes::default();
    if !problem.needs.is_tree() {
        return changes;
    }
    let nearest = problem.nearest_terminals::<2>(meter);
    let cost = |edge: usize| problem.edges[edge].cost;
    // A terminal that an earlier contraction touched has other edges than it seems to.
    let mut touched = vec![false; problem.node_count()];
    for terminal in problem.needs.terminals() {
        let arcs = problem.arcs(terminal);
        let Some(first) = arcs.iter().min_by_key(|arc| cost(arc.edge())) else { continue };
        let others = arcs.iter().filter(|arc| arc.edge() != first.edge());
        let second = others.map(|arc| cost(arc.edge())).min().unwrap_or(INFINITE);
        let onward = nearest[first.head()].iter().find(|near| near.1 != terminal);
        if !touched[terminal] && onward.is_some_and(|near| cost(first.edge()) + near.0 <= second) {
            changes.bought.push(first.edge());
            (touched[terminal], touched[first.head()]) = (true, true);
        }
    }
    changes
}

/// Kruskal's merges, kept so that one can ask which had happened by a given length.
struct Bottlenecks {
    /// For each node, the node that absorbed it and the length at which it did.
    absorbed: Vec<(usize, Ticks)>,
}

impl Bottlenecks {
    fn new(node_count: usize, mut legs: Vec<(Ticks, [usize; 2])>) -> Self {
        legs.sort_unstable();
        let mut this = Self { absorbed: vec![(0, Ticks::MAX); node_count] };
        let mut sizes = vec![1; node_count];
        for (length, ends) in legs {
            let mut tops = ends.map(|end| this.top(end, Ticks::MAX));
            if tops[0] != tops[1] {
                tops.sort_by_key(|&top| sizes[top]);
                this.absorbed[tops[0]] = (tops[1], length);
                sizes[tops[1]] += sizes[tops[0]];
            }
        }
        this
    }

    /// Whether legs shorter than `limit` join two terminals.
    fn are_joined(&self, a: usize, b: usize, limit: Ticks) -> bool {
        self.top(a, limit) == self.top(b, limit)
    }

    fn top(&self, mut node: usize, limit: Ticks) -> usize {
        while self.absorbed[node].1 < limit {
            node = self.absorbed[node].0;
        }
        node
    }
}
