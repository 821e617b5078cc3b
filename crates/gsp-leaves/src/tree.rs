//! Branch and bound over relaxations. As a rule the first is all that it takes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gsp_core::{Cost, Design, Features, Instance, Outcome, SolveError, Stop, attached};

use crate::branch::Branch;
use crate::delegate::{Delegate, Job};
use crate::edit::{chooses, open_links};
use crate::mend::{lacking, mend, with_drops_of};
use crate::multipliers;
use crate::relaxation::Relaxation;
use crate::tolls::Tolls;

pub(crate) struct Tree<'a> {
    delegate: Delegate<'a>,
    tolls: Tolls,
    /// The branches that are left, each with a bound: the lowest first, and then the deepest.
    open: BinaryHeap<(Reverse<Cost>, usize, Branch)>,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(delegate: Delegate<'a>) -> Self {
        let tolls = Tolls::new(delegate.whole, delegate.tuning);
        Self { delegate, tolls, open: BinaryHeap::new() }
    }

    pub(crate) fn search(mut self) {
        let (run, whole) = (self.delegate.run, self.delegate.whole);
        if whole.leaves().iter().any(chooses)
            && let Some(drops) = multipliers::search(self.delegate)
        {
            self.search_with(&with_drops_of(whole, &drops), self.delegate.tuning.loose_share);
        }
        let mut goes_on = self.explore(Branch::default(), Cost::ZERO);
        while goes_on {
            let next = self.open.pop();
            let least = next.iter().map(|next| next.0.0).chain(run.best_cost()).min();
            least.inspect(|&least| run.prove(least));
            let Some((Reverse(bound), _, branch)) = next else { return };
            run.advance(1, 0);
            goes_on = !run.should_stop() && self.explore(branch, bound);
        }
    }

    /// Searches the relaxation of `branch`, and opens what is left of it. Returns false if the
    /// algorithm did not get far enough for that, and there is no time to try again.
    fn explore(&mut self, branch: Branch, bound: Cost) -> bool {
        let (run, whole) = (self.delegate.run, self.delegate.whole);
        let is_beaten = |bound| run.best_cost().is_some_and(|best| best <= bound);
        let is_root = branch.depth() == 0;
        let part = if is_root { None } else { Some(branch.instance(whole)) };
        let (own, bound) = match &part {
            None if run.should_stop() && run.best_cost().is_some() => return false,
            None => (whole, bound),
            Some(Some((own, least))) if !is_beaten(*least) => (own, bound.max(*least)),
            Some(_) => return true,
        };
        let mut relaxation = Relaxation::new(own, &self.tolls);
        relaxation.is_tight &= branch.is_exact();
        let outcome = match self.solve(&relaxation, is_root) {
            Ok(outcome) => outcome,
            Err(SolveError::Infeasible(_)) => return true,
            Err(SolveError::OverBudget { lower_bound, .. }) => {
                return lower_bound > relaxation.instance.budget();
            }
            // It found no design in time, or cannot take safe links that close a ring.
            Err(_) => {
                self.search_with(&attached(whole, &Design::full(whole.link_count())), 1.0);
                return false;
            }
        };

        let crossed = Vec::from_iter(relaxation.crossed(&outcome.design));
        let has_ended = matches!(outcome.stop, Stop::Proven | Stop::Gap | Stop::Target);
        let proven =
            outcome.lower_bound.filter(|_| has_ended).map(|it| relaxation.offset.apply(it));
        let has_time_kept = proven.is_none() && !relaxation.is_enough && !run.should_stop();
        // Verifying a town takes long, and a valid design comes through recovery unharmed.
        if relaxation.is_tight && crossed.is_empty()
            || !has_time_kept && lacking(whole, &outcome.design).is_empty()
        {
            run.offer(&outcome.design);
        }
        let fixing_began = run.elapsed();
        let may_gain = has_time_kept || !is_beaten(relaxation.offset.apply(outcome.objective));
        let fixed = may_gain.then(|| with_drops_of(whole, &outcome.design));
        let least_try = (run.elapsed() - fixing_began) * self.delegate.tuning.least_try;
        fixed.inspect(|fixed| self.recover(fixed, &outcome, proven.is_none()));
        let Some(bound) = proven.map(|it| it.max(bound)) else {
            let left = run.budget_left(1.0).time().filter(|_| outcome.stop == Stop::Time);
            self.open.push((Reverse(bound), branch.depth(), branch));
            return is_root && left > Some(least_try);
        };
        if is_beaten(bound) {
            return true;
        }
        let total = whole.cost_of(&Design::full(whole.link_count()));
        let branches = match self.tolls.raise(&crossed, total, self.delegate.tuning) {
            true => vec![branch],
            false if run.should_stop() => return false,
            false => branch.split((whole, own), (&outcome.design, &outcome.unserved), &crossed),
        };
        // With all decided, one design is left. Its relaxation need not have found it, as a built
        // drop still has its toll there.
        if branches.is_empty() && lacking(whole, own.mandatory()).is_empty() {
            run.offer(own.mandatory());
        }
        self.open.extend(branches.into_iter().map(|it| (Reverse(bound), it.depth(), it)));
        true
    }

    fn solve(&self, relaxation: &Relaxation, is_root: bool) -> Result<Outcome, SolveError> {
        let (run, whole) = (self.delegate.run, self.delegate.whole);
        let best = run.best().filter(|_| is_root);
        let start = best.map(|best| open_links(&attached(whole, &best), &best));
        let share = if relaxation.is_enough { 1.0 } else { self.delegate.tuning.loose_share };
        self.delegate.solve(&Job { relaxation, start, share, bounds_all: is_root })
    }

    /// Offers valid designs near to that of a relaxation, whose drops are `fixed`. The best with those
    /// is sought if it `is_last`, or looks promising.
    fn recover(&self, fixed: &Instance, outcome: &Outcome, is_last: bool) {
        let (run, whole) = (self.delegate.run, self.delegate.whole);
        let is_a_start =
            is_last && !fixed.features().contains(Features::LEAVES) && !run.should_stop();
        let mended = self.mend(fixed, outcome, &|| !is_a_start && !run.must_abort());
        if mended.is_some_and(|it| run.offer(&it)) || is_last || !whole.prizes().is_empty() {
            self.search_with(fixed, if is_last { 1.0 } else { self.delegate.tuning.fixed_share });
        }
    }

    /// Searches `fixed`, whose leaves have their drops, unless they still matter to it.
    fn search_with(&self, fixed: &Instance, share: f64) {
        let run = self.delegate.run;
        let has_leaves = fixed.features().contains(Features::LEAVES);
        if run.best_cost().is_some() && (has_leaves || run.should_stop()) {
            return;
        }
        let relaxation = &Relaxation::new(fixed, &Tolls::default());
        let solve =
            |start| self.delegate.solve(&Job { relaxation, start, share, bounds_all: false });
        let outcome = match solve(run.best()) {
            // The best design has other drops.
            Err(SolveError::InvalidStart(_)) => solve(None),
            outcome => outcome,
        };
        let Ok(outcome) = outcome else { return };
        let valid = match has_leaves {
            true => self.mend(fixed, &outcome, &|| !run.must_abort()),
            false => Some(outcome.design),
        };
        valid.inspect(|design| _ = run.offer(design));
    }

    fn mend(
        &self,
        fixed: &Instance,
        outcome: &Outcome,
        has_time: &dyn Fn() -> bool,
    ) -> Option<Design> {
        let grace = self.delegate.tuning.mending_grace;
        mend(fixed, &outcome.design, &outcome.unserved, (has_time, grace))
    }
}
