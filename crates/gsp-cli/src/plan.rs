//! `gsp plan`.

use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;

use gsp_core::Options;
use gsp_plan::{Error, Plan, Proposal};
use gsp_solvers::Registry;

use crate::console::{self, Result};
use crate::search::SearchArgs;
use crate::{progress, signals};

/// Runs a TOML file of options, with its stages and scenarios, and reports on them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gsp plan town.toml --output report.html --output town.gpkg
  gsp plan town.toml --map map.html --time-limit 60

A plan has the options of `gsp solve`, with _ for -, and --save-plan there writes a first one:
  input = 'buildings.gpkg'
  streets = 'roads.gpkg'
  rate = 45
  [[stage]]                 # a stage builds on those before it
  name = 'Homes'
  sources = 'anywhere'
  source_cost = 4000
  [[stage]]
  feeds = 'Homes'           # its sites are the sources that Homes opened
  sources = 'exchange.gpkg'
  [[scenario]]              # is compared with the plan as it stands
  rate = 60

The options of the search replace the plan's own. Each limit is for one stage of one scenario.")]
#[command(mut_arg("time_limit", |it| it.help("End each stage, reading included, within this time")))]
pub(crate) struct Args {
    /// The plan
    plan: PathBuf,
    /// Also write the report (.html), all designs and tables (.gpkg), the
    /// result (.json), or a file for each design, as solve does. Repeatable
    #[arg(short, long, value_name = "FILE", verbatim_doc_comment)]
    output: Vec<PathBuf>,
    /// Also write the interactive map (.html) of each design
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    search: SearchArgs<false>,
}

pub(crate) fn run(args: &Args, registry: &Registry) -> Result<ExitCode> {
    let plan = Plan::read(&args.plan, registry)?.with_search(&args.search.0);
    let plan =
        args.map.iter().fold(args.output.iter().fold(plan, Plan::with_output), Plan::with_map);
    let mut told = HashSet::new();
    let proposal = plan.run(registry, &signals::interrupt()?, |label, problem, search| {
        if !label.is_empty() {
            console::tell(format_args!("designing {label}"));
        }
        console::remarks(problem)
            .filter(|remark| told.insert(remark.clone()))
            .for_each(console::tell);
        problem.solve_with(search, |solver, budget, options| {
            progress::watch(problem, budget, |observer| {
                let options = observer.into_iter().fold(options, Options::with_observer);
                Ok::<_, Error>(solver.solve(problem.instance(), &options))
            })
        })
    })?;
    present(&proposal, args.json)
}

/// Every file and standard output are tried, so that a failure of one does not lose the designs.
fn present(proposal: &Proposal, json: bool) -> Result<ExitCode> {
    let mut status = 0;
    proposal.save_outputs(|path, saved| match saved {
        Ok(is_written) => console::tell_saved(path, is_written),
        Err(error) => {
            console::tell(format_args!("error: {error}"));
            status = 2;
        }
    });
    console::print(if json { proposal.to_json() } else { proposal.summary() })?;
    for (label, fault) in proposal.faults() {
        let label = if label.is_empty() { label } else { label + ": " };
        let (kind, own) = if fault.is_infeasible() { ("", 1) } else { ("error: ", 2) };
        console::tell(format_args!("{kind}{label}{fault}"));
        status = status.max(own);
    }
    Ok(ExitCode::from(status))
}
