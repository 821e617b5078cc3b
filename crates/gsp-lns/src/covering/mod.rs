//! A search for the trees that amount to set covering: many sites hang from few Steiner nodes, the
//! *hubs*, and all links cost about the same. No change to a few key paths gains there.
//!
//! The number of hubs is held fixed, and a move closes one and opens another. Sites may be left
//! uncovered, and the hubs may fall into pieces, at a penalty that grows while that lasts. This is
//! the row weighting of Gao, Yao, Weise and Li, "An efficient local search heuristic with row
//! weighting for the unicost set covering problem" (2015), with costs and connectivity added.

mod cover;
mod pieces;
mod search;

use gsp_core::{Design, Rng};

use self::search::Weighting;
use crate::candidates::Candidates;
use crate::elite::Elite;
use crate::network::Network;

/// The search, and the turn that it has after each round of annealing.
pub(crate) struct Covering {
    search: Weighting,
    /// Its moves for each move of annealing, and those left of its turn.
    effort: f32,
    moves_left: u64,
}

impl Covering {
    /// None unless the best design is a tree of that kind.
    pub(crate) fn new(network: &Network, candidates: &Candidates, elite: &Elite) -> Option<Self> {
        let search = Weighting::new(network, candidates, elite.best())?;
        Some(Self { search, effort: 1.0, moves_left: 0 })
    }

    /// After a round of so many moves.
    pub(crate) fn begin_turn(&mut self, network: &Network, elite: &Elite, annealed: u64) {
        self.search.follow(network, elite.best(), elite.best_score().objective as f64);
        self.moves_left = (self.effort * annealed as f32) as u64;
    }

    pub(crate) fn has_turn(&self) -> bool {
        self.moves_left > 0
    }

    pub(crate) fn advance(&mut self, network: &Network, moves: u64, rng: &mut Rng) {
        (0..moves).for_each(|_| self.search.make_move(network, rng));
        self.moves_left = self.moves_left.saturating_sub(moves);
    }

    /// The best tree of the turn. It may lack the paths to terminals that no hub can cover.
    pub(crate) fn end_turn(&mut self) -> Option<Design> {
        self.moves_left = 0;
        self.search.take_design()
    }

    /// Its next turn is longer if this one `has_matched` annealing, and else shorter.
    pub(crate) fn judge(&mut self, network: &Network, has_matched: bool) {
        let [least, most] = network.tuning.covering.effort;
        self.effort = (self.effort * if has_matched { 2.0 } else { 0.5 }).clamp(least, most);
    }
}
