//! A subgradient method in which each price moves at its own pace, as in Adam (Kingma and Ba, 2015).
//! The average of the recent relaxed solutions is nearly feasible, and guides cuts and branching.

use gsp_graph::Meter;

use super::scope::Scope;
use crate::tuning::ProofTuning;

/// The weight of the latest step in the averages of solutions and of squared gradients.
const MEMORY: f32 = 0.02;
/// Keeps a gradient that has long been 0 from leaping.
const LEAST_SPREAD: f32 = 0.05;

/// The price of one relaxed constraint, which `key` names.
#[derive(Clone)]
pub(super) struct Multiplier<K> {
    pub(super) key: K,
    /// The price to evaluate.
    pub(super) price: f64,
    /// By how much the relaxed solution breaks the constraint.
    pub(super) gradient: f32,
    /// How far the price moves in a step, beside the others.
    pub(super) scale: f32,
    /// Whether the price may be negative, as that of an equation.
    pub(super) is_free: bool,
    /// The running means of the gradient and of its square.
    direction: f32,
    spread: f32,
}

impl<K> Multiplier<K> {
    pub(super) fn new(key: K, price: f64, scale: f64) -> Self {
        Self {
            key,
            price,
            gradient: 0.0,
            scale: scale as f32,
            is_free: false,
            spread: 0.0,
            direction: 0.0,
        }
    }

    /// Whether it has no price, and is about to get none.
    pub(super) fn is_dormant(&self) -> bool {
        self.price == 0.0 && self.direction < 0.01
    }
}

/// What a relaxation minimises: the cost, and the forgone prizes at a weight.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) scope: &'a Scope,
    pub(super) prize_weight: f64,
}

/// The optimum of a relaxation at some prices.
#[derive(Default)]
pub(super) struct Relaxed {
    /// Less what rounding could have added. Infinite if the scope has no solution.
    pub(super) bound: f64,
    pub(super) forgone: f64,
    /// The arcs of the solution, of which some may come twice.
    pub(super) arcs: Vec<u32>,
    /// By arc, what using it would add to the bound at least; may be empty.
    pub(super) regrets: Vec<f64>,
}

pub(super) trait Relaxation {
    type Key: Clone;

    /// Solves at the `multipliers`' prices and sets their gradients. It may add some at no price.
    /// None if `meter` gives up.
    fn solve(
        &mut self,
        task: Task<'_>,
        multipliers: &mut Vec<Multiplier<Self::Key>>,
        meter: &Meter<'_>,
    ) -> Option<Relaxed>;

    /// Drops the multipliers that are of no use, and adds any that the arcs' `usage` calls for.
    /// This is the first call for a list of multipliers.
    fn revise(
        &mut self,
        multipliers: &mut Vec<Multiplier<Self::Key>>,
        usage: &[f64],
        meter: &Meter<'_>,
    );
}

/// The steps within one scope.
pub(super) struct Subgradient {
    /// The solution with the best bound.
    pub(super) best: Relaxed,
    /// By arc, its share of the recent solutions.
    pub(super) usage: Vec<f64>,
    /// What those forgo on average.
    pub(super) forgone: f64,
    /// As a share of each multiplier's scale.
    step: f64,
    steps: usize,
    /// The sums of the bounds of this round and of the last.
    sums: [f64; 2],
}

impl Subgradient {
    /// Solves at the present prices. The first steps are sized to raise the bound to `goal`.
    pub(super) fn start<R: Relaxation>(
        relaxation: &mut R,
        task: Task<'_>,
        multipliers: &mut Vec<Multiplier<R::Key>>,
        goal: f64,
        tuning: &ProofTuning,
        meter: &Meter<'_>,
    ) -> Option<Self> {
        let best = relaxation.solve(task, multipliers, meter)?;
        let mut usage = vec![0.0; task.scope.is_alive.len()];
        best.arcs.iter().for_each(|&arc| usage[arc as usize] += 1.0);
        let moving: f64 =
            multipliers.iter().filter(|it| it.gradient != 0.0).map(|it| f64::from(it.scale)).sum();
        let gap = (goal - best.bound).min(tuning.most_gap * goal);
        let step = if moving > 0.0 { tuning.first_step * gap / moving } else { 0.0 };
        Some(Self {
            forgone: best.forgone,
            best,
            usage,
            step,
            steps: 1,
            sums: [0.0, f64::NEG_INFINITY],
        })
    }

    pub(super) fn step<R: Relaxation>(
        &mut self,
        relaxation: &mut R,
        task: Task<'_>,
        multipliers: &mut Vec<Multiplier<R::Key>>,
        tuning: &ProofTuning,
        meter: &Meter<'_>,
    ) -> Option<()> {
        for it in multipliers.iter_mut() {
            it.direction += tuning.momentum * (it.gradient - it.direction);
            it.spread += if it.spread == 0.0 { 1.0 } else { MEMORY }
                * (it.gradient * it.gradient - it.spread);
            let price = it.price
                + self.step
                    * f64::from(it.scale * it.direction / (it.spread.sqrt() + LEAST_SPREAD));
            it.price = if it.is_free { price } else { price.max(0.0) };
        }
        let trial = relaxation.solve(task, multipliers, meter)?;
        self.steps += 1;
        let weight = (1.0 / self.steps as f64).max(MEMORY.into());
        self.usage
            .iter_mut()
            .for_each(|usage| *usage = if *usage > 1e-9 { *usage * (1.0 - weight) } else { 0.0 });
        trial.arcs.iter().for_each(|&arc| self.usage[arc as usize] += weight);
        self.forgone += weight * (trial.forgone - self.forgone);
        meter.charge(2 * multipliers.len() + self.usage.len() / 4);
        self.sums[0] += trial.bound;
        if trial.bound > self.best.bound {
            self.best = trial;
        }
        Some(())
    }

    /// Whether a round is complete.
    pub(super) fn is_due(&self, tuning: &ProofTuning) -> bool {
        self.steps.is_multiple_of(tuning.round_steps)
    }

    /// Ends a round, and returns its mean bound. The step shrinks if that is no higher than the last.
    pub(super) fn end_round(&mut self, tuning: &ProofTuning) -> f64 {
        let [sum, last] = self.sums;
        let mean = sum / (tuning.round_steps.min(self.steps - 1)) as f64;
        self.step *= if mean <= last + tuning.least_gain * (self.best.bound - mean) {
            tuning.cooling
        } else {
            1.0
        };
        self.sums = [0.0, mean];
        mean
    }
}
