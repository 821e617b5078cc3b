//! A bound for thousands of far-flung pairs, whose own cuts would each take a flow across the graph.
//!
//! Within a region, the end of such a pair just needs its paths to the outside. That is a problem with
//! levels, whose flows are short. The pairs that lie within one region are left out.

use std::time::Duration;

use gsp_core::{Cost, Run};
use gsp_graph::Work;

use super::nested::{Nested, is_timed};
use super::piece::{Piece, knows_features};
use super::tiling::Tiling;
use crate::tuning::Tuning;

/// The work that is taken to fill a second.
const WORK_PER_SECOND: f64 = 5e8;

pub(crate) struct PairBound<'a> {
    run: &'a Run<'a>,
    tuning: &'a Tuning,
    tiling: Tiling<'a>,
    /// The best of each region, and their sum when the pass began.
    bounds: Vec<Cost>,
    before: Cost,
    /// The region that comes next, and its time.
    next: usize,
    time: Duration,
    pub(crate) work: Work,
}

impl<'a> PairBound<'a> {
    /// None unless there are many pairs, and regions that part nearly all of them.
    pub(crate) fn new(run: &'a Run<'a>, tuning: &'a Tuning) -> Option<Self> {
        let (instance, pairs) = (run.instance(), run.instance().requirements().pairs());
        let is_suited = tuning.regions && is_timed(run.budget()) && knows_features(instance);
        (is_suited && pairs.len() >= tuning.fewest_region_pairs).then_some(())?;
        // More regions lose fewer pairs, and more at their seams.
        let count = (tuning.pair_regions * (pairs.len() as f64).cbrt()) as usize;
        let tiling =
            Tiling::new(instance, count.max(instance.node_count() / tuning.region_nodes), 0);
        let inner = pairs.iter().filter(|it| tiling.region_of(it.from) == tiling.region_of(it.to));
        (inner.count() as f64 <= tuning.most_inner_pairs * pairs.len() as f64).then_some(())?;
        let time =
            tuning.first_pair_pass_per_node * (instance.node_count() / tiling.count()) as u32;
        let (bounds, before) = (vec![Cost::ZERO; tiling.count()], Cost::ZERO);
        Some(Self { run, tuning, tiling, bounds, before, next: 0, time, work: 0 })
    }

    /// Bounds the next region, and returns whether there was one. The last pass is one that gains little.
    pub(crate) fn step(&mut self) -> bool {
        let Self { run, tuning, .. } = *self;
        if self.next == self.bounds.len() {
            return false;
        }
        let (piece, began) = (Piece::region(&self.tiling, self.next), run.elapsed());
        let bound = Nested::new(run, tuning, self.next as u64, self.time).bound(&piece.instance);
        self.work += ((run.elapsed() - began).as_secs_f64() * WORK_PER_SECOND) as Work;
        self.bounds[self.next] = self.bounds[self.next].max(bound);
        let sum: Cost = self.bounds.iter().copied().sum();
        run.prove(sum);
        self.next += 1;
        let has_gained = self.before.to_f64() <= (1.0 - tuning.settled_gap) * sum.to_f64();
        if self.next == self.bounds.len() && has_gained {
            (self.next, self.before) = (0, sum);
            self.time = self.time.saturating_mul(tuning.pass_growth);
        }
        true
    }
}
