//! An experiment's folder, open for writing.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::journal::{self, Journal};
use crate::{Error, Job, Machine, Manifest, Plan, Record, Results, Shard};
use crate::{changes, manifest, runs_csv, traces_csv, used_config};

const LOCK_FILE: &str = ".lock";

/// Says which jobs of a [`Plan`] are still to do, and stores their records. Whenever the process
/// ends, the folder holds every appended record, and a new store goes on from them.
///
/// A folder has one store at a time.
#[derive(Debug)]
pub struct Store {
    folder: PathBuf,
    manifest: Manifest,
    jobs: HashMap<String, Job>,
    done: HashSet<Job>,
    other_code: BTreeMap<String, usize>,
    journal: Journal,
    table: File,
    /// The system frees the lock when this closes, however the process ends.
    _lock: File,
}

impl Store {
    /// Creates or resumes the experiment in `folder`. The plan may have gained instances,
    /// algorithms and seeds; if it has changed or lost any, that is [`Error::Changed`].
    /// Runs by [other code](Self::other_code) are kept.
    pub fn open(folder: impl AsRef<Path>, plan: &Plan) -> Result<Self, Error> {
        Self::open_as(folder.as_ref(), plan, false)
    }

    /// Like [`open`](Self::open), but accepts changes: the jobs that they touch are pending again,
    /// as are those that other code ran. Their old runs stay on disk, and count again if the change is undone.
    pub fn update(folder: impl AsRef<Path>, plan: &Plan) -> Result<Self, Error> {
        Self::open_as(folder.as_ref(), plan, true)
    }

    fn open_as(folder: &Path, plan: &Plan, is_update: bool) -> Result<Self, Error> {
        fs::create_dir_all(folder).map_err(Error::write(folder))?;
        let lock = lock(folder)?;
        let mut manifest = plan.manifest().clone();
        if let Some(old) = earlier_manifest(folder)? {
            let changes = changes::between(&old, &manifest);
            if !is_update && !changes.is_empty() {
                return Err(Error::Changed { path: folder.to_owned(), changes });
            }
            manifest.machines = old.machines;
        }
        let machine = Machine::current();
        if !manifest.machines.contains(&machine) {
            manifest.machines.push(machine);
        }
        manifest.write(folder)?;
        used_config::write(plan, folder)?;

        let so_far = Results::load(&[folder])?;
        runs_csv::write(&so_far, folder)?;
        let kept = so_far.runs().iter().filter(|run| !is_update || so_far.is_current(run));
        let other_code = so_far.other_code().into_iter().filter(|_| !is_update);
        let table = folder.join(runs_csv::FILE);
        Ok(Self {
            folder: folder.to_owned(),
            jobs: manifest.jobs_by_key(),
            manifest,
            done: kept.map(|run| run.job).collect(),
            other_code: other_code.map(|(code, runs)| (code.to_owned(), runs)).collect(),
            journal: Journal::open(folder)?,
            table: File::options().append(true).open(&table).map_err(Error::write(&table))?,
            _lock: lock,
        })
    }

    /// The number of jobs that have a design.
    pub fn done(&self) -> usize {
        self.done.len()
    }

    /// How many of those each code made that is not this program's. Users should be told.
    pub fn other_code(&self) -> &BTreeMap<String, usize> {
        &self.other_code
    }

    /// The jobs of `shard` that have no design yet, failed ones included. The likely longest come
    /// first, so that no thread is left with a long one at the end.
    pub fn pending(&self, shard: Shard) -> Vec<Job> {
        let mut jobs: Vec<Job> = shard.deal(self.manifest.jobs()).collect();
        jobs.retain(|job| !self.done.contains(job));
        jobs.sort_by_key(|&job| {
            let (instance, algorithm) = self.manifest.parts(job);
            let time = algorithm.time().unwrap_or(Duration::MAX);
            (Reverse((time, instance.links)), job.seed)
        });
        jobs
    }

    /// Writes `record` to the folder, and says which job it is of.
    pub fn append(&mut self, record: &Record) -> Result<Job, Error> {
        let foreign = || Error::folder(&self.folder, "a run of another experiment was handed in");
        let job = *self.jobs.get(&record.key).ok_or_else(foreign)?;
        self.journal.append(record)?;
        if record.result().is_ok() {
            self.done.insert(job);
        }
        let optimum = self.manifest.instances[job.instance].optimum;
        let row = runs_csv::row(&self.manifest, job, record.result(), optimum);
        let written = self.table.write_all(row.as_bytes());
        written.map_err(Error::write(&self.folder.join(runs_csv::FILE)))?;
        Ok(job)
    }

    /// Writes the [tables](Results::write_csv), frees the folder, and returns what it holds.
    pub fn finish(mut self) -> Result<Results, Error> {
        self.journal.sync()?;
        drop(self.table);
        let results = Results::load(&[&self.folder])?;
        results.write_csv(&self.folder)?;
        Ok(results)
    }
}

impl Results {
    /// Writes `runs.csv` and `traces.csv` into `folder`, in the order of the jobs.
    pub fn write_csv(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = folder.as_ref();
        fs::create_dir_all(folder).map_err(Error::write(folder))?;
        runs_csv::write(self, folder)?;
        traces_csv::write(self, folder)
    }
}

fn lock(folder: &Path) -> Result<File, Error> {
    let path = folder.join(LOCK_FILE);
    let file = File::options().write(true).create(true).truncate(false).open(&path);
    let file = file.map_err(Error::write(&path))?;
    if is_held_elsewhere(&file.try_lock()) {
        let message =
            "another process is running an experiment here; let it end, or use another folder";
        return Err(Error::folder(folder, message));
    }
    Ok(file)
}

/// Some cluster file systems have no locks, and refusing would bar them altogether. Each says so
/// in its own way: ENOSYS on Lustre, ENOLCK on NFS, 524 on Cray's DVS.
fn is_held_elsewhere(attempt: &Result<(), TryLockError>) -> bool {
    matches!(attempt, Err(TryLockError::WouldBlock))
}

fn earlier_manifest(folder: &Path) -> Result<Option<Manifest>, Error> {
    let holds = |file: &str| folder.join(file).exists();
    if holds(manifest::FILE) {
        return Manifest::read(folder).map(Some);
    }
    if holds(runs_csv::FILE) && !holds(journal::FILE) {
        let message = "holds a runs.csv but no experiment to go on with; use another folder";
        return Err(Error::folder(folder, message));
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_system_without_locks_does_not_stop_an_experiment() {
        for code in [37, 38, 95, 524] {
            let refusal = TryLockError::Error(std::io::Error::from_raw_os_error(code));
            assert!(!is_held_elsewhere(&Err(refusal)));
        }
        assert!(is_held_elsewhere(&Err(TryLockError::WouldBlock)));
    }
}
