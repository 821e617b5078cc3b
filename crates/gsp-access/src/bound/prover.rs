//! Best-first branch and bound on a Lagrangian relaxation.

use std::rc::Rc;

use gsp_core::{Cost, Run};
use gsp_graph::{Meter, Queue, Trend};

use super::objective::Objective;
use super::scope::{Decision, Scope};
use super::subgradient::{Multiplier, Relaxation, Subgradient, Task};
use crate::network::{Need, Network};
use crate::tuning::ProofTuning;

/// The decisions that lead to a subproblem, the latest first.
struct Branch {
    decisions: Vec<Decision>,
    before: Option<Rc<Branch>>,
}

struct Subproblem<K> {
    bound: f64,
    branch: Option<Rc<Branch>>,
    /// Its parent's, if there was room to keep them.
    multipliers: Option<Rc<Vec<Multiplier<K>>>>,
    prize_weight: f64,
}

/// The subproblem whose bound is being raised.
struct Climb<K> {
    subproblem: Subproblem<K>,
    scope: Scope,
    method: Subgradient,
    trend: Trend,
}

pub(super) struct BranchAndBound<'a, R: Relaxation> {
    run: &'a Run<'a>,
    network: &'a Network,
    tuning: &'a ProofTuning,
    objective: Objective,
    relaxation: R,
    multipliers: Vec<Multiplier<R::Key>>,
    climb: Option<Climb<R::Key>>,
    /// Indices into `subproblems`, by bound.
    open: Queue<f64>,
    subproblems: Vec<Option<Subproblem<R::Key>>>,
    saved_prices: usize,
}

impl<'a, R: Relaxation> BranchAndBound<'a, R> {
    pub(super) fn new(
        run: &'a Run<'a>,
        network: &'a Network,
        tuning: &'a ProofTuning,
        objective: Objective,
        (relaxation, multipliers): (R, Vec<Multiplier<R::Key>>),
        prize_weight: f64,
    ) -> Self {
        let (open, subproblems) = Default::default();
        let mut this = Self {
            run,
            network,
            tuning,
            objective,
            relaxation,
            multipliers,
            climb: None,
            open,
            subproblems,
            saved_prices: 0,
        };
        this.push(Subproblem { bound: 0.0, branch: None, multipliers: None, prize_weight });
        this
    }

    /// Solves the relaxation about once. False if the proof is complete, or `meter` gave up.
    pub(super) fn step(&mut self, meter: &Meter<'_>) -> bool {
        let is_whole = match self.climb.take() {
            Some(climb) => self.raise(climb, meter),
            None => self.open_next(meter),
        };
        if is_whole.is_none() {
            return false;
        }
        let bounds = self
            .open
            .min_key()
            .into_iter()
            .chain(self.climb.as_ref().map(|it| it.subproblem.bound));
        match (bounds.reduce(f64::min), self.run.best_cost()) {
            (Some(bound), _) => self.run.prove_at_least(bound),
            (None, Some(best)) => self.run.prove(best),
            (None, None) => self.run.refute(None),
        }
        self.climb.is_some() || self.open.min_key().is_some()
    }

    fn open_next(&mut self, meter: &Meter<'_>) -> Option<()> {
        let (_, index) = self.open.pop()?;
        let mut subproblem = self.subproblems[index].take()?;
        if let Some(saved) = subproblem.multipliers.take() {
            self.saved_prices -= saved.len();
            self.multipliers = Rc::unwrap_or_clone(saved);
        }
        let branches =
            std::iter::successors(subproblem.branch.as_deref(), |it| it.before.as_deref());
        let decisions = branches.flat_map(|branch| branch.decisions.iter().copied());
        meter.charge(4 * self.network.arcs.len() + 100);
        let is_promising = subproblem.bound <= self.objective.cutoff(self.run);
        let Some(scope) = is_promising
            .then(|| Scope::new(self.network, self.objective.budget, decisions))
            .flatten()
        else {
            return Some(());
        };
        if let Ok(feeds) = scope.settled(self.network) {
            self.run.offer(&self.network.design(self.run.instance(), &feeds));
            return Some(());
        }
        self.relaxation.revise(&mut self.multipliers, &[], meter);
        let method = self.start(&scope, subproblem.prize_weight, meter)?;
        self.climb = Some(Climb { subproblem, scope, method, trend: Trend::default() });
        Some(())
    }

    fn start(
        &mut self,
        scope: &Scope,
        prize_weight: f64,
        meter: &Meter<'_>,
    ) -> Option<Subgradient> {
        let best = self.run.best_cost().map_or(self.objective.cutoff(self.run), Cost::to_f64);
        let (task, goal) =
            (Task { scope, prize_weight }, self.objective.relaxed(best, prize_weight));
        Subgradient::start(
            &mut self.relaxation,
            task,
            &mut self.multipliers,
            goal,
            self.tuning,
            meter,
        )
    }

    /// Takes a step of `climb`, and at the end of a round decides whether to go on or to branch.
    fn raise(&mut self, mut climb: Climb<R::Key>, meter: &Meter<'_>) -> Option<()> {
        let (tuning, weight) = (self.tuning, climb.subproblem.prize_weight);
        let reached = self.objective.bound(climb.method.best.bound, weight);
        climb.subproblem.bound = climb.subproblem.bound.max(reached);
        let cutoff = self.objective.cutoff(self.run);
        if climb.subproblem.bound > cutoff {
            return Some(());
        }
        let task = Task { scope: &climb.scope, prize_weight: weight };
        climb.method.step(&mut self.relaxation, task, &mut self.multipliers, tuning, meter)?;
        if climb.method.is_due(tuning) {
            let mean = self.objective.bound(climb.method.end_round(tuning), weight);
            climb.trend.push(if self.objective.budget.is_some() {
                climb.subproblem.bound
            } else {
                mean
            });
            let stall =
                if climb.subproblem.branch.is_none() { tuning.root_stall } else { tuning.stall };
            if climb.trend.has_stalled(stall, cutoff.max(reached)) {
                self.branch(climb, cutoff);
                return Some(());
            }
            self.relaxation.revise(&mut self.multipliers, &climb.method.usage, meter);
            if self.objective.budget.is_some() {
                // The bound rises with the weight of the prizes while the solutions forgo more than it.
                let factor = 1.0 + 1.0 / (1.0 + climb.trend.rounds() as f64);
                climb.subproblem.prize_weight *=
                    if climb.method.forgone > reached { factor } else { factor.recip() };
                climb.method = self.start(&climb.scope, climb.subproblem.prize_weight, meter)?;
            }
        }
        self.climb = Some(climb);
        Some(())
    }

    /// Rules out the arcs that cannot pay, and splits at the choice that is most in doubt.
    fn branch(&mut self, Climb { subproblem, scope, method, .. }: Climb<R::Key>, cutoff: f64) {
        let (network, Subproblem { bound, branch, prize_weight, .. }) = (self.network, subproblem);
        let is_hopeless = |&(arc, regret): &(usize, &f64)| {
            scope.is_alive[arc]
                && self.objective.bound(method.best.bound + regret * (1.0 - 1e-6), prize_weight)
                    > cutoff
        };
        let hopeless = method.best.regrets.iter().enumerate().filter(is_hopeless);
        let decisions = hopeless.map(|(arc, _)| Decision::Avoid(arc as u32)).collect();
        let before = Some(Rc::new(Branch { decisions, before: branch }));

        let doubt = |usage: f64| usage.min(1.0 - usage) - 0.02;
        let mut splits = Vec::new();
        for (node, need) in network.nodes.iter().map(|node| node.need).enumerate() {
            let arcs = scope.entering(network, node);
            if let (Need::Optional(prize), false) = (need, scope.is_required[node]) {
                let served = arcs.clone().map(|arc| method.usage[arc]).sum();
                let split = [Decision::Serve(node as u32), Decision::Decline(node as u32)];
                splits.extend(
                    arcs.clone().next().map(|_| (doubt(served) * prize * prize_weight, split)),
                );
            } else if !scope.is_required[node] || arcs.clone().nth(1).is_some() {
                let weight =
                    |arc: usize| doubt(method.usage[arc]) * network.cost(&network.arcs[arc], 1);
                splits.extend(arcs.map(|arc| {
                    (weight(arc), [Decision::Use(arc as u32), Decision::Avoid(arc as u32)])
                }));
            }
        }
        let most_doubtful =
            splits.into_iter().filter(|split| split.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0));
        let split = most_doubtful
            .map_or_else(|| scope.settled(network).expect_err("it was not settled"), |it| it.1);

        let has_room =
            self.saved_prices + 2 * self.multipliers.len() <= self.tuning.most_saved_prices;
        let multipliers = has_room.then(|| Rc::new(self.multipliers.clone()));
        for decision in split {
            let branch =
                Some(Rc::new(Branch { decisions: vec![decision], before: before.clone() }));
            self.push(Subproblem { bound, branch, multipliers: multipliers.clone(), prize_weight });
        }
    }

    fn push(&mut self, subproblem: Subproblem<R::Key>) {
        self.saved_prices += subproblem.multipliers.as_ref().map_or(0, |saved| saved.len());
        self.open.push(subproblem.bound, self.subproblems.len());
        self.subproblems.push(Some(subproblem));
    }
}
