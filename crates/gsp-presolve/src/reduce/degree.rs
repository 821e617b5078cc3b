//! Tests that look at one node's edges. They hold for all requirements and in both modes.

use gsp_graph::{Arc, Meter};

use super::changes::{Changes, Replacement};
use crate::problem::Problem;

/// Keeps only as many of a bundle of parallel edges as any pair needs paths: the cheapest.
/// A safe edge always stays, and one in a risk group stands in for no other.
pub(super) fn parallel_edges(problem: &Problem, meter: &Meter<'_>) -> Changes {
    meter.charge(20 * problem.edge_count());
    let useful = problem.most_paths() as usize;
    let (mut deleted, mut arcs) = (Vec::new(), Vec::<Arc>::new());
    for node in 0..problem.node_count() {
        arcs.clear();
        arcs.extend(problem.arcs(node).iter().filter(|arc| arc.head() > node));
        arcs.sort_by_key(|arc| (arc.head(), problem.cost(arc.edge())));
        for bundle in arcs.chunk_by(|a, b| a.head() == b.head()) {
            let mut paths = 0;
            for edge in bundle.iter().map(|arc| arc.edge()) {
                if paths >= useful && !problem.is_safe(edge) {
                    deleted.push(edge);
                } else if problem.risk_groups_of(edge).is_empty() {
                    paths += if problem.is_safe(edge) { useful } else { 1 };
                }
            }
        }
    }
    Changes::deleting(deleted)
}

/// Deletes Steiner leaves, repeatedly, and fixes the only edge of a terminal.
pub(crate) fn leaves(problem: &Problem) -> Changes {
    let nodes = 0..problem.node_count();
    let mut degrees: Vec<usize> = nodes.clone().map(|node| problem.arcs(node).len()).collect();
    let mut leaves: Vec<usize> = nodes.filter(|&node| degrees[node] == 1).collect();
    let is_steiner = problem.steiner_nodes();
    let mut gone = vec![false; problem.edge_count()];
    let mut changes = Changes::default();
    while let Some(leaf) = leaves.pop() {
        let Some(arc) = problem.arcs(leaf).iter().find(|arc| !gone[arc.edge()]) else { continue };
        match problem.needs.most[leaf] {
            _ if is_steiner[leaf] => {
                changes.deleted.push(arc.edge());
                degrees[arc.head()] -= 1;
                leaves.extend((degrees[arc.head()] == 1).then_some(arc.head()));
            }
            1 if problem.is_plain() && problem.prizes.is_none() => changes.fixed.push(arc.edge()),
            _ => continue,
        }
        gone[arc.edge()] = true;
    }
    changes
}

/// Replaces each path whose inner nodes are Steiner nodes of degree 2 by one edge. A minimal design
/// takes such a path whole or not at all.
pub(crate) fn chains(problem: &Problem) -> Changes {
    let is_steiner = problem.steiner_nodes();
    let is_inner = |node: usize| is_steiner[node] && problem.arcs(node).len() == 2;
    let replacements = problem.chains(is_inner).into_iter().map(|(start, arcs)| Replacement {
        ends: [start, arcs[arcs.len() - 1].head()],
        edges: arcs.iter().map(|arc| arc.edge()).collect(),
    });
    Changes { replacements: replacements.collect(), ..Changes::default() }
}
