//! Reduction tests. Each finds changes that shrink a problem and keep one of its cheapest designs.
//!
//! The names are those of Duin and Volgenant, "Reduction tests for the Steiner problem in graphs".

mod changes;
mod degree;
mod distance;

use gsp_graph::Meter;

pub(crate) use self::changes::Changes;
pub(crate) use self::degree::{chains, leaves};
use crate::problem::Problem;
use crate::tuning::Tuning;

type Test = fn(&Problem, &Tuning, &Meter<'_>) -> Changes;

/// The cheap ones first.
pub(crate) const TESTS: [Test; 5] = [
    |problem, _, meter| degree::parallel_edges(problem, meter),
    |problem, _, _| leaves(problem),
    |problem, _, _| chains(problem),
    |problem, _, _| distance::free_edges(problem),
    distance::least_cost,
];
