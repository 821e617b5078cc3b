//! The routes that a design must have.

use super::row::Row;
use crate::network::{Measure, Network};

/// The columns that carry a commodity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layer {
    /// The arborescence of the shortest routes from the root.
    Arcs,
    Edges,
    /// The edges on cycles, and safe ones.
    Rings,
    /// The bridges away from the root, and half of each edge on a cycle. This holds for cuts alone.
    Entries,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Commodity {
    /// The origin and the site.
    pub(super) ends: [usize; 2],
    pub(super) measure: Measure,
    pub(super) limit: f64,
    /// The failures that it takes to leave no route that keeps to the limit.
    pub(super) paths: u32,
    pub(super) layer: Layer,
    /// It is owed only if these columns are 1.
    pub(super) conditions: [Option<usize>; 2],
}

impl Commodity {
    /// One route in the `layer`, with no limit.
    pub(super) fn plain(ends: [usize; 2], layer: Layer, conditions: [Option<usize>; 2]) -> Self {
        Self { ends, measure: Measure::Length, limit: f64::INFINITY, paths: 1, layer, conditions }
    }

    /// What stands for so many `paths` between the ends of this plain one. In the layer of arcs, it
    /// carries the first of the network's measures.
    pub(super) fn for_paths(self, paths: u32, network: &Network<'_>) -> Vec<Self> {
        let (allowance, mut all) = (network.allowance(self.ends, paths), Vec::new());
        for (at, &measure) in network.measures.iter().enumerate().filter(|_| paths > 0) {
            let (limit, layer) =
                (allowance.limit(measure), if at == 0 { self.layer } else { Layer::Edges });
            let is_implied = paths > 1
                && (limit.is_infinite()
                    || measure == Measure::Length && limit == allowance.after_failure);
            all.extend((layer == Layer::Arcs || !is_implied).then_some(Self {
                measure,
                limit,
                layer,
                ..self
            }));
        }
        let protected = Self { layer: Layer::Rings, paths, ..self };
        all.extend((paths > 1).then_some(Self {
            limit: allowance.after_failure,
            paths: 2,
            ..protected
        }));
        all.extend((paths > 2).then_some(protected));
        all
    }

    /// The row that asks its paths of the `terms`.
    pub(super) fn row(&self, mut terms: Vec<(usize, f64)>) -> Row {
        let (paths, conditions) = (f64::from(self.paths), self.conditions.iter().flatten());
        terms.extend(conditions.clone().map(|&column| (column, -paths)));
        Row::new(terms, paths * (1.0 - conditions.count() as f64))
    }

    /// What the `point` owes it.
    pub(super) fn amount(&self, point: &[f64]) -> f64 {
        let missing: f64 =
            self.conditions.iter().flatten().map(|&column| 1.0 - point[column]).sum();
        f64::from(self.paths) * (1.0 - missing)
    }
}
