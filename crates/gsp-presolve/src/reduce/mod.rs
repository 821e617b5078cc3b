//! Reduction tests. Each finds changes that shrink a problem and keep one of its cheapest designs.
//!
//! The names are those of Duin and Volgenant, "Reduction tests for the Steiner problem in graphs".

mod changes;
mod corridors;
mod degree;

use gsp_graph::Meter;

pub(crate) use self::changes::Changes;
pub(crate) use self::corridors::corridors;
pub(crate) use self::degree::{chains, leaves};
use crate::problem::Problem;

type Test = fn(&Problem, &Meter<'_>) -> Changes;

pub(crate) const TESTS: [Test; 5] = [
    degree::parallel_edges,
    |problem, _| leaves(problem),
    |problem, _| chains(problem),
    |problem, _| free_edges(problem),
    |problem, _| corridors(problem),
];

/// Contracts the edges that cost nothing, if no pair needs more than one path.
fn free_edges(problem: &Problem) -> Changes {
    let mut changes = Changes::default();
    if problem.most_paths() == 1 && problem.prizes.is_none() {
        changes.fixed.extend(problem.edges().filter(|&e| problem.cost(e) == 0));
    }
    changes
}
