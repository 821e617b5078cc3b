//! `cargo xtask bench-suite`: Nesmachnow's study, from its four base graphs to the report.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use gsp_core::{Cost, Design, Instance, LinkId, Options, Solver, verify};
use gsp_exact::Exhaustive;
use gsp_experiment::Results;
use gsp_generate::replicate;

use crate::{Result, workspace};

const BASE_GRAPHS: [&str; 4] = ["graph_1", "graph_2", "graph_3", "graph_4"];
const MOST_COPIES: usize = 13;
const SUITE: &str = "data/suite";

/// Proves the base graphs' optima, writes data/suite, runs configs/paper.toml and checks the runs
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder for the results; runs of this code that it holds are not repeated [default: results/paper]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many runs go at once; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: u16,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let suite = workspace::path(SUITE);
    std::fs::create_dir_all(&suite)?;
    for (name, contents) in suite_files()? {
        gsp_io::write_atomically(suite.join(name), contents)?;
    }

    let out = args.out.clone().unwrap_or_else(|| workspace::path("results/paper"));
    let mut experiment = workspace::gsp();
    experiment.arg("experiment").arg(workspace::path("configs/paper.toml"));
    experiment.arg("--out").arg(&out).args(["--update", "--threads", &args.threads.to_string()]);
    if !experiment.status()?.success() {
        return Err("the experiment did not succeed".into());
    }

    let runs = audit(&Results::load(&[out])?, &suite)?;
    println!("All {runs} stored designs are verified, and none costs less than its optimum");
    Ok(())
}

/// The replicated instances and the table of their optima, as file names and contents.
fn suite_files() -> Result<Vec<(String, String)>> {
    let mut files = Vec::new();
    let mut optima = String::from("file,lower,best\n");
    for name in BASE_GRAPHS {
        let base = gsp_io::read_instance(workspace::path(&format!("data/paper/{name}.stp")))?;
        let optimum = prove(&base)?;
        println!("{name}: the optimum is {optimum}, by exhaustive search");
        for copies in 1..=MOST_COPIES {
            let file = format!("{name}x{copies}.stp");
            let total: Cost = std::iter::repeat_n(optimum, copies).sum();
            writeln!(optima, "{file},{total},{total}")?;
            files.push((file, gsp_io::stp::to_string(&replicate(&base, copies)?)));
        }
    }
    files.push(("reference.csv".to_owned(), optima));
    Ok(files)
}

fn prove(base: &Instance) -> Result<Cost> {
    let outcome = Exhaustive::new().solve(base, &Options::new())?;
    if !outcome.is_optimal() {
        return Err(format!("the search of {} ended without a proof", base.name()).into());
    }
    Ok(outcome.cost)
}

/// Judges each design as it is on disk against its instance's file, and counts them.
fn audit(results: &Results, suite: &Path) -> Result<usize> {
    let manifest = results.manifest();
    if results.runs().len() != manifest.jobs().count() {
        return Err("some runs have no design".into());
    }
    for (index, info) in manifest.instances.iter().enumerate() {
        let instance = gsp_io::read_instance(suite.join(format!("{}.stp", info.name)))?;
        let optimum = info.optimum.ok_or_else(|| format!("{} has no optimum", info.name))?;
        for run in results.runs_on(index) {
            let links = run.result.links.iter().copied().map(LinkId::new);
            let design = Design::from_links(instance.link_count(), links);
            let which = manifest.describe(run.job);
            verify(&instance, &design).map_err(|violation| format!("{which}: {violation}"))?;
            let (cost, stored) = (instance.cost_of(&design), run.result.cost);
            if cost != stored || cost < optimum {
                let costs =
                    format!("costs {cost}, is stored as {stored}; the optimum is {optimum}");
                return Err(format!("{which}: the design {costs}").into());
            }
        }
    }
    Ok(results.runs().len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn regenerates_the_suite_byte_for_byte() {
        let files = suite_files().unwrap();
        assert_eq!(files.len(), 53);
        for (name, contents) in &files {
            let stored = std::fs::read_to_string(workspace::path(SUITE).join(name)).unwrap();
            assert!(*contents == stored, "{name} differs from the stored file");
        }
        let single_copies = files[52].1.lines().filter(|row| row.contains("x1.stp"));
        let optima = single_copies.filter_map(|row| row.rsplit(',').next());
        assert_eq!(Vec::from_iter(optima), ["102", "61", "86", "36"]);
    }
}
