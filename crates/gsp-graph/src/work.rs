//! Counted work, which stands in for time wherever a choice must be reproducible.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

/// An amount of computation. One unit is about the scan of one arc, a few nanoseconds. Every solver
/// charges its steps in this unit, so that shares of effort compare between them.
pub type Work = u64;

/// The work between two looks at the clock: a look costs under 1% of it.
const POLL_INTERVAL: Work = 20_000;

/// Counts [`Work`], knows when to give up, and shares work out among threads.
pub struct Meter<'a> {
    work: Cell<Work>,
    next_poll: Cell<Work>,
    must_abort: Arc<dyn Fn() -> bool + Send + Sync + 'a>,
    threads: Arc<AtomicUsize>,
}

impl<'a> Meter<'a> {
    /// A meter at zero, for one thread.
    pub fn new(must_abort: impl Fn() -> bool + Send + Sync + 'a) -> Self {
        let (must_abort, threads) = (Arc::new(must_abort), Arc::new(AtomicUsize::new(1)));
        Self { work: Cell::new(0), next_poll: Cell::new(0), must_abort, threads }
    }

    /// Lets it and all its forks use so many threads of the [`rayon`] pool in which they work.
    pub fn set_threads(&self, threads: usize) {
        self.threads.store(threads, Relaxed);
    }

    /// The threads that [`map`](Self::map) may use.
    pub fn threads(&self) -> usize {
        self.threads.load(Relaxed)
    }

    /// A meter like this one, at zero.
    #[must_use]
    pub fn fork(&self) -> Self {
        let (must_abort, threads) = (Arc::clone(&self.must_abort), Arc::clone(&self.threads));
        Self { work: Cell::new(0), next_poll: Cell::new(0), must_abort, threads }
    }

    /// Does each of `jobs` with a [`fork`](Self::fork), side by side if there are threads, and
    /// charges all their work here.
    pub fn map<J: Send, T: Send>(
        &self,
        jobs: impl IntoIterator<Item = J>,
        work: impl Fn(J, &Self) -> T + Sync,
    ) -> Vec<T> {
        let jobs = jobs.into_iter().map(|job| (job, self.fork()));
        let metered = |(job, meter): (J, Self)| (work(job, &meter), meter.work());
        let (results, works): (Vec<T>, Vec<Work>) = match self.threads() {
            1 => jobs.map(metered).unzip(),
            _ => Vec::from_iter(jobs).into_par_iter().map(metered).unzip(),
        };
        self.work.set(self.work() + works.iter().sum::<Work>());
        results
    }

    /// The work charged so far.
    #[inline]
    pub fn work(&self) -> Work {
        self.work.get()
    }

    /// Adds `work` units.
    #[inline]
    pub fn charge(&self, work: usize) {
        self.work.set(self.work.get() + work as Work);
    }

    /// Whether to give up now.
    pub fn must_abort(&self) -> bool {
        (self.must_abort)()
    }

    /// [`must_abort`](Self::must_abort) for inner loops: it may lag by a little work.
    #[inline]
    pub fn expired(&self) -> bool {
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
