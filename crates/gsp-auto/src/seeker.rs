//! A search for designs that heeds the proof.

use std::sync::Arc;

use gsp_core::{Design, Run};
use gsp_lns::Search;

use crate::board::{Advice, Board};

/// Taking advice reads every link, so large instances do it less often.
const LINKS_PER_STEP: usize = 1000;
const FEWEST_STEPS: usize = 10;

pub(crate) struct Seeker<'a> {
    search: Search<'a>,
    board: &'a Board,
    link_count: usize,
    /// The steps until the next look at the board.
    wait: usize,
    heeded: Option<Arc<Advice>>,
}

impl<'a> Seeker<'a> {
    pub(crate) fn new(run: &'a Run<'a>, board: &'a Board, stream: u64) -> Self {
        let link_count = run.instance().link_count();
        Self { search: Search::new(run, stream), board, link_count, wait: 0, heeded: None }
    }

    pub(crate) fn step(&mut self) {
        if self.wait == 0 {
            self.wait = FEWEST_STEPS + self.link_count / LINKS_PER_STEP;
            self.heed();
            self.share();
        }
        self.wait -= 1;
        self.search.step();
    }

    fn heed(&mut self) {
        let is_new = |advice: &Arc<Advice>| {
            !self.heeded.as_ref().is_some_and(|old| Arc::ptr_eq(old, advice))
        };
        let Some(advice) = self.board.advice.read().filter(is_new) else { return };
        if self.heeded.as_ref().is_none_or(|old| old.needless != advice.needless) {
            self.search.exclude(&advice.needless);
        }
        if let Some(values) = &advice.values {
            self.search.guide(values);
        }
        self.heeded = Some(advice);
    }

    fn share(&self) {
        let mut links = Design::empty(self.link_count);
        self.search.elite().iter().for_each(|design| links.union_with(design));
        self.board.elite_links.post(links);
    }
}
