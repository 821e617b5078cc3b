//! Lower bounds. All are evaluated here, in integers, whatever method proposed the multipliers.

mod ascent;

use gsp_graph::{Arc, Meter};
use gsp_presolve::{INFINITE, Ticks};

pub(crate) use ascent::Ascent;

use crate::model::{Constraint, Fix, Model};

/// A Lagrangian bound: every point of the domain that meets the rows costs `bound`, plus the size
/// of the reduced cost of each free column that is not at its cheaper value.
#[derive(Clone, Debug)]
pub(crate) struct Dual {
    pub(crate) bound: Ticks,
    pub(crate) reduced: Vec<Ticks>,
}

impl Dual {
    /// Holds for any multipliers. None if they are so large that a sum might overflow.
    pub(crate) fn new<'a>(
        model: &Model,
        domain: &[Fix],
        multipliers: impl Iterator<Item = (&'a Constraint, Ticks)>,
        meter: &Meter<'_>,
    ) -> Option<Self> {
        let (mut reduced, mut rhs_sum, mut size) = (model.costs.clone(), 0, 0.0);
        for (row, multiplier) in multipliers.filter(|&(_, multiplier)| multiplier > 0) {
            meter.charge(2 * row.len());
            let weight: i64 = row.terms().map(|(_, factor)| i64::from(factor.abs())).sum();
            size += multiplier as f64 * (weight + i64::from(row.rhs.abs())) as f64 * row.scale();
            if size > 64.0 * INFINITE as f64 {
                return None;
            }
            rhs_sum += row.weigh(multiplier, row.rhs);
            row.terms().for_each(|(at, factor)| reduced[at] += row.weigh(multiplier, -factor));
        }
        meter.charge(3 * reduced.len());
        Some(Self::evaluate(rhs_sum, reduced, domain))
    }

    /// Whether `rows` and their multipliers give just this, evaluated from scratch.
    fn follows_from(&self, model: &Model, domain: &[Fix], rows: &[(Constraint, Ticks)]) -> bool {
        let multipliers = rows.iter().map(|(row, multiplier)| (row, *multiplier));
        Self::new(model, domain, multipliers, &Meter::new(|| false)).is_some_and(|dual| {
            let agrees =
                |at: usize| domain[at] != Fix::Free || dual.reduced[at] == self.reduced[at];
            dual.bound == self.bound && (0..domain.len()).all(agrees)
        })
    }

    /// From the sum of multipliers times right-hand sides, and the reduced costs.
    fn evaluate(rhs_sum: Ticks, reduced: Vec<Ticks>, domain: &[Fix]) -> Self {
        let least = reduced.iter().zip(domain).map(|(&cost, fix)| match fix {
            Fix::Free => cost.min(0),
            Fix::Zero => 0,
            Fix::One => cost,
        });
        Self { bound: (rhs_sum + least.sum::<Ticks>()).clamp(-INFINITE, INFINITE), reduced }
    }

    /// For each column, a bound on the minimal designs that use it. Exact up to `ceiling` only.
    ///
    /// An edge of a minimal design lies on a path between terminals, and so the rest of that path
    /// must be paid for too.
    pub(crate) fn if_used(
        &self,
        model: &Model,
        domain: &[Fix],
        ceiling: Ticks,
        meter: &Meter<'_>,
    ) -> Vec<Ticks> {
        let problem = &model.problem;
        let terminals = || (0..problem.node_count()).filter(|&node| model.most[node] > 0);
        let horizon = (ceiling - self.bound + 1).clamp(0, INFINITE);
        let extra = |column: Option<usize>| match column.map(|at| (domain[at], self.reduced[at])) {
            Some((Fix::Free, cost)) => cost.clamp(0, horizon),
            Some((Fix::One, _)) => 0,
            Some((Fix::Zero, _)) | None => horizon,
        };
        let mut bounds: Vec<_> = (0..domain.len()).map(|at| self.bound + extra(Some(at))).collect();
        let ring = |arc: Arc| extra(model.ring(arc.edge()));
        if model.has_rings {
            let ends = terminals().filter(|&node| model.is_undirected || model.most[node] > 1);
            let protected = |arc: Arc| match model.is_reliable(arc.edge()) {
                true => model.columns(arc.edge()).map(Some).map(extra).fold(horizon, Ticks::min),
                false => ring(arc),
            };
            let away = problem.distances(ends, horizon, protected, meter);
            for edge in problem.edges() {
                let [a, b] = problem.ends(edge);
                bounds[model.columns(edge).start] += away[a] + away[b];
            }
        }
        for layer in 0..model.layers {
            let forwards = |arc: Arc| ring(arc).min(extra(Some(model.bridge(arc.id(), layer))));
            let backwards =
                |arc: Arc| ring(arc).min(extra(Some(model.bridge(arc.id() ^ 1, layer))));
            let core = terminals()
                .filter(|&node| layer == 0 && (model.has_leaders || model.is_in_core(node)));
            let starts = core.chain(model.roots[model.hosts(layer)].iter().copied());
            let before = problem.distances(starts, horizon, forwards, meter);
            let ends = terminals().filter(|&node| model.has_safe_edges || !model.is_in_core(node));
            let after = problem.distances(ends, horizon, backwards, meter);
            for arc in 0..2 * problem.edge_count() {
                let ends = problem.ends(arc / 2);
                bounds[model.bridge(arc, layer)] +=
                    before[ends[arc % 2]] + after[ends[1 - arc % 2]];
            }
        }
        bounds
    }

    /// Fixes the columns whose other value would cost more than `ceiling`.
    pub(crate) fn fix(&self, if_used: &[Ticks], domain: &mut [Fix], ceiling: Ticks) {
        for (at, fix) in domain.iter_mut().enumerate().filter(|(_, fix)| **fix == Fix::Free) {
            if if_used[at] > ceiling {
                *fix = Fix::Zero;
            } else if self.bound - self.reduced[at] > ceiling {
                *fix = Fix::One;
            }
        }
    }
}
