//! The search and the proof on a whole instance, in turns or side by side.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use gsp_core::{Cost, Run};
use gsp_graph::Work;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::bound::BoundWorker;
use crate::helper::Helper;
use crate::primal::PrimalWorker;
use crate::team::{Team, has_tree_solver};
use crate::tuning::Tuning;

pub(crate) fn search(run: &Run<'_>, tuning: &Tuning) {
    let team = &Team::new(run, tuning);
    let most_threads = if run.budget().iterations().is_some() { 1 } else { tuning.most_threads };
    let threads = run.threads().min(most_threads);
    let mut bound = BoundWorker::new(team);
    if run.instance().link_count() <= tuning.head_start_links {
        while bound.work() < tuning.head_start && !run.should_stop() && bound.step() {}
    }
    if run.best_cost().is_none() || !run.should_stop() {
        // Threads that the system refuses only make it slower.
        match (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build()) {
            Some(Ok(pool)) => side_by_side(team, bound, &pool),
            _ => take_turns(team, bound),
        }
    }
    prune_zero_cost_links(run);
}

/// The proof of a tree, until it has need of the search.
fn lead_with_tree(team @ Team { run, tuning, .. }: &Team<'_>, bound: &mut BoundWorker<'_>) {
    let head_start = tuning.tree_head_start_per_link * run.instance().link_count() as Work;
    let has_relaxation = || team.advice.read().is_some_and(|advice| advice.values.is_some());
    while has_tree_solver(run, tuning)
        && bound.work() < head_start
        && (!has_relaxation() || team.pace().is_near())
        && !run.should_stop()
        && bound.step()
    {}
}

/// Alternates the two workers on the calling thread.
fn take_turns(team @ Team { run, tuning, .. }: &Team<'_>, mut bound: BoundWorker<'_>) {
    lead_with_tree(team, &mut bound);
    if run.best_cost().is_some() && run.should_stop() {
        return;
    }
    let mut primal = PrimalWorker::new(team, 0);
    let first_cost = run.best_cost();
    for _ in 0..run.instance().link_count() / tuning.links_per_opening_step {
        if !run.should_stop() && run.best_cost() == first_cost && !team.pace().is_near() {
            primal.step();
        }
    }
    let mut credit = bound.work();
    while !run.should_stop() {
        if bound.work() > credit || !bound.step() {
            primal.step();
            let proof_per_search = 1.0 / team.pace().search_share() - 1.0;
            credit += (tuning.work_per_step as f64 * proof_per_search) as Work;
        }
    }
}

/// The proof leads on the last thread of the `pool`, and turns to searching if it can do no more.
fn side_by_side(
    team @ Team { run, tuning, .. }: &Team<'_>,
    mut bound: BoundWorker<'_>,
    pool: &ThreadPool,
) {
    bound.share_among(pool.current_num_threads());
    let (bound, is_leading) =
        (Mutex::new(Some(bound)), AtomicBool::new(has_tree_solver(run, tuning)));
    pool.broadcast(|thread| {
        if thread.index() + 1 == thread.num_threads()
            && let Some(mut bound) = bound.lock().ok().and_then(|mut bound| bound.take())
        {
            lead_with_tree(team, &mut bound);
            is_leading.store(false, Relaxed);
            while !run.should_stop() && bound.step() {}
        }
        Helper::new(team, &thread).work(&is_leading);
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
