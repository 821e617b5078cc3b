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

mod board;
mod closer;
mod excursion;
mod seeker;

use std::thread;
use std::time::Duration;

use gsp_core::{Budget, Cost, Run, Solver};

use crate::board::Board;
use crate::closer::Closer;
use crate::seeker::Seeker;

/// Up to this many links the proof gets a head start, in which it often finishes.
const SMALL_LINKS: usize = 2000;
const HEAD_START: u64 = 10_000_000;
/// The proof's work that takes about as long as one step of the search.
const WORK_PER_STEP: u64 = 2_000_000;
/// On one thread the search opens with a step for so many links, or until it improves its design.
const LINKS_PER_OPENING_STEP: usize = 500;
/// Each thread reserves address space, and each search holds a copy of the graph.
const MOST_SEARCHES: usize = 15;
const MOST_COPIED_LINKS: usize = 3_000_000;

/// Runs [`gsp_lns`] and [`gsp_exact`] together. By default it stops at a proof or after 10 seconds.
///
/// An iteration is a move of the search or a step of the proof. With a limit on iterations the two
/// take turns on one thread, so that the result depends on the seed alone.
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

    fn search(&self, run: &Run<'_>) {
        let board = Board::default();
        let mut closer = Closer::new(run, &board);
        if run.instance().link_count() <= SMALL_LINKS {
            while closer.work() < HEAD_START && !run.should_stop() && closer.step() {}
        }
        if run.best_cost().is_none() || !run.should_stop() {
            if run.threads() == 1 || run.budget().iterations().is_some() {
                take_turns(run, &board, closer);
            } else {
                side_by_side(run, &board, closer);
            }
        }
        drop_idle_gifts(run);
    }
}

fn take_turns(run: &Run<'_>, board: &Board, mut closer: Closer<'_>) {
    let mut seeker = Seeker::new(run, board, 0);
    // One step of a large proof can take seconds, and must not leave the first design as the last.
    let first_cost = run.best_cost();
    for _ in 0..run.instance().link_count() / LINKS_PER_OPENING_STEP {
        if !run.should_stop() && run.best_cost() == first_cost {
            seeker.step();
        }
    }
    let mut credit = closer.work();
    while !run.should_stop() {
        if closer.work() > credit || !closer.step() {
            seeker.step();
            credit += WORK_PER_STEP;
        }
    }
}

/// The proof keeps the calling thread, and turns to searching if it can do no more.
fn side_by_side(run: &Run<'_>, board: &Board, mut closer: Closer<'_>) {
    let affordable =
        (MOST_COPIED_LINKS / run.instance().link_count().max(1)).clamp(1, MOST_SEARCHES);
    let seek = |stream: usize| {
        let mut seeker = Seeker::new(run, board, stream as u64);
        while !run.should_stop() {
            seeker.step();
        }
    };
    thread::scope(|scope| {
        let start = |&stream: &usize| {
            thread::Builder::new().spawn_scoped(scope, move || seek(stream)).is_ok()
        };
        let started = (0..affordable.min(run.threads() - 1)).take_while(start).count();
        if started == 0 {
            return take_turns(run, board, closer);
        }
        while !run.should_stop() && closer.step() {}
        drop(closer);
        if started < affordable && !run.should_stop() {
            seek(started);
        }
    });
}

/// A free link that serves nothing changes no cost, so it can outlast both searches in a design
/// that the caller started from.
fn drop_idle_gifts(run: &Run<'_>) {
    let instance = run.instance();
    let is_gift = |link| !instance.link(link).existing && instance.link(link).cost() == Cost::ZERO;
    if let Some(best) = run.best().filter(|best| best.links().any(is_gift))
        && let Ok(minimal) = gsp_lns::minimal(instance, &best)
    {
        run.offer(&minimal);
    }
}
