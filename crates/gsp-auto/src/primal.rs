//! A primal worker: a search for designs that takes the proof's advice and posts its elite links.

use std::sync::Arc;

use gsp_core::{Design, Run};
use gsp_lns::Searcher;

use crate::shared::{Advice, SharedState};
use crate::tuning::{EXCHANGE_STEPS, LINKS_PER_EXCHANGE_STEP};

pub(crate) struct PrimalWorker<'a> {
    search: Searcher<'a>,
    shared: &'a SharedState,
    link_count: usize,
    /// The steps until the next exchange.
    wait: usize,
    applied: Option<Arc<Advice>>,
}

impl<'a> PrimalWorker<'a> {
    pub(crate) fn new(run: &'a Run<'a>, shared: &'a SharedState, stream: u64) -> Self {
        let link_count = run.instance().link_count();
        Self {
            search: Searcher::new(run, &Default::default(), stream),
            shared,
            link_count,
            wait: 0,
            applied: None,
        }
    }

    pub(crate) fn step(&mut self) {
        if self.wait == 0 {
            self.wait = EXCHANGE_STEPS + self.link_count / LINKS_PER_EXCHANGE_STEP;
            self.apply_advice();
            self.post_elite();
        }
        self.wait -= 1;
        self.search.step();
    }

    fn apply_advice(&mut self) {
        let is_new = |advice: &Arc<Advice>| {
            !self.applied.as_ref().is_some_and(|old| Arc::ptr_eq(old, advice))
        };
        let Some(advice) = self.shared.advice.read().filter(is_new) else { return };
        if self.applied.as_ref().is_none_or(|old| old.needless != advice.needless) {
            self.search.exclude(&advice.needless);
        }
        if let Some(values) = &advice.values {
            self.search.guide(values);
        }
        self.applied = Some(advice);
    }

    fn post_elite(&self) {
        let mut links = Design::empty(self.link_count);
        self.search.elite().iter().for_each(|design| links.union_with(design));
        self.shared.elite_links.post(links);
    }
}
