//! The proof, its advice to the searches, and the share of its time that goes into excursions.

use gsp_core::Run;
use gsp_exact::Prover;

use crate::board::{Advice, Board};
use crate::excursion::Excursions;

/// The work between two pieces of advice.
const ADVICE_INTERVAL: u64 = 30_000_000;
/// The work that the proof has to itself before the first excursion.
const UNDISTURBED: u64 = 1_000_000_000;

pub(crate) struct Closer<'a> {
    run: &'a Run<'a>,
    board: &'a Board,
    /// Made at the first step, so that the searches need not wait for it.
    proof: Option<Prover<'a>>,
    next_advice: u64,
    excursions: Excursions<'a>,
}

impl<'a> Closer<'a> {
    pub(crate) fn new(run: &'a Run<'a>, board: &'a Board) -> Self {
        let excursions = Excursions::new(run, board, UNDISTURBED);
        Self { run, board, proof: None, next_advice: 0, excursions }
    }

    pub(crate) fn work(&self) -> u64 {
        self.proof.as_ref().map_or(0, Prover::work) + self.excursions.work()
    }

    /// Returns whether anything is left to do.
    pub(crate) fn step(&mut self) -> bool {
        let proof = self.proof.get_or_insert_with(|| Prover::new(self.run));
        if self.excursions.step(proof.work()) {
            return true;
        }
        let goes_on = proof.step();
        if goes_on && proof.work() >= self.next_advice && !self.run.should_stop() {
            self.next_advice = proof.work() + ADVICE_INTERVAL;
            let (values, needless) = (proof.link_values(), proof.needless_links());
            self.board.advice.post(Advice { values, needless });
        }
        goes_on
    }
}
