//! What an algorithm may ask about the problem: is this string feasible, and what does it cost?

use gsp_core::{Design, Feasibility, LinkId, Rng, Run, Weight};

use crate::Flipper;
use crate::crossover::for_each_difference;
use crate::random::below;

/// A feasible design and its weight. Only a [`Search`] makes or changes one.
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

    /// Their cost, in the unit of [`Instance::weights`](gsp_core::Instance::weights).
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
/// After this many infeasible starts in a row, half as many links are dropped.
const START_DRAWS: usize = 64;

/// One thread's part in a [`Run`]: its random numbers, its feasibility check and its best design.
///
/// Every loop here that draws until feasible is bounded, and ends when the run must abort.
pub struct Search<'a> {
    run: &'a Run<'a>,
    rng: Rng,
    weights: &'a [Weight],
    feasibility: Feasibility<'a>,
    flipper: Flipper,
    whole: Candidate,
    best: Candidate,
    best_is_news: bool,
    /// The candidates examined since the last report.
    evaluations: u64,
    until_poll: usize,
    aborted: bool,
    spy: Option<&'a (dyn Fn(&Design) + Sync)>,
}

impl<'a> Search<'a> {
    /// Joins `run`, with the random numbers of `stream`.
    pub fn new(run: &'a Run<'a>, stream: u64) -> Self {
        let instance = run.instance();
        let design = Design::full(instance.link_count());
        let whole = Candidate { weight: instance.weight_of(&design), design };
        Self {
            run,
            rng: run.rng(stream),
            weights: instance.weights(),
            feasibility: Feasibility::new(instance),
            flipper: Flipper::sparing(instance.existing()),
            best: whole.clone(),
            whole,
            best_is_news: true,
            evaluations: 0,
            until_poll: 0,
            aborted: run.must_abort(),
            spy: None,
        }
    }

    /// Shows `spy` every string whose feasibility is checked, in order.
    #[must_use]
    pub fn with_spy(self, spy: &'a (dyn Fn(&Design) + Sync)) -> Self {
        Self { spy: Some(spy), ..self }
    }

    /// The random numbers.
    #[inline]
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    /// The number of bits that may change: the links that do not exist yet.
    pub fn open_bits(&self) -> usize {
        self.flipper.open_bits()
    }

    /// The whole graph, which no design outweighs.
    pub fn whole(&self) -> &Candidate {
        &self.whole
    }

    /// The lightest candidate that this search has made.
    pub fn best(&self) -> &Candidate {
        &self.best
    }

    /// Whether the run has ended in the middle of an iteration, so that loops should unwind.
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
            self.aborted = self.run.must_abort();
        }
        self.until_poll -= 1;
        self.aborted
    }

    /// Counts `iterations` and the candidates examined, and offers the best design if it is new.
    pub fn report(&mut self, iterations: u64) {
        let finished = if self.aborted { 0 } else { iterations };
        self.run.advance(finished, std::mem::take(&mut self.evaluations));
        if std::mem::take(&mut self.best_is_news) {
            self.run.offer(&self.best.design);
        }
    }

    /// Repeats `iteration` until the run should stop, and reports after each.
    pub fn iterate(&mut self, mut iteration: impl FnMut(&mut Self)) {
        self.report(0);
        while !self.run.should_stop() {
            iteration(self);
            self.report(1);
        }
    }

    /// The design that the caller wants to go on from, or else a [`thinned`](Self::thinned) one.
    pub fn start(&mut self, thinning: f64) -> Candidate {
        self.run
            .start()
            .and_then(|start| self.adopt(start))
            .unwrap_or_else(|| self.thinned(thinning))
    }

    /// The whole graph less up to the share `thinning` of its links, drawn again until feasible.
    ///
    /// Where that keeps failing the share is halved, so at worst the whole graph is the answer.
    pub fn thinned(&mut self, thinning: f64) -> Candidate {
        let mut candidate = self.whole.clone();
        let mut most = (thinning * self.open_bits() as f64).round() as usize;
        while most > 0 {
            for _ in 0..START_DRAWS {
                let flips = below(&mut self.rng, most + 1);
                if self.aborted || self.shake(&mut candidate, flips, 1) {
                    return candidate;
                }
            }
            most /= 2;
        }
        candidate
    }

    /// `design` as a candidate, if it is feasible and holds the existing links.
    pub fn adopt(&mut self, design: &Design) -> Option<Candidate> {
        let (whole, mut candidate) = (self.whole.clone(), self.whole.clone());
        let complete = self.run.instance().existing().links().all(|link| design.contains(link));
        (complete && self.breed(&whole, design, &mut candidate)).then_some(candidate)
    }

    /// Makes `child` the candidate with the links of `draft`, if they are feasible. Its weight is
    /// worked out from that of `parent`: the closer they are, the faster.
    #[inline]
    pub fn breed(&mut self, parent: &Candidate, draft: &Design, child: &mut Candidate) -> bool {
        self.count_evaluation();
        if !self.is_feasible(draft) {
            return false;
        }
        child.weight = parent.weight;
        for_each_difference(&parent.design, draft, |link| child.weight += self.change(draft, link));
        child.design.clone_from(draft);
        self.remember(child);
        true
    }

    /// Flips `flips` distinct open bits of `design`, feasible or not.
    #[inline]
    pub fn mutate(&mut self, design: &mut Design, flips: usize) {
        self.flipper.flip(&mut self.rng, design, flips);
    }

    /// Moves to a feasible string `flips` bits away, if one turns up within `draws` draws.
    pub fn shake(&mut self, candidate: &mut Candidate, flips: usize, draws: u32) -> bool {
        for _ in 0..draws {
            if self.aborted {
                break;
            }
            self.count_evaluation();
            self.mutate(&mut candidate.design, flips);
            if self.is_feasible(&candidate.design) {
                candidate.weight += self.last_change(&candidate.design);
                self.remember(candidate);
                return true;
            }
            self.flipper.repeat(&mut candidate.design);
        }
        false
    }

    /// The move of SA and of CHC's restart: a [`shake`](Self::shake) by `flips` bits. On a string
    /// shorter than three such moves, which they could hardly explore, it is by 1 to `flips` bits.
    pub fn jump(&mut self, candidate: &mut Candidate, flips: usize, draws: u32) -> bool {
        let is_short = self.open_bits() / 3 < flips;
        let flips = if is_short { 1 + below(&mut self.rng, flips) } else { flips };
        self.shake(candidate, flips, draws)
    }

    /// Moves to the first of `draws` random strings `flips` bits away that is feasible and lighter.
    pub fn descend(&mut self, candidate: &mut Candidate, flips: usize, draws: u32) -> bool {
        for _ in 0..draws {
            if self.aborted {
                break;
            }
            self.count_evaluation();
            self.mutate(&mut candidate.design, flips);
            let change = self.last_change(&candidate.design);
            if change < 0 && self.is_feasible(&candidate.design) {
                candidate.weight += change;
                self.remember(candidate);
                return true;
            }
            self.flipper.repeat(&mut candidate.design);
        }
        false
    }

    #[inline]
    fn is_feasible(&mut self, design: &Design) -> bool {
        if let Some(spy) = self.spy {
            spy(design);
        }
        self.feasibility.check(design)
    }

    /// What the flip of `link` that led to `design` added to the weight.
    #[inline]
    fn change(&self, design: &Design, link: LinkId) -> Weight {
        self.weights[link.index()] * (2 * Weight::from(design.contains(link)) - 1)
    }

    #[inline]
    fn last_change(&self, design: &Design) -> Weight {
        self.flipper.last().iter().map(|&link| self.change(design, link)).sum()
    }

    #[inline]
    fn remember(&mut self, candidate: &Candidate) {
        debug_assert_eq!(candidate.weight, self.run.instance().weight_of(&candidate.design));
        if candidate.weight < self.best.weight {
            self.best.clone_from(candidate);
            self.best_is_news = true;
        }
    }

    #[inline]
    fn count_evaluation(&mut self) {
        self.evaluations += 1;
        self.poll();
    }
}
