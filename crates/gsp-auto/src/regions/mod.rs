//! Very large sparse instances, region by region.
//!
//! Each region is solved with all that lies outside it contracted to a source, and with half the
//! cost of the links that leave it. That relaxes the problem, so the regions' bounds add up. Their
//! designs fit together except along the seams, which are then solved with the rest held fixed.
//! This is Karp's partitioning ("Probabilistic analysis of partitioning algorithms for the
//! traveling-salesman problem in the plane", 1977), repeated with other seams as in POPMUSIC.

mod nested;
mod pairs;
mod piece;
#[cfg(test)]
mod tests;
mod tiling;

use std::thread;
use std::time::Duration;

use gsp_core::{Budget, Cost, Design, Instance, Peers, Run, verify_candidates};
use gsp_lns::first_design;

use self::nested::{Nested, is_timed};
pub(crate) use self::pairs::PairBound;
use self::piece::{Piece, knows_features};
use self::tiling::Tiling;
use crate::tuning::Tuning;
use crate::whole;

/// Whether regions get further than a search of the whole. The answer is the same in every process.
pub(crate) fn suit(instance: &Instance, budget: &Budget, tuning: &Tuning) -> bool {
    let needs = instance.requirements();
    let (nodes, links) = (instance.node_count(), instance.link_count());
    // Reductions leave little of trees and of street networks, so those must be far larger.
    let is_meshed = needs.max_need() > 1 && links >= tuning.meshed_links_per_node * nodes;
    let is_large = is_meshed || nodes + links > tuning.large_elements;
    tuning.regions
        && is_timed(budget)
        && is_large
        && needs.terminals().len() >= 2 * tuning.least_region_terminals
        && needs.pairs().is_empty()
        && knows_features(instance)
        && Tiling::new(instance, 2, 0).seam_links() < links / tuning.links_per_seam_link
}

/// Passes over all regions, each longer than the last, until the run of any of the `peers` ends.
pub(crate) fn search(run: &Run<'_>, peers: &dyn Peers, tuning: &Tuning) {
    let instance = run.instance();
    let workers = peers.count() * run.threads();
    let count = region_count(instance, workers, tuning);
    let waves = count.div_ceil(workers) as u32;
    let began = run.elapsed();
    if run.start().is_none() {
        // A design is worth overrunning the limit by as long as checking the candidates took.
        let limit = run.budget().time().unwrap_or_default();
        let grace = limit..limit.saturating_add(began + tuning.first_design_grace);
        let keep_going = || !run.must_abort() || grace.contains(&run.elapsed());
        first_design(instance, &keep_going).inspect(|design| _ = run.offer(design));
    }
    let setup =
        (run.elapsed() - began).max(tuning.least_setup_per_node * instance.node_count() as u32);
    let mut length = tuning.first_pass_per_node * (instance.node_count() / count) as u32 * waves;
    // A longer last pass proves more, but a gap to stop at is only seen to be met after a pass.
    let stretch = if run.budget().gap().is_some() { 1 } else { tuning.pass_growth };
    for pass in 0.. {
        let left = time_left(run).saturating_sub(setup.mul_f64(tuning.stitching_setup));
        let is_last = left < length.saturating_mul(stretch);
        let length_now = if is_last { left } else { length };
        let ends = run.elapsed() + length_now.mul_f64(1.0 - tuning.stitching_share);
        if peers.any(run.should_stop() || run.best_cost().is_none() || left < setup) {
            return;
        }
        let tiling = Tiling::new(instance, count, pass);
        let (union, cost, bound) = solve_regions(run, peers, &tiling, (pass, ends), tuning);
        run.prove(bound);
        // What is left of the gap then lies in the seams, and no further pass would close it.
        let is_settled = peers.count() == 1
            && instance.node_count() + instance.link_count() <= tuning.large_elements
            && bound.to_f64() >= (1.0 - tuning.settled_gap) * cost.to_f64();
        let time = if is_last && !is_settled {
            time_left(run)
        } else {
            length_now.mul_f64(tuning.stitching_share) + setup
        };
        stitch(run, &tiling, &union, time, tuning);
        if is_settled {
            return whole::search(run, tuning);
        }
        length = length.saturating_mul(tuning.pass_growth);
    }
}

/// As many for each worker, none too large for the cache and none too small for its seams.
fn region_count(instance: &Instance, workers: usize, tuning: &Tuning) -> usize {
    let least = instance.node_count().div_ceil(tuning.region_nodes).max(2);
    let most = instance.requirements().terminals().len() / tuning.least_region_terminals;
    least.next_multiple_of(workers).min(most.max(least))
}

/// The union of the regions' designs when the clock shows `ends`, what those of this process cost
/// there, and the sum of all bounds.
fn solve_regions(
    run: &Run<'_>,
    peers: &dyn Peers,
    tiling: &Tiling<'_>,
    (pass, ends): (u32, Duration),
    tuning: &Tuning,
) -> (Design, Cost, Cost) {
    let best = run.best().expect("a pass starts from a design");
    let (mut union, [mut cost, mut bound]) = (Design::empty(best.bit_len()), [Cost::ZERO; 2]);
    let workers = peers.count() * run.threads();
    let waves = tiling.count().div_ceil(workers);
    for wave in 0..waves {
        let is_over = peers.any(run.must_abort());
        let time = ends.saturating_sub(run.elapsed()) / (waves - wave) as u32;
        let solve = |region: usize| {
            let nested = Nested::new(run, tuning, u64::from(pass) << 32 | region as u64, time);
            let piece = Piece::region(tiling, region);
            let start = piece.project(&best);
            let (design, bound) = if is_over {
                (start, Cost::ZERO)
            } else {
                nested.improve(&piece.instance, &start, pass)
            };
            (Vec::from_iter(piece.expand(&design)), piece.instance.cost_of(&design), bound)
        };
        let own = (wave * workers..tiling.count()).take(workers).skip(peers.index());
        for (links, own_cost, own_bound) in on_threads(own.step_by(peers.count()), solve) {
            links.into_iter().for_each(|link| union.insert(link));
            (cost, bound) = (cost + own_cost, bound + own_bound);
        }
    }
    for message in peers.exchange(union.words()) {
        union.edit_words(|words| words.iter_mut().zip(&message).for_each(|(a, b)| *a |= b));
    }
    (union, cost, peers.exchange_costs(Some(bound)).into_iter().flatten().sum())
}

/// Solves a band along the seams anew, with the links of `union` fixed elsewhere.
fn stitch(run: &Run<'_>, tiling: &Tiling<'_>, union: &Design, time: Duration, tuning: &Tuning) {
    // After an interrupt the pass is still worth the moment that it takes to finish.
    if time_left(run).is_zero() {
        return;
    }
    let nested = Nested::new(run, tuning, u64::MAX, time);
    let (instance, band) = (run.instance(), tiling.band(tuning.band_hops));
    let guide =
        |piece: &Piece| Vec::from_iter(piece.links().map(|link| f64::from(union.contains(link))));
    let solve = |candidates: &Design| {
        let piece = Piece::band(instance, union, &band, candidates);
        verify_candidates(&piece.instance).ok()?;
        let design = nested.round(&piece.instance, &guide(&piece), |_| true)?;
        Some(Design::from_links(instance.link_count(), piece.expand(&design)))
    };
    // The band alone may not join the regions. With the best design's links it always does.
    let design = solve(&band).or_else(|| {
        let mut wider = run.best()?;
        wider.union_with(&band);
        solve(&wider)
    });
    design.inspect(|design| _ = run.offer(design));
}

fn time_left(run: &Run<'_>) -> Duration {
    run.budget().time().map_or(Duration::MAX, |limit| limit.saturating_sub(run.elapsed()))
}

/// Does each job on a thread of its own, or on this one if the system grants none.
fn on_threads<T: Send>(
    jobs: impl Iterator<Item = usize>,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    thread::scope(|scope| {
        let work = &work;
        let spawn = |job| (job, thread::Builder::new().spawn_scoped(scope, move || work(job)));
        let threads: Vec<_> = jobs.map(spawn).collect();
        let join =
            |(job, thread): (usize, std::io::Result<thread::ScopedJoinHandle<'_, T>>)| match thread
            {
                Ok(thread) => {
                    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                }
                Err(_) => work(job),
            };
        threads.into_iter().map(join).collect()
    })
}
