//! A node of the tree. It holds all that its LP needs, so any node can be taken up at any time.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::bound::Dual;
use crate::cuts::Pool;
use crate::lp::Status;
use crate::model::{Fix, Row};
use crate::ticks::{INFINITE, Ticks};

/// An LP holds about so many columns, and so many more for each row.
const CORE_COLUMNS: usize = 500;
const CORE_COLUMNS_PER_ROW: usize = 2;
/// The columns that a new row brings into the LP, beyond those that it takes to meet it.
const SPARE_HELPERS: usize = 4;
/// An LP with more terms takes no further rows, so that it fits in a gigabyte or so.
const MOST_TERMS: usize = 35_000_000;

/// A row of a node's LP.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub(super) row: Rc<Row>,
    pub(super) is_basic: bool,
    /// In ticks. Only the first-order method keeps it.
    pub(super) multiplier: f64,
    /// The rounds since it was last of use.
    pub(super) idle: u8,
    /// Whether it is a branching decision, which holds only from here down.
    pub(super) is_local: bool,
}

impl Slot {
    pub(super) fn new(row: Rc<Row>, is_local: bool) -> Self {
        Self { row, is_basic: true, multiplier: 0.0, idle: 0, is_local }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) bound: Ticks,
    pub(super) depth: u32,
    pub(super) domain: Vec<Fix>,
    /// The last basis, by column. Columns that are too dear to be in the LP have no status.
    pub(super) basis: Vec<Option<Status>>,
    pub(super) slots: Vec<Slot>,
    /// The LP's value after each round here, in ticks.
    pub(super) history: Vec<f64>,
    /// The times that the LP of this round was left unfinished.
    pub(super) tries: u32,
}

impl Node {
    /// Starts from the rows and multipliers that gave `dual`.
    pub(super) fn root(domain: Vec<Fix>, dual: &Dual, rows: Vec<(Row, Ticks)>) -> Self {
        let slot = |(row, multiplier): (Row, Ticks)| Slot {
            multiplier: multiplier as f64,
            ..Slot::new(Rc::new(row), false)
        };
        let (basis, slots) = (vec![None; domain.len()], rows.into_iter().map(slot).collect());
        let mut root = Self {
            bound: dual.bound,
            depth: 0,
            domain,
            basis,
            slots,
            history: Vec::new(),
            tries: 0,
        };
        root.price(&dual.reduced, false);
        root.support(root.slots.len(), &dual.reduced);
        root
    }

    /// Takes on what is fixed in the whole tree. Returns whether any point is left.
    pub(super) fn restrict(&mut self, global: &[Fix]) -> bool {
        self.domain.iter_mut().zip(global).all(|(own, &fix)| {
            fix == Fix::Free || [Fix::Free, fix].contains(&std::mem::replace(own, fix))
        })
    }

    /// Adds up to `most` rows that are not here yet, the deepest cuts first. Returns how many.
    pub(super) fn add(&mut self, rows: Vec<Rc<Row>>, point: &[f64], most: usize) -> usize {
        let mut known: FxHashSet<u64> = self.slots.iter().map(|s| s.row.fingerprint()).collect();
        let fresh = rows.into_iter().filter(|row| known.insert(row.fingerprint()));
        let depth = |row: &Row| row.violation(point) / (row.len().max(1) as f64).sqrt();
        let mut fresh: Vec<_> = fresh.map(|row| (depth(&row), row)).collect();
        fresh.sort_by(|a, b| b.0.total_cmp(&a.0));
        fresh.truncate(most);
        let mut terms = self.terms();
        fresh.retain(|(_, row)| {
            terms += row.len();
            terms <= MOST_TERMS
        });
        let count = fresh.len();
        self.slots.extend(fresh.into_iter().map(|(_, row)| Slot::new(row, false)));
        count
    }

    /// Ages the slack rows, and retires those that have been slack for over `patience` rounds.
    pub(super) fn shed(&mut self, patience: u8, pool: &mut Pool) {
        for slot in &mut self.slots {
            slot.idle = if slot.is_basic && !slot.is_local { slot.idle + 1 } else { 0 };
        }
        self.slots.extract_if(.., |slot| slot.idle > patience).for_each(|s| pool.retire(s.row));
    }

    /// Pricing: chooses the columns for the next LP, those of low reduced cost. Returns how much
    /// the ones that were missing took off the bound.
    pub(super) fn price(&mut self, reduced: &[Ticks], may_drop: bool) -> Ticks {
        let wanted = CORE_COLUMNS + CORE_COLUMNS_PER_ROW * self.slots.len();
        let free = reduced.iter().zip(&self.domain).filter(|(_, fix)| **fix == Fix::Free);
        let mut costs: Vec<Ticks> = free.map(|(&cost, _)| cost).collect();
        let limit =
            if wanted < costs.len() { *costs.select_nth_unstable(wanted).1 } else { INFINITE };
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

    /// Brings in the cheapest columns that help each of the last `count` rows.
    pub(super) fn support(&mut self, count: usize, reduced: &[Ticks]) {
        let mut helpers = Vec::new();
        for slot in &self.slots[self.slots.len() - count..] {
            let helps =
                slot.row.terms().filter(|&(at, factor)| factor > 0 && self.domain[at] == Fix::Free);
            helpers.extend(helps.map(|(at, _)| (reduced[at], at)));
            let wanted = SPARE_HELPERS + slot.row.floor.max(0) as usize;
            if wanted < helpers.len() {
                helpers.select_nth_unstable(wanted);
            }
            for (_, at) in helpers.drain(..).take(wanted) {
                self.basis[at].get_or_insert(Status::Lower);
            }
        }
    }

    /// Starts the next LP from the slack basis.
    pub(super) fn forget_basis(&mut self) {
        self.basis.iter_mut().flatten().for_each(|status| *status = Status::Lower);
        self.slots.iter_mut().for_each(|slot| slot.is_basic = true);
    }

    /// Whether the last `rounds` closed less than `share` of the gap to `cutoff`.
    pub(super) fn has_stalled(&self, (rounds, share): (usize, f64), cutoff: Ticks) -> bool {
        let mut values = self.history.iter().rev();
        let (now, then) = (values.next(), values.nth(rounds - 1));
        now.zip(then).is_some_and(|(now, then)| now - then < share * (cutoff as f64 - then))
    }

    pub(super) fn terms(&self) -> usize {
        self.slots.iter().map(|slot| slot.row.len()).sum()
    }

    /// Roughly the bytes that it holds, with its share of the rows.
    pub(super) fn size(&self) -> usize {
        let own = |slot: &Slot| 24 + 8 * slot.row.len() / Rc::strong_count(&slot.row);
        200 + 2 * self.domain.len() + self.slots.iter().map(own).sum::<usize>()
    }
}
