//! Watching a search from another thread.

use std::sync::{Mutex, PoisonError};

use gsp_core::{Design, Observer, Progress};

use crate::Problem;

/// The news of a search, which are only kept, so that whoever shows them never holds up the search.
#[derive(Debug, Default)]
pub struct Latest(Mutex<Option<Progress>>);

impl Latest {
    /// How far the search had come when it was last heard of.
    pub fn get(&self) -> Option<Progress> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Listens to a search of `problem`.
    pub fn observer(&self, problem: &Problem) -> impl Observer + use<'_> {
        Listener { latest: self, keeps_bound: !problem.input().is_sparse() }
    }
}

struct Listener<'a> {
    latest: &'a Latest,
    /// A bound on a selection of pairs need not hold for all.
    keeps_bound: bool,
}

impl Observer for Listener<'_> {
    fn on_design(&self, progress: &Progress, _: &Design) {
        self.on_advance(progress);
    }

    fn on_bound(&self, progress: &Progress) {
        self.on_advance(progress);
    }

    fn on_advance(&self, progress: &Progress) {
        let mut news = *progress;
        news.lower_bound.take_if(|_| !self.keeps_bound);
        *self.latest.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(news);
    }
}
