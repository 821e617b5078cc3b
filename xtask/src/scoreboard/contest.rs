//! Running the contestants on an instance, one at a time, and verifying what they hand in.

use std::fs::File;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use gsp_core::{Demand, Disjoint, Instance, LinkId, verify};
use serde_json::json;

use super::attempt::Attempt;
use crate::{Result, workspace};

pub(super) const OURS: [&str; 3] = ["auto", "lns", "chc"];
/// Each peer's name, its name in `peers/peer.py`, and its Python package.
const PEERS: [[&str; 3]; 2] = [["HiGHS", "highs", "highspy"], ["NetworkX", "networkx", "networkx"]];
/// What a contestant may take beyond twice the limit, to start and to build its model.
const PATIENCE: Duration = Duration::from_secs(30);

/// A verified attempt.
pub(super) struct Entry {
    pub(super) solver: &'static str,
    pub(super) cost: Option<f64>,
    pub(super) attempt: Attempt,
}

impl Entry {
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
    /// The installed peers, with their versions.
    pub(super) peers: Vec<([&'static str; 3], String)>,
}

impl Contest {
    pub(super) fn new(seconds: f64, threads: usize) -> Self {
        let installed = |peer: [&'static str; 3]| {
            let script =
                format!("from importlib.metadata import version; print(version({:?}))", peer[2]);
            let output = Command::new("python3").args(["-c", &script]).output().ok()?;
            let version = String::from_utf8_lossy(&output.stdout).trim().to_owned();
            output.status.success().then_some((peer, version))
        };
        Self { seconds, threads, peers: PEERS.into_iter().filter_map(installed).collect() }
    }

    pub(super) fn play(
        &self,
        name: &str,
        instance: &Instance,
        reference: Option<f64>,
    ) -> Result<Round> {
        eprintln!("{name}");
        let folder = tempfile::tempdir()?;
        let (stp, task) = (folder.path().join("instance.stp"), folder.path().join("task.json"));
        std::fs::write(&stp, gsp_io::stp::to_string(instance))?;
        std::fs::write(&task, self.task(instance).to_string())?;

        let mut entries = Vec::new();
        for solver in OURS {
            let mut command = Command::new(std::env::current_exe()?);
            command.args(["attempt", solver]).arg(&stp);
            command.args([self.seconds.to_string(), self.threads.to_string()]);
            entries.push(judge(solver, instance, self.watch(command)?)?);
        }
        for &([solver, key, _], _) in &self.peers {
            let mut command = Command::new("python3");
            command.arg(workspace::path("xtask/peers/peer.py")).arg(key).arg(&task);
            entries.push(judge(solver, instance, self.watch(command)?)?);
        }
        Ok(Round { name: name.to_owned(), reference, entries })
    }

    fn task(&self, instance: &Instance) -> serde_json::Value {
        let links =
            instance.links().map(|(_, l)| (l.from.index(), l.to.index(), l.cost().to_f64()));
        let demands =
            demands(instance).into_iter().map(|d| (d.from.index(), d.to.index(), d.paths));
        json!({
            "nodes": instance.node_count(),
            "links": links.collect::<Vec<_>>(),
            "demands": demands.collect::<Vec<_>>(),
            "node_disjoint": instance.disjoint() == Disjoint::Node,
            "seconds": self.seconds,
        })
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

/// The pairs that a flow model needs: a spanning forest, or all if paths are node-disjoint.
fn demands(instance: &Instance) -> Vec<Demand> {
    let requirements = instance.requirements();
    if instance.disjoint() == Disjoint::Edge {
        return requirements.spanning_forest();
    }
    let terminals = requirements.terminals();
    let pairs =
        (0..terminals.len()).flat_map(|b| (0..b).map(move |a| (terminals[a], terminals[b])));
    let demands =
        pairs.map(|(from, to)| Demand { from, to, paths: requirements.between(from, to) });
    demands.filter(|demand| demand.paths > 0).collect()
}

fn judge(solver: &'static str, instance: &Instance, attempt: Attempt) -> Result<Entry> {
    let Some(links) = &attempt.links else { return Ok(Entry { solver, cost: None, attempt }) };
    let mut design = instance.existing().clone();
    links.iter().for_each(|&link| design.insert(LinkId::new(link)));
    verify(instance, &design)
        .map_err(|fault| format!("{solver}'s design is not valid: {fault}"))?;
    Ok(Entry { solver, cost: Some(instance.cost_of(&design).to_f64()), attempt })
}
