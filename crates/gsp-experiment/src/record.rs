//! What one run leaves behind: a line of `runs.jsonl`.

use gsp_core::{Cost, Routing};
use serde::{Deserialize, Serialize};

/// A finished or failed run, on its way to the folder. It can be serialised to cross a network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub(crate) key: String,
    pub(crate) instance: String,
    pub(crate) algorithm: String,
    pub(crate) seed: u64,
    #[serde(default = "crate::code::first_release")]
    pub(crate) code: String,
    pub(crate) outcome: Ending,
}

impl Record {
    /// What the run found, or why it failed.
    pub fn result(&self) -> Result<&RunResult, &str> {
        match &self.outcome {
            Ending::Solved(result) => Ok(result),
            Ending::Failed(message) => Err(message),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ending {
    Solved(Box<RunResult>),
    Failed(String),
}

/// A verified design, and how the search came to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunResult {
    /// The design's exact cost.
    pub cost: Cost,
    /// Only where it is not the cost.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) objective: Option<Cost>,
    /// A proof that no design has a lower [`objective`](Self::objective) than this.
    pub lower_bound: Option<Cost>,
    /// Why the search ended: `proven`, `target`, `iterations`, `evaluations`, `time` or `finished`.
    pub stop: String,
    /// The iterations done, in the algorithm's own unit.
    pub iterations: u64,
    /// The candidates examined.
    pub evaluations: u64,
    /// The time taken.
    pub seconds: f64,
    /// The design's links, counted from 0.
    pub links: Vec<usize>,
    /// With loads, the design's open sources, idle links and unserved sites.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub routing: Option<Routing>,
    /// Up to 1,000 of the moments at which the objective fell, the first and the last among them.
    /// Never empty.
    pub trace: Vec<TracePoint>,
}

impl RunResult {
    /// What was minimised, by which runs are ranked: with no prizes and no budget, the cost.
    pub fn objective(&self) -> Cost {
        self.objective.unwrap_or(self.cost)
    }

    /// The first moment at which the objective was at most `target`.
    pub fn reaching(&self, target: f64) -> Option<&TracePoint> {
        self.trace.get(self.trace.partition_point(|point| point.cost > target))
    }

    /// The moment at which the run ended.
    pub fn end(&self) -> TracePoint {
        (self.seconds, self.iterations, self.evaluations, self.objective().to_f64()).into()
    }
}

/// A moment at which a run found a better design.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "(f64, u64, u64, f64)", into = "(f64, u64, u64, f64)")]
#[non_exhaustive]
pub struct TracePoint {
    /// The time so far.
    pub seconds: f64,
    /// The iterations so far.
    pub iterations: u64,
    /// The candidates examined so far.
    pub evaluations: u64,
    /// The design's objective.
    pub cost: f64,
}

impl From<(f64, u64, u64, f64)> for TracePoint {
    fn from((seconds, iterations, evaluations, cost): (f64, u64, u64, f64)) -> Self {
        Self { seconds, iterations, evaluations, cost }
    }
}

impl From<TracePoint> for (f64, u64, u64, f64) {
    fn from(point: TracePoint) -> Self {
        (point.seconds, point.iterations, point.evaluations, point.cost)
    }
}
