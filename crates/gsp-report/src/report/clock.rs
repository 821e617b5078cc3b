//! The two measures of effort.

use gsp_experiment::TracePoint;

/// A curve is sampled at so many moments, evenly spread on its logarithmic axis.
const SAMPLES: i32 = 60;

pub(super) struct Clock {
    pub(super) name: &'static str,
    pub(super) label: &'static str,
    pub(super) at: fn(&TracePoint) -> f64,
    /// Earlier moments count as this one, since a logarithmic axis has no zero.
    earliest: f64,
}

pub(super) const EVALUATIONS: Clock = Clock {
    name: "evaluations",
    label: "Evaluations",
    at: |point| point.evaluations as f64,
    earliest: 1.0,
};
pub(super) const SECONDS: Clock =
    Clock { name: "seconds", label: "Seconds", at: |point| point.seconds, earliest: 1e-5 };
pub(super) const CLOCKS: [Clock; 2] = [EVALUATIONS, SECONDS];

impl Clock {
    /// The moments at which to sample a curve from `start` to the latest of `ends`.
    pub(super) fn moments(&self, start: f64, ends: impl Iterator<Item = TracePoint>) -> Vec<f64> {
        let start = start.max(self.earliest);
        let end = ends.map(|end| (self.at)(&end)).fold(start, f64::max);
        let steps = 0..if end > start { SAMPLES } else { 0 };
        let moment = |step| start * (end / start).powf(f64::from(step) / f64::from(SAMPLES));
        steps.map(moment).chain([end]).collect()
    }
}
