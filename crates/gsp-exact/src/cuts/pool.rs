//! Rows that left the LP and may be wanted again.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::meter::Meter;
use crate::model::Row;

/// Every search of the pool reads all its terms.
const MOST_TERMS: usize = 400_000;

/// The most recently retired rows.
#[derive(Default)]
pub(crate) struct Pool {
    rows: VecDeque<Rc<Row>>,
    terms: usize,
}

impl Pool {
    pub(crate) fn retire(&mut self, row: Rc<Row>) {
        self.terms += row.len();
        self.rows.push_back(row);
        while self.terms > MOST_TERMS
            && let Some(oldest) = self.rows.pop_front()
        {
            self.terms -= oldest.len();
        }
    }

    /// Takes out the rows that `point` violates by more than `least`.
    pub(crate) fn recall(&mut self, point: &[f64], least: f64, meter: &Meter<'_>) -> Vec<Rc<Row>> {
        meter.charge(self.terms);
        let (violated, rest): (VecDeque<_>, _) =
            self.rows.drain(..).partition(|row| row.violation(point) > least);
        self.terms -= violated.iter().map(|row| row.len()).sum::<usize>();
        self.rows = rest;
        violated.into()
    }
}
