//! The search for designs with rings or pairs: ruin, mend and prune, under simulated annealing.

mod draft;
mod faults;
mod mender;
mod paths;

use gsp_core::{Design, Rng, Run};
use gsp_graph::{Work, scattered};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

pub(crate) use self::mender::Mender;
use crate::network::Network;
use crate::tuning::SearchTuning;

pub(crate) struct RingSearch<'a> {
    run: &'a Run<'a>,
    tuning: &'a SearchTuning,
    mender: Mender<'a>,
    rng: Rng,
    /// The moves that are left of the current cycle, and its length.
    cycle: [u64; 2],
    /// What a built edge costs on average, and what a unit of the prizes is worth in cost.
    mean_cost: f64,
    prize_weight: f64,
}

impl<'a> RingSearch<'a> {
    /// Starts from the run's best design, or else from all candidates. None if it finds no valid one.
    pub(crate) fn new(
        run: &'a Run<'a>,
        network: &'a Network<'a>,
        tuning: &'a SearchTuning,
        stream: u64,
    ) -> Option<Self> {
        let mut mender = Mender::new(network, run);
        if run.best_cost().is_none() {
            mender.load(&Design::full(network.instance.link_count()), network.instance);
            let mut all = Vec::from_iter(mender.draft.edges());
            all.sort_by(|&a, &b| network.edges[b].cost.total_cmp(&network.edges[a].cost));
            mender.mend(|edge| network.edges[edge].cost).then(|| mender.prune(&all))?;
            mender.offer(run);
        }
        let prize_weight = network.prize_weight();
        let is_needed = !network.sites.is_empty() && run.best_cost().is_some();
        is_needed.then(|| Self {
            run,
            tuning,
            mender,
            rng: run.rng(stream),
            cycle: [0; 2],
            mean_cost: 0.0,
            prize_weight,
        })
    }

    pub(crate) fn work(&self) -> Work {
        self.mender.meter.work()
    }

    /// Tries one move.
    pub(crate) fn step(&mut self) {
        if self.cycle[0] == 0 {
            self.begin_cycle();
        }
        self.cycle[0] -= 1;
        self.run.advance(1, 1);
        self.mender.meter.charge(1000);
        let hot_cycle = self.tuning.hot_cycle * self.mender.draft.network.sites.len() as u64;
        let heat =
            self.tuning.temperature * self.cycle[0] as f64 / self.cycle[1].max(hot_cycle) as f64;
        let threshold = self.energy() - heat * self.mean_cost * self.rng.random::<f64>().ln();
        // Most moves are too dear even by the origins that have had faults of late.
        self.mender.inspector.clock += 1;
        self.mender.inspector.patience = Some(self.tuning.patience);
        let is_promising = self.make_move() && self.energy() < threshold;
        self.mender.inspector.patience = None;
        let edges = &self.mender.draft.network.edges;
        let is_taken = is_promising
            && (self.mender.draft.network.origins.len() == 1
                || self.mender.mend(|edge| edges[edge].cost))
            && self.energy() < threshold
            && self.mender.objective().is_finite()
            && (!self.mender.is_strict || self.mender.is_confirmed())
            && self.mender.offer(self.run);
        if is_taken { self.mender.draft.commit() } else { self.mender.draft.undo(0) }
    }

    /// Goes back to the best design, for a longer cycle than the last.
    fn begin_cycle(&mut self) {
        let best = self.run.best().expect("the search began with a design");
        self.mender.load(&best, self.run.instance());
        let network = self.mender.draft.network;
        self.mender.mend(|edge| network.edges[edge].cost);
        self.mender.draft.commit();
        self.mean_cost = self.mender.draft.cost / self.mender.draft.edges().count().max(1) as f64;
        let most = self.tuning.longest_cycle * network.sites.len() as u64;
        self.cycle = [(2 * self.cycle[1]).max(self.tuning.first_cycle).min(most); 2];
    }

    fn energy(&self) -> f64 {
        self.mender.draft.cost + self.prize_weight * self.mender.draft.forgone
    }

    /// False if the draft is left with a fault.
    fn make_move(&mut self) -> bool {
        let network = self.mender.draft.network;
        self.ruin();
        let removed = Vec::from_iter(self.mender.draft.changed_edges(0));
        let aversion = 1.0 + self.tuning.most_aversion * self.rng.random::<f64>().powi(2);
        let (salt, noise) =
            (self.rng.random::<u32>(), self.tuning.most_noise * self.rng.random::<f64>());
        let factor = |edge: usize| {
            let share = f64::from(scattered(edge ^ salt as usize)) / f64::from(u32::MAX);
            1.0 + noise * share
        };
        let price = |edge: usize| {
            network.edges[edge].cost
                * factor(edge)
                * if removed.contains(&edge) { aversion } else { 1.0 }
        };
        self.mender.inspector.salt = salt;
        if !self.mender.mend(price) {
            return false;
        }
        let mut doubtful = self.mender.around_changes(self.tuning.most_pruned);
        let merit = |edge: usize| {
            network.edges[edge].cost
                * factor(edge)
                * if removed.contains(&edge) { 0.0 } else { 1.0 }
        };
        doubtful.sort_by(|&a, &b| merit(b).total_cmp(&merit(a)));
        self.mender.prune(&doubtful);
        true
    }

    /// Around a random site, takes out some edges or builds an ear, and changes who is served.
    fn ruin(&mut self) {
        let (tuning, rng, draft) = (self.tuning, &mut self.rng, &mut self.mender.draft);
        let network = draft.network;
        let mut node = *network.sites.choose(rng).expect("there are sites");
        if network.nodes[node].prize.is_some() && rng.random_bool(tuning.toggling_share) {
            draft.toggle(node);
        }
        // A random walk, which may leave the design, picks the edges.
        let mut removals = 1 + (rng.random::<f64>().powi(2) * tuning.most_removals as f64) as usize;
        let mut is_in_ear = rng.random_bool(tuning.ear_share);
        let mut has_left = false;
        for _ in 0..tuning.most_steps {
            let streets = network.arcs[node]
                .iter()
                .filter(|arc| arc.head() != network.hub() && !network.nodes[arc.head()].is_leaf);
            let Some(&arc) = Vec::from_iter(streets).choose(rng) else { break };
            if is_in_ear && !draft.is_built(arc.edge()) {
                (has_left, is_in_ear) = (true, draft.at(arc.head()).is_empty());
                draft.build(arc.edge());
            } else if !is_in_ear {
                let mut built = draft.at(node).to_vec();
                built.shuffle(rng);
                let count = if rng.random_bool(tuning.isolating_share) {
                    built.len()
                } else {
                    usize::from(rng.random::<bool>())
                };
                for &edge in built.iter().take(if has_left { 0 } else { count }) {
                    draft.remove(edge);
                    removals = removals.saturating_sub(1);
                }
                if removals == 0 || has_left {
                    break;
                }
            }
            node = arc.head();
            if network.nodes[node].prize.is_some() && rng.random_bool(tuning.toggling_share / 2.0) {
                draft.toggle(node);
            }
        }
        draft.trim(node);
    }
}
