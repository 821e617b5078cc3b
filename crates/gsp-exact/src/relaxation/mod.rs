//! The cut relaxation of a large problem, solved roughly in time that is linear in its size.
//!
//! Each round adds violated cuts, improves the point and the multipliers a little, and drops the
//! cuts that are slack. Floats only propose the multipliers: the bound is evaluated in integers.

mod moats;

use std::sync::Arc;

use gsp_core::Rng;
use gsp_graph::{Meter, Trend};
use gsp_presolve::Ticks;
use rustc_hash::FxHashSet;

use self::moats::Iterate;
use crate::bound::{Ascent, Dual};
use crate::model::{Constraint, Fix, Model};
use crate::numbers::to_float;
use crate::proximal::ProximalLp;

pub(crate) struct Relaxation {
    pub(crate) model: Arc<Model>,
    /// What the latest multipliers prove.
    pub(crate) dual: Dual,
    domain: Vec<Fix>,
    /// The ticks of a typical edge, which are the unit of the floats.
    scale: f64,
    point: Iterate,
    cuts: Vec<Cut>,
    keys: FxHashSet<u64>,
    /// The best bound after each round.
    trend: Trend,
}

struct Cut {
    row: Constraint,
    multiplier: f32,
    terminal: usize,
    key: u64,
}

impl Relaxation {
    /// Whether the problem is a large mesh with rings.
    pub(crate) fn suits(Model { problem, tuning, .. }: &Model) -> bool {
        let needs = &problem.needs;
        let degree = 2 * problem.edge_count() / problem.node_count().max(1);
        tuning.relaxation
            && problem.prizes.is_none()
            && needs.pairs.is_empty()
            && needs.most_paths() > 1
            && needs.ranked().len() >= tuning.relaxation_terminals
            && tuning.relaxation_degrees.contains(&degree)
    }

    pub(crate) fn new(model: Arc<Model>) -> Self {
        let (problem, domain) = (&model.problem, model.domain());
        let total: f64 = problem.edges().map(|edge| to_float(problem.cost(edge))).sum();
        let scale = (total / problem.edge_count() as f64).max(1.0);
        let scaled = |(&cost, &fix): (&Ticks, &Fix)| match fix {
            Fix::Zero => f32::INFINITY,
            _ => (to_float(cost) / scale) as f32,
        };
        let costs: Vec<f32> = model.costs.iter().zip(&domain).map(scaled).collect();
        let values = vec![0.0; costs.len()];
        let edge_costs =
            problem.edges().map(|edge| (to_float(problem.cost(edge)) / scale) as f32).collect();
        let is_used = vec![false; problem.edge_count()];
        let point = Iterate { reduced: costs.clone(), costs, values, edge_costs, is_used };
        Self {
            dual: Dual { bound: 0, reduced: model.costs.clone() },
            model,
            domain,
            scale,
            point,
            cuts: Vec::new(),
            keys: FxHashSet::default(),
            trend: Trend::default(),
        }
    }

    /// One round.
    pub(crate) fn step(&mut self, rng: &mut Rng, meter: &Meter<'_>) {
        let known = self.cuts.len();
        self.separate(rng, meter);
        let core = self.core(known, meter);
        self.solve(&core, meter);
        self.cuts.retain(|cut| cut.multiplier > 0.0 || !self.keys.remove(&cut.key));
        debug_assert_eq!(self.keys, self.cuts.iter().map(|cut| cut.key).collect());
        let multipliers = self.cuts.iter().map(|cut| (&cut.row, self.ticks(cut.multiplier)));
        if let Some(dual) = Dual::new(&self.model, &self.domain, multipliers, meter) {
            self.dual = dual;
        }
        for ((reduced, &exact), cost) in
            self.point.reduced.iter_mut().zip(&self.dual.reduced).zip(&self.point.costs)
        {
            if cost.is_finite() {
                *reduced = (to_float(exact) / self.scale) as f32;
            }
        }
        self.trend.push(to_float(self.dual.bound).max(self.trend.last()));
    }

    /// Whether further rounds gain too little of the gap to `cutoff`.
    pub(crate) fn has_stalled(&self, cutoff: Ticks) -> bool {
        // A poor design says nothing of the true gap.
        let goal = to_float(cutoff).min(self.trend.last() * (1.0 + self.model.tuning.likely_gap));
        self.trend.has_stalled(self.model.tuning.relaxation_stall, goal)
    }

    /// For each edge, how much of it the point buys.
    pub(crate) fn edge_values(&self) -> Vec<f64> {
        let bought = |edge| self.point.values[self.model.columns(edge)].iter().sum::<f32>();
        self.model.problem.edges().map(|edge| bought(edge).min(1.0).into()).collect()
    }

    /// The binding cuts with their multipliers, and the point.
    pub(crate) fn into_start(mut self) -> Ascent {
        let cuts = std::mem::take(&mut self.cuts).into_iter();
        let rows = cuts.map(|cut| (cut.row, self.ticks(cut.multiplier))).collect();
        let point = (self.point.values, self.trend.rounds());
        Ascent { dual: self.dual, rows, point, moats: Vec::new() }
    }

    fn separate(&mut self, rng: &mut Rng, meter: &Meter<'_>) {
        let Model { problem, tuning, .. } = &*self.model;
        let depth = if self.rounds() == 0 { tuning.first_moats } else { tuning.moats };
        let arcs_per_terminal = 2 * problem.edge_count() / problem.needs.terminals().count();
        let reach = (tuning.reach * tuning.reach_growth.powi(self.rounds())) as usize;
        let limits = (depth, reach.saturating_mul(arcs_per_terminal));
        moats::find((&self.model, &self.point), limits, (rng, meter), |moat| {
            if self.keys.insert(moat.key) {
                meter.charge(100 + 10 * moat.arcs.len());
                let row = self.model.cut(moat.crossing, moat.arcs, [], &self.domain);
                self.cuts.push(Cut {
                    row,
                    multiplier: 0.0,
                    terminal: moat.terminal,
                    key: moat.key,
                });
            }
        });
    }

    /// The columns that may get a value in this round: those of low reduced cost, and the cheapest
    /// of each cut from the `known`th on.
    fn core(&self, known: usize, meter: &Meter<'_>) -> Vec<bool> {
        let Iterate { costs, values, reduced, .. } = &self.point;
        meter.charge(2 * costs.len());
        let margin = |at: usize| self.model.tuning.core_margin * costs[at].max(1.0);
        let is_cheap = |at: usize| values[at] > 0.0 || reduced[at] < margin(at);
        let mut core: Vec<bool> = (0..costs.len()).map(is_cheap).collect();
        let widening = if self.rounds() == 0 { self.model.tuning.first_core_factor } else { 1.0 };
        for Cut { row, .. } in &self.cuts[known..] {
            meter.charge(4 * row.len());
            let unused = row.terms().filter(|term| values[term.0] == 0.0);
            let least = unused.map(|term| reduced[term.0]).fold(f32::MAX, f32::min);
            row.terms().for_each(|(at, _)| core[at] |= reduced[at] < least + widening * margin(at));
        }
        core
    }

    fn solve(&mut self, core: &[bool], meter: &Meter<'_>) {
        let step = ProximalLp::step_lengths(self.trend.rounds(), &self.model.tuning);
        let Iterate { costs, values, reduced, is_used, .. } = &mut self.point;
        let mut lp = ProximalLp::default();
        let mut add = |at: usize| lp.add_column(values[at], reduced[at], step(costs[at]));
        let places: Vec<Option<u32>> =
            (0..core.len()).map(|at| core[at].then(|| add(at))).collect();
        self.cuts.sort_by_key(|cut| cut.terminal);
        for Cut { row, multiplier, .. } in &self.cuts {
            meter.charge(3 * row.len());
            let terms = row.terms().filter_map(|(at, factor)| Some((places[at]?, factor as f32)));
            lp.add_row(terms, row.rhs as f32, *multiplier);
        }
        lp.improve(self.model.tuning.proximal_steps, 1.0, &self.model.tuning, meter);

        self.cuts.iter_mut().zip(lp.multipliers()).for_each(|(cut, new)| cut.multiplier = new);
        for (value, place) in values.iter_mut().zip(places) {
            *value = place.map_or(0.0, |place| lp.value(place));
        }
        for (edge, is_used) in is_used.iter_mut().enumerate() {
            *is_used = values[self.model.columns(edge)].iter().any(|&value| value > 0.0);
        }
    }

    fn rounds(&self) -> i32 {
        self.trend.rounds() as i32
    }

    fn ticks(&self, multiplier: f32) -> Ticks {
        let ticks = f64::from(multiplier) * self.scale;
        // Conversions of 64 bits are single instructions, and those of 128 are calls.
        if ticks < 9e18 { Ticks::from(ticks as i64) } else { ticks as Ticks }
    }
}
