//! A thread beside the proof's. It searches, and takes the work that the proof shares out.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use gsp_graph::Work;
use rayon::{BroadcastContext, Yield};

use crate::primal::PrimalWorker;
use crate::subproblem::SubproblemSearch;
use crate::team::Team;

pub(crate) struct Helper<'a> {
    team: &'a Team<'a>,
    /// Its place among so many threads.
    place: usize,
    threads: usize,
    /// Made at its first step, as that takes long on a large instance.
    primal: Option<PrimalWorker<'a>>,
    /// The first thread has the sub-problems, which find designs and do nothing for the bound.
    subproblems: Option<SubproblemSearch<'a>>,
    search_work: Work,
    /// When it last stopped working for the proof, and for how long it had.
    helped: (Instant, Duration),
}

impl<'a> Helper<'a> {
    pub(crate) fn new(team: &'a Team<'a>, thread: &BroadcastContext<'_>) -> Self {
        Self {
            team,
            place: thread.index(),
            threads: thread.num_threads(),
            primal: None,
            subproblems: (thread.index() == 0).then(|| SubproblemSearch::new(team)),
            search_work: 0,
            helped: (Instant::now(), Duration::ZERO),
        }
    }

    /// Until the run ends. It does not search while the proof `is_leading`.
    pub(crate) fn work(mut self, is_leading: &AtomicBool) {
        let Team { run, tuning, .. } = self.team;
        let is_affordable = self.place * run.instance().link_count() < tuning.most_copied_links;
        let lacks_design = || self.place == 0 && run.best_cost().is_none();
        if is_leading.load(Relaxed) && lacks_design() {
            let design =
                gsp_lns::first_design(run.instance(), &|| lacks_design() && !run.must_abort());
            design.inspect(|design| _ = run.offer(design));
        }
        while !run.should_stop() {
            match is_affordable && !is_leading.load(Relaxed) {
                true if !(self.has_searched_enough() && self.help()) => self.search(),
                false if !self.help() => thread::sleep(tuning.linger),
                _ => {}
            }
        }
        // A search may overrun the limit a little for its first design.
        if self.place == 0 && self.primal.is_none() && run.best_cost().is_none() {
            PrimalWorker::new(self.team, 0);
        }
    }

    /// The first threads give all their time to the search's share, and one gives a part of it.
    fn has_searched_enough(&self) -> bool {
        let duty = self.team.pace().search_share() * self.threads as f64 - self.place as f64;
        let [searched, helped] =
            [self.helped.0.elapsed(), self.helped.1].map(|it| it.as_secs_f64());
        duty < 1.0 && searched >= duty * (searched + helped)
    }

    fn search(&mut self) {
        if !self.subproblems.as_mut().is_some_and(|search| search.step(self.search_work)) {
            self.primal
                .get_or_insert_with(|| PrimalWorker::new(self.team, self.place as u64))
                .step();
            self.search_work += self.team.tuning.work_per_step;
        }
    }

    /// Works for the proof for as long as more work follows. Returns whether there was any.
    fn help(&mut self) -> bool {
        let began = Instant::now();
        loop {
            if rayon::yield_now() == Some(Yield::Executed) {
                self.helped = (Instant::now(), began.elapsed());
            } else if self.helped.0 <= began || self.helped.0.elapsed() > self.team.tuning.linger {
                return self.helped.0 > began;
            }
        }
    }
}
