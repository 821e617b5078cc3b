//! How far an experiment has come, and how long it will take.

use std::time::Duration;

use crate::{Job, Manifest, Record};

/// Counts a list of jobs as they end.
///
/// The time left is estimated for each algorithm from its own runs: a run with a time limit takes
/// as long as the others did, and one without takes time in proportion to its instance's links.
#[derive(Clone, Debug)]
pub struct Progress<'a> {
    manifest: &'a Manifest,
    workers: usize,
    total: usize,
    done: usize,
    failed: usize,
    algorithms: Vec<Pace>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Pace {
    work_left: u64,
    work_done: u64,
    seconds: f64,
}

impl<'a> Progress<'a> {
    /// None of `jobs` has ended yet, and `workers` will share them.
    pub fn new(manifest: &'a Manifest, jobs: &[Job], workers: usize) -> Self {
        let mut algorithms = vec![Pace::default(); manifest.algorithms.len()];
        for &job in jobs {
            algorithms[job.algorithm].work_left += work(manifest, job);
        }
        Self { manifest, workers, total: jobs.len(), done: 0, failed: 0, algorithms }
    }

    /// Counts `job` as having ended with `record`.
    pub fn count(&mut self, job: Job, record: &Record) {
        let (pace, work) = (&mut self.algorithms[job.algorithm], work(self.manifest, job));
        pace.work_left = pace.work_left.saturating_sub(work);
        self.done += 1;
        match record.result() {
            Ok(result) => {
                pace.work_done += work;
                pace.seconds += result.seconds;
            }
            Err(_) => self.failed += 1,
        }
    }

    /// The number of jobs.
    pub fn total(&self) -> usize {
        self.total
    }

    /// The jobs that have ended, in whichever way.
    pub fn done(&self) -> usize {
        self.done
    }

    /// The jobs that have failed.
    pub fn failed(&self) -> usize {
        self.failed
    }

    /// An estimate of the time left, once there is a basis for every algorithm.
    pub fn time_left(&self) -> Option<Duration> {
        let mut seconds = 0.0;
        for (pace, algorithm) in self.algorithms.iter().zip(&self.manifest.algorithms) {
            if pace.work_left > 0 {
                let measured = (pace.work_done > 0).then(|| pace.seconds / pace.work_done as f64);
                seconds += pace.work_left as f64 * measured.or(algorithm.time_limit)?;
            }
        }
        let busy = self.workers.min(self.total.saturating_sub(self.done)).max(1);
        Duration::try_from_secs_f64(seconds / busy as f64).ok()
    }
}

fn work(manifest: &Manifest, job: Job) -> u64 {
    let (instance, algorithm) = manifest.parts(job);
    if algorithm.time_limit.is_some() { 1 } else { instance.links as u64 + 1 }
}
