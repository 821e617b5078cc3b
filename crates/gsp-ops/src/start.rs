//! The first designs of a search.

use crate::random::below;
use crate::{BitFlip, Candidate, Evaluator, Moves};

/// After this many infeasible starts in a row, half as many links are dropped.
const DRAWS: usize = 64;

/// The design that the caller wants to go on from, or else a [`thinned`] one.
pub fn start(evaluator: &mut Evaluator<'_>, thinning: f64) -> Candidate {
    evaluator.given_start().unwrap_or_else(|| thinned(evaluator, thinning))
}

/// The whole graph less up to the share `thinning` of its links, drawn again until feasible.
///
/// Where that keeps failing the share is halved, so at worst the whole graph is the answer.
pub fn thinned(evaluator: &mut Evaluator<'_>, thinning: f64) -> Candidate {
    let (mut candidate, mut moves) = (evaluator.whole().clone(), Moves::new(Box::new(BitFlip)));
    let mut most = (thinning * evaluator.open_bits() as f64).round() as usize;
    while most > 0 {
        for _ in 0..DRAWS {
            let size = below(evaluator.rng(), most + 1);
            if evaluator.is_aborted() || moves.shake(evaluator, &mut candidate, size, 1) {
                return candidate;
            }
        }
        most /= 2;
    }
    candidate
}
