//! `gsp solve`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use gsp_core::Options;
use gsp_plan::{Answer, Error, Infeasible, Output, Problem};
use gsp_solvers::Registry;

use crate::cluster::{self, Cluster};
use crate::console::{self, Result};
use crate::input::InputArgs;
use crate::search::SearchArgs;
use crate::{progress, signals};

/// Finds the cheapest links that meet the requirements
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gsp solve links.csv --paths 2 --output design.html --output design.csv
  gsp solve buildings.gpkg --streets roads.gpkg --output design.gpkg
  gsp solve customers.csv --sources Plant --budget 90000
  gsp solve cities.csv --paths 2 --rate 25000/km --max-route 1200km
  gsp solve instance.stp --algorithm chc --param population=60 --seed 7

With no limit, it stops at a proof or after 10 seconds. Ctrl-C keeps the best design so far.")]
pub(crate) struct Args {
    /// Also write a map (.html, .svg) or the design (.csv, .json, .gpkg,
    /// .geojson, .graphml, .stp, .dot). Repeatable
    #[arg(short, long, value_name = "FILE", verbatim_doc_comment)]
    output: Vec<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Also write this command as a plan (.toml), for `gsp plan`
    #[arg(long, value_name = "FILE", conflicts_with = "mpi")]
    save_plan: Option<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    search: SearchArgs<true>,
    /// Search on all ranks of `mpirun`, with --threads on each [default: 1]
    #[arg(help_heading = "Search", long)]
    mpi: bool,
}

pub(crate) fn run(args: &Args, registry: &Registry, cluster: Option<&Cluster>) -> Result<ExitCode> {
    let began = Instant::now();
    let (cluster, options) = (cluster::if_asked(args.mpi, cluster)?, &args.search.0);
    let (algorithm, settings) = options.algorithm();
    let search = options.build(registry)?.within_job(began, args.output.len());
    let has_one_thread = args.mpi && options.get("threads").is_none();
    let search = if has_one_thread { search.with_threads(1) } else { search };
    let inputs = Vec::from_iter(args.input.files().into_iter().chain(options.start().cloned()));
    let outputs = args.output.iter().map(|path| Output::for_design(path, &inputs));
    let outputs = outputs.collect::<Result<Vec<_>, _>>()?;
    let problem = args.input.read()?;
    problem.check_solvable()?;
    outputs.iter().try_for_each(|output| problem.check_fits(output))?;
    if let Some(path) = &args.save_plan {
        problem.save_plan(path, options, &args.output)?;
        console::tell_written(path);
    }

    let search = search.with_interrupt(signals::interrupt()?);
    let solved = problem.solve_with(&search, |solver, budget, options| {
        progress::watch(&problem, budget, |observer| {
            let options = observer.into_iter().fold(options, Options::with_observer);
            match cluster {
                Some(cluster) => {
                    cluster.solve(registry, algorithm, settings, problem.instance(), &options)
                }
                None => Ok(solver.solve(problem.instance(), &options)),
            }
        })
    });
    match solved {
        Ok(answer) => args.present(&answer),
        Err(error) => match error.downcast_ref() {
            Some(Error::Infeasible(infeasible)) => args.explain(&problem, infeasible),
            _ => Err(error),
        },
    }
}

impl Args {
    /// Every file and standard output are tried, so that a failure of one does not lose the design.
    fn present(&self, answer: &Answer) -> Result<ExitCode> {
        let saved = console::save_each(&self.output, |path| answer.save(path));
        if self.json {
            console::print(answer.to_json())?;
            console::tell_concessions(answer.problem());
            if let Some(warning) = answer.warning() {
                console::tell(format_args!("warning: {warning}"));
            }
        } else if io::stdout().is_terminal() {
            console::print(answer.summary())?;
        } else {
            console::print(answer.long_summary())?;
        }
        saved
    }

    fn explain(&self, problem: &Problem, infeasible: &Infeasible) -> Result<ExitCode> {
        let status = console::print_infeasible(problem, infeasible, self.json)?;
        for path in &self.output {
            console::tell_saved(path, infeasible.save(path)?);
        }
        Ok(status)
    }
}
