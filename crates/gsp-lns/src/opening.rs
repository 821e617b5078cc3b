//! A quicker problem to start with, where many pairs need paths.
//!
//! Each pair has a long flow of its own, which makes moves slow. But the paths of scattered pairs
//! share one backbone anyway, so a design that gives both ends of each pair their paths to all others
//! costs little more. Those are levels, whose flows are short, and such a design is valid as it is.

use gsp_core::Rng;
use gsp_graph::{Adjacency, Dijkstra};

use crate::clock::Clock;
use crate::network::Network;
use crate::part::Part;

pub(crate) struct Opening {
    pub(crate) part: Part,
    /// The round in which it last improved.
    improved: i32,
}

impl Opening {
    /// None unless `whole` has many pairs, and its first design is not much cheaper than one for
    /// levels.
    pub(crate) fn new(whole: &Part, clock: &Clock<'_>, rng: &mut Rng) -> Option<Self> {
        let (network, first) = (&whole.network, whole.elite.best_score());
        let tuning = &network.tuning.opening;
        if !tuning.enabled
            || network.needs.pairs.len() < tuning.fewest_pairs
            || !network.sites.is_empty()
        {
            return None;
        }
        let part = Part::new(network.with_pairs_as_levels(), None, clock, rng)?;
        let is_close = part.elite.best_score().cost as f64 <= tuning.tolerance * first.cost as f64;
        is_close.then_some(Self { part, improved: 0 })
    }

    /// Goes on for `moves` moves, and hands its best design to `whole` at ever longer intervals.
    pub(crate) fn advance(
        &mut self,
        whole: &mut Part,
        moves: u64,
        clock: &Clock<'_>,
        rng: &mut Rng,
    ) {
        let (score, round) = (self.part.elite.best_score(), self.part.round);
        self.part.advance(moves, clock, rng);
        if self.part.elite.best_score() < score {
            self.improved = self.part.round;
        }
        if self.part.round > round && (self.part.round as u32).is_power_of_two() {
            whole.recombine(self.part.elite.best(), clock, rng);
        }
    }

    pub(crate) fn is_over(&self, clock: &Clock<'_>) -> bool {
        let tuning = &self.part.network.tuning.opening;
        self.part.round > self.improved + tuning.patience || clock.spent() > tuning.share
    }

    /// Hands its best design to `whole`, with what the pass under way has gained.
    pub(crate) fn finish(mut self, whole: &mut Part, clock: &Clock<'_>, rng: &mut Rng) {
        self.part.wind_up(clock, rng);
        whole.recombine(self.part.elite.best(), clock, rng);
    }
}

/// Whether the pairs are so many and so far-flung that only the stricter problem is worth searching.
pub(crate) fn is_endless(network: &Network) -> bool {
    let (pairs, tuning) = (&network.needs.pairs, &network.tuning.opening);
    if !tuning.enabled
        || pairs.len() * network.node_count() <= tuning.most_pair_visits
        || !network.sites.is_empty()
    {
        return false;
    }
    let ends = network.ends.iter().map(|ends| ends.map(|end| end as usize));
    let (graph, mut search) = (
        Adjacency::of_edges(network.node_count(), ends),
        Dijkstra::<u32>::new(network.node_count()),
    );
    let (mut samples, mut visits, mut terminals) = (0, 0, 0);
    for pair in pairs.iter().step_by(pairs.len().div_ceil(tuning.samples)) {
        search.clear();
        search.relax(pair.ends[0], 0, ());
        while let Some((node, hops)) = search.pop().filter(|&(node, _)| node != pair.ends[1]) {
            visits += 1;
            terminals += usize::from(network.needs.most[node] > 0);
            graph[node].iter().for_each(|arc| search.relax(arc.head(), hops + 1, ()));
        }
        samples += 1;
    }
    visits / samples * pairs.len() > tuning.most_pair_visits
        && terminals / samples >= tuning.fewest_passed_terminals
}
