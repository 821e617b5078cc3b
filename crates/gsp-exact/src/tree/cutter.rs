//! Which rows to look for, and how many of them to add.

use std::rc::Rc;

use gsp_core::Rng;

use super::node::Node;
use crate::bound::Dual;
use crate::cuts::{Pool, Separator, VIOLATION};
use crate::model::Row;

/// The most rows that a round adds are so many, and so many more for each terminal.
const ROWS: usize = 100;
const ROWS_PER_TERMINAL: usize = 4;
/// Likewise for parity cuts, which are dense.
const PARITY_CUTS: usize = 30;
const TERMINALS_PER_PARITY_CUT: usize = 6;
/// The rows that the first-order method has already are violated by up to this much.
const ROUGH_VIOLATION: f64 = 0.03;

/// How exactly a point meets the rows that it was computed for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Accuracy {
    Exact,
    Rough,
}

pub(super) struct Cutter {
    pub(super) pool: Pool,
    /// Whether the last round found plenty of plain cuts.
    pub(super) is_busy: bool,
    rng: Rng,
}

impl Cutter {
    pub(super) fn new(rng: Rng) -> Self {
        Self { pool: Pool::default(), is_busy: true, rng }
    }

    /// Adds rows that cut the point off, and the columns to meet them. Returns whether it found any.
    pub(super) fn cut(
        &mut self,
        node: &mut Node,
        at: Separator<'_>,
        dual: &Dual,
        accuracy: Accuracy,
    ) -> bool {
        let least = if accuracy == Accuracy::Exact { VIOLATION } else { ROUGH_VIOLATION };
        let terminals = at.model.problem.needs.terminals().count();
        let mut rows = at.local_rows(least);
        rows.extend(at.connectivity_cuts(&mut self.rng));
        rows.retain(|row| row.violation(at.point) > least);
        self.is_busy = rows.len() >= 20 + terminals;
        // Until the plain cuts run short, the point changes too much for parity cuts to last.
        if at.model.has_rings && !self.is_busy {
            let tight = at.local_rows(-least / 3.0);
            let global = node.slots.iter().filter(|slot| !slot.is_local);
            let global = global.filter(|slot| accuracy == Accuracy::Exact || !slot.is_basic);
            let known: Vec<&Row> = global.map(|slot| &*slot.row).chain(&tight).collect();
            rows.extend(at.parity_cuts(&known, PARITY_CUTS + terminals / TERMINALS_PER_PARITY_CUT));
        }
        let mut rows: Vec<Rc<Row>> = rows.into_iter().map(Rc::new).collect();
        rows.extend(self.pool.recall(at.point, least, at.meter));
        at.meter.charge(5 * node.terms());
        let added = node.add(rows, at.point, ROWS + ROWS_PER_TERMINAL * terminals);
        node.support(added, &dual.reduced);
        added > 0
    }
}
