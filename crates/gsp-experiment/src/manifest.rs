//! What an experiment consists of: the contents of `experiment.json`.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::time::Duration;

use gsp_core::{Cost, Solver};
use gsp_solvers::{BuildError, Registry};
use serde::{Deserialize, Serialize};

use crate::hash::digest;
use crate::{Error, Machine, code};

pub(crate) const FILE: &str = "experiment.json";
/// The latest format. The second added objectives, and the third hashes all of an instance.
pub(crate) const FORMAT: u32 = 3;

/// The description of an experiment. It runs each algorithm on each instance with each seed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The version of the folder's format.
    pub format: u32,
    /// The experiment's title.
    pub name: String,
    /// What its author says about it, as plain text; may be empty.
    pub description: String,
    /// The version of gsp that last ran it.
    pub version: String,
    /// That one's [commit](gsp_plan::COMMIT), if it is known.
    pub commit: Option<String>,
    /// The machines that it was started or resumed on.
    pub machines: Vec<Machine>,
    /// The text of its config.
    pub config: String,
    /// The instances, in the config's order. Their names differ.
    pub instances: Vec<InstanceInfo>,
    /// The algorithms, in the config's order. Their labels differ.
    pub algorithms: Vec<AlgorithmInfo>,
    /// The seeds.
    pub seeds: Vec<u64>,
    /// The targets of the report, each in per cent above an instance's best known objective.
    #[serde(default = "default_targets")]
    pub targets: Vec<f64>,
    /// Figures from a publication, to show beside the results.
    pub published: Option<Published>,
}

pub(crate) fn default_targets() -> Vec<f64> {
    vec![10.0, 5.0, 2.0, 1.0, 0.0]
}

/// One run to do: a place in the lists of a [`Manifest`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Job {
    /// An index into [`Manifest::instances`].
    pub instance: usize,
    /// An index into [`Manifest::algorithms`].
    pub algorithm: usize,
    /// The seed itself.
    pub seed: u64,
}

/// An instance of an experiment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InstanceInfo {
    /// Its name in tables.
    pub name: String,
    /// The SHA-256 of the problem as read: all that a solver can go by.
    pub hash: String,
    /// The hash under which runs from a folder of format 1 or 2 are stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub format_2_hash: Option<String>,
    /// The number of nodes.
    pub nodes: usize,
    /// The number of links.
    pub links: usize,
    /// The number of terminals.
    pub terminals: usize,
    /// `edge` or `node`.
    pub disjoint: String,
    /// The cost of all links together.
    pub total_cost: Cost,
    /// The sum of its prizes, if it has any or a budget. Optima and bounds then speak of the
    /// [`objective`](crate::RunResult::objective).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub total_prizes: Option<Cost>,
    /// The most that its links may cost.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub budget: Option<Cost>,
    /// The optimum that the config gives. See also [`Results::optimum`](crate::Results::optimum).
    pub optimum: Option<Cost>,
    /// The best known cost that the config gives, where it is not proven optimal.
    pub best_known: Option<Cost>,
    /// The series of growing instances that it belongs to.
    pub family: Option<Family>,
}

impl InstanceInfo {
    /// Every hash that its runs may be stored under.
    pub(crate) fn hashes(&self) -> impl Iterator<Item = &String> {
        [&self.hash].into_iter().chain(&self.format_2_hash)
    }

    /// The objective that savings are measured from: the cost of every link or, with a budget,
    /// every prize forgone.
    pub fn baseline(&self) -> Cost {
        self.budget.and(self.total_prizes).unwrap_or(self.total_cost)
    }
}

/// A place in a series of growing instances. Several instances may share one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Family {
    /// The series, such as `graph_4`.
    pub name: String,
    /// The instance's size, such as 13.
    pub size: usize,
    /// What the size counts.
    pub unit: SizeUnit,
}

/// What the size in a [`Family`] counts. It prints as `copies` or `nodes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SizeUnit {
    /// Copies of a base graph.
    Copies,
    /// Nodes.
    Nodes,
}

impl std::fmt::Display for SizeUnit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Copies => "copies",
            Self::Nodes => "nodes",
        })
    }
}

/// An algorithm with one setting of its parameters, and its budget.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AlgorithmInfo {
    /// Its name in tables, such as `ga[population=60]`.
    pub label: String,
    /// Its name in the registry, such as `ga`.
    pub name: String,
    /// The parameters that the config sets.
    pub params: BTreeMap<String, String>,
    /// Every parameter, defaults included. Empty in a folder of format 1 or 2.
    #[serde(default)]
    pub resolved: BTreeMap<String, String>,
    /// The code that last ran it, such as `gsp 0.2.0 at 1f0c2ad6e4b7`. Each run names its own too.
    #[serde(default = "code::first_release")]
    pub code: String,
    /// The limit on iterations.
    pub iterations: Option<u64>,
    /// The limit on evaluations.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub evaluations: Option<u64>,
    /// The limit on time, in seconds.
    pub time_limit: Option<f64>,
    /// Whether a run ends on reaching the instance's known optimum.
    pub stop_at_optimum: bool,
}

impl AlgorithmInfo {
    pub(crate) fn time(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.time_limit?).ok()
    }

    pub(crate) fn build(&self, registry: &Registry) -> Result<Box<dyn Solver>, BuildError> {
        registry.build(&self.name, &Vec::from_iter(self.params.clone()))
    }
}

/// Figures from a publication.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Published {
    /// Where they come from.
    pub source: String,
    /// What a reader must know wherever they stand beside the results; may be empty.
    pub note: String,
    /// The figures. Any combination of family, size and algorithm may be absent.
    pub rows: Vec<PublishedRow>,
}

/// The published figures for one algorithm on one size of one [`Family`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PublishedRow {
    /// The family's name.
    pub family: String,
    /// The size.
    pub size: usize,
    /// The algorithm's label.
    pub algorithm: String,
    /// The best efficiency.
    pub best: f64,
    /// The average efficiency.
    pub average: f64,
    /// The average time of a run, in minutes.
    pub minutes: Option<f64>,
}

impl Manifest {
    /// Every run of the experiment: by instance, then algorithm, then seed.
    pub fn jobs(&self) -> impl Iterator<Item = Job> + '_ {
        (0..self.instances.len()).flat_map(move |instance| {
            (0..self.algorithms.len()).flat_map(move |algorithm| {
                self.seeds.iter().map(move |&seed| Job { instance, algorithm, seed })
            })
        })
    }

    /// Names `job` for a reader, as in `ga on graph_4x13, seed 2`.
    pub fn describe(&self, job: Job) -> String {
        let (instance, algorithm) = self.parts(job);
        format!("{} on {}, seed {}", algorithm.label, instance.name, job.seed)
    }

    /// Whether the objective of some instance is more than its cost.
    pub fn has_objectives(&self) -> bool {
        self.instances.iter().any(|instance| instance.total_prizes.is_some())
    }

    pub(crate) fn parts(&self, job: Job) -> (&InstanceInfo, &AlgorithmInfo) {
        (&self.instances[job.instance], &self.algorithms[job.algorithm])
    }

    pub(crate) fn target(&self, job: Job) -> Option<Cost> {
        let (instance, algorithm) = self.parts(job);
        instance.optimum.filter(|_| algorithm.stop_at_optimum)
    }

    /// A digest of all but the code that decides the result of `job`. A stored run counts only
    /// while its key is that of a job. Stored folders rest on this recipe, its version included.
    pub(crate) fn key(&self, job: Job) -> String {
        self.key_by_hash(job, &self.parts(job).0.hash)
    }

    /// The [`key`](Self::key), and any that an earlier format stored the same run under.
    pub(crate) fn keys(&self, job: Job) -> impl Iterator<Item = String> {
        self.parts(job).0.hashes().map(move |hash| self.key_by_hash(job, hash))
    }

    fn key_by_hash(&self, job: Job, hash: &str) -> String {
        let (instance, algorithm) = self.parts(job);
        let target = self.target(job).map(|target| target.to_string());
        let budget = (algorithm.iterations, algorithm.time_limit.map(f64::to_bits), target);
        let solver = ("0.1.0", &algorithm.label, &algorithm.name, &algorithm.params);
        let mut key = digest(&(&instance.name, hash, solver, budget, job.seed));
        if let Some(evaluations) = algorithm.evaluations {
            key = digest(&(key, evaluations));
        }
        key.truncate(24);
        key
    }

    pub(crate) fn jobs_by_key(&self) -> HashMap<String, Job> {
        self.jobs().flat_map(|job| self.keys(job).map(move |key| (key, job))).collect()
    }

    pub(crate) fn write(&self, folder: &Path) -> Result<(), Error> {
        let json = serde_json::to_string_pretty(self).expect("every stored map has text keys");
        Ok(gsp_io::write_atomically(folder.join(FILE), json + "\n")?)
    }

    pub(crate) fn read(folder: &Path) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }

        let path = folder.join(FILE);
        let bytes = std::fs::read(&path).map_err(Error::read(&path))?;
        let damaged = |fault| {
            let cure = "delete this file and run the experiment again; its finished runs are kept";
            Error::folder(&path, format!("is damaged ({fault}); {cure}"))
        };
        let Versioned { format } = serde_json::from_slice(&bytes).map_err(damaged)?;
        if format > FORMAT {
            let message = format!("has format {format}, newer than {FORMAT}; use a newer gsp");
            return Err(Error::folder(&path, message));
        }
        serde_json::from_slice(&bytes).map_err(damaged)
    }
}
