//! What the searches and the proof tell each other, beyond the run's best design.

use std::sync::{Arc, Mutex, PoisonError};

use gsp_core::Design;

/// What the proof has learnt.
pub(crate) struct Advice {
    /// For each link, how much of it a relaxation buys.
    pub(crate) values: Option<Vec<f64>>,
    pub(crate) needless: Design,
}

#[derive(Default)]
pub(crate) struct Board {
    pub(crate) advice: Notice<Advice>,
    /// The links of a search's best designs.
    pub(crate) elite_links: Notice<Design>,
}

/// The latest of a series of messages.
pub(crate) struct Notice<T>(Mutex<Option<Arc<T>>>);

impl<T> Default for Notice<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T> Notice<T> {
    pub(crate) fn post(&self, message: T) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(message));
    }

    pub(crate) fn read(&self) -> Option<Arc<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
