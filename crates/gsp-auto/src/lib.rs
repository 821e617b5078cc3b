//! The default solver for the Generalized Steiner Problem: a search for designs and a search for a
//! proof, which help each other.
//!
//! Designs prune the proof's tree. The proof's relaxation steers the search and rules out links,
//! and the links of the search's best designs are solved exactly.
//!
//! ```
//! use gsp_auto::Auto;
//! use gsp_core::{Cost, Instance, Options, Solver};
//!
//! let mut builder = Instance::builder();
//! let [a, b, c] = ["a", "b", "c"].map(|name| builder.add_node(name));
//! for (from, to, cost) in [(a, b, 9), (a, b, 4), (b, c, 2), (c, a, 3)] {
//!     builder.add_link(from, to, Cost::from(cost));
//! }
//! builder.require(a, b, 2);
//! let outcome = Auto::new().solve(&builder.build()?, &Options::new())?;
//! assert_eq!(outcome.cost, Cost::from(9));
//! assert!(outcome.is_optimal());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bound;
mod budget;
mod primal;
mod regions;
mod shared;
mod subproblem;
#[cfg(test)]
mod tests;
mod tuning;

use std::thread;
use std::time::Duration;

use gsp_core::{Budget, Cost, Divisible, Features, Instance, Peers, Run, Solver};
use gsp_graph::Work;

use crate::bound::BoundWorker;
use crate::primal::PrimalWorker;
use crate::shared::SharedState;
use crate::subproblem::SubproblemSearch;

/// Runs [`gsp_lns`] and [`gsp_exact`] together. By default it stops at a proof or after 10 seconds.
///
/// An iteration is a move of the search or a step of the proof. With a limit on iterations the two
/// take turns on one thread, so that the result depends on the seed alone. Without one, a very large
/// instance is solved by regions, on all threads.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Auto;

impl Auto {
    /// The solver. It has no parameters.
    pub fn new() -> Self {
        Self
    }
}

impl Solver for Auto {
    fn default_budget(&self) -> Budget {
        Budget::new().with_time(Duration::from_secs(10))
    }

    fn supports(&self) -> Features {
        let (proof, search) = (gsp_exact::Exact::new().supports(), gsp_lns::Lns::new().supports());
        proof - (proof - search)
    }

    fn search(&self, run: &Run<'_>) {
        if regions::suit(run.instance(), run.budget()) {
            regions::search(run, &());
        } else {
            search_whole(run);
        }
    }

    fn as_divisible(&self) -> Option<&dyn Divisible> {
        Some(self)
    }
}

/// Processes share out the regions of a very large instance.
impl Divisible for Auto {
    fn parts(&self) -> usize {
        usize::MAX
    }

    fn divides(&self, instance: &Instance, budget: &Budget) -> bool {
        regions::suit(instance, budget)
    }

    fn search_share(&self, run: &Run<'_>, peers: &dyn Peers) {
        regions::search(run, peers);
    }
}

fn search_whole(run: &Run<'_>) {
    let shared = SharedState::default();
    let mut bound = BoundWorker::new(run, &shared);
    if run.instance().link_count() <= tuning::HEAD_START_LINKS {
        while bound.work() < tuning::HEAD_START && !run.should_stop() && bound.step() {}
    }
    if run.best_cost().is_none() || !run.should_stop() {
        if run.threads() == 1 || run.budget().iterations().is_some() {
            take_turns(run, &shared, bound);
        } else {
            side_by_side(run, &shared, bound);
        }
    }
    prune_zero_cost_links(run);
}

/// Alternates the two workers on the calling thread at their [`pace`].
fn take_turns(run: &Run<'_>, shared: &SharedState, mut bound: BoundWorker<'_>) {
    let (head_start, work_per_step) = pace(run.instance());
    let has_relaxation = || shared.advice.read().is_some_and(|advice| advice.values.is_some());
    while bound.work() < head_start && !has_relaxation() && !run.should_stop() && bound.step() {}
    if run.best_cost().is_some() && run.should_stop() {
        return;
    }
    let mut primal = PrimalWorker::new(run, shared, 0);
    let first_cost = run.best_cost();
    for _ in 0..run.instance().link_count() / tuning::LINKS_PER_OPENING_STEP {
        if !run.should_stop() && run.best_cost() == first_cost {
            primal.step();
        }
    }
    if head_start > 0 && has_relaxation() {
        let steps = head_start.max(tuning::LEAST_SEARCH_HEAD_START) / tuning::WORK_PER_STEP;
        (0..steps).take_while(|_| !run.should_stop()).for_each(|_| primal.step());
    }
    let mut credit = bound.work();
    while !run.should_stop() {
        if bound.work() > credit || !bound.step() {
            primal.step();
            credit += work_per_step;
        }
    }
}

/// The proof's work before the search starts, and for each of its steps. The two get equal time,
/// except for a tree: there the proof has strong heuristics of its own.
fn pace(instance: &Instance) -> (Work, Work) {
    let links = instance.link_count();
    if asks_for_tree(instance) && instance.budget().is_none() && links <= tuning::TREE_LINKS {
        (tuning::TREE_HEAD_START_PER_LINK * links as Work, tuning::TREE_WORK_PER_STEP)
    } else {
        (0, tuning::WORK_PER_STEP)
    }
}

fn asks_for_tree(instance: &Instance) -> bool {
    instance.requirements().max_need() <= 1 && instance.requirements().pairs().is_empty()
}

/// The proof keeps the calling thread, and turns to searching if it can do no more. The first
/// search takes over the sub-problems, which find designs and do nothing for the bound.
fn side_by_side(run: &Run<'_>, shared: &SharedState, mut bound: BoundWorker<'_>) {
    let affordable = (tuning::MOST_COPIED_LINKS / run.instance().link_count().max(1))
        .clamp(1, tuning::MOST_SEARCHES);
    let search = |stream: usize| {
        let mut primal = PrimalWorker::new(run, shared, stream as u64);
        let mut subproblems = SubproblemSearch::new(run, shared, tuning::FIRST_SUBPROBLEM);
        let mut work = 0;
        while !run.should_stop() {
            if stream > 0 || !subproblems.step(work) {
                primal.step();
                work += tuning::WORK_PER_STEP;
            }
        }
    };
    thread::scope(|scope| {
        let start = |&stream: &usize| {
            thread::Builder::new().spawn_scoped(scope, move || search(stream)).is_ok()
        };
        let started = (0..affordable.min(run.threads() - 1)).take_while(start).count();
        if started == 0 {
            return take_turns(run, shared, bound);
        }
        bound.subproblems = None;
        while !run.should_stop() && bound.step() {}
        drop(bound);
        if started < affordable && !run.should_stop() {
            search(started);
        }
    });
}

/// A free link that serves nothing changes no cost, so it can outlast both searches in a design
/// that the caller started from.
fn prune_zero_cost_links(run: &Run<'_>) {
    let instance = run.instance();
    let is_free =
        |link| !instance.link(link).is_existing() && instance.link(link).cost() == Cost::ZERO;
    if let Some(best) = run.best().filter(|best| best.links().any(is_free))
        && let Ok(minimal) = gsp_lns::minimal(instance, &best)
    {
        run.offer(&minimal);
    }
}
