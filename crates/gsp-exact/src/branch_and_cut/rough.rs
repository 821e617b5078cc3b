//! Rough solutions of nodes that are too large for the simplex method to get far.
//!
//! Their multipliers prove a bound like any others. Their points are good enough to separate and to
//! branch on, and a round takes a tenth of the time.

use gsp_graph::Meter;
use gsp_presolve::Ticks;

use super::branch::Decision;
use super::node::BranchNode;
use crate::bound::Dual;
use crate::lp::Status;
use crate::model::{Fix, LpPoint, Model};
use crate::numbers::to_float;
use crate::proximal::ProximalLp;

/// The proximal method on the LP of any node.
#[derive(Clone, Copy)]
pub(super) struct RoughLp {
    /// The ticks of a typical prize, or else of a typical edge in a design.
    scale: f64,
}

impl RoughLp {
    pub(super) fn new(model: &Model, dual: &Dual) -> Self {
        let saturated = model.costs.iter().zip(&dual.reduced).filter(|(_, left)| **left <= 1);
        let typical: Vec<Ticks> = match model.sites() {
            [] => saturated.map(|(&cost, _)| cost).collect(),
            sites => sites.iter().map(|site| site.prize).collect(),
        };
        let mean = typical.iter().sum::<Ticks>() as f64 / typical.len() as f64;
        Self { scale: mean.max(1.0) }
    }

    /// Improves the point and the multipliers of a rough node by some `steps`.
    pub(super) fn relax(
        self,
        model: &Model,
        node: &mut BranchNode,
        steps: usize,
        meter: &Meter<'_>,
    ) -> Option<(LpPoint, Dual)> {
        let tuning = &model.tuning;
        let is_in = |&at: &usize| node.basis[at].is_some() && node.domain[at] == Fix::Free;
        let columns: Vec<usize> = (0..model.costs.len()).filter(is_in).collect();
        let mut lp = self.load(model, node, &columns, meter)?;
        lp.improve(steps, tuning.overrelaxation, tuning, meter);

        let mut point = Vec::from_iter(node.domain.iter().map(|&fix| f64::from(fix == Fix::One)));
        let noise = if model.is_wide() { tuning.wide_rough_noise } else { tuning.rough_noise };
        for (&at, place) in columns.iter().zip(0..) {
            let value = lp.value(place);
            point[at] = if value > noise { f64::from(value) } else { 0.0 };
            node.basis[at] = Some(if value > 0.0 { Status::Basic } else { Status::Lower });
        }
        node.rough_point = Some(point.iter().map(|&value| value as f32).collect());
        for (entry, multiplier) in node.rows.iter_mut().zip(lp.multipliers()) {
            (entry.multiplier, entry.is_basic) =
                (f64::from(multiplier) * self.scale, multiplier == 0.0);
        }
        let multipliers = node.rows.iter().map(|entry| (&*entry.row, entry.multiplier as Ticks));
        Some((LpPoint::new(model, point), Dual::new(model, &node.domain, multipliers, meter)?))
    }

    /// The bound under `decision`, after a few steps.
    pub(super) fn probe(
        self,
        model: &Model,
        node: &BranchNode,
        decision: &Decision,
        meter: &Meter<'_>,
    ) -> Option<f64> {
        let child = decision.clone().applied_to(node);
        let Some(mut child) = child.filter(|child| !child.has_impossible_row()) else {
            return Some(f64::INFINITY);
        };
        let (_, dual) = self.relax(model, &mut child, model.tuning.strong_proximal_steps, meter)?;
        Some(to_float(dual.bound))
    }

    /// The node's rows over `columns`, with the fixed columns on the right-hand sides.
    fn load(
        self,
        model: &Model,
        node: &BranchNode,
        columns: &[usize],
        meter: &Meter<'_>,
    ) -> Option<ProximalLp> {
        let point = node.rough_point.as_ref()?;
        // Only the root starts with short steps.
        let round =
            if node.depth == 0 { node.earlier_rounds + node.trend.rounds() } else { usize::MAX };
        let step = ProximalLp::step_lengths(round, &model.tuning);
        let mut places = vec![None; node.domain.len()];
        columns.iter().enumerate().for_each(|(place, &at)| places[at] = Some(place as u32));
        let costs: Vec<f64> =
            columns.iter().map(|&at| to_float(model.costs[at]) / self.scale).collect();
        let (mut lp, mut reduced) = (ProximalLp::default(), costs.clone());
        for entry in &node.rows {
            meter.charge(6 * entry.row.len());
            let (scale, multiplier) = (entry.row.scale(), entry.multiplier / self.scale);
            let fixed = entry.row.terms().filter(|term| node.domain[term.0] == Fix::One);
            let rhs = f64::from(entry.row.rhs) - fixed.map(|term| f64::from(term.1)).sum::<f64>();
            let terms = entry.row.terms().filter_map(|(at, factor)| {
                let (place, factor) = (places[at]?, f64::from(factor) * scale);
                reduced[place as usize] -= multiplier * factor;
                Some((place, factor as f32))
            });
            lp.add_row(terms, (rhs * scale) as f32, multiplier as f32);
        }
        for ((&at, cost), reduced) in columns.iter().zip(costs).zip(reduced) {
            lp.add_column(point[at], reduced as f32, step(cost as f32));
        }
        Some(lp)
    }
}
