//! Tests that exchange an edge for a path. They hold only where no pair needs more than one path.

use gsp_graph::{Arc, Dijkstra, Meter};

use super::changes::Changes;
use crate::problem::Problem;
use crate::ticks::Ticks;
use crate::tuning::Tuning;

/// Contracts the edges that cost nothing.
pub(crate) fn free_edges(problem: &Problem) -> Changes {
    let mut changes = Changes::default();
    if problem.most_paths() == 1 && problem.prizes.is_none() {
        changes.fixed.extend(problem.edges().filter(|&e| problem.cost(e) == 0));
    }
    changes
}

/// Deletes each edge that costs more than a path between its ends. Only nearby paths are tried.
pub(crate) fn least_cost(problem: &Problem, tuning: &Tuning, meter: &Meter<'_>) -> Changes {
    if !tuning.least_cost || problem.most_paths() != 1 {
        return Changes::default();
    }
    let (mut search, mut deleted) = (Dijkstra::<Ticks>::new(problem.node_count()), Vec::new());
    for source in (0..problem.node_count()).take_while(|_| !meter.expired()) {
        let onward = || problem.arcs(source).iter().filter(|arc| arc.head() > source);
        let horizon = onward().map(|arc| problem.cost(arc.edge())).max().unwrap_or(0);
        let most_arcs =
            tuning.least_cost_arcs.0 + tuning.least_cost_arcs.1 * problem.arcs(source).len();
        let mut scanned = 0;
        search.clear();
        search.relax(source, 0, ());
        while let Some((node, distance)) = search.pop().filter(|_| scanned < most_arcs) {
            scanned += problem.arcs(node).len();
            for arc in problem.arcs(node) {
                let through = distance + problem.cost(arc.edge());
                if through < horizon {
                    search.relax(arc.head(), through, ());
                }
            }
        }
        meter.charge(8 * scanned);
        let is_beaten = |arc: &&Arc| {
            search.distance(arc.head()).is_some_and(|path| path < problem.cost(arc.edge()))
        };
        deleted.extend(onward().filter(is_beaten).map(|arc| arc.edge()));
    }
    Changes::deleting(deleted)
}
