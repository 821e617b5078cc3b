//! Strong branching on a shortlist of candidates, which pseudocosts choose.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gsp_graph::Trend;
use gsp_presolve::Ticks;
use rustc_hash::FxHashMap;

use super::node::{BranchNode, LpRow};
use crate::cuts::Separator;
use crate::model::{Constraint, Crossing, Fix};
use crate::numbers::to_float;
use crate::tuning::Tuning;

/// A quantity that is a whole number in every design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Quantity {
    Column(usize),
    /// Whether a Steiner node is used.
    Visit(usize),
    /// The number of ring edges at a node, which is never 1.
    Rings(usize),
}

/// One side of a branching.
#[derive(Clone, Debug)]
pub(super) enum Decision {
    Fix(Vec<usize>, Fix),
    Impose(Arc<Constraint>),
}

impl Decision {
    pub(super) fn applied_to(self, parent: &BranchNode) -> Option<BranchNode> {
        let mut node =
            BranchNode { depth: parent.depth + 1, trend: Trend::default(), ..parent.clone() };
        match self {
            Self::Impose(row) => node.rows.push(LpRow::new(row, true)),
            Self::Fix(columns, fix) => {
                let mut was =
                    columns.iter().map(|&at| std::mem::replace(&mut node.domain[at], fix));
                was.all(|was| was == Fix::Free || was == fix).then_some(())?;
            }
        }
        Some(node)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    quantity: Quantity,
    value: f64,
    /// How far the value must move on the lower and on the upper side.
    moves: [f64; 2],
    /// The cost of the edges involved: a guess at the gain where nothing is known.
    cost: f64,
}

/// The mean gain for a unit of movement on each side, and the observations that it rests on.
#[derive(Clone, Copy, Debug, Default)]
struct Pseudocost {
    gains: [f64; 2],
    observations: u32,
}

/// Its copies share what they learn.
#[derive(Clone, Default)]
pub(super) struct Brancher(Arc<Mutex<FxHashMap<Quantity, Pseudocost>>>);

impl Brancher {
    /// The two sides of the best of `candidates`, the more promising first.
    ///
    /// `prober` is given all sides that may be tried, and returns what estimates the bound of each
    /// in turn. `bound` is the node's own, and must be below `cutoff`.
    pub(super) fn choose<P: FnMut(&Decision) -> Option<f64>>(
        &self,
        at: Separator<'_>,
        (candidates, depth): (&[Candidate], u32),
        (bound, cutoff): (Ticks, Ticks),
        prober: impl FnOnce(&[Decision]) -> P,
    ) -> Option<[Decision; 2]> {
        let tuning = &at.model.tuning;
        let shortlist = self.shortlist(candidates, depth, tuning);
        let splits: Vec<[Decision; 2]> = shortlist.iter().map(|one| one.split(at)).collect();
        let (mut probe, gap) = (prober(splits.as_flattened()), to_float(cutoff - bound));
        let (mut best, mut misses) = (None, 0);
        for (candidate, split) in shortlist.iter().zip(&splits) {
            let gain = |value: f64| (value - to_float(bound)).clamp(tuning.least_gain * gap, gap);
            let gains = split.each_ref().map(|decision| probe(decision).map_or(0.0, gain));
            self.observe(candidate, gains, tuning);
            misses += 1;
            if best.is_none_or(|(score, _, _)| gains[0] * gains[1] > score) {
                (best, misses) = (Some((gains[0] * gains[1], gains, split)), 0);
            }
            let is_decisive = gains.iter().any(|&gain| gain >= gap);
            if is_decisive || misses >= tuning.lookahead || at.meter.must_abort() {
                break;
            }
        }
        let (_, gains, split) = best?;
        let mut split = split.clone();
        split.rotate_left(usize::from(gains[1] < gains[0]));
        Some(split)
    }

    /// The best by their pseudocosts, alternating with the best of those that have none yet.
    fn shortlist(&self, candidates: &[Candidate], depth: u32, tuning: &Tuning) -> Vec<Candidate> {
        let pseudocosts = self.pseudocosts();
        let score = |one: &Candidate| {
            let gains = pseudocosts
                .get(&one.quantity)
                .map(|pseudocost| pseudocost.gains[0] * pseudocost.gains[1]);
            gains.unwrap_or(one.cost) * one.moves[0] * one.moves[1]
        };
        let mut scored: Vec<_> = candidates.iter().map(|&one| (score(&one), one)).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (known, unknown): (Vec<_>, Vec<_>) = (scored.into_iter().map(|scored| scored.1))
            .partition(|one| pseudocosts.contains_key(&one.quantity));
        let (columns, nodes): (Vec<_>, Vec<_>) =
            unknown.into_iter().partition(Candidate::is_column);
        let most = tuning.shortlist.max(tuning.root_shortlist >> depth.min(8));
        let turns = (0..most).flat_map(|at| {
            [known.get(2 * at), nodes.get(at), known.get(2 * at + 1), columns.get(at)]
        });
        turns.flatten().copied().take(most).collect()
    }

    fn pseudocosts(&self) -> MutexGuard<'_, FxHashMap<Quantity, Pseudocost>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn observe(&self, candidate: &Candidate, gains: [f64; 2], tuning: &Tuning) {
        let mut pseudocosts = self.pseudocosts();
        let pseudocost = pseudocosts.entry(candidate.quantity).or_default();
        pseudocost.observations += 1;
        for ((mean, gain), distance) in pseudocost.gains.iter_mut().zip(gains).zip(candidate.moves)
        {
            *mean += (gain / distance - *mean)
                / f64::from(pseudocost.observations.min(tuning.pseudocost_memory));
        }
    }
}

/// Everything that is further than `least` from a whole number at the point.
pub(super) fn candidates(at: Separator<'_>, least: f64) -> Vec<Candidate> {
    let (model, problem) = (at.model, &at.model.problem);
    at.meter.charge(5 * at.point.len());
    let mean_cost = at.point.cost / at.point.edges.iter().sum::<f64>().max(1.0);
    let mut candidates = Vec::new();
    let mut consider = |quantity, value: f64, [below, above]: [f64; 2], cost| {
        let moves = [value - below, above - value];
        if moves.iter().all(|&distance| distance > least) {
            let moves = moves.map(|distance| distance / (above - below));
            candidates.push(Candidate { quantity, value, moves, cost });
        }
    };
    for (column, &value) in at.point.iter().enumerate() {
        let cost = match model.edge_of(column) {
            Some(edge) => problem.cost(edge) as f64,
            None => model.tuning.assignment_gain * mean_cost,
        };
        consider(Quantity::Column(column), value, [0.0, 1.0], cost);
    }
    for node in 0..problem.node_count() {
        let (mut rings, mut entries, mut cost) = (0.0, 0.0, 0.0);
        for arc in problem.arcs(node) {
            rings += at.value(model.ring(arc.edge()));
            entries += model.bridges(arc.id() ^ 1).map(|column| at.point[column]).sum::<f64>();
            cost += at.point.edges[arc.edge()] * problem.cost(arc.edge()) as f64;
        }
        if model.most[node] == 0 && entries > least {
            consider(Quantity::Visit(node), rings / 2.0 + entries, [0.0, 1.0], cost);
        }
        let skips_one = rings < 2.0 && !(model.is_undirected && model.most[node] > 0);
        let around = if skips_one { [0.0, 2.0] } else { [rings.floor(), rings.ceil()] };
        consider(Quantity::Rings(node), rings, around, cost / rings.max(1.0));
    }
    candidates
}

impl Candidate {
    pub(super) fn is_column(&self) -> bool {
        matches!(self.quantity, Quantity::Column(_))
    }

    /// The lower and the upper side. Every minimal design is on one of them.
    pub(super) fn split(&self, at: Separator<'_>) -> [Decision; 2] {
        let model = at.model;
        let impose = |row| Decision::Impose(Arc::new(row));
        match self.quantity {
            Quantity::Column(column) => {
                [Fix::Zero, Fix::One].map(|to| Decision::Fix(vec![column], to))
            }
            Quantity::Visit(node) => {
                let arcs = model.problem.arcs(node);
                let columns = arcs.iter().flat_map(|arc| model.columns(arc.edge())).collect();
                [
                    Decision::Fix(columns, Fix::Zero),
                    impose(model.cut(Crossing::Entry, arcs, [], at.domain)),
                ]
            }
            Quantity::Rings(node) => {
                let rings =
                    model.problem.arcs(node).iter().filter_map(|arc| model.ring(arc.edge()));
                let row =
                    |sign, rhs| Constraint::new(rings.clone().map(|at| (at, sign)), rhs, at.domain);
                let below = self.value.floor() as i32;
                if below < 2 && !(model.is_undirected && model.most[node] > 0) {
                    [Decision::Fix(rings.clone().collect(), Fix::Zero), impose(row(1, 2))]
                } else {
                    [impose(row(-1, -below)), impose(row(1, below + 1))]
                }
            }
        }
    }
}
