//! Partition inequalities: half the sum of the cuts of some node sets, rounded up.
//!
//! The sets may nest and cross, and edges near 1 are complemented, so these include the F-partition
//! inequalities of Mahjoub, "Two-edge connected spanning subgraphs and polyhedra".
//!
//! They are [zero-half cuts](super::zero_half) too, but kept as sets. That matters where most nodes
//! are Steiner nodes: the rows of an LP leave gaps between their sets, and a path that takes a short
//! detour through a gap meets the inequality. Sets can be made to touch, and can follow the point.

mod laminar;
mod odd_cuts;
mod signature;
mod support;
mod tighten;

use gsp_core::Rng;
use gsp_presolve::Ticks;

use self::laminar::Family;
use self::support::Support;
use self::tighten::Tightener;
use super::Separator;
use crate::model::{Constraint, Model, hub};

impl Model {
    /// Whether each optional site, if it is served, has its paths to the root in one leg.
    pub(crate) fn has_partitions(&self) -> bool {
        let problem = &self.problem;
        problem.prizes.is_none() || self.is_centred && hub(problem).is_some() && !problem.has_legs()
    }
}

impl Separator<'_> {
    /// Up to `most` of the deepest cuts, both new ones and variants of those among `rows`.
    /// `reduced` are the columns' reduced costs. The model must [have partitions](Model::has_partitions).
    pub(crate) fn partition_cuts(
        &self,
        rows: &[&Constraint],
        reduced: &[Ticks],
        most: usize,
        rng: &mut Rng,
    ) -> Vec<Constraint> {
        let support = Support::new(self, reduced, rng);
        let mut seeds = Vec::new();
        for _ in 0..self.model.tuning.laminar_families {
            seeds.extend(Family::new(&support, rng).odd_cuts(&support, rng));
        }
        let known = rows.iter().filter_map(|row| row.partition.as_deref());
        let partitions = seeds.iter().chain(known).take_while(|_| !self.meter.expired());
        let mut tightener = Tightener::new(&support);
        let mut found = Vec::from_iter(partitions.filter_map(|it| tightener.tighten(it, rng)));
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found.truncate(self.model.tuning.partitions_per_cut * most);
        self.deepest(found.iter().filter_map(|(_, partition)| tightener.row(partition)), most)
    }
}
