//! The runs of one folder, or of several merged.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use gsp_core::Cost;

use crate::record::Ending;
use crate::{Error, Job, Manifest, Record, RunResult, journal, manifest};

/// An experiment as far as it has run.
#[derive(Clone, Debug)]
pub struct Results {
    manifest: Manifest,
    runs: Vec<StoredRun>,
    failures: Vec<Failure>,
    missing: Vec<Job>,
    conflicts: Vec<Conflict>,
}

/// A run that ended with a verified design.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StoredRun {
    /// Which run.
    pub job: Job,
    /// The code that made it.
    pub code: String,
    /// What it found.
    pub result: RunResult,
}

/// A run that ended without a design.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// Which run.
    pub job: Job,
    /// What went wrong.
    pub message: String,
}

/// A stored run that was left out because it disagrees with an earlier folder.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// Which run.
    pub job: Job,
    /// Where it is, and how it disagrees.
    pub message: String,
}

impl Results {
    /// Reads an experiment's folder, or merges those of its shards. A folder that holds no
    /// experiment itself stands for the shards in its subfolders.
    ///
    /// Where folders disagree, the first stands and the rest are [`conflicts`](Self::conflicts).
    pub fn load(folders: &[impl AsRef<Path>]) -> Result<Self, Error> {
        let mut parts = Vec::new();
        for given in folders {
            for folder in experiment_folders(given.as_ref())? {
                parts.push((Manifest::read(&folder)?, folder));
            }
        }
        let mut manifests = parts.iter().map(|(manifest, _)| manifest.clone());
        let first = manifests.next().ok_or_else(|| Error::folder("".as_ref(), "name a folder"))?;
        let mut merge = Merge::new(manifests.fold(first, unite));
        for (manifest, folder) in &parts {
            merge.add(folder, manifest, journal::read(folder)?);
        }
        Ok(merge.finish())
    }

    /// What the experiment consists of.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The runs that found a design, in the order of their jobs.
    pub fn runs(&self) -> &[StoredRun] {
        &self.runs
    }

    /// The runs of all algorithms on the instance with this index.
    pub fn runs_on(&self, instance: usize) -> &[StoredRun] {
        equal_range(&self.runs, instance, |job| job.instance)
    }

    /// The runs of one algorithm on one instance, by seed.
    pub fn runs_of(&self, instance: usize, algorithm: usize) -> &[StoredRun] {
        equal_range(self.runs_on(instance), algorithm, |job| job.algorithm)
    }

    /// The runs that failed.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// The runs that no folder holds.
    pub fn missing(&self) -> &[Job] {
        &self.missing
    }

    /// The runs on which folders disagree.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }

    /// Whether `run` was made by the code that last ran its algorithm.
    pub(crate) fn is_current(&self, run: &StoredRun) -> bool {
        run.code == self.manifest.algorithms[run.job.algorithm].code
    }

    /// Each other code that made runs, with their number. Users should be told.
    pub fn other_code(&self) -> BTreeMap<&str, usize> {
        let mut counts = BTreeMap::new();
        for run in self.runs.iter().filter(|run| !self.is_current(run)) {
            *counts.entry(run.code.as_str()).or_default() += 1;
        }
        counts
    }

    /// The runs that refute the optimum that the config gives: they cost less, by more than the
    /// rounding of its last digit explains.
    pub fn below_optimum(&self) -> impl Iterator<Item = &StoredRun> {
        let given = |run: &StoredRun| self.manifest.instances[run.job.instance].optimum;
        let refuting = move |run: &&StoredRun| {
            given(run).is_some_and(|at| refutes(run.result.objective(), at))
        };
        self.runs.iter().filter(refuting)
    }

    /// The optimum of an instance: as the config gives it, unless a run refutes that, or as a run
    /// proves it.
    pub fn optimum(&self, instance: usize) -> Option<Cost> {
        let best = self.best_known(instance)?;
        let given = self.manifest.instances[instance].optimum.is_some_and(|at| !refutes(best, at));
        let proven = self.runs_on(instance).iter().any(|run| run.result.lower_bound == Some(best));
        (given || proven).then_some(best)
    }

    /// The least objective known for an instance, from the config or from any run.
    pub fn best_known(&self, instance: usize) -> Option<Cost> {
        let info = &self.manifest.instances[instance];
        let found = self.runs_on(instance).iter().map(|run| run.result.objective());
        found.chain(info.optimum).chain(info.best_known).min()
    }
}

/// Published optima are rounded, so half of the last decimal place is forgiven, up to a
/// ten-thousandth of the whole.
fn refutes(cost: Cost, optimum: Cost) -> bool {
    let optimum = optimum.attos();
    let mut places = (0..=18).rev().map(|power| 10u128.pow(power));
    let last_place = places.find(|&place| optimum.is_multiple_of(place)).unwrap_or(1);
    cost.attos() < optimum - (last_place / 2).min(optimum / 10_000)
}

fn equal_range(runs: &[StoredRun], value: usize, key: fn(Job) -> usize) -> &[StoredRun] {
    let rest = &runs[runs.partition_point(|run| key(run.job) < value)..];
    &rest[..rest.partition_point(|run| key(run.job) == value)]
}

fn experiment_folders(given: &Path) -> Result<Vec<PathBuf>, Error> {
    let holds_one = |folder: &Path| folder.join(manifest::FILE).exists();
    if holds_one(given) {
        return Ok(vec![given.to_owned()]);
    }
    if given.is_file() {
        return Err(Error::folder(given, "is a file; name a folder that `gsp experiment` wrote"));
    }
    let entries = std::fs::read_dir(given).map_err(Error::read(given))?;
    let mut folders: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    folders.retain(|folder| holds_one(folder));
    folders.sort();
    if folders.is_empty() {
        let message = "holds no experiment.json; name a folder that `gsp experiment` wrote";
        return Err(Error::folder(given, message));
    }
    let names = folders.iter().map(|folder| Ok(Manifest::read(folder)?.name));
    let names = names.collect::<Result<BTreeSet<_>, Error>>()?;
    if names.len() > 1 {
        let message = format!("holds different experiments, {names:?}; name the folders of one");
        return Err(Error::folder(given, message));
    }
    Ok(folders)
}

/// Adds what `other` has under names that are new.
fn unite(mut all: Manifest, other: Manifest) -> Manifest {
    fn add_new<T>(all: &mut Vec<T>, mut more: Vec<T>, same: fn(&T, &T) -> bool) {
        more.retain(|new| !all.iter().any(|old| same(old, new)));
        all.append(&mut more);
    }
    add_new(&mut all.instances, other.instances, |a, b| a.name == b.name);
    add_new(&mut all.algorithms, other.algorithms, |a, b| a.label == b.label);
    add_new(&mut all.seeds, other.seeds, PartialEq::eq);
    add_new(&mut all.machines, other.machines, PartialEq::eq);
    all
}

/// Collects the records of folders under one manifest.
struct Merge<'a> {
    manifest: Manifest,
    records: BTreeMap<Job, (Record, &'a Path)>,
    conflicts: Vec<Conflict>,
}

impl<'a> Merge<'a> {
    fn new(manifest: Manifest) -> Self {
        Self { manifest, records: BTreeMap::new(), conflicts: Vec::new() }
    }

    /// Takes the `records` that belong to the folder's `own` manifest; others are of its past.
    fn add(&mut self, folder: &'a Path, own: &Manifest, records: Vec<Record>) {
        let all = &self.manifest;
        let instances = places(&own.instances, &all.instances, |instance| &instance.name);
        let algorithms = places(&own.algorithms, &all.algorithms, |algorithm| &algorithm.label);
        let jobs = own.jobs_by_key();
        for record in records {
            let Some(&Job { instance, algorithm, seed }) = jobs.get(&record.key) else { continue };
            let job = Job { instance: instances[instance], algorithm: algorithms[algorithm], seed };
            if self.manifest.keys(job).any(|key| key == record.key) {
                self.insert(job, record, folder);
            } else {
                let what = "another instance, parameters or budget";
                let message = format!("{} ran it with {what}", folder.display());
                self.conflicts.push(Conflict { job, message });
            }
        }
    }

    fn insert(&mut self, job: Job, record: Record, folder: &'a Path) {
        let Some((Record { outcome: Ending::Solved(kept), code, .. }, home)) =
            self.records.get(&job)
        else {
            self.records.insert(job, (record, folder));
            return;
        };
        let Ok(other) = record.result() else { return };
        if *home == folder && *code != record.code {
            // A repeat by other code. That of the current code counts, or else the later.
            if *code != self.manifest.algorithms[job.algorithm].code {
                self.records.insert(job, (record, folder));
            }
        } else if (kept.cost, &kept.links) != (other.cost, &other.links) {
            let (home, folder) = (home.display(), folder.display());
            let message = format!(
                "{home} has a design of cost {}, which stands, and {folder} another of cost {}",
                kept.cost, other.cost
            );
            self.conflicts.push(Conflict { job, message });
        }
    }

    fn finish(self) -> Results {
        let Self { manifest, records, mut conflicts } = self;
        conflicts.sort_by_key(|conflict| conflict.job);
        let disputed = |job: &Job| conflicts.binary_search_by_key(job, |other| other.job).is_ok();
        let absent = |job: &Job| !records.contains_key(job) && !disputed(job);
        let missing = manifest.jobs().filter(absent).collect();
        let (mut runs, mut failures) = (Vec::new(), Vec::new());
        for (job, (Record { outcome, code, .. }, _)) in records {
            match outcome {
                Ending::Solved(result) => runs.push(StoredRun { job, code, result: *result }),
                Ending::Failed(message) => failures.push(Failure { job, message }),
            }
        }
        Results { manifest, runs, failures, missing, conflicts }
    }
}

/// Where each of `some` stands among `all`, which has every one of their names.
fn places<T>(some: &[T], all: &[T], name: fn(&T) -> &String) -> Vec<usize> {
    let by_name: HashMap<&String, usize> = all.iter().map(name).zip(0..).collect();
    some.iter().map(|item| by_name[name(item)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_rounding_is_forgiven() {
        for (cost, optimum, refuted) in [
            ("16331.87715", "16331.8772", false),
            ("16331.87714", "16331.8772", true),
            ("999999999", "1000000000", true),
            ("35.7", "36", true),
            ("37", "36", false),
            ("0", "0", false),
        ] {
            assert_eq!(refutes(cost.parse().unwrap(), optimum.parse().unwrap()), refuted, "{cost}");
        }
    }
}
