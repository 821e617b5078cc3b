//! Searches that run side by side and pool what they find.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use gsp_core::{Interrupt, Peers, Run, Solver};

use super::parcel::{pack, unpack};
use super::world::LEADER;

/// The time between two exchanges.
const ROUND: Duration = Duration::from_millis(100);

/// Runs `solver` on another thread, while this one keeps `run` in step with those of the `peers`.
/// `interrupt` is raised when the leader's run aborts.
pub(super) fn cooperate(
    peers: &dyn Peers,
    solver: &dyn Solver,
    run: &Run<'_>,
    interrupt: &Interrupt,
) {
    // When news arrives is a matter of timing, so without a time limit none may steer a search.
    let pools_early = run.budget().time().is_some();
    std::thread::scope(|scope| {
        let (running, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let _running = running;
            solver.search(run);
        });
        loop {
            let searching = ended.recv_timeout(ROUND) == Err(RecvTimeoutError::Timeout);
            let states = peers.exchange(&[searching.into(), run.must_abort().into()]);
            let all_ended = states.iter().all(|state| state[0] == 0);
            if states[LEADER][1] != 0 {
                interrupt.raise();
            }
            if pools_early || all_ended {
                pool_findings(peers, run);
            }
            if all_ended {
                break;
            }
        }
    });
    let evaluations: u64 = peers.exchange(&[run.evaluations()]).iter().map(|count| count[0]).sum();
    run.advance(0, evaluations - run.evaluations());
}

/// Gives every run the highest bound and the cheapest design. Only its finder sends that design.
fn pool_findings(peers: &dyn Peers, run: &Run<'_>) {
    // In this order: a design that is found between the two is no worse than the cost.
    let costs = peers.exchange_costs(run.best_cost());
    let best = run.best();
    if let Some(bound) = peers.exchange_costs(run.lower_bound()).into_iter().flatten().max() {
        run.prove(bound);
    }
    let finder =
        (0..costs.len()).min_by_key(|&rank| (costs[rank].is_none(), costs[rank])).unwrap_or(LEADER);
    if costs.iter().any(|&cost| cost != costs[finder]) {
        let own = best.filter(|_| peers.index() == finder).map(|best| pack(&best));
        let designs = peers.exchange(&own.unwrap_or_default());
        run.offer(&unpack(run.instance().link_count(), &designs[finder]));
    }
}
