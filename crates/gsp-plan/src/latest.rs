//! Watching a search from another thread.

use std::sync::{Mutex, PoisonError};

use gsp_core::{Design, Observer, Progress};

/// An observer that only keeps the news, so that whoever shows them never holds up the search.
#[derive(Debug, Default)]
pub struct Latest(Mutex<Option<Progress>>);

impl Latest {
    /// How far the search had come when it was last heard of.
    pub fn get(&self) -> Option<Progress> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Latest {
    fn on_design(&self, progress: &Progress, _: &Design) {
        self.on_advance(progress);
    }

    fn on_bound(&self, progress: &Progress) {
        self.on_advance(progress);
    }

    fn on_advance(&self, progress: &Progress) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(*progress);
    }
}
