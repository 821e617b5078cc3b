//! Reading a config. Every fault is found here, before any run, and reported with its line.

mod algorithms;
mod draft;
mod files;
mod generated;
mod instances;
mod references;
mod sheet;
mod value;

use std::collections::HashSet;
use std::path::Path;

use gsp_solvers::Registry;

use self::draft::stem;
use self::value::{Source, Value};
use crate::manifest::FORMAT;
use crate::{Error, Manifest, Plan};

const KEYS: &[&str] = &[
    "format",
    "name",
    "description",
    "seeds",
    "iterations",
    "evaluations",
    "time_limit",
    "stop_at_optimum",
    "instances",
    "algorithms",
    "published",
];

/// Beyond this a slip of the finger is likelier than a wish, and the lists alone fill the memory.
const MOST_RUNS: usize = 10_000_000;

impl Plan {
    /// Reads the config at `path`, checks it against `registry`, and reads or generates its
    /// instances.
    pub fn load(path: impl AsRef<Path>, registry: &Registry) -> Result<Self, Error> {
        let text = gsp_io::Text::read(&path)?;
        let mut plan = Self::parse(&text, &path, registry)?;
        plan.notes.extend(text.guessed_encoding().map(|encoding| {
            format!("{} is not UTF-8, and was read as {encoding}", path.as_ref().display())
        }));
        Ok(plan)
    }

    /// The plan of a config with this `text`, as if it were the file at `path`.
    pub fn parse(text: &str, path: impl AsRef<Path>, registry: &Registry) -> Result<Self, Error> {
        read(text, path.as_ref(), registry)
    }
}

fn read(text: &str, path: &Path, registry: &Registry) -> Result<Plan, Error> {
    let source = Source { text, path, top_keys: KEYS };
    let document = source.parse()?;
    let root = source.root(&document).table()?;
    root.read("format", check_format)?;
    root.allow(KEYS)?;

    let name = root.read("name", Value::name)?.unwrap_or_else(|| stem(path));
    let description = root.read("description", Value::string)?.unwrap_or_default();
    let seeds = root.read("seeds", seeds)?.unwrap_or_else(|| vec![1]);
    let algorithms = algorithms::read(&root, registry)?;
    let published = root.read("published", references::published)?;
    let mut notes = Vec::new();
    let (infos, instances): (Vec<_>, _) = instances::read(&root, &mut notes)?.into_iter().unzip();

    let runs = seeds.len().saturating_mul(algorithms.len()).saturating_mul(infos.len());
    if runs > MOST_RUNS {
        return Err(
            root.fault(format!("{runs} runs are over the limit of {MOST_RUNS}; ask for fewer"))
        );
    }
    let manifest = Manifest {
        format: FORMAT,
        name,
        description: description.trim().to_owned(),
        version: env!("CARGO_PKG_VERSION").to_owned(),
        machines: Vec::new(),
        config: text.to_owned(),
        instances: infos,
        algorithms,
        seeds,
        published,
    };
    Ok(Plan { manifest, instances, notes })
}

fn check_format(value: Value<'_>) -> Result<(), Error> {
    match value.whole(1..=u64::MAX)? {
        1 => Ok(()),
        newer => Err(value.fault(format!("this config has format {newer}; use a newer gsp"))),
    }
}

/// A count, which means the seeds from 1 on, or a list.
fn seeds(value: Value<'_>) -> Result<Vec<u64>, Error> {
    if !value.is_list() {
        return Ok((1..=value.whole(1..=MOST_RUNS as u64)?).collect());
    }
    let mut seen = HashSet::new();
    value.each(|item| {
        let seed = item.whole(0..=u64::MAX)?;
        let repeated = || item.fault(format!("seed {seed} is listed twice; keep one"));
        seen.insert(seed).then_some(seed).ok_or_else(repeated)
    })
}
