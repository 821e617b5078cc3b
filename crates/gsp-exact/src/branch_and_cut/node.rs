//! A node of the tree. It holds all that its LP needs, so any node can be taken up at any time.

use std::sync::Arc;

use gsp_graph::Trend;
use gsp_presolve::{INFINITE, Ticks};
use rustc_hash::FxHashSet;

use crate::bound::Dual;
use crate::limits::MOST_LP_TERMS;
use crate::lp::Status;
use crate::model::{Constraint, Fix};
use crate::tuning::Tuning;

/// A row of a node's LP.
#[derive(Clone, Debug)]
pub(super) struct LpRow {
    pub(super) row: Arc<Constraint>,
    pub(super) is_basic: bool,
    /// In ticks. Only rough solutions keep it.
    pub(super) multiplier: f64,
    /// The rounds since it was last binding.
    pub(super) age: u8,
    /// Whether it is a branching decision, which holds only from here down.
    pub(super) is_branching: bool,
}

impl LpRow {
    pub(super) fn new(row: Arc<Constraint>, is_branching: bool) -> Self {
        Self { row, is_basic: true, multiplier: 0.0, age: 0, is_branching }
    }
}

#[derive(Clone, Debug)]
pub(super) struct BranchNode {
    pub(super) bound: Ticks,
    pub(super) depth: u32,
    pub(super) domain: Vec<Fix>,
    /// The last basis, by column. Columns that are too dear to be in the LP have no status.
    pub(super) basis: Vec<Option<Status>>,
    pub(super) rows: Vec<LpRow>,
    /// Where the last rough solution ended. None once the simplex method has taken over.
    pub(super) rough_point: Option<Arc<[f32]>>,
    /// The rounds at this node.
    pub(super) trend: Trend,
    /// Those of the relaxation from which the root took its point.
    pub(super) earlier_rounds: usize,
    /// The times that the LP of this round was left unfinished.
    pub(super) tries: u32,
}

impl BranchNode {
    /// Starts from the rows and multipliers that gave `dual`.
    pub(super) fn root(
        domain: Vec<Fix>,
        dual: &Dual,
        rows: Vec<(Constraint, Ticks)>,
        tuning: &Tuning,
    ) -> Self {
        let entry = |(row, multiplier): (Constraint, Ticks)| LpRow {
            multiplier: multiplier as f64,
            ..LpRow::new(Arc::new(row), false)
        };
        let (basis, rows) = (vec![None; domain.len()], rows.into_iter().map(entry).collect());
        let mut root = Self {
            bound: dual.bound,
            depth: 0,
            domain,
            basis,
            rows,
            rough_point: None,
            trend: Trend::default(),
            earlier_rounds: 0,
            tries: 0,
        };
        root.price(&dual.reduced, INFINITE, false, tuning);
        root.add_columns_for_rows(|_, _| true, &dual.reduced, tuning);
        root
    }

    /// Adopts what is fixed in the whole tree. Returns whether any point is left.
    pub(super) fn restrict(&mut self, global: &[Fix]) -> bool {
        self.domain.iter_mut().zip(global).all(|(own, &fix)| {
            fix == Fix::Free || [Fix::Free, fix].contains(&std::mem::replace(own, fix))
        })
    }

    /// Adds up to `most` rows that are not here yet, the deepest cuts first.
    pub(super) fn add(&mut self, rows: Vec<Constraint>, point: &[f64], most: usize) {
        let mut known: FxHashSet<u64> = self.rows.iter().map(|s| s.row.fingerprint()).collect();
        let fresh = rows.into_iter().filter(|row| known.insert(row.fingerprint()));
        let depth = |row: &Constraint| row.violation(point) / (row.len().max(1) as f64).sqrt();
        let mut fresh: Vec<_> = fresh.map(|row| (depth(&row), row)).collect();
        fresh.sort_by(|a, b| b.0.total_cmp(&a.0));
        fresh.truncate(most);
        let mut terms = self.terms();
        fresh.retain(|(_, row)| {
            terms += row.len();
            terms <= MOST_LP_TERMS
        });

        self.rows.extend(fresh.into_iter().map(|(_, row)| LpRow::new(Arc::new(row), false)));
    }

    /// Ages the slack rows, and drops those that are older than `most_age`.
    pub(super) fn age_rows(&mut self, most_age: u8) {
        for entry in &mut self.rows {
            entry.age = if entry.is_basic && !entry.is_branching { entry.age + 1 } else { 0 };
        }
        self.rows.retain(|entry| entry.age <= most_age);
    }

    /// Pricing: chooses the columns for the next LP, those of lowest reduced cost, and none above
    /// `dearest`. Returns how much the ones that were missing took off the bound.
    pub(super) fn price(
        &mut self,
        reduced: &[Ticks],
        dearest: Ticks,
        may_drop: bool,
        tuning: &Tuning,
    ) -> Ticks {
        let wanted = tuning.core_columns + tuning.core_columns_per_row * self.rows.len();
        let free = reduced.iter().zip(&self.domain).filter(|(_, fix)| **fix == Fix::Free);
        let mut costs: Vec<Ticks> = free.map(|(&cost, _)| cost).collect();
        let limit = if wanted < costs.len() {
            dearest.min(*costs.select_nth_unstable(wanted).1)
        } else {
            dearest
        };
        let mut missed = 0;
        for ((status, &cost), &fix) in self.basis.iter_mut().zip(reduced).zip(&self.domain) {
            match (*status, fix) {
                (None, Fix::Free | Fix::One) if cost <= limit.max(0) || fix == Fix::One => {
                    missed -= cost.min(0);
                    *status = Some(Status::Lower);
                }
                (Some(Status::Lower), Fix::Free) if may_drop && cost > 2 * limit.max(0) => {
                    *status = None
                }
                _ => {}
            }
        }
        missed
    }

    /// Brings in the columns of least reduced cost that count towards each row that `is_wanted`,
    /// which is given the row's place too.
    pub(super) fn add_columns_for_rows(
        &mut self,
        is_wanted: impl Fn(usize, &Constraint) -> bool,
        reduced: &[Ticks],
        tuning: &Tuning,
    ) {
        let mut columns = Vec::new();
        let rows = self.rows.iter().map(|entry| &*entry.row).enumerate();
        for (_, row) in rows.filter(|&(place, row)| is_wanted(place, row)) {
            let positive =
                row.terms().filter(|&(at, factor)| factor > 0 && self.domain[at] == Fix::Free);
            columns.extend(positive.map(|(at, _)| (reduced[at], at)));
            let wanted = tuning.spare_columns + row.rhs.max(0) as usize;
            if wanted < columns.len() {
                columns.select_nth_unstable(wanted);
            }
            for (_, at) in columns.drain(..).take(wanted) {
                self.basis[at].get_or_insert(Status::Lower);
            }
        }
    }

    /// Starts the next LP from the slack basis.
    pub(super) fn forget_basis(&mut self) {
        self.basis.iter_mut().flatten().for_each(|status| *status = Status::Lower);
        self.rows.iter_mut().for_each(|entry| entry.is_basic = true);
    }

    /// Ends rough solving. The binding rows give the simplex method a good start.
    pub(super) fn leave_to_simplex(&mut self) {
        self.age_rows(0);
        self.forget_basis();
        (self.rough_point, self.trend) = (None, Trend::default());
    }

    /// Whether no point of the domain meets some row. Rough solutions cannot tell.
    pub(super) fn has_impossible_row(&self) -> bool {
        self.rows.iter().any(|entry| !entry.row.can_be_met(&self.domain))
    }

    pub(super) fn is_rough(&self) -> bool {
        self.rough_point.is_some()
    }

    pub(super) fn terms(&self) -> usize {
        self.rows.iter().map(|entry| entry.row.len()).sum()
    }

    /// Roughly the bytes that it holds, with its share of the rows.
    pub(super) fn size(&self) -> usize {
        let own = |entry: &LpRow| 24 + entry.row.bytes() / Arc::strong_count(&entry.row);
        let per_column = if self.is_rough() { 6 } else { 2 };
        200 + per_column * self.domain.len() + self.rows.iter().map(own).sum::<usize>()
    }
}
