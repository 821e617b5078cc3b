//! A primal worker: a search for designs that takes the proof's advice and posts its elite links.

use std::sync::Arc;

use gsp_core::Design;
use gsp_lns::Searcher;

use crate::team::{Advice, Team};

pub(crate) struct PrimalWorker<'a> {
    search: Searcher<'a>,
    team: &'a Team<'a>,
    /// The steps until the next exchange.
    wait: usize,
    applied: Option<Arc<Advice>>,
}

impl<'a> PrimalWorker<'a> {
    pub(crate) fn new(team: &'a Team<'a>, stream: u64) -> Self {
        Self {
            search: Searcher::new(team.run, &team.tuning.search, stream),
            team,
            wait: 0,
            applied: None,
        }
    }

    pub(crate) fn step(&mut self) {
        if self.wait == 0 {
            let Team { run, tuning, .. } = self.team;
            self.wait = tuning.exchange_steps
                + run.instance().link_count() / tuning.links_per_exchange_step;
            if tuning.advice {
                self.apply_advice();
            }
            self.post_elite();
        }
        self.wait -= 1;
        let has_gained = self.search.step();
        self.team.pace().note_search(has_gained);
    }

    fn apply_advice(&mut self) {
        let is_new = |advice: &Arc<Advice>| {
            !self.applied.as_ref().is_some_and(|old| Arc::ptr_eq(old, advice))
        };
        let Some(advice) = self.team.advice.read().filter(is_new) else { return };
        if self.applied.as_ref().is_none_or(|old| old.needless != advice.needless) {
            self.search.exclude(&advice.needless);
        }
        if let Some(values) = &advice.values {
            self.search.guide(values);
        }
        self.applied = Some(advice);
    }

    fn post_elite(&self) {
        let mut links = Design::empty(self.team.run.instance().link_count());
        self.search.elite().iter().for_each(|design| links.union_with(design));
        self.team.elite_links.post(links);
    }
}
