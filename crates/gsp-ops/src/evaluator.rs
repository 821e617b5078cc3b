//! What an algorithm may ask about the problem: is this string feasible, and what does it cost?

use gsp_core::{Design, Feasibility, Instance, LinkId, Rng, Run, Weight};

use crate::bits::{flip_all, for_each_difference};
use crate::random::sample;

/// A feasible design and its weight. Only an [`Evaluator`] makes or changes one.
#[derive(Debug, PartialEq, Eq)]
pub struct Candidate {
    design: Design,
    weight: Weight,
}

impl Candidate {
    /// The links.
    #[inline]
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// Their cost, in the unit of [`Instance::weights`].
    #[inline]
    pub fn weight(&self) -> Weight {
        self.weight
    }
}

impl Clone for Candidate {
    fn clone(&self) -> Self {
        Self { design: self.design.clone(), weight: self.weight }
    }

    /// Does not allocate.
    #[inline]
    fn clone_from(&mut self, source: &Self) {
        self.design.clone_from(&source.design);
        self.weight = source.weight;
    }
}

/// The clock is read once for about this many bits of candidates.
const BITS_PER_POLL: usize = 1 << 17;

/// When the run gets the lightest candidate.
#[derive(Clone, Copy, PartialEq)]
enum Offering {
    AtOnce,
    OnReport,
    Never,
}

/// One thread's part in a [`Run`]: its random numbers, its feasibility check and its best design.
///
/// It counts every evaluation, makes none beyond the run's limit, and hands the run the best design
/// by itself. Once it [is aborted](Self::is_aborted), it takes every string for infeasible.
pub struct Evaluator<'a> {
    run: &'a Run<'a>,
    rng: Rng,
    weights: &'a [Weight],
    feasibility: Feasibility<'a>,
    /// The links that may change, in the order that sampling left them in.
    open: Vec<LinkId>,
    whole: Candidate,
    best: Candidate,
    best_is_news: bool,
    offering: Offering,
    evaluations: u64,
    /// Those that the run knows of.
    reported: u64,
    allowance: u64,
    until_poll: usize,
    aborted: bool,
    spy: Option<&'a (dyn Fn(&Design) + Sync)>,
}

impl<'a> Evaluator<'a> {
    /// Joins `run` as its only thread.
    pub fn new(run: &'a Run<'a>) -> Self {
        Self::join(run, 0, 1, Offering::AtOnce)
    }

    /// Joins `run` as the one with this `index` among `count`, each with its own random numbers and
    /// an even share of the evaluations. So that timing decides nothing, the run hears from it only
    /// when it [reports](Self::report) or is dropped.
    pub fn among(run: &'a Run<'a>, index: u64, count: u64) -> Self {
        Self::join(run, index, count, Offering::OnReport)
    }

    /// Gives `run` the candidate that `search` returns, in place of the best that it comes across.
    pub fn answer(run: &'a Run<'a>, search: impl FnOnce(&mut Self) -> Candidate) {
        let answer = search(&mut Self::join(run, 0, 1, Offering::Never));
        run.offer(&answer.design);
    }

    fn join(run: &'a Run<'a>, index: u64, count: u64, offering: Offering) -> Self {
        let instance = run.instance();
        let design = Design::full(instance.link_count());
        let open = design.links().filter(|&link| !instance.existing().contains(link)).collect();
        let whole = Candidate { weight: instance.weight_of(&design), design };
        let left = run.budget().evaluations().unwrap_or(u64::MAX).saturating_sub(run.evaluations());
        Self {
            run,
            rng: run.rng(index),
            weights: instance.weights(),
            feasibility: Feasibility::new(instance),
            open,
            best: whole.clone(),
            whole,
            best_is_news: true,
            offering,
            evaluations: 0,
            reported: 0,
            allowance: left / count + u64::from(index < left % count),
            until_poll: 0,
            aborted: run.must_abort(),
            spy: None,
        }
    }

    /// Shows `spy` every string whose feasibility is checked, in order.
    #[must_use]
    pub fn with_spy(mut self, spy: &'a (dyn Fn(&Design) + Sync)) -> Self {
        self.spy = Some(spy);
        self
    }

    /// The problem, for an operator that looks at it. The study's do not.
    pub fn instance(&self) -> &'a Instance {
        self.run.instance()
    }

    /// The random numbers.
    #[inline]
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    /// The number of bits that may change: the links that do not exist yet.
    pub fn open_bits(&self) -> usize {
        self.open.len()
    }

    /// Shows the links that may change to `takes`, in random order, until it has taken `count`.
    #[inline]
    pub fn sample(&mut self, count: usize, takes: impl FnMut(LinkId) -> bool) -> &[LinkId] {
        sample(&mut self.rng, &mut self.open, count, takes)
    }

    /// The whole graph, which no design outweighs.
    pub fn whole(&self) -> &Candidate {
        &self.whole
    }

    /// The lightest candidate so far.
    pub fn best(&self) -> &Candidate {
        &self.best
    }

    /// The design that the caller wants to go on from, if any. This takes an evaluation.
    pub fn given_start(&mut self) -> Option<Candidate> {
        self.evaluate(self.run.start()?)
    }

    /// Whether the run has ended or the evaluations are spent, so that loops should unwind.
    #[inline]
    pub fn is_aborted(&self) -> bool {
        self.aborted
    }

    /// Counts a step that examines no candidate, so that the clock is still read now and then.
    /// Returns [`is_aborted`](Self::is_aborted).
    #[inline]
    pub fn poll(&mut self) -> bool {
        if self.until_poll == 0 {
            self.until_poll = 1 + BITS_PER_POLL / (self.weights.len() + 64);
            self.aborted |= self.run.must_abort();
        }
        self.until_poll -= 1;
        self.aborted
    }

    /// Repeats `iteration` until the run should stop, and counts those that finish.
    pub fn iterate(&mut self, mut iteration: impl FnMut(&mut Self)) {
        self.report(0);
        while !self.aborted && !self.run.should_stop() {
            iteration(self);
            self.report(u64::from(!self.aborted));
        }
    }

    /// Brings the run up to date, and counts `iterations` more.
    pub fn report(&mut self, iterations: u64) {
        self.run.advance(iterations, self.evaluations - self.reported);
        self.reported = self.evaluations;
        if std::mem::take(&mut self.best_is_news) && self.offering != Offering::Never {
            self.run.offer(&self.best.design);
        }
    }

    /// `design` as a candidate, if it is feasible.
    pub fn evaluate(&mut self, design: &Design) -> Option<Candidate> {
        let (whole, mut candidate) = (self.whole.clone(), self.whole.clone());
        self.evaluate_near(&whole, design, &mut candidate).then_some(candidate)
    }

    /// Makes `child` the candidate with the links of `draft`, if they are feasible. Its weight is
    /// worked out from that of `parent`: the closer they are, the faster.
    #[inline]
    pub fn evaluate_near(
        &mut self,
        parent: &Candidate,
        draft: &Design,
        child: &mut Candidate,
    ) -> bool {
        if !(self.spend() && self.is_feasible(draft)) {
            return false;
        }
        child.weight = parent.weight;
        for_each_difference(&parent.design, draft, |link| child.weight += self.change(draft, link));
        child.design.clone_from(draft);
        self.remember(child);
        true
    }

    /// Flips these distinct bits of `candidate`, if that leaves it feasible.
    #[inline]
    pub fn try_move(&mut self, candidate: &mut Candidate, flips: &[LinkId]) -> bool {
        self.spend() && self.flip_if_feasible(candidate, flips)
    }

    /// Flips these distinct bits of `candidate`, if that makes it lighter and leaves it feasible.
    #[inline]
    pub fn try_improvement(&mut self, candidate: &mut Candidate, flips: &[LinkId]) -> bool {
        self.spend()
            && self.total_change(&candidate.design, flips) > 0
            && self.flip_if_feasible(candidate, flips)
    }

    #[inline]
    fn flip_if_feasible(&mut self, candidate: &mut Candidate, flips: &[LinkId]) -> bool {
        flip_all(&mut candidate.design, flips);
        if !self.is_feasible(&candidate.design) {
            flip_all(&mut candidate.design, flips);
            return false;
        }
        candidate.weight += self.total_change(&candidate.design, flips);
        self.remember(candidate);
        true
    }

    #[inline]
    fn is_feasible(&mut self, design: &Design) -> bool {
        if let Some(spy) = self.spy {
            spy(design);
        }
        self.feasibility.check(design)
    }

    /// How much more `design` weighs than it would with `link` flipped.
    #[inline]
    fn change(&self, design: &Design, link: LinkId) -> Weight {
        self.weights[link.index()] * (2 * Weight::from(design.contains(link)) - 1)
    }

    #[inline]
    fn total_change(&self, design: &Design, flips: &[LinkId]) -> Weight {
        flips.iter().map(|&link| self.change(design, link)).sum()
    }

    /// Counts an evaluation, if one may still be made.
    #[inline]
    fn spend(&mut self) -> bool {
        if self.evaluations == self.allowance {
            self.run_out();
        }
        let may = !self.poll();
        self.evaluations += u64::from(may);
        may
    }

    /// The report ends even a loop that asks only the run whether to stop.
    #[cold]
    fn run_out(&mut self) {
        self.aborted = true;
        if self.offering != Offering::OnReport {
            self.report(0);
        }
    }

    #[inline]
    fn remember(&mut self, candidate: &Candidate) {
        debug_assert_eq!(candidate.weight, self.instance().weight_of(&candidate.design));
        if candidate.weight < self.best.weight {
            self.note_best(candidate);
        }
    }

    #[cold]
    fn note_best(&mut self, candidate: &Candidate) {
        self.best.clone_from(candidate);
        self.best_is_news = true;
        if self.offering == Offering::AtOnce {
            self.report(0);
            self.aborted |= self.run.must_abort();
        }
    }
}

impl Drop for Evaluator<'_> {
    fn drop(&mut self) {
        self.report(0);
    }
}
