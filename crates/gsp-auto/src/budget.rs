//! Bounds and designs for a tree under a budget, from prize-collecting trees without one.
//!
//! Those have strong reductions, which a budget rules out. Each multiplier is the slope between the
//! nearest designs on either side of the budget, as in Eisner and Severance, "Mathematical techniques
//! for efficient record segmentation in large shared databases" (1976).

use gsp_core::{Cost, Design, Instance, Options, Run, unserved};
use gsp_exact::Prover;
use gsp_graph::Work;
use gsp_presolve::Lagrangian;

use crate::team::Team;

/// What a design costs, and the prizes that it forgoes.
#[derive(Clone, Copy)]
struct Tradeoff {
    cost: Cost,
    forgone: Cost,
}

impl Tradeoff {
    fn of(instance: &Instance, design: &Design) -> Self {
        let cost = instance.cost_of(design);
        Self { cost, forgone: instance.objective(cost, &unserved(instance, design)) }
    }
}

pub(crate) struct MultiplierSearch<'a> {
    team: &'a Team<'a>,
    budget: Cost,
    /// The dearest design found within the budget, and the cheapest beyond it.
    within: Tradeoff,
    beyond: Tradeoff,
    probes_left: usize,
    pub(crate) work: Work,
}

impl<'a> MultiplierSearch<'a> {
    /// None unless the instance asks for a tree under a budget.
    pub(crate) fn new(team: &'a Team<'a>) -> Option<Self> {
        let (Team { run, tuning, .. }, instance) = (team, team.run.instance());
        let budget = instance.budget().filter(|_| tuning.multipliers && team.asks_for_tree())?;
        let within = Tradeoff::of(instance, run.start()?);
        let beyond = Tradeoff::of(instance, &Design::full(instance.link_count()));
        Some(Self { team, budget, within, beyond, probes_left: tuning.most_multipliers, work: 0 })
    }

    /// Tries the next multiplier, and returns whether there was one.
    pub(crate) fn step(&mut self) -> bool {
        let Some(probes_left) = self.probes_left.checked_sub(1) else { return false };
        self.probes_left = probes_left;
        match self.probe().filter(|it| self.within.cost < it.cost && it.cost < self.beyond.cost) {
            Some(found) if found.cost <= self.budget => self.within = found,
            Some(found) => self.beyond = found,
            None => self.probes_left = 0,
        }
        true
    }

    fn probe(&mut self) -> Option<Tradeoff> {
        let (Team { run, tuning, .. }, instance) = (self.team, self.team.run.instance());
        let rise = self.within.forgone.attos().checked_sub(self.beyond.forgone.attos())?;
        let span = self.beyond.cost.attos().checked_sub(self.within.cost.attos())?;
        let relaxed = Lagrangian::new(instance, span as f64 / rise.max(1) as f64)?;
        let mut budget = run.budget().clone();
        if let Some(limit) = budget.time() {
            let parts =
                if budget.iterations().is_some() { 1 } else { tuning.multiplier_time_parts };
            budget = budget.with_time(limit.saturating_sub(run.elapsed()) / parts);
        }
        let options = Options::new().with_budget(budget).with_seed(run.seed()).with_threads(1);
        let most_work = tuning.multiplier_work_per_link * instance.link_count() as Work;
        let (design, bound) = Run::nested(&relaxed.instance, &options, |nested| {
            let mut prover = Prover::new(nested, &tuning.proof);
            while prover.step() && prover.work() < most_work && !run.must_abort() {}
            self.work += prover.work();
        });
        run.prove(relaxed.bound(bound?).forgone_within(self.budget));
        design.inspect(|it| _ = run.offer(it)).map(|design| Tradeoff::of(instance, &design))
    }
}
