//! One pass of simulated annealing, from hot to frozen.

use std::ops::Range;

use gsp_core::{Design, Rng, Weight};
use rand::RngExt;

use crate::clock::Clock;
use crate::engine::{Arena, Engine, Terms};
use crate::network::Node;

/// The temperature falls as this power of the share of the pass that is left. Unlike geometric
/// cooling, that passes through every scale of cost and needs no final temperature.
const COOLING: f32 = 1.3;
/// Designs count from this share of the pass on: it is wanted for what lies beyond its start.
const WARM_UP: f32 = 0.3;

pub(crate) struct Schedule {
    pub(crate) moves: u64,
    pub(crate) temperature: f32,
    pub(crate) effort: f32,
    /// Shares of the run's budget. The pass is hurried if need be, to be frozen by the second.
    pub(crate) window: Range<f64>,
    /// Moves sweep these nodes in order, which keeps them in the cache.
    pub(crate) centers: Vec<Node>,
}

pub(crate) struct Anneal {
    schedule: Schedule,
    done: u64,
    cursor: usize,
    best_weight: Weight,
    pub(crate) best: Design,
}

impl Anneal {
    pub(crate) fn new(schedule: Schedule, start: &Design) -> Self {
        Self { schedule, done: 0, cursor: 0, best_weight: Weight::MAX, best: start.clone() }
    }

    /// From 0 at the start to 1 at the end.
    pub(crate) fn progress(&self, clock: &Clock<'_>) -> f64 {
        let (spent, window) = (clock.spent(), &self.schedule.window);
        let hurried = (spent - window.start) / (window.end - window.start);
        (self.done as f64 / self.schedule.moves as f64).max(hurried).min(1.0)
    }

    pub(crate) fn advance(
        &mut self,
        engine: &mut dyn Engine,
        arena: Arena<'_>,
        moves: u64,
        clock: &Clock<'_>,
        rng: &mut Rng,
    ) {
        let progress = self.progress(clock) as f32;
        let temperature = self.schedule.temperature * (1.0 - progress).powf(COOLING);
        for _ in (0..moves).take_while(|_| clock.is_running()) {
            // Metropolis's rule, drawn beforehand so that a hopeless move can stop early.
            let leeway = -temperature * (1.0 - rng.random::<f32>()).ln();
            let ceiling = engine.layout().weight() + leeway as Weight;
            let center = self.next_center(|node| engine.layout().is_key(arena.network, node));
            let terms = Terms { ceiling, temperature, effort: self.schedule.effort };
            engine.attempt(arena, center, terms, rng);
            if progress > WARM_UP && engine.layout().weight() < self.best_weight {
                self.best_weight = engine.layout().weight();
                self.best.clone_from(engine.layout().design());
            }
        }
        self.done += moves;
    }

    fn next_center(&mut self, is_key: impl Fn(Node) -> bool) -> Node {
        let centers = &self.schedule.centers;
        let mut onward = (self.cursor + 1..centers.len()).chain(0..self.cursor);
        self.cursor = onward.find(|&index| is_key(centers[index])).unwrap_or(self.cursor);
        centers.get(self.cursor).copied().unwrap_or(0)
    }
}
