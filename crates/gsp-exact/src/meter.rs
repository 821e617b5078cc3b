//! Counted work, which stands in for time wherever a choice must be reproducible.

use std::cell::Cell;

/// The work between two looks at the clock.
const POLL_INTERVAL: u64 = 20_000;

/// Counts work, in units of a few nanoseconds, and knows when to give up.
pub(crate) struct Meter<'a> {
    work: Cell<u64>,
    next_poll: Cell<u64>,
    must_abort: Box<dyn Fn() -> bool + 'a>,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(must_abort: impl Fn() -> bool + 'a) -> Self {
        Self { work: Cell::new(0), next_poll: Cell::new(0), must_abort: Box::new(must_abort) }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work.get()
    }

    pub(crate) fn charge(&self, work: usize) {
        self.work.set(self.work.get() + work as u64);
    }

    pub(crate) fn must_abort(&self) -> bool {
        (self.must_abort)()
    }

    /// [`must_abort`](Self::must_abort) for inner loops: it may lag by a little work.
    pub(crate) fn expired(&self) -> bool {
        if self.work() < self.next_poll.get() {
            return false;
        }
        let expired = self.must_abort();
        if !expired {
            self.next_poll.set(self.work() + POLL_INTERVAL);
        }
        expired
    }
}
