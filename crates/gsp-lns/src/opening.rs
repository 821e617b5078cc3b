//! A quicker problem to start with, where many pairs need paths.
//!
//! Each pair has a long flow of its own, which makes moves slow. But the paths of scattered pairs
//! share one backbone anyway, so a design that gives both ends of each pair their paths to all others
//! costs little more. Those are levels, whose flows are short, and such a design is valid as it is.

use gsp_core::{Design, Rng};

use crate::clock::Clock;
use crate::network::{Network, Score};
use crate::part::Part;
use crate::tuning::{FEWEST_OPENING_PAIRS, OPENING_PATIENCE, OPENING_SHARE, OPENING_TOLERANCE};

pub(crate) struct Opening {
    pub(crate) part: Part,
    /// The round in which it last improved.
    improved: i32,
}

impl Opening {
    /// None unless `network` has many pairs, and its first design, which scores `first`, is not much
    /// cheaper than one for levels.
    pub(crate) fn new(
        network: &Network,
        first: Score,
        clock: &Clock<'_>,
        rng: &mut Rng,
    ) -> Option<Self> {
        if network.needs.pairs.len() < FEWEST_OPENING_PAIRS || !network.sites.is_empty() {
            return None;
        }
        let part = Part::new(network.with_pairs_as_levels(), None, clock, rng)?;
        let is_close = part.elite.best_score().cost as f64 <= OPENING_TOLERANCE * first.cost as f64;
        is_close.then_some(Self { part, improved: 0 })
    }

    /// Goes on for `moves` moves. Returns its best design at ever longer intervals.
    pub(crate) fn advance(
        &mut self,
        moves: u64,
        clock: &Clock<'_>,
        rng: &mut Rng,
    ) -> Option<&Design> {
        let (score, round) = (self.part.elite.best_score(), self.part.round);
        self.part.advance(moves, clock, rng);
        if self.part.elite.best_score() < score {
            self.improved = self.part.round;
        }
        let is_due = self.part.round > round && (self.part.round as u32).is_power_of_two();
        is_due.then(|| self.part.elite.best())
    }

    pub(crate) fn is_over(&self, clock: &Clock<'_>) -> bool {
        self.part.round > self.improved + OPENING_PATIENCE || clock.spent() > OPENING_SHARE
    }

    /// Its best design, with what the pass under way has gained.
    pub(crate) fn finish(mut self, clock: &Clock<'_>, rng: &mut Rng) -> Design {
        self.part.wind_up(clock, rng);
        self.part.elite.best().clone()
    }
}
