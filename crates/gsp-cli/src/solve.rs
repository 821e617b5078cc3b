//! `gsp solve`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use gsp_core::{Budget, Design, Options, Outcome, SolveError, Violation};
use gsp_io::{Input, Solution};
use gsp_solvers::{DEFAULT_ALGORITHM, Registry};

use crate::cluster::{self, Cluster};
use crate::input::InputArgs;
use crate::output::Outputs;
use crate::{Result, console, explain, progress, summary};

/// Finds the cheapest links that meet the requirements
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gsp solve links.csv --paths 2 --output design.html --output design.csv
  gsp solve sites.csv --paths 2 --terminals Melo,Salto,Durazno --disjoint node
  gsp solve links.csv --requirements needs.csv --best-effort
  gsp solve instance.stp --time-limit 60 --gap 0.5 --json
  gsp solve instance.stp --algorithm chc --param population=60 --seed 7

Ctrl-C ends the search with the best design so far.")]
pub(crate) struct Args {
    /// Also write the design to a file: .json, .csv, .stp, .graphml, .geojson, .dot, .svg or .html
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    search: SearchArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
struct SearchArgs {
    /// The algorithm; `gsp algorithms` lists them
    #[arg(short, long, value_name = "NAME", default_value = DEFAULT_ALGORITHM)]
    algorithm: String,
    /// Set a parameter of the algorithm; `gsp algorithms NAME` lists them
    #[arg(long = "param", value_name = "KEY=VALUE", value_parser = parse_setting)]
    settings: Vec<(String, String)>,
    /// End the whole command, reading included, within this time
    #[arg(short, long, value_name = "SECONDS", value_parser = parse_seconds)]
    #[arg(allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Stop after this many iterations, in the algorithm's own unit
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Stop once the design is proven to be within this much of the cheapest
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent)]
    #[arg(allow_negative_numbers = true)]
    gap: Option<f64>,
    /// The same seed and --iterations give the same design
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,
    /// Go on from a valid design: a JSON result or a table of links
    #[arg(long, value_name = "DESIGN")]
    start: Option<PathBuf>,
    /// Search on all ranks of `mpirun`; --threads then counts on each, and defaults to 1
    #[arg(long)]
    mpi: bool,
}

pub(crate) fn run(args: &Args, cluster: Option<&Cluster>) -> Result<ExitCode> {
    let began = Instant::now();
    let search = &args.search;
    let cluster = cluster::if_asked(search.mpi, cluster)?;
    let solver = Registry::standard().build(&search.algorithm, &search.settings)?;
    let inputs: Vec<&Path> = args.input.files().chain(search.start.as_deref()).collect();
    let outputs = Outputs::new(&args.output, &inputs)?;
    let input = args.input.read()?;
    args.input.check_required(&input)?;
    outputs.check(&input)?;
    let start = search.start.as_ref().map(|path| args.input.reader().read_design(&input, path));
    let start = start.transpose()?.map(|stored| stored.design);

    let budget = search.budget(began.elapsed(), args.output.len())?.or(&solver.default_budget());
    let solved = search.solve(&budget, start.as_ref(), |options| match cluster {
        Some(cluster) => {
            cluster.solve(&search.algorithm, &search.settings, input.instance(), options)
        }
        None => Ok(solver.solve(input.instance(), options)),
    })?;
    match solved {
        Ok(outcome) => args.present(&input, &outcome, &outputs, began.elapsed()),
        Err(SolveError::Infeasible(violation)) => args.explain(&input, &violation, &outputs),
        Err(SolveError::InvalidStart(violation)) => Err(format!(
            "the design of --start does not meet the requirements\n\n{}\n\
             Add links to it, leave out --start, or mark its links as existing in the input.",
            explain::shortfalls(input.instance(), &violation)
        )
        .into()),
        Err(error) => Err(error.into()),
    }
}

impl Args {
    /// Files and standard output are both tried, so that a failure of one does not lose the design.
    fn present(
        &self,
        input: &Input,
        outcome: &Outcome,
        outputs: &Outputs<'_>,
        elapsed: Duration,
    ) -> Result<ExitCode> {
        let SearchArgs { algorithm, seed, .. } = &self.search;
        let solution = Solution::new(input, outcome, algorithm, *seed).with_elapsed(elapsed);
        let written = outputs.write(input, outcome, &solution);
        if self.json {
            console::print(solution.to_json())?;
            if let Some(lowered) = input.lowered() {
                console::tell(explain::lowered(input.instance(), lowered).trim_end());
            }
        } else {
            console::print(summary::outcome(input, outcome, algorithm, elapsed))?;
        }
        written.map(|()| ExitCode::SUCCESS)
    }

    fn explain(
        &self,
        input: &Input,
        violation: &Violation,
        outputs: &Outputs<'_>,
    ) -> Result<ExitCode> {
        let explanation = explain::infeasible(input.instance(), violation);
        if self.json {
            console::print(gsp_io::infeasible_json(input, violation))?;
            console::tell(explanation.trim_end());
        } else {
            console::print(format!("{}\n{explanation}", summary::instance(input)))?;
        }
        outputs.write_infeasible(input, violation).map(|()| ExitCode::FAILURE)
    }
}

impl SearchArgs {
    /// The limits on the search, given that reading took `spent` and `files` are to be written.
    fn budget(&self, spent: Duration, files: usize) -> Result<Budget> {
        let mut budget = Budget::new().with_interrupt(console::interrupt_on_ctrl_c()?);
        if let Some(limit) = self.time_limit {
            // Verifying and writing the design grow with the instance, as reading did.
            let left = limit.saturating_sub(spent);
            budget = budget.with_time(left - (spent * (2 + 2 * files as u32)).min(left / 4));
        }
        if let Some(iterations) = self.iterations {
            budget = budget.with_iterations(iterations);
        }
        if let Some(gap) = self.gap {
            budget = budget.with_gap(gap);
        }
        Ok(budget)
    }

    fn solve<T>(
        &self,
        budget: &Budget,
        start: Option<&Design>,
        search: impl FnOnce(&Options<'_>) -> T,
    ) -> T {
        progress::watch(budget, |observer| {
            let mut options = Options::new()
                .with_budget(budget.clone())
                .with_seed(self.seed)
                .with_threads(self.threads.map_or(usize::from(self.mpi), usize::from));
            if let Some(start) = start {
                options = options.with_start(start);
            }
            if let Some(observer) = observer {
                options = options.with_observer(observer);
            }
            search(&options)
        })
    }
}

fn parse_setting(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as population=60")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    // Thirty years: any clock can add that much.
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    let limit = seconds.map(|seconds| Duration::from_secs_f64(seconds.abs().min(1e9)));
    limit.ok_or("expected a number of seconds, such as 10 or 0.5")
}

/// A percentage, as a share of one.
fn parse_percent(text: &str) -> Result<f64, &'static str> {
    let percent = text.trim_end_matches('%').parse::<f64>().ok();
    let share = percent.map(|percent| percent / 100.0).filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("expected a percentage from 0 to 100, such as 0.5")
}
