//! The bound worker: the proof, its advice to the searches, and the sub-problem search.

use gsp_core::Run;
use gsp_exact::Prover;
use gsp_graph::Work;

use crate::budget::MultiplierSearch;
use crate::shared::{Advice, SharedState};
use crate::subproblem::SubproblemSearch;
use crate::tuning::{ADVICE_INTERVAL, FIRST_SUBPROBLEM, HEAD_START};

pub(crate) struct BoundWorker<'a> {
    run: &'a Run<'a>,
    shared: &'a SharedState,
    /// Made at the first step, so that the searches need not wait for it.
    proof: Option<Prover<'a>>,
    multipliers: Option<MultiplierSearch<'a>>,
    next_advice: Work,
    /// None if another thread searches them.
    pub(crate) subproblems: Option<SubproblemSearch<'a>>,
}

impl<'a> BoundWorker<'a> {
    pub(crate) fn new(run: &'a Run<'a>, shared: &'a SharedState) -> Self {
        let subproblems = Some(SubproblemSearch::new(run, shared, FIRST_SUBPROBLEM));
        let multipliers = MultiplierSearch::new(run);
        Self { run, shared, proof: None, multipliers, next_advice: 0, subproblems }
    }

    pub(crate) fn work(&self) -> Work {
        self.proof.as_ref().map_or(0, Prover::work)
            + self.multipliers.as_ref().map_or(0, |search| search.work)
            + self.subproblems.as_ref().map_or(0, SubproblemSearch::work)
    }

    /// Returns whether anything is left to do.
    pub(crate) fn step(&mut self) -> bool {
        let proof = self.proof.get_or_insert_with(|| Prover::new(self.run));
        let multipliers = self.multipliers.as_mut().filter(|_| proof.work() >= HEAD_START);
        if multipliers.is_some_and(MultiplierSearch::step)
            || self.subproblems.as_mut().is_some_and(|search| search.step(proof.work()))
        {
            return true;
        }
        let goes_on = proof.step();
        if goes_on && proof.work() >= self.next_advice && !self.run.should_stop() {
            self.next_advice = proof.work() + ADVICE_INTERVAL;
            let (values, needless) = (proof.link_values(), proof.needless_links());
            self.shared.advice.post(Advice { values, needless });
        }
        goes_on
    }
}
