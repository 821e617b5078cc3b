//! `gsp report`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use gsp_experiment::{Job, Results};
use gsp_plan::words::{counted, printable};
use gsp_report::Report;

use crate::console::{self, Result};

const MOST_NAMED: usize = 20;

const EXAMPLES: &str = "\
Examples:
  gsp report results/quick
  gsp report shard-1 shard-2 shard-3 --out merged

The report covers the runs that there are. The exit status is 1 if any run is missing,
failed or in conflict, or cost less than its instance's given optimum.";

/// Writes the tables and figures of an experiment, or of its shards together
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// An experiment's folder, its shards' folders, or the folder that holds those
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Where to write the report and the CSV files [default: the first DIR]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let results = Results::load(&args.folders)?;
    let folder = args.out.as_ref().unwrap_or(&args.folders[0]);
    results.write_csv(folder)?;
    publish(&results, folder)?;
    for (code, runs) in results.other_code() {
        let (runs, code) = (counted(runs, "run"), printable(code));
        console::tell(format_args!("warning: {runs} made by other code, {code}"));
    }
    let missing = name(&results, "missing", results.missing().iter().map(|&job| (job, None)));
    Ok(if name_faults(&results) || missing { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// Writes the report into `folder`, and says where it is.
pub(crate) fn publish(results: &Results, folder: &Path) -> Result<()> {
    let runs = counted(results.runs().len(), "run");
    let page = Report::new(results).write(folder)?;
    console::print(format!("The report on {runs} is {}\n", page.display()))
}

/// Names the stored runs that need the user's attention, and says whether there are any.
pub(crate) fn name_faults(results: &Results) -> bool {
    let failed = results.failures().iter().map(|each| (each.job, Some(each.message.clone())));
    let disputed = results.conflicts().iter().map(|each| (each.job, Some(each.message.clone())));
    let too_good = results.below_optimum().map(|run| {
        let cure = "the design is verified, so correct the config's optimum";
        (run.job, Some(format!("it costs {}; {cure}", run.result.cost)))
    });
    name(results, "failed", failed)
        | name(results, "in conflict", disputed)
        | name(results, "below the given optimum", too_good)
}

/// Lists the runs that are in some `state`, and says whether there are any.
fn name(results: &Results, state: &str, runs: impl Iterator<Item = (Job, Option<String>)>) -> bool {
    let runs = Vec::from_iter(runs);
    if runs.is_empty() {
        return false;
    }
    console::tell(format_args!("{} {state}:", counted(runs.len(), "run")));
    for (job, detail) in runs.iter().take(MOST_NAMED) {
        let detail = detail.as_ref().map_or_else(String::new, |detail| format!(": {detail}"));
        console::tell(printable(&format!("  {}{detail}", results.manifest().describe(*job))));
    }
    if runs.len() > MOST_NAMED {
        console::tell(format_args!("  and {} more", runs.len() - MOST_NAMED));
    }
    true
}
