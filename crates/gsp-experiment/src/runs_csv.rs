//! `runs.csv`: one row a run, for spreadsheets and scripts. The program never reads it.

use std::collections::BTreeMap;
use std::path::Path;

use gsp_core::Cost;
use gsp_io::csv_field;

use crate::{Error, Job, Manifest, Results, RunResult};

pub(crate) const FILE: &str = "runs.csv";
const COLUMNS: &str = "instance,algorithm,seed,cost,optimum,efficiency,evaluations,\
    seconds,saving,best_known,lower_bound,iterations,stop,family,size,error";

/// One row for each run that ended, in the order of the jobs.
pub(crate) fn write(results: &Results, folder: &Path) -> Result<(), Error> {
    let manifest = results.manifest();
    let optima = Vec::from_iter((0..manifest.instances.len()).map(|at| results.optimum(at)));
    let solved = results.runs().iter().map(|run| (run.job, Ok(&run.result)));
    let failed = results.failures().iter().map(|failure| (failure.job, Err(&*failure.message)));
    let mut table = header(manifest);
    for (job, ending) in BTreeMap::from_iter(solved.chain(failed)) {
        table += &row(manifest, job, ending, optima[job.instance]);
    }
    Ok(gsp_io::write_atomically(folder.join(FILE), table)?)
}

/// The first line of the table. Only prizes or a budget add the last column.
fn header(manifest: &Manifest) -> String {
    format!("{COLUMNS}{}\n", if manifest.has_objectives() { ",objective" } else { "" })
}

/// A line of the table. A failed run has an `error` and no figures.
pub(crate) fn row(
    manifest: &Manifest,
    job: Job,
    ending: Result<&RunResult, &str>,
    optimum: Option<Cost>,
) -> String {
    let (instance, algorithm) = manifest.parts(job);
    let (result, family) = (ending.ok(), instance.family.as_ref());
    let total = instance.baseline().to_f64();
    let costs = result.zip(optimum).map(|(run, best)| (run.objective().to_f64(), best.to_f64()));
    let mut cells = vec![
        csv_field(&instance.name),
        csv_field(&algorithm.label),
        job.seed.to_string(),
        cell(result.map(|run| run.cost)),
        cell(optimum),
        cell(costs.and_then(|(cost, optimum)| share(optimum, cost))),
        cell(result.map(|run| run.evaluations)),
        cell(result.map(|run| format!("{:.6}", run.seconds))),
        cell(costs.and_then(|(cost, optimum)| share(total - cost, total - optimum))),
        cell(instance.best_known),
        cell(result.and_then(|run| run.lower_bound)),
        cell(result.map(|run| run.iterations)),
        cell(result.map(|run| &run.stop)),
        cell(family.map(|family| csv_field(&family.name))),
        cell(family.map(|family| family.size)),
        cell(ending.err().map(csv_field)),
    ];
    if manifest.has_objectives() {
        cells.push(cell(result.map(RunResult::objective)));
    }
    cells.join(",") + "\n"
}

fn cell(value: Option<impl ToString>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}

/// All of nothing is 1.
fn share(part: f64, whole: f64) -> Option<String> {
    let share = if part == whole { 1.0 } else { part / whole };
    share.is_finite().then(|| format!("{share:.6}"))
}
