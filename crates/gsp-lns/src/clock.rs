//! The run's budget, as the search needs to see it.

use std::cell::Cell;
use std::time::Duration;

use gsp_core::Run;

/// How long the first design, or the pass under way, may take to finish after the run has ended:
/// a share of the time limit, within a range. Without it, a tight limit would leave the user with
/// the whole graph.
const GRACE_SHARE: f64 = 0.05;
const GRACE: [Duration; 2] = [Duration::from_millis(50), Duration::from_millis(500)];

pub(crate) struct Clock<'a> {
    run: &'a Run<'a>,
    /// When the run was first seen to have ended.
    ended: Cell<Option<Duration>>,
}

impl<'a> Clock<'a> {
    pub(crate) fn new(run: &'a Run<'a>) -> Self {
        Self { run, ended: Cell::new(None) }
    }

    /// The share of the budget that is gone. Iterations take precedence, to keep runs repeatable.
    pub(crate) fn spent(&self) -> f64 {
        match (self.run.budget().iterations(), self.run.budget().time()) {
            (Some(limit), _) => self.run.iterations() as f64 / limit.max(1) as f64,
            (None, Some(limit)) => self.run.elapsed().as_secs_f64() / limit.as_secs_f64().max(1e-9),
            (None, None) => 0.0,
        }
    }

    pub(crate) fn is_running(&self) -> bool {
        !self.run.must_abort()
    }

    /// Whether the run goes on, or ended so lately that work under way may still be finished.
    pub(crate) fn is_within_grace(&self) -> bool {
        if self.ended.get().is_none() && !self.is_running() {
            self.ended.set(Some(self.run.elapsed()));
        }
        let limit = self.run.budget().time();
        self.ended.get().is_none_or(|noticed| {
            let grace =
                limit.map_or(GRACE[1], |it| it.mul_f64(GRACE_SHARE).clamp(GRACE[0], GRACE[1]));
            self.run.elapsed() < noticed.min(limit.unwrap_or(noticed)) + grace
        })
    }
}
