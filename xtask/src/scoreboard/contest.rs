//! Running the contestants on an instance, one at a time, and verifying what they hand in.

use std::fs::File;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use gsp_core::{Instance, LinkId, Routing, Score, verify};

use super::attempt::{Attempt, NOT_APPLICABLE};
use super::peers::{self, DROP_IN, PEERS};
use crate::Result;

/// Our default algorithm, with which the others are compared.
pub(super) const AUTO: &str = "auto";
pub(super) const OURS: [&str; 3] = [AUTO, "lns", "chc"];
/// What a contestant may take beyond twice the limit, to start and to build its model.
const PATIENCE: Duration = Duration::from_secs(30);
/// The share of a peer's bound that may be rounding in its linear programs.
pub(super) const LP_TOLERANCE: f64 = 1e-6;

/// A verified attempt.
pub(super) struct Entry {
    pub(super) solver: &'static str,
    /// The design's objective: with no prizes and no budget, its cost.
    pub(super) cost: Option<f64>,
    pub(super) attempt: Attempt,
}

impl Entry {
    /// Whether the solver is not our own.
    pub(super) fn is_peer(&self) -> bool {
        !OURS.contains(&self.solver) && self.solver != DROP_IN
    }

    pub(super) fn bound_gap(&self) -> Option<f64> {
        let (bound, cost) = (self.attempt.lower_bound?, self.cost?);
        Some(if bound >= cost { 0.0 } else { 1.0 - bound / cost })
    }

    /// When it first had a design that costs no more than `cost`.
    pub(super) fn time_to(&self, cost: f64) -> Option<f64> {
        self.attempt.trace.iter().find(|point| !is_dearer(point.1, cost)).map(|point| point.0)
    }
}

/// Beyond the rounding of a float.
pub(super) fn is_dearer(cost: f64, other: f64) -> bool {
    cost > other * (1.0 + 1e-9)
}

/// All entries on one instance.
pub(super) struct Round {
    pub(super) name: String,
    /// The best cost known from elsewhere.
    pub(super) reference: Option<f64>,
    pub(super) entries: Vec<Entry>,
}

impl Round {
    pub(super) fn entry(&self, solver: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.solver == solver)
    }

    /// The peer with the cheapest design, then the highest bound, then the shortest time.
    pub(super) fn strongest_peer(&self) -> Option<&Entry> {
        let ranks = self.entries.iter().filter(|entry| entry.is_peer()).filter_map(|entry| {
            Some(([entry.cost?, entry.bound_gap().unwrap_or(1.0), entry.attempt.seconds?], entry))
        });
        ranks.reduce(|best, next| if next.0 < best.0 { next } else { best }).map(|best| best.1)
    }

    /// A bound above another solver's design is a fault in a solver, or in how it was called.
    fn check_bounds(&self) -> Result<()> {
        let cheapest = self.entries.iter().filter_map(|entry| entry.cost).fold(f64::MAX, f64::min);
        let is_refuted = |bound: f64| is_dearer(bound * (1.0 - LP_TOLERANCE), cheapest);
        match self.entries.iter().find(|entry| entry.attempt.lower_bound.is_some_and(is_refuted)) {
            Some(Entry { solver, .. }) => {
                Err(format!("{}: a design of {cheapest} refutes {solver}'s bound", self.name)
                    .into())
            }
            None => Ok(()),
        }
    }

    /// How far `cost` is above the best known, as a share of that.
    pub(super) fn gap(&self, cost: f64) -> f64 {
        let known = self.entries.iter().filter_map(|entry| entry.cost).chain(self.reference);
        let best = known.fold(cost, f64::min);
        if cost > best { cost / best - 1.0 } else { 0.0 }
    }
}

pub(super) struct Contest {
    seconds: f64,
    threads: usize,
    ours: Vec<&'static str>,
    peers: Vec<&'static str>,
    /// The peers' packages, with their versions.
    pub(super) packages: Vec<String>,
}

impl Contest {
    /// Between our algorithms and the installed peers, but for those to `skip`.
    pub(super) fn new(seconds: f64, threads: usize, skip: &[String]) -> Self {
        let plays = |solver: &str| !skip.iter().any(|name| name == solver);
        let ours = OURS.into_iter().filter(|solver| plays(solver)).collect();
        let installed = |(peer, package): (&'static str, &str)| {
            Some((peer, format!("{package} {}", peers::version(package)?)))
        };
        let (peers, packages) =
            PEERS.into_iter().filter(|(peer, _)| plays(peer)).filter_map(installed).unzip();
        Self { seconds, threads, ours, peers, packages }
    }

    pub(super) fn play(
        &self,
        name: &str,
        instance: &Instance,
        reference: Option<f64>,
    ) -> Result<Round> {
        eprintln!("{name}");
        let folder = tempfile::tempdir()?;
        let (stp, json) = (folder.path().join("instance.stp"), folder.path().join("task.json"));
        std::fs::write(&stp, gsp_io::stp::to_string(instance))?;
        let task = if self.peers.is_empty() { None } else { peers::task(instance, self.seconds) };
        if let Some(task) = &task {
            std::fs::write(&json, task.to_string())?;
        }

        let mut entries = Vec::new();
        for &solver in &self.ours {
            let mut command = Command::new(std::env::current_exe()?);
            command.args(["attempt", solver]).arg(&stp);
            command.args([self.seconds.to_string(), self.threads.to_string()]);
            entries.push(judge(solver, instance, self.watch(command)?)?);
        }
        for &solver in &self.peers {
            let attempt = match task {
                Some(_) => self.watch(peers::command(solver, &json)),
                None => Ok(Attempt::excused(NOT_APPLICABLE)),
            };
            // A peer's fault is shown on the page, and does not cost the whole run.
            let entry = attempt.and_then(|attempt| judge(solver, instance, attempt));
            entries.push(entry.unwrap_or_else(|fault| {
                eprintln!("warning: {fault}");
                Entry { solver, cost: None, attempt: Attempt::excused("failed") }
            }));
        }
        let round = Round { name: name.to_owned(), reference, entries };
        round.check_bounds()?;
        Ok(round)
    }

    /// A contestant that overstays has found no design.
    fn watch(&self, mut command: Command) -> Result<Attempt> {
        let output = tempfile::NamedTempFile::new()?;
        let mut child: Child = command.stdin(Stdio::null()).stdout(output.reopen()?).spawn()?;
        let deadline = Instant::now() + Duration::try_from_secs_f64(2.0 * self.seconds)? + PATIENCE;
        while Instant::now() < deadline {
            match child.try_wait()? {
                Some(status) if status.success() => {
                    let printed = std::io::BufReader::new(File::open(output.path())?);
                    return Ok(serde_json::from_reader(printed)?);
                }
                Some(status) => return Err(format!("{command:?} ended with {status}").into()),
                None => std::thread::sleep(Duration::from_millis(20)),
            }
        }
        child.kill()?;
        child.wait()?;
        Ok(Attempt::default())
    }
}

fn judge(solver: &'static str, instance: &Instance, attempt: Attempt) -> Result<Entry> {
    let Some(links) = &attempt.links else { return Ok(Entry { solver, cost: None, attempt }) };
    let mut design = instance.existing().clone();
    links.iter().for_each(|&link| design.insert(LinkId::new(link)));
    let design =
        design.with_routing(Routing { sources: attempt.sources.clone(), ..Routing::default() });
    verify(instance, &design)
        .map_err(|fault| format!("{solver}'s design is not valid: {fault}"))?;
    let objective = Score::of(instance, &design).objective;
    Ok(Entry { solver, cost: Some(objective.to_f64()), attempt })
}
