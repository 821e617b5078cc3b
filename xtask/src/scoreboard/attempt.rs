//! One solver on one instance, in a process of its own so that its memory can be told.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use gsp_core::{Budget, Design, NodeId, Observer, Options, Progress, SolveError};
use gsp_solvers::Registry;
use serde::{Deserialize, Serialize};

use crate::Result;

/// The excuse of a contestant that cannot state the problem.
pub(super) const NOT_APPLICABLE: &str = "n/a";

/// What a contestant prints. `peers/peer.py` prints the same.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Attempt {
    pub(super) links: Option<Vec<usize>>,
    /// The open ones, if there is a choice.
    pub(super) sources: Vec<NodeId>,
    pub(super) lower_bound: Option<f64>,
    pub(super) proven: bool,
    /// Seconds and objective at each improvement.
    pub(super) trace: Vec<(f64, f64)>,
    /// When the contestant stopped.
    pub(super) seconds: Option<f64>,
    /// Why the contestant has no design.
    pub(super) excuse: Option<String>,
    pub(super) peak_kib: Option<u64>,
    pub(super) iterations_per_second: Option<f64>,
}

impl Attempt {
    pub(super) fn excused(excuse: &str) -> Self {
        Self { excuse: Some(excuse.to_owned()), ..Self::default() }
    }
}

/// Runs one of our algorithms for the scoreboard
#[derive(clap::Args)]
pub(crate) struct Args {
    algorithm: String,
    instance: PathBuf,
    seconds: f64,
    threads: usize,
}

/// Its times count from before the instance is read.
struct Tracer {
    began: Instant,
    trace: Mutex<Vec<(f64, f64)>>,
}

impl Observer for Tracer {
    fn on_design(&self, progress: &Progress, _: &Design) {
        let point = progress.cost.map(|cost| (self.began.elapsed().as_secs_f64(), cost.to_f64()));
        self.trace.lock().unwrap_or_else(PoisonError::into_inner).extend(point);
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    println!("{}", serde_json::to_string(&attempt(args)?)?);
    Ok(())
}

fn attempt(args: &Args) -> Result<Attempt> {
    let tracer = Tracer { began: Instant::now(), trace: Mutex::default() };
    let instance = gsp_io::read_instance(&args.instance)?;
    let left = Duration::try_from_secs_f64(args.seconds)?.saturating_sub(tracer.began.elapsed());
    let options = Options::new()
        .with_budget(Budget::new().with_time(left))
        .with_threads(args.threads)
        .with_observer(&tracer);
    let outcome = match Registry::standard().build(&args.algorithm, &[])?.solve(&instance, &options)
    {
        Err(SolveError::Unsupported(_)) => return Ok(Attempt::excused(NOT_APPLICABLE)),
        outcome => outcome?,
    };
    Ok(Attempt {
        seconds: Some(tracer.began.elapsed().as_secs_f64()),
        links: Some(outcome.design.links().map(|link| link.index()).collect()),
        sources: outcome.design.routing().map(|it| it.sources.clone()).unwrap_or_default(),
        lower_bound: outcome.lower_bound.map(|bound| bound.to_f64()),
        proven: outcome.is_optimal(),
        trace: tracer.trace.into_inner()?,
        excuse: None,
        peak_kib: peak_kib(),
        iterations_per_second: Some(outcome.iterations as f64 / outcome.elapsed.as_secs_f64()),
    })
}

/// Known on Linux only.
fn peak_kib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}
