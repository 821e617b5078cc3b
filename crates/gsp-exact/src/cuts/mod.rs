//! Separation: finding valid rows that a point violates.

mod connectivity;
mod local;
mod partition;
mod rings;
mod roots;
mod sites;
mod zero_half;

use gsp_graph::Meter;

use crate::limits::VIOLATION;
use crate::model::{Fix, LpPoint, Model};

/// A point to cut off. Its methods are the families of rows.
#[derive(Clone, Copy)]
pub(crate) struct Separator<'a> {
    pub(crate) model: &'a Model,
    /// What holds in the whole tree, so that rows do too.
    pub(crate) domain: &'a [Fix],
    pub(crate) point: &'a LpPoint,
    /// The violation that makes a cut worth looking for.
    pub(crate) least: f64,
    /// For each column, whether creep flows may use it though it has no value. Empty if all may.
    pub(crate) core: &'a [bool],
    /// The number of its thread, and of those that share the flows.
    pub(crate) lane: (usize, usize),
    pub(crate) meter: &'a Meter<'a>,
}

impl<'a> Separator<'a> {
    pub(crate) fn new(
        model: &'a Model,
        domain: &'a [Fix],
        point: &'a LpPoint,
        meter: &'a Meter<'a>,
    ) -> Self {
        Self { model, domain, point, least: VIOLATION, core: &[], lane: (0, 1), meter }
    }

    pub(crate) fn value(&self, column: Option<usize>) -> f64 {
        column.map_or(0.0, |column| self.point[column])
    }

    /// Whether the flows from `node` are for this thread.
    fn takes(&self, node: usize) -> bool {
        node % self.lane.1 == self.lane.0
    }

    /// Whether flows may use `column`.
    fn is_live(&self, column: Option<usize>) -> bool {
        column.is_some_and(|at| {
            self.point[at] > 0.0
                || self.domain[at] != Fix::Zero && self.core.get(at) != Some(&false)
        })
    }
}
