//! The search and the proof on a whole instance, in turns or side by side.

use std::thread;

use gsp_core::{Cost, Run};
use gsp_graph::Work;

use crate::bound::BoundWorker;
use crate::primal::PrimalWorker;
use crate::subproblem::SubproblemSearch;
use crate::team::Team;
use crate::tuning::Tuning;

pub(crate) fn search(run: &Run<'_>, tuning: &Tuning) {
    let team = &Team::new(run, tuning);
    let mut bound = BoundWorker::new(team);
    if run.instance().link_count() <= tuning.head_start_links {
        while bound.work() < tuning.head_start && !run.should_stop() && bound.step() {}
    }
    if run.best_cost().is_none() || !run.should_stop() {
        if run.threads() == 1 || run.budget().iterations().is_some() {
            take_turns(team, bound);
        } else {
            side_by_side(team, bound);
        }
    }
    prune_zero_cost_links(run);
}

/// Alternates the two workers on the calling thread at their [`pace`].
fn take_turns(team @ Team { run, tuning, .. }: &Team<'_>, mut bound: BoundWorker<'_>) {
    let (head_start, work_per_step) = pace(team);
    let has_relaxation = || team.advice.read().is_some_and(|advice| advice.values.is_some());
    while bound.work() < head_start && !has_relaxation() && !run.should_stop() && bound.step() {}
    if run.best_cost().is_some() && run.should_stop() {
        return;
    }
    let mut primal = PrimalWorker::new(team, 0);
    let first_cost = run.best_cost();
    for _ in 0..run.instance().link_count() / tuning.links_per_opening_step {
        if !run.should_stop() && run.best_cost() == first_cost {
            primal.step();
        }
    }
    if head_start > 0 && has_relaxation() {
        let steps = head_start.max(tuning.least_search_head_start) / tuning.work_per_step;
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
fn pace(team @ Team { run, tuning, .. }: &Team<'_>) -> (Work, Work) {
    let links = run.instance().link_count();
    if team.asks_for_tree() && run.instance().budget().is_none() && links <= tuning.tree_links {
        (tuning.tree_head_start_per_link * links as Work, tuning.tree_work_per_step)
    } else {
        (0, tuning.work_per_step)
    }
}

/// The proof keeps the calling thread, and turns to searching if it can do no more. The first
/// search takes over the sub-problems, which find designs and do nothing for the bound.
fn side_by_side(team @ Team { run, tuning, .. }: &Team<'_>, mut bound: BoundWorker<'_>) {
    let affordable = (tuning.most_copied_links / run.instance().link_count().max(1))
        .clamp(1, tuning.most_searches);
    let search = |stream: usize| {
        let mut primal = PrimalWorker::new(team, stream as u64);
        let mut subproblems = SubproblemSearch::new(team);
        let mut work = 0;
        while !run.should_stop() {
            if stream > 0 || !subproblems.step(work) {
                primal.step();
                work += tuning.work_per_step;
            }
        }
    };
    thread::scope(|scope| {
        let start = |&stream: &usize| {
            thread::Builder::new().spawn_scoped(scope, move || search(stream)).is_ok()
        };
        let started = (0..affordable.min(run.threads() - 1)).take_while(start).count();
        if started == 0 {
            return take_turns(team, bound);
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
