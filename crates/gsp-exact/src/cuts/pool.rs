//! Rows that left the LP and may be wanted again.

use std::collections::VecDeque;
use std::rc::Rc;

use gsp_graph::Meter;

use crate::model::Constraint;

/// The rows that left an LP most recently.
pub(crate) struct Pool {
    most_terms: usize,
    rows: VecDeque<Rc<Constraint>>,
    terms: usize,
}

impl Pool {
    pub(crate) fn new(most_terms: usize) -> Self {
        Self { most_terms, rows: VecDeque::new(), terms: 0 }
    }

    pub(crate) fn add(&mut self, row: Rc<Constraint>) {
        self.terms += row.len();
        self.rows.push_back(row);
        while self.terms > self.most_terms
            && let Some(oldest) = self.rows.pop_front()
        {
            self.terms -= oldest.len();
        }
    }

    /// Takes out the rows that `point` violates by more than `least`.
    pub(crate) fn take_violated(
        &mut self,
        point: &[f64],
        least: f64,
        meter: &Meter<'_>,
    ) -> Vec<Rc<Constraint>> {
        debug_assert_eq!(self.terms, self.rows.iter().map(|row| row.len()).sum());
        meter.charge(self.terms);
        let (violated, rest): (VecDeque<_>, _) =
            self.rows.drain(..).partition(|row| row.violation(point) > least);
        self.terms -= violated.iter().map(|row| row.len()).sum::<usize>();
        self.rows = rest;
        violated.into()
    }
}
