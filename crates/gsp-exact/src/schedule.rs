//! Independent parts that take turns, on as many threads as there are, and the sum of their findings.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use gsp_core::LinkId;
use gsp_graph::{Meter, Work};
use gsp_presolve::Ticks;

use crate::coroutine::Coroutine;
use crate::findings::{Findings, SharedFindings};
use crate::limits::MOST_OPEN_PARTS;
use crate::tuning::Tuning;

/// The method of one part, and where it writes.
pub(crate) struct Task<'a> {
    findings: SharedFindings,
    method: Coroutine<'a>,
    /// The work of its present turn.
    turn: Work,
}

impl<'a> Task<'a> {
    pub(crate) fn new(findings: SharedFindings, method: Coroutine<'a>) -> Self {
        Self { findings, method, turn: 0 }
    }

    /// Runs to the next pause. None if the part is proven, or its method has returned.
    fn resume(self, meter: &Meter<'_>) -> Option<Self> {
        let Self { findings, method, turn } = self;
        let (before, is_open) = (findings.lock().work, || !findings.lock().is_proven());
        let method = is_open().then(|| method.resume()).flatten().filter(|_| is_open());
        let work = findings.lock().work - before;
        meter.charge(work as usize);
        if method.is_none() {
            findings.lock().values = None;
        }
        Some(Self { findings, method: method?, turn: turn + work })
    }
}

#[derive(Default)]
pub(crate) struct Schedule<'a> {
    findings: Vec<SharedFindings>,
    /// The parts that have not begun, the smallest first.
    fresh: Vec<Task<'a>>,
    /// The parts that are under way. The first have the turn.
    queue: VecDeque<Task<'a>>,
}

impl<'a> FromIterator<Task<'a>> for Schedule<'a> {
    fn from_iter<I: IntoIterator<Item = Task<'a>>>(tasks: I) -> Self {
        let mut fresh = Vec::from_iter(tasks);
        fresh.sort_by_cached_key(|task| task.findings.lock().links.len());
        let findings = fresh.iter().map(|task| task.findings.clone()).collect();
        Self { findings, fresh, queue: VecDeque::new() }
    }
}

impl Schedule<'_> {
    /// One step for parts that have so many `links` in all. Returns whether anything is left to do.
    pub(crate) fn step(&mut self, links: usize, tuning: &Tuning, meter: &Meter<'_>) -> bool {
        let until = meter.work() + tuning.step + tuning.step_per_link * links as Work;
        // Every part gets a design and a bound before any gets a long turn.
        let begun = meter.map(self.fresh.drain(..), |task, meter| {
            (!meter.must_abort()).then(|| task.resume(meter))?
        });
        self.queue.extend(begun.into_iter().flatten());

        let workers = meter.threads().min(self.queue.len());
        let work = until.saturating_sub(meter.work()).max(tuning.slice(workers, meter.work()));
        let queue = Mutex::new(&mut self.queue);
        let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let next = || queue().pop_front();
        meter.map(0..workers, |_, meter| {
            while meter.work() < work
                && !meter.must_abort()
                && let Some(task) = next()
            {
                match task.resume(meter) {
                    Some(task) if task.turn < tuning.turn => queue().push_front(task),
                    Some(task) => {
                        let mut queue = queue();
                        let place = queue.len().min(MOST_OPEN_PARTS - 1);
                        queue.insert(place, Task { turn: 0, ..task });
                    }
                    None => {}
                }
            }
        });
        !self.queue.is_empty()
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = MutexGuard<'_, Findings>> {
        self.findings.iter().map(SharedFindings::lock)
    }

    /// The links of the best designs.
    pub(crate) fn best(&self) -> impl Iterator<Item = LinkId> {
        self.parts().flat_map(|part| part.best.clone())
    }

    /// The objective of those.
    pub(crate) fn cost(&self) -> Ticks {
        self.parts().map(|part| part.cost).sum()
    }

    pub(crate) fn bound(&self) -> Ticks {
        self.parts().map(|part| part.bound.min(part.cost)).sum()
    }

    /// The links of the best designs, and those that cheaper ones may need.
    pub(crate) fn live(&self) -> impl Iterator<Item = LinkId> {
        let open = self.parts().filter(|part| !part.is_proven());
        open.flat_map(|part| part.live.clone()).chain(self.best())
    }

    /// How much of each link the latest relaxations buy, or else the best designs. None if no part
    /// has a relaxation.
    pub(crate) fn values(&self) -> Option<impl Iterator<Item = (LinkId, f64)>> {
        self.parts().any(|part| part.values.is_some()).then(|| {
            self.parts().flat_map(|part| match &part.values {
                Some(values) => values.clone(),
                None => part.best.iter().map(|&link| (link, 1.0)).collect(),
            })
        })
    }
}
