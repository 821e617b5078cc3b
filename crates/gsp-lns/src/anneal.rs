//! One pass of simulated annealing (Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated
//! annealing", 1983). The cooling is polynomial and ends at zero, and the acceptance threshold is
//! drawn before the move, so that a hopeless repair can stop early.

use std::ops::Range;

use gsp_core::{Design, Rng, Weight};
use rand::RngExt;

use crate::budget::RateControl;
use crate::clock::Clock;
use crate::engine::{Engine, Move, SearchSpace};
use crate::network::{Network, Node, Score, link_of};
use crate::solution::Solution;

pub(crate) struct Schedule {
    pub(crate) moves: u64,
    pub(crate) temperature: f32,
    /// See [`Move::visits`].
    pub(crate) visits: f32,
    /// Shares of the run's budget. The pass cools faster if need be, to end by the second.
    pub(crate) window: Range<f64>,
    /// Moves sweep these nodes in order, which keeps them in the cache.
    pub(crate) centers: Vec<Node>,
    /// How many of them are [centers](is_center) at the start.
    pub(crate) sweep: usize,
    pub(crate) control: Option<RateControl>,
}

/// Whether moves start at `node`: a key node with a link to remove, or a site that they may serve.
pub(crate) fn is_center(network: &Network, solution: &Solution, node: Node) -> bool {
    if !solution.is_key(node) {
        return network.sites.at(node).is_some();
    }
    let is_pendant_of = |other| network.sites.pendants_of(other).iter().any(|it| it.node == node);
    match solution.at(node) {
        [] => true,
        // A pendant is moved from the other end of its link.
        [hop] if solution.degree(hop.head) > 2 && is_pendant_of(hop.head) => false,
        hops => hops.iter().any(|hop| !network.exists(link_of(hop.arc))),
    }
}

pub(crate) struct Anneal {
    schedule: Schedule,
    done: u64,
    cursor: usize,
    best_score: Option<Score>,
    pub(crate) best: Design,
}

impl Anneal {
    pub(crate) fn new(schedule: Schedule, start: &Design) -> Self {
        Self { schedule, done: 0, cursor: 0, best_score: None, best: start.clone() }
    }

    /// From 0 at the start to 1 at the end.
    pub(crate) fn progress(&self, clock: &Clock<'_>) -> f64 {
        (self.done as f64 / self.schedule.moves as f64).max(self.share_of_window(clock)).min(1.0)
    }

    fn share_of_window(&self, clock: &Clock<'_>) -> f64 {
        let window = &self.schedule.window;
        (clock.spent() - window.start) / (window.end - window.start)
    }

    /// A factor on the temperature: below 1 if the budget leaves too few sweeps to make up for
    /// uphill moves.
    fn damping(&self, sweeps_to_cool: f32, clock: &Clock<'_>) -> f32 {
        let affordable = self.done as f32 / self.share_of_window(clock) as f32;
        let enough = (sweeps_to_cool * self.schedule.sweep as f32).min(self.schedule.moves as f32);
        (affordable / enough).min(1.0)
    }

    pub(crate) fn advance(
        &mut self,
        engine: &mut dyn Engine,
        space: SearchSpace<'_>,
        moves: u64,
        clock: &Clock<'_>,
        rng: &mut Rng,
    ) {
        let tuning = &space.network.tuning.anneal;
        let (progress, visits) = (self.progress(clock) as f32, self.schedule.visits);
        let temperature = self.damping(tuning.sweeps_to_cool, clock)
            * self.schedule.temperature
            * (1.0 - progress).powf(tuning.cooling);
        for _ in (0..moves).take_while(|_| clock.is_running()) {
            let (cost, mut ceiling) = (engine.solution().cost(), Weight::MAX);
            if let Some(control) = &mut self.schedule.control {
                engine.set_rate(control.steer(cost, progress));
                ceiling = control.ceiling(cost, progress);
            }
            // Metropolis's rule: a rise `d` passes with probability `exp(-d / temperature)`.
            let rise = -temperature * (1.0 - rng.random::<f32>()).ln();
            let threshold = engine.solution().weight() + rise as Weight;
            let center = self.next_center(|node| is_center(space.network, engine.solution(), node));
            engine.try_move(space, Move { center, threshold, ceiling, temperature, visits }, rng);
            let score = engine.solution().score(space.network);
            if progress > tuning.warm_up && self.best_score.is_none_or(|best| score < best) {
                self.best_score = Some(score);
                self.best.clone_from(engine.solution().design());
            }
        }
        self.done += moves;
        if let Some(control) = &self.schedule.control {
            engine.set_rate(control.rate);
        }
    }

    fn next_center(&mut self, is_center: impl Fn(Node) -> bool) -> Node {
        let centers = &self.schedule.centers;
        let mut onward = (self.cursor + 1..centers.len()).chain(0..self.cursor);
        self.cursor = onward.find(|&index| is_center(centers[index])).unwrap_or(self.cursor);
        centers.get(self.cursor).copied().unwrap_or(0)
    }
}
