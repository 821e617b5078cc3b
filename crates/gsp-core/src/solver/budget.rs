//! When a search ends.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::Cost;

/// Limits on a search. The first one reached ends it, and so does a proof of optimality.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    pub(super) iterations: Option<u64>,
    evaluations: Option<u64>,
    time: Option<Duration>,
    pub(super) target: Option<Cost>,
    pub(super) gap: Option<f64>,
    pub(super) offset: Offset,
    interrupts: Vec<Interrupt>,
}

/// What turns the objective of a rewritten instance into the user's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Offset {
    /// What every design pays, and the rewritten instance leaves out.
    pub added: Cost,
    /// What every design pays in the rewritten instance alone.
    pub deducted: Cost,
}

impl Offset {
    /// The user's value of an objective or a bound. None is negative.
    pub fn apply(self, objective: Cost) -> Cost {
        (objective + self.added).saturating_sub(self.deducted)
    }
}

impl Budget {
    /// No limits. A budget that limits no count and no time takes the solver's default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after this many iterations, in the algorithm's own unit.
    #[must_use]
    pub fn with_iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Stops when this many candidates have been examined, in the middle of an iteration if need be.
    /// That is the same effort in algorithms whose iterations differ.
    #[must_use]
    pub fn with_evaluations(self, evaluations: u64) -> Self {
        Self { evaluations: Some(evaluations), ..self }
    }

    /// Stops after this much time.
    #[must_use]
    pub fn with_time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Stops at a design whose objective, by default its cost, is at most `target`.
    #[must_use]
    pub fn with_target(self, target: Cost) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Stops once `1 - lower_bound / cost` is at most `gap`: 0.01 is one per cent.
    #[must_use]
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap: Some(gap), ..self }
    }

    /// Judges the target and the gap by the objective with this `offset`.
    #[must_use]
    pub fn with_offset(self, offset: Offset) -> Self {
        Self { offset, ..self }
    }

    /// Stops when `interrupt` is raised, or any that was given before.
    #[must_use]
    pub fn with_interrupt(mut self, interrupt: Interrupt) -> Self {
        self.interrupts.push(interrupt);
        self
    }

    /// The most iterations that the limits allow. A limit on evaluations caps them too, since an
    /// iteration counts as at least one evaluation.
    pub fn iterations(&self) -> Option<u64> {
        self.iterations.into_iter().chain(self.evaluations).min()
    }

    /// The limit on evaluations.
    pub fn evaluations(&self) -> Option<u64> {
        self.evaluations
    }

    /// The limit on time.
    pub fn time(&self) -> Option<Duration> {
        self.time
    }

    /// The gap at which to stop.
    pub fn gap(&self) -> Option<f64> {
        self.gap
    }

    /// This budget, with the counts and the time of `default` if it limits none of them.
    #[must_use]
    pub fn or(self, default: &Self) -> Self {
        if self.iterations().is_some() || self.time.is_some() {
            return self;
        }
        let &Self { iterations, evaluations, time, .. } = default;
        Self { iterations, evaluations, time, ..self }
    }

    /// Whether an interrupt has been raised.
    pub fn is_interrupted(&self) -> bool {
        self.interrupts.iter().any(Interrupt::is_raised)
    }

    /// A `share` of what is left once the given counts and time are spent.
    pub(super) fn rest(
        &self,
        iterations: u64,
        evaluations: u64,
        time: Duration,
        share: f64,
    ) -> Self {
        let rest = |limit: u64, spent| (limit.saturating_sub(spent) as f64 * share).ceil() as u64;
        let part = |left: Duration| Duration::try_from_secs_f64(left.as_secs_f64() * share);
        Self {
            iterations: self.iterations.map(|limit| rest(limit, iterations)),
            evaluations: self.evaluations.map(|limit| rest(limit, evaluations)),
            time: self.time.map(|limit| part(limit.saturating_sub(time)).unwrap_or(limit)),
            ..self.clone()
        }
    }
}

/// A switch that ends a search from outside, with the best design so far. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A switch that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every search that holds this switch to end.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it was raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The design is proven optimal.
    Proven,
    /// The design meets the target cost.
    Target,
    /// The design is proven to be within the gap asked for.
    Gap,
    /// The iterations are used up.
    Iterations,
    /// The evaluations are used up.
    Evaluations,
    /// The time is up.
    Time,
    /// The interrupt was raised.
    Interrupted,
    /// The algorithm had nothing left to try.
    Finished,
}

impl Stop {
    /// The word for it in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proven => "proven",
            Self::Target => "target",
            Self::Gap => "gap",
            Self::Iterations => "iterations",
            Self::Evaluations => "evaluations",
            Self::Time => "time",
            Self::Interrupted => "interrupted",
            Self::Finished => "finished",
        }
    }
}
