//! The steps of a local search, in any neighbourhood.

use gsp_core::LinkId;

use crate::random::below;
use crate::{Candidate, Evaluator, Neighbourhood};

/// Moves candidates within a [`Neighbourhood`]. Each method says whether it moved, and gives up
/// when the evaluator aborts.
#[derive(Clone, Debug)]
pub struct Moves {
    neighbourhood: Box<dyn Neighbourhood>,
    flips: Vec<LinkId>,
}

impl Moves {
    /// The moves of `neighbourhood`.
    pub fn new(neighbourhood: Box<dyn Neighbourhood>) -> Self {
        Self { neighbourhood, flips: Vec::new() }
    }

    /// Makes the first of `draws` random moves of this `size` that is feasible.
    pub fn shake(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        candidate: &mut Candidate,
        size: usize,
        draws: u32,
    ) -> bool {
        self.first(evaluator, candidate, size, draws, Evaluator::try_move)
    }

    /// The move of SA and of CHC's restart: a [`shake`](Self::shake). On a string shorter than three
    /// such moves, which they could hardly explore, its size is from 1 to `size`.
    pub fn jump(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        candidate: &mut Candidate,
        size: usize,
        draws: u32,
    ) -> bool {
        let is_short = evaluator.open_bits() / 3 < size;
        let size = if is_short { 1 + below(evaluator.rng(), size) } else { size };
        self.shake(evaluator, candidate, size, draws)
    }

    /// Makes the first of `draws` random moves of this `size` that is feasible and a gain.
    pub fn descend(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        candidate: &mut Candidate,
        size: usize,
        draws: u32,
    ) -> bool {
        self.first(evaluator, candidate, size, draws, Evaluator::try_improvement)
    }

    /// Makes the first of all moves of this `size` that is feasible and a gain. The links are taken
    /// in a random order.
    pub fn descend_exhaustively(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        candidate: &mut Candidate,
        size: usize,
    ) -> bool {
        let links = evaluator.sample(usize::MAX, |_| true).to_vec();
        let mut places = Vec::from_iter(0..size);
        let mut has_more = size <= links.len();
        while has_more && !evaluator.poll() {
            self.flips.clear();
            self.flips.extend(places.iter().map(|&place| links[place]));
            if self.neighbourhood.admits(candidate.design(), &self.flips)
                && evaluator.try_improvement(candidate, &self.flips)
            {
                return true;
            }
            has_more = next_combination(&mut places, links.len());
        }
        false
    }

    #[inline]
    fn first<'a>(
        &mut self,
        evaluator: &mut Evaluator<'a>,
        candidate: &mut Candidate,
        size: usize,
        draws: u32,
        attempt: impl Fn(&mut Evaluator<'a>, &mut Candidate, &[LinkId]) -> bool,
    ) -> bool {
        for _ in 0..draws {
            if evaluator.is_aborted() {
                break;
            }
            self.flips.clear();
            self.neighbourhood.draw(evaluator, candidate.design(), size, &mut self.flips);
            if attempt(evaluator, candidate, &self.flips) {
                return true;
            }
        }
        false
    }
}

/// Steps rising `places`, each below `count`, to the next such in lexical order, if there is one.
fn next_combination(places: &mut [usize], count: usize) -> bool {
    let size = places.len();
    let Some(moved) = (0..size).rfind(|&at| places[at] + size - at < count) else { return false };
    let first = places[moved] + 1;
    places[moved..].iter_mut().zip(first..).for_each(|(place, next)| *place = next);
    true
}
