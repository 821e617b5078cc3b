//! The bound worker: the proof, its advice to the searches, and the sub-problem search.

use gsp_exact::Prover;
use gsp_graph::Work;

use crate::budget::MultiplierSearch;
use crate::regions::PairBound;
use crate::subproblem::SubproblemSearch;
use crate::team::{Advice, Team};

pub(crate) struct BoundWorker<'a> {
    team: &'a Team<'a>,
    /// Made at the first step, so that the searches need not wait for it.
    proof: Option<Prover<'a>>,
    /// The threads of the pool that takes its steps, which it may share its work with.
    threads: usize,
    multipliers: Option<MultiplierSearch<'a>>,
    pairs: Option<PairBound<'a>>,
    next_advice: Work,
    /// None if another thread searches them.
    subproblems: Option<SubproblemSearch<'a>>,
}

impl<'a> BoundWorker<'a> {
    pub(crate) fn new(team: &'a Team<'a>) -> Self {
        let subproblems = Some(SubproblemSearch::new(team));
        let multipliers = MultiplierSearch::new(team);
        let pairs = PairBound::new(team.run, team.tuning);
        Self { team, proof: None, threads: 1, multipliers, pairs, next_advice: 0, subproblems }
    }

    /// From now on it takes its steps in a pool of so many `threads`, of which another has the
    /// sub-problems.
    pub(crate) fn share_among(&mut self, threads: usize) {
        (self.threads, self.subproblems) = (threads, None);
    }

    pub(crate) fn work(&self) -> Work {
        self.proof.as_ref().map_or(0, Prover::work)
            + self.multipliers.as_ref().map_or(0, |search| search.meter.work())
            + self.pairs.as_ref().map_or(0, |pairs| pairs.work)
            + self.subproblems.as_ref().map_or(0, SubproblemSearch::work)
    }

    /// Returns whether anything is left to do.
    pub(crate) fn step(&mut self) -> bool {
        let Team { run, tuning, advice, .. } = self.team;
        // A small instance is often proven within its head start. Any other needs multipliers.
        let is_small = run.instance().link_count() <= tuning.head_start_links;
        let is_due = !is_small || self.work() >= tuning.head_start;
        if self.multipliers.as_mut().is_some_and(|search| is_due && search.step()) {
            return true;
        }
        if self.pairs.as_mut().is_some_and(|pairs| is_due && pairs.step()) {
            return true;
        }
        let proof = self.proof.get_or_insert_with(|| Prover::new(run, &tuning.proof));
        // Threads that give all their time to the search would take none of the work.
        let searching = (self.team.pace().search_share() * self.threads as f64) as usize;
        proof.share_among(self.threads - searching);
        if self.subproblems.as_mut().is_some_and(|search| search.step(proof.work())) {
            return true;
        }
        let goes_on = proof.step();
        self.team.pace().note_proof(proof.work(), run);
        if goes_on && proof.work() >= self.next_advice && !run.should_stop() {
            self.next_advice = proof.work() + tuning.advice_interval;
            let (values, needless) = (proof.link_values(), proof.needless_links());
            advice.post(Advice { values, needless });
        }
        goes_on
    }
}
