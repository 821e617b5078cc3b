//! Searches of a piece, within the run of the whole.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use gsp_core::{
    Budget, Cost, Design, Instance, Interrupt, LinkId, Observer, Options, Progress, Run, Solver,
};
use gsp_exact::Prover;
use gsp_lns::Lns;
use rand::RngExt;

use super::piece::Piece;
use crate::tuning::Tuning;
use crate::whole;

/// Whether the searches of pieces may share out `budget` by the clock.
pub(super) fn is_timed(budget: &Budget) -> bool {
    budget.time().is_some() && budget.iterations().is_none()
}

/// Searches on one thread, one after the other. They end with their time, or with the outer run.
pub(super) struct Nested<'a> {
    outer: &'a Run<'a>,
    tuning: &'a Tuning,
    lns: Lns,
    seed: u64,
    ends: Duration,
    interrupt: Interrupt,
    /// The iterations of the current search that the outer run knows of.
    counted: AtomicU64,
}

impl<'a> Nested<'a> {
    pub(super) fn new(outer: &'a Run<'a>, tuning: &'a Tuning, stream: u64, time: Duration) -> Self {
        let (seed, ends) = (outer.rng(stream).random(), outer.elapsed() + time);
        let lns = Lns::with_tuning(tuning.search.clone());
        Self {
            outer,
            tuning,
            lns,
            seed,
            ends,
            interrupt: Interrupt::new(),
            counted: AtomicU64::new(0),
        }
    }

    /// A design that is no dearer than the valid `start`, and a bound.
    pub(super) fn improve(&self, instance: &Instance, start: &Design, pass: u32) -> (Design, Cost) {
        let mut values = None;
        let least = self.tuning.least_relaxation_per_node * instance.node_count() as u32;
        // A poor start is best left behind. From a good one the two usual searches get further.
        let (design, lower_bound) = if self.ends < self.outer.elapsed() + least {
            self.solve(instance, Some(start), 1.0, |run| self.lns.search(run))
        } else if pass == 0 && instance.requirements().max_need() > 1 {
            self.solve(instance, Some(start), self.tuning.relaxation_share, |run| {
                values = relax(run, self.tuning)
            })
        } else {
            self.solve(instance, Some(start), 1.0, |run| whole::search(run, self.tuning))
        };
        let design = design.expect("the start is a design");
        let rounded = values.filter(|_| !self.outer.must_abort()).and_then(|values| {
            let is_promising = |link: LinkId| {
                values[link.index()] > self.tuning.promising_value || design.contains(link)
            };
            self.round(instance, &values, is_promising)
        });
        let best =
            rounded.into_iter().chain([design]).min_by_key(|design| instance.cost_of(design));
        (best.expect("there is one at least"), lower_bound.unwrap_or(Cost::ZERO))
    }

    /// What the proof alone shows.
    pub(super) fn bound(&self, instance: &Instance) -> Cost {
        self.solve(instance, None, 1.0, |run| _ = relax(run, self.tuning)).1.unwrap_or(Cost::ZERO)
    }

    /// A design near `values`: a search among the promising links, each the cheaper the higher its
    /// value, and then one among all at their true costs. Those links must make a design.
    /// None if time ran out before any.
    pub(super) fn round(
        &self,
        instance: &Instance,
        values: &[f64],
        is_promising: impl Fn(LinkId) -> bool,
    ) -> Option<Design> {
        let all = (0..instance.link_count()).map(LinkId::new);
        let promising =
            Design::from_links(instance.link_count(), all.filter(|&link| is_promising(link)));
        let piece = Piece::of_links(instance, &promising, |link| {
            let percent = 100.0 - 100.0 * self.tuning.discount * values[link.index()];
            Some(Cost::from_attos(instance.link(link).cost().attos() / 100 * percent as u128))
        });
        let guided = self
            .solve(&piece.instance, None, self.tuning.guided_share, |run| self.lns.search(run))
            .0?;
        let mut design = Design::from_links(instance.link_count(), piece.expand(&guided));
        design.union_with(instance.existing());
        if self.outer.must_abort() || self.outer.elapsed() >= self.ends {
            return Some(design);
        }
        self.solve(instance, Some(&design), 1.0, |run| self.lns.search(run)).0
    }

    /// One search, for a `share` of the time left.
    fn solve(
        &self,
        instance: &Instance,
        start: Option<&Design>,
        share: f64,
        search: impl FnOnce(&Run<'_>),
    ) -> (Option<Design>, Option<Cost>) {
        let time = self.ends.saturating_sub(self.outer.elapsed()).mul_f64(share);
        let budget = Budget::new().with_time(time).with_interrupt(self.interrupt.clone());
        let options = Options::new().with_budget(budget).with_seed(self.seed).with_threads(1);
        self.counted.store(0, Relaxed);
        let options = start.into_iter().fold(options.with_observer(self), Options::with_start);
        Run::nested(instance, &options, search)
    }
}

impl Observer for Nested<'_> {
    fn on_advance(&self, progress: &Progress) {
        let fresh = progress.iterations - self.counted.swap(progress.iterations, Relaxed);
        self.outer.advance(fresh, fresh);
        if self.outer.must_abort() {
            self.interrupt.raise();
        }
    }
}

/// The proof alone. Returns a moving average of the links' values, which is steadier than the last.
fn relax(run: &Run<'_>, tuning: &Tuning) -> Option<Vec<f64>> {
    let (mut prover, mut average) = (Prover::new(run, &tuning.proof), None::<Vec<f64>>);
    while !run.should_stop() && prover.step() {
        match (&mut average, prover.link_values()) {
            (Some(old), Some(new)) => old.iter_mut().zip(new).for_each(|(a, b)| *a = a.midpoint(b)),
            (_, new) => average = new,
        }
    }
    average.filter(|_| run.lower_bound() != run.best_cost())
}
