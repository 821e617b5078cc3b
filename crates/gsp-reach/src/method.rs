//! The method: solve without the limits, mend that design, and then search and prove.

use std::thread;

use gsp_access::Forests;
use gsp_core::{Run, Solver};
use gsp_graph::Work;

use crate::network::Network;
use crate::search::RingSearch;
use crate::tuning::Tuning;
use crate::unlimited;

/// Copies of the search, beyond which more threads gain little.
const MOST_SEARCHES: usize = 8;

/// Takes a step, and returns its work so far. None if it can do no more.
type Worker<'a> = Box<dyn FnMut() -> Option<Work> + 'a>;

pub(crate) fn search(run: &Run<'_>, network: &Network<'_>, plain: &dyn Solver, tuning: &Tuning) {
    run.prove_at_least((network.constant() + network.lost_prizes()) * (1.0 - 1e-14));
    let proves = can_prove(network, tuning);
    let is_sole_bound = tuning.proof.enabled && !proves && !network.asks_for_tree();
    let share = if is_sole_bound { tuning.sole_bound_share } else { tuning.unlimited_share };
    let mending_share = if network.asks_for_tree() { tuning.tree_mending_share } else { 1.0 };
    let open = |threads| {
        if tuning.unlimited {
            unlimited::search(run, network, plain, (share, threads), mending_share);
        }
    };
    let forests = network.asks_for_tree().then(|| Forests::new(run.instance()));
    let searcher = |stream: usize| searcher(run, network, forests.as_ref(), tuning, stream as u64);

    if run.threads() == 1 || run.budget().iterations().is_some() {
        open(1);
        return with_prover(run, network, tuning, |prover| take_turns(run, [searcher(0), prover]));
    }
    thread::scope(|scope| {
        if proves {
            scope.spawn(|| {
                with_prover(run, network, tuning, |prover| take_turns(run, [prover]));
                take_turns(run, [searcher(MOST_SEARCHES)]);
            });
        }
        let threads = run.threads() - usize::from(proves);
        open(threads);
        for stream in 1..threads.min(MOST_SEARCHES) {
            scope.spawn(move || take_turns(run, [searcher(stream)]));
        }
        take_turns(run, [searcher(0)]);
    });
}

/// Gives each step to the worker that has done least.
fn take_turns<const COUNT: usize>(run: &Run<'_>, workers: [Option<Worker<'_>>; COUNT]) {
    let mut workers = Vec::from_iter(workers.into_iter().flatten().map(|worker| (0, worker)));
    while let Some(next) =
        (0..workers.len()).min_by_key(|&at| workers[at].0).filter(|_| !run.should_stop())
    {
        match workers[next].1() {
            Some(work) => workers[next].0 = work,
            None => _ = workers.remove(next),
        }
    }
}

fn searcher<'a>(
    run: &'a Run<'a>,
    network: &'a Network<'a>,
    forests: Option<&'a Forests>,
    tuning: &'a Tuning,
    stream: u64,
) -> Option<Worker<'a>> {
    (!run.should_stop() || run.best_cost().is_none()).then_some(())?;
    if let Some(forests) = forests {
        let mut search = forests.search(run, &tuning.access.search, stream)?;
        return Some(Box::new(move || {
            search.step();
            Some(search.work())
        }));
    }
    let mut search = RingSearch::new(run, network, &tuning.search, stream)?;
    Some(Box::new(move || {
        search.step();
        Some(search.work())
    }))
}

fn can_prove(network: &Network<'_>, Tuning { proof, .. }: &Tuning) -> bool {
    let most = if network.asks_for_tree() { proof.most_tree_nodes } else { proof.most_ring_nodes };
    let nodes = (0..network.nodes.len()).filter(|&node| !network.arcs[node].is_empty());
    cfg!(feature = "exact") && proof.enabled && nodes.count() <= most
}

/// Lends `work` the prover, if there is one.
#[cfg_attr(not(feature = "exact"), expect(unused_variables, reason = "there is none"))]
fn with_prover(
    run: &Run<'_>,
    network: &Network<'_>,
    tuning: &Tuning,
    work: impl FnOnce(Option<Worker<'_>>),
) {
    #[cfg(feature = "exact")]
    if can_prove(network, tuning) && !run.should_stop() {
        let meter = &gsp_graph::Meter::new(|| run.must_abort());
        let mut proof = crate::proof::Proof::new(run, network, &tuning.proof, meter);
        return work(Some(Box::new(move || {
            run.advance(1, 0);
            proof.step().then(|| meter.work())
        })));
    }
    work(None);
}
