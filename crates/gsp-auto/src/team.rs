//! What the searches and the proof share, and tell each other beyond the run's best design.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gsp_core::{Design, Run};

use crate::pace::Pace;
use crate::tuning::Tuning;

/// What the proof has learnt.
pub(crate) struct Advice {
    /// For each link, how much of it a relaxation takes.
    pub(crate) values: Option<Vec<f64>>,
    /// Links that some cheapest design does without.
    pub(crate) needless: Design,
}

pub(crate) struct Team<'a> {
    pub(crate) run: &'a Run<'a>,
    pub(crate) tuning: &'a Tuning,
    pub(crate) advice: Latest<Advice>,
    /// The links of a search's best designs.
    pub(crate) elite_links: Latest<Design>,
    pace: Mutex<Pace>,
}

impl<'a> Team<'a> {
    pub(crate) fn new(run: &'a Run<'a>, tuning: &'a Tuning) -> Self {
        let (links, is_tree) = (run.instance().link_count(), has_tree_solver(run, tuning));
        Self {
            run,
            tuning,
            advice: Latest(Mutex::new(None)),
            elite_links: Latest(Mutex::new(None)),
            pace: Mutex::new(Pace::new(links, is_tree, tuning.pace.clone())),
        }
    }

    pub(crate) fn pace(&self) -> MutexGuard<'_, Pace> {
        self.pace.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) fn asks_for_tree(run: &Run<'_>) -> bool {
    let needs = run.instance().requirements();
    needs.max_need() <= 1 && needs.pairs().is_empty()
}

/// Whether the proof has good designs of its own, and soon.
pub(crate) fn has_tree_solver(run: &Run<'_>, tuning: &Tuning) -> bool {
    let instance = run.instance();
    asks_for_tree(run) && instance.budget().is_none() && instance.link_count() <= tuning.tree_links
}

/// The latest of a series of messages.
pub(crate) struct Latest<T>(Mutex<Option<Arc<T>>>);

impl<T> Latest<T> {
    pub(crate) fn post(&self, message: T) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(message));
    }

    pub(crate) fn read(&self) -> Option<Arc<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
