//! A node's LP: loading it, solving it, and turning its duals into a proof.

use super::node::Node;
use crate::bound::Dual;
use crate::lp::{Ending, Lp, Setting, Solution, Status};
use crate::meter::Meter;
use crate::model::{Fix, Model, Row};
use crate::ticks::Ticks;

/// Costs are scaled so that what matters is this large, far above CLP's tolerances.
const SPAN: f64 = 1e5;
/// One more column helps every row at this price. The LP is then never infeasible, and the duals
/// of a hopeless node prove a bound like any others.
const RESCUE_COST: f64 = 100.0 * SPAN;
/// Stands for no bound. CLP is at its safest when everything is bounded.
pub(super) const FAR: f64 = 1e6;
/// Solving stops after this many pivots, so that the caller gets a turn.
const MOST_PIVOTS: u16 = 3000;
/// A gap below this share of the cost is too fine for the first solve to see.
const RESOLUTION: f64 = 1e-7;

/// What an LP says about a node.
pub(super) struct Relaxed {
    pub(super) ending: Ending,
    /// The LP's objective in ticks, which takes no account of the columns left out.
    pub(super) value: f64,
    /// By column of the model.
    pub(super) point: Vec<f64>,
    pub(super) dual: Dual,
}

/// A node's rows, over the columns that are not fixed at zero.
pub(super) struct Program<'a> {
    model: &'a Model,
    meter: &'a Meter<'a>,
    lp: Lp,
    pub(super) setting: Setting,
    columns: Vec<usize>,
    /// For each column of the model, its place in the LP.
    pub(super) places: Vec<Option<u32>>,
    /// Ticks per unit of the LP's objective.
    scale: f64,
}

impl<'a> Program<'a> {
    /// Takes the basic columns and those `wanted`. `dormant` rows follow the node's, switched off.
    pub(super) fn load(
        model: &'a Model,
        (node, dormant): (&Node, &[&Row]),
        wanted: impl Fn(usize) -> bool,
        cutoff: Ticks,
        meter: &'a Meter<'a>,
    ) -> Option<Self> {
        let is_in = |&at: &usize| match (node.basis[at], node.domain[at]) {
            (Some(Status::Basic), _) | (_, Fix::One) => true,
            (None, _) | (_, Fix::Zero) => false,
            _ => wanted(at),
        };
        let columns: Vec<usize> = (0..model.costs.len()).filter(is_in).collect();
        let mut places = vec![None; model.costs.len()];
        columns.iter().enumerate().for_each(|(place, &at)| places[at] = Some(place as u32));
        let rows = node.slots.iter().map(|slot| &*slot.row).chain(dormant.iter().copied());
        let mut entries = Vec::new();
        for (index, row) in rows.enumerate() {
            meter.charge(2 * row.len());
            let entry = |(at, factor): (usize, i32)| Some((index as u32, places[at]?, factor));
            entries.extend(row.terms().filter_map(entry));
            entries.push((index as u32, columns.len() as u32, row.floor.max(1)));
        }
        let lp = Lp::new((node.slots.len() + dormant.len(), columns.len() + 1), &entries, meter)?;
        let scale = cutoff.max(model.step) as f64 / SPAN;
        let mut setting = Setting::default();
        for &at in &columns {
            let (lower, upper) = (node.domain[at] == Fix::One, node.domain[at] != Fix::Zero);
            setting.costs.push((model.costs[at] as f64 / scale).min(RESCUE_COST));
            setting.bound([lower, upper].map(f64::from), node.basis[at].unwrap_or(Status::Lower));
        }
        setting.costs.push(RESCUE_COST);
        let basic = columns.iter().filter(|&&at| node.basis[at] == Some(Status::Basic)).count();
        let was_rescued = basic < node.slots.iter().filter(|slot| !slot.is_basic).count();
        setting.bound([0.0, 100.0], if was_rescued { Status::Basic } else { Status::Lower });
        for slot in &node.slots {
            let status = if slot.is_basic { Status::Basic } else { Status::Lower };
            setting.bound([f64::from(slot.row.floor), f64::MAX], status);
        }
        dormant.iter().for_each(|_| setting.bound([-FAR, f64::MAX], Status::Basic));
        Some(Self { model, meter, lp, setting, columns, places, scale })
    }

    /// Solves until it is clear whether the node can hold a design that costs `ceiling` or less,
    /// and leaves the basis in the node.
    pub(super) fn relax(&mut self, node: &mut Node, ceiling: Ticks) -> Option<Relaxed> {
        let limit = ceiling as f64 / self.scale + 1e-6 * SPAN;
        let mut solution = self.lp.solve(&self.setting, (limit, MOST_PIVOTS), self.meter)?;
        let mut multipliers = scaled(&solution.duals, self.scale);
        let mut dual = self.prove(node, &multipliers)?;
        let is_missed = |at: usize| node.domain[at] == Fix::Free && self.places[at].is_none();
        let is_priced = (0..self.places.len()).all(|at| dual.reduced[at] >= 0 || !is_missed(at));
        if solution.ending == Ending::Exceeded && dual.bound <= ceiling && is_priced {
            self.setting.basis = solution.basis;
            solution = self.lp.solve(&self.setting, (f64::MAX, MOST_PIVOTS), self.meter)?;
            multipliers = scaled(&solution.duals, self.scale);
            dual = self.prove(node, &multipliers)?;
        }
        let gap = (ceiling + self.model.step - dual.bound) as f64;
        if solution.ending == Ending::Optimal
            && dual.bound <= ceiling
            && gap < RESOLUTION * SPAN * self.scale
            && let Some(refined) = self.refine(node, &solution, multipliers, gap)
            && refined.1.bound >= dual.bound
        {
            (solution, dual) = (Solution { objective: solution.objective, ..refined.0 }, refined.1);
        }
        let mut point = vec![0.0; self.model.costs.len()];
        for (place, &at) in self.columns.iter().enumerate() {
            point[at] = solution.values[place].clamp(0.0, 1.0);
            node.basis[at] = Some(solution.basis[place]);
        }
        for (slot, &status) in node.slots.iter_mut().zip(&solution.basis[self.first_row()..]) {
            slot.is_basic = status == Status::Basic;
        }
        Some(Relaxed {
            ending: solution.ending,
            value: solution.objective * self.scale,
            point,
            dual,
        })
    }

    /// An estimate of the bound under another `setting`, from a few pivots. It proves nothing.
    pub(super) fn probe(&mut self, setting: &Setting, cutoff: Ticks, pivots: u16) -> Option<f64> {
        let solution = self.lp.solve(setting, (cutoff as f64 / self.scale, pivots), self.meter)?;
        let is_hopeless = solution.ending == Ending::Exceeded;
        Some(if is_hopeless { cutoff as f64 } else { solution.objective * self.scale })
    }

    /// Where the rows start in a [`Setting`].
    pub(super) fn first_row(&self) -> usize {
        self.columns.len() + 1
    }

    /// Iterative refinement: keeps the large multipliers, and solves for a correction on what they
    /// leave of the costs, magnified so that `gap` is plain to see. This proves optima whose costs
    /// have more digits than a float.
    fn refine(
        &mut self,
        node: &Node,
        coarse: &Solution,
        mut multipliers: Vec<Ticks>,
        gap: f64,
    ) -> Option<(Solution, Dual)> {
        let mut setting = Setting { basis: coarse.basis.clone(), ..self.setting.clone() };
        for (multiplier, row) in multipliers.iter_mut().zip(self.first_row()..) {
            if *multiplier as f64 > 10.0 * gap {
                setting.upper[row] = setting.lower[row];
            } else {
                *multiplier = 0;
            }
        }
        let scale = 100.0 * gap / SPAN;
        let left = self.prove(node, &multipliers)?.reduced;
        for (cost, &at) in setting.costs.iter_mut().zip(&self.columns) {
            *cost = (left[at] as f64 / scale).clamp(-SPAN, SPAN);
        }
        let fine = self.lp.solve(&setting, (f64::MAX, MOST_PIVOTS), self.meter)?;
        for (multiplier, correction) in multipliers.iter_mut().zip(scaled(&fine.duals, scale)) {
            *multiplier = multiplier.saturating_add(correction);
        }
        let dual = self.prove(node, &multipliers)?;
        (fine.ending == Ending::Optimal).then_some((fine, dual))
    }

    fn prove(&self, node: &Node, multipliers: &[Ticks]) -> Option<Dual> {
        let rows = node.slots.iter().map(|slot| &*slot.row);
        Dual::new(self.model, &node.domain, rows.zip(multipliers.iter().copied()), self.meter)
    }
}

fn scaled(duals: &[f64], scale: f64) -> Vec<Ticks> {
    duals.iter().map(|dual| (dual * scale) as Ticks).collect()
}

impl Setting {
    fn bound(&mut self, [lower, upper]: [f64; 2], status: Status) {
        self.lower.push(lower);
        self.upper.push(upper);
        self.basis.push(status);
    }
}
