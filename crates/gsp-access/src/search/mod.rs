//! The search for designs: ruin and recreate under simulated annealing, in ever longer cycles.
//!
//! Capacities, limits on routes and the budget are soft. Their penalties adapt, so that the search
//! runs along the edge of what is allowed.

mod attach;
mod forest;
mod moves;
mod start;
mod timely;
mod timing;

use std::time::Duration;

use gsp_core::{Cost, Rng, Run};
use gsp_graph::Work;
use rand::RngExt;

use self::attach::Penalties;
use self::forest::{Forest, Tally};
use self::moves::Mover;
use self::start::Start;
use crate::network::{NONE, Network};
use crate::tuning::SearchTuning;

/// The moves of one step.
const STEP_MOVES: u64 = 64;
/// The moves before a proof on the same thread begins, unless there are more sites, the first cycle
/// ends, or a third of the budget is spent.
const OPENING_MOVES: u64 = 10_000;
/// The work between two offers, for each link and node of the instance: an offer takes a tenth of it.
const OFFER_WORK: Work = 500;

/// One search for a forest, which hands its designs to a run.
pub struct Annealing<'a> {
    run: &'a Run<'a>,
    tuning: &'a SearchTuning,
    rng: Rng,
    forest: Forest<'a>,
    mover: Mover<'a>,
    penalties: Penalties,
    /// Infinite if there is none.
    budget: f64,
    /// The overloads that count as none as a cycle begins, and for now.
    tolerance: f64,
    tolerated: i32,
    best: Record,
    moves: u64,
    /// The moves at which the current cycle began and is to end.
    cycle: [u64; 2],
    next_offer: Work,
    /// The run's iterations and time when this search began.
    began: (u64, Duration),
}

/// The best forest so far: the least overloaded, and then the one with the lowest objective.
struct Record {
    feeds: Vec<u32>,
    rank: [f64; 3],
    /// The nodes whose arcs in the current forest may differ.
    moved: Vec<usize>,
    has_moved: Vec<bool>,
    is_offered: bool,
}

impl Record {
    /// For a current forest that may differ anywhere.
    fn forget_moves(&mut self) {
        self.moved = (0..self.feeds.len()).collect();
        self.has_moved = vec![true; self.feeds.len()];
    }
}

impl<'a> Annealing<'a> {
    /// Starts from the run's best design, or else builds one. None if there is nothing to search
    /// for: it is switched off, cannot reach some site, or has no choice.
    pub(crate) fn new(
        run: &'a Run<'a>,
        network: &'a Network,
        tuning: &'a SearchTuning,
        stream: u64,
    ) -> Option<Self> {
        let mut mover = tuning.enabled.then(|| Mover::new(network, tuning))?;
        let (count, budget) =
            (network.nodes.len(), run.instance().budget().map_or(f64::INFINITY, Cost::to_f64));
        let start = run.best().map(|design| network.feeds(run.instance(), &design));
        let feeds = start.clone().unwrap_or_else(|| vec![NONE; count]);
        let Start { within: forest, beyond, prize_weight: prize } =
            start::start(run, network, &feeds, budget, &mut mover)?;
        mover.mean_cost = start::mean_cost(&beyond).max(f64::MIN_POSITIVE);
        let (rng, penalties) = (run.rng(stream), Penalties { overload: mover.mean_cost, prize });
        let known = start.map(|feeds| rank(Forest::new(network, &feeds).tally, budget));
        let rank = known.unwrap_or([f64::INFINITY; 3]);
        let mut best =
            Record { feeds, rank, moved: Vec::new(), has_moved: Vec::new(), is_offered: true };
        best.forget_moves();
        let cycle = [0, tuning.first_cycle * mover.site_count() as u64];
        let mut this = Self {
            run,
            tuning,
            rng,
            forest,
            mover,
            penalties,
            budget,
            tolerance: tuning.tolerance * network.fewest_subtrees().saturating_sub(1) as f64,
            tolerated: 0,
            best,
            moves: 0,
            cycle,
            next_offer: 0,
            began: (run.iterations(), run.elapsed()),
        };
        this.record();
        this.offer();
        this.forest = beyond;
        this.best.forget_moves();
        (this.mover.site_count() > 0).then_some(this)
    }

    /// The work so far.
    pub fn work(&self) -> Work {
        self.mover.work()
    }

    /// Whether it has yet to make the moves after which there is a design worth a proof.
    pub(crate) fn is_opening(&self) -> bool {
        let sites = self.mover.site_count() as u64;
        self.moves
            < sites
                .max(OPENING_MOVES.min(self.tuning.first_cycle * sites))
                .min(self.last_move() / 3)
    }

    /// Makes some moves.
    pub fn step(&mut self) {
        let [began, planned_end] = self.cycle;
        let last_move = self.last_move();
        // A cycle after which there is no time for a longer one takes all that is left.
        let is_last = last_move.saturating_sub(planned_end)
            < (planned_end - began) * self.tuning.cycle_growth;
        let length = if is_last { last_move.max(self.moves) } else { planned_end } - began;
        if self.moves >= began + length && !is_last {
            self.cycle = [self.moves, self.moves + length * self.tuning.cycle_growth];
            self.offer();
            self.restart_from_best();
        } else {
            let progress = (self.moves - began) as f64 / length.max(1) as f64;
            let temperature = self.temperature(length, progress);
            let share = (1.0 - progress / self.tuning.tolerant_share).max(0.0);
            let has_design = self.best.rank[0] == 0.0;
            self.tolerated = if has_design { (share * self.tolerance) as i32 } else { 0 };
            let run = self.run;
            (0..STEP_MOVES)
                .take_while(|_| !run.must_abort())
                .for_each(|_| self.try_move(temperature));
        }
        self.moves += STEP_MOVES;
        self.run.advance(1, STEP_MOVES);
        if self.work() >= self.next_offer {
            self.offer();
        }
    }

    /// Hands the best forest to the run, unless it has it.
    fn offer(&mut self) {
        let instance = self.run.instance();
        if !std::mem::replace(&mut self.best.is_offered, true) {
            self.run.offer(&self.forest.network.design(instance, &self.best.feeds));
            self.next_offer = self.work()
                + OFFER_WORK * (instance.node_count() + instance.link_count() / 8) as Work;
        }
    }

    /// Goes on from its own best forest, or from the run's best design if that is better.
    fn restart_from_best(&mut self) {
        let network = self.forest.network;
        if let Some(best) = self.run.best() {
            self.forest = Forest::new(network, &network.feeds(self.run.instance(), &best));
            self.best.forget_moves();
            self.record();
        }
        self.forest = Forest::new(network, &self.best.feeds);
        self.best.forget_moves();
    }

    /// The move at which the budget will be spent, at the pace so far.
    fn last_move(&self) -> u64 {
        let (run, (iterations, elapsed)) = (self.run, self.began);
        let share = match (run.budget().iterations(), run.budget().time()) {
            (Some(limit), _) => {
                (run.iterations() - iterations) as f64 / limit.saturating_sub(iterations) as f64
            }
            (None, Some(limit)) => {
                (run.elapsed() - elapsed).div_duration_f64(limit.saturating_sub(elapsed))
            }
            (None, None) => 0.0,
        };
        if self.moves == 0 { u64::MAX } else { (self.moves as f64 / share) as u64 }
    }

    /// A cycle with few moves for each site starts cooler, as it could not undo the heat.
    fn temperature(&self, length: u64, progress: f64) -> f64 {
        let SearchTuning { first_temperature, last_temperature, hot_cycle, .. } = *self.tuning;
        let share = (length as f64 / (hot_cycle * self.mover.site_count() as u64) as f64).min(1.0);
        let first = (first_temperature * share.sqrt()).max(last_temperature);
        self.mover.mean_cost * first * (last_temperature / first).powf(progress)
    }

    fn try_move(&mut self, temperature: f64) {
        let is_whole = self.mover.make_move(&mut self.forest, self.penalties, &mut self.rng);
        let tally = self.forest.pending_tally();
        let threshold = self.price(self.forest.tally) - temperature * self.rng.random::<f64>().ln();
        if is_whole && self.price(tally) < threshold {
            let Record { moved, has_moved, .. } = &mut self.best;
            self.forest.commit(|node| {
                moved.extend((!std::mem::replace(&mut has_moved[node], true)).then_some(node))
            });
            self.forest.tally = tally;
            debug_assert!(
                !self.moves.is_multiple_of(1024)
                    || self.forest.count().overloads == tally.overloads
            );
            self.record();
        } else {
            self.forest.undo();
        }
        self.adapt();
    }

    fn price(&self, tally: Tally) -> f64 {
        self.penalties.price(tally) + self.tuning.overspending * (tally.cost - self.budget).max(0.0)
    }

    /// Moves each penalty towards where its limit is kept for the intended share of the time.
    fn adapt(&mut self) {
        let (tally, share) = (self.forest.tally, self.tuning.feasible_share);
        let speed = self.tuning.adaptation / (self.mover.site_count() as f64).sqrt();
        let factor = |is_broken: bool| 1.0 + speed * if is_broken { share } else { share - 1.0 };
        let unit = self.mover.mean_cost;
        self.penalties.overload = (self.penalties.overload
            * factor(tally.overloads > self.tolerated))
        .clamp(0.01 * unit, 1e6 * unit);
        if self.budget.is_finite() {
            self.penalties.prize =
                (self.penalties.prize / factor(tally.cost > self.budget)).clamp(1e-30, 1e30);
        }
    }

    fn record(&mut self) {
        let (rank, best) = (rank(self.forest.tally, self.budget), &mut self.best);
        // Sums drift, and a tie is no gain.
        let mut differences = rank
            .iter()
            .zip(best.rank)
            .filter(|&(new, old)| new.min(old) < new.max(old) * (1.0 - 1e-11));
        if differences.next().is_some_and(|(&new, old)| new < old) {
            for node in best.moved.drain(..) {
                (best.has_moved[node], best.feeds[node]) = (false, self.forest.place(node).arc);
            }
            (best.rank, best.is_offered) = (rank, false);
        }
    }
}

/// What it has found since its last offer is not lost.
impl Drop for Annealing<'_> {
    fn drop(&mut self) {
        self.offer();
    }
}

/// The strain, the objective and the cost. One that is over the `budget` has no objective.
fn rank(Tally { cost, forgone, overloads, strain }: Tally, budget: f64) -> [f64; 3] {
    let objective = match budget.is_finite() {
        true if cost > budget * (1.0 + 1e-12) => f64::INFINITY,
        true => forgone,
        false => cost + forgone,
    };
    [if overloads > 0 { 1.0 + strain } else { 0.0 }, objective, cost]
}
