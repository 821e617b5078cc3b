//! The problem without its limits, which gives a bound and a design to mend.

use std::sync::{Mutex, PoisonError};

use gsp_core::{
    Design, Features, Instance, Interrupt, Observer, Options, Progress, Run, SolveError, Solver,
};

use crate::network::Network;
use crate::search::Mender;

/// The first look at a design comes so many times sooner than the last.
const FIRST_LOOK: f64 = 16.0;

/// Has `plain` search on so many `threads`, for this `share` of the budget and then for as long as its
/// designs keep to the limits. Those that do not are mended.
pub(crate) fn search(
    run: &Run<'_>,
    network: &Network<'_>,
    plain: &dyn Solver,
    (share, threads): (f64, usize),
    mending_share: f64,
) {
    let instance = relax(network);
    let watch = Watch {
        run,
        network,
        share,
        mending_share,
        interrupt: Interrupt::new(),
        state: Mutex::new(State { next_look: share / FIRST_LOOK, latest: None }),
    };
    let budget = run.budget_left(1.0).with_interrupt(watch.interrupt.clone());
    let options = Options::new()
        .with_budget(budget)
        .with_seed(run.seed())
        .with_threads(threads)
        .with_observer(&watch);
    let outcome =
        match plain.solve(&instance, &run.start().into_iter().fold(options, Options::with_start)) {
            Ok(outcome) => outcome,
            Err(error) => {
                debug_assert!(!matches!(
                    error,
                    SolveError::InvalidDesign(_) | SolveError::InvalidBound { .. }
                ));
                return;
            }
        };
    outcome.lower_bound.inspect(|&bound| run.prove(bound));
    run.offer(&outcome.design);
    run.advance(outcome.iterations, outcome.evaluations);
    watch.mend(&outcome.design);
}

/// Without the limits, and with a loop in place of each link that no route within them can take.
fn relax(network: &Network<'_>) -> Instance {
    let mut builder = network.instance.without(Features::ROUTE_LIMITS).to_builder();
    let useful = network.useful_links();
    for (id, _) in network.instance.links().filter(|&(id, _)| !useful.contains(id)) {
        builder.links[id.index()].to = builder.links[id.index()].from;
    }
    builder.build().expect("less of a valid instance is valid")
}

/// Relays the bounds, and ends the search once its time is up and the limits are seen to bind.
struct Watch<'a> {
    run: &'a Run<'a>,
    network: &'a Network<'a>,
    /// Of the run's budget.
    share: f64,
    /// The share of the time after which nothing is mended.
    mending_share: f64,
    interrupt: Interrupt,
    state: Mutex<State>,
}

struct State {
    /// The share of the run's budget at which to look at the design next.
    next_look: f64,
    latest: Option<Design>,
}

impl Watch<'_> {
    fn mend(&self, design: &Design) {
        Mender::until(self.network, self.run, self.mending_share).offer_near(design, self.run);
    }
}

impl Observer for Watch<'_> {
    fn on_design(&self, _: &Progress, design: &Design) {
        self.state.lock().unwrap_or_else(PoisonError::into_inner).latest = Some(design.clone());
    }

    fn on_bound(&self, progress: &Progress) {
        progress.lower_bound.inspect(|&bound| self.run.prove(bound));
    }

    fn on_advance(&self, progress: &Progress) {
        let (run, state) =
            (self.run, &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner));
        let spent = match (run.budget().iterations(), run.budget().time()) {
            (Some(limit), _) => progress.iterations as f64 / limit as f64,
            (None, Some(limit)) => run.elapsed().div_duration_f64(limit),
            (None, None) => 1.0,
        };
        if let Some(latest) = state.latest.as_ref().filter(|_| spent >= state.next_look) {
            state.next_look =
                if spent < self.share { self.share.min(4.0 * spent) } else { 2.0 * spent };
            run.offer(latest);
            let is_kept = run.best_cost().is_some_and(|best| Some(best) <= progress.cost);
            if !is_kept {
                self.mend(latest);
            }
            let is_limited = run.instance().features().contains(Features::ROUTE_LIMITS);
            if !(is_kept && is_limited) && spent >= self.share {
                self.interrupt.raise();
            }
        }
        if run.must_abort() {
            self.interrupt.raise();
        }
    }
}
