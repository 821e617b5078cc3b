//! Bounds and designs for a tree under a budget, from prize-collecting trees without one.
//!
//! Those have strong reductions, which a budget rules out. Only a multiplier near the best one gives
//! a good bound, so quick trees find that neighbourhood before any is solved in earnest.

use gsp_core::{Design, Rng};
use gsp_graph::{Meter, Work};
use gsp_presolve::{Bracket, Lagrangian};
use gsp_steiner::trim_to_budget;

use crate::team::{Team, asks_for_tree};

/// The random stream. Searches count theirs from 0, and the proof has the last.
const STREAM: u64 = u64::MAX - 1;
/// The digits that weighted prizes keep of their sum. Unlike an LP, the solver for trees is no slower
/// for them.
const PRIZE_DIGITS: u32 = 12;

/// How the next multiplier is chosen.
#[derive(Clone, Copy)]
enum Phase {
    /// Between two multipliers, by quick trees, with so many halvings left.
    Bisecting([f64; 2], u32),
    /// This one, and then ever further off by the factor, until trees lie on both sides of the budget.
    Striding(f64, Option<f64>),
    /// By the bracket.
    Narrowing,
}

pub(crate) struct MultiplierSearch<'a> {
    team: &'a Team<'a>,
    bracket: Bracket,
    phase: Phase,
    /// The multipliers that were solved in earnest.
    solved: u32,
    rng: Rng,
    pub(crate) meter: Meter<'a>,
}

impl<'a> MultiplierSearch<'a> {
    /// None unless the instance asks for a tree under a budget.
    pub(crate) fn new(team: &'a Team<'a>) -> Option<Self> {
        let Team { run, tuning, .. } = team;
        (tuning.multipliers && asks_for_tree(run)).then_some(())?;
        let bracket = Bracket::new(run.instance(), run.start()?)?;
        let mean = bracket.weight()?;
        let range = tuning.multiplier_range.map(|factor| factor * mean);
        let phase = Phase::Bisecting(range, tuning.multiplier_halvings);
        let (rng, meter) = (run.rng(STREAM), Meter::new(|| run.must_abort()));
        Some(Self { team, bracket, phase, solved: 0, rng, meter })
    }

    /// Tries the next multiplier, and returns whether there was one.
    pub(crate) fn step(&mut self) -> bool {
        let most = self.team.tuning.most_multipliers;
        let goes_on = self.solved < most;
        match goes_on.then(|| self.next_phase()).flatten() {
            Some(phase) => self.phase = phase,
            None => self.solved = most,
        }
        goes_on
    }

    /// None once there is nothing more to gain.
    fn next_phase(&mut self) -> Option<Phase> {
        let Team { run, tuning, .. } = self.team;
        let (instance, budget) = (run.instance(), self.bracket.budget());
        let fits = |tree: &Design| instance.cost_of(tree) <= budget;
        Some(match self.phase {
            Phase::Bisecting([low, high], 0) => Phase::Striding((low * high).sqrt(), None),
            Phase::Bisecting([low, high], left) => {
                let middle = (low * high).sqrt();
                let is_low = fits(&self.probe(middle, 0)?);
                Phase::Bisecting(if is_low { [middle, high] } else { [low, middle] }, left - 1)
            }
            Phase::Striding(weight, last) => {
                let tree = self.solve(weight)?;
                self.bracket.narrow(instance, &tree);
                let first = tuning.multiplier_stride.powi(if fits(&tree) { 1 } else { -1 });
                match last.map_or(first, |last| last * last) {
                    factor if (factor > 1.0) == fits(&tree) => {
                        Phase::Striding(weight * factor, Some(factor))
                    }
                    _ => Phase::Narrowing,
                }
            }
            Phase::Narrowing => {
                let tree = self.solve(self.bracket.weight()?)?;
                self.bracket.narrow(instance, &tree).then_some(Phase::Narrowing)?
            }
        })
    }

    /// Later multipliers are nearer to the best, and get more work.
    fn solve(&mut self, weight: f64) -> Option<Design> {
        let Team { run, tuning, .. } = self.team;
        self.solved += 1;
        let per_link = tuning.multiplier_work_per_link * Work::from(self.solved);
        self.probe(weight, tuning.head_start.max(per_link * run.instance().link_count() as Work))
    }

    /// The tree for prizes of this `weight`. The run gets its bound, and what the budget pays of it.
    fn probe(&mut self, weight: f64, most_work: Work) -> Option<Design> {
        let (Team { run, tuning, .. }, instance) = (self.team, self.team.run.instance());
        self.meter.charge(200 * instance.link_count());
        let relaxed = Lagrangian::with_digits(instance, weight, PRIZE_DIGITS)?;
        let (trees, rng) = (&tuning.proof.trees, &mut self.rng);
        let tree = gsp_steiner::solve(&relaxed.instance, trees, most_work, rng, &self.meter)?;
        run.prove(relaxed.bound(tree.lower_bound).forgone_within(self.bracket.budget()));
        trim_to_budget(instance, &tree.design).inspect(|design| _ = run.offer(design));
        Some(tree.design)
    }
}
