//! `gsp solve`.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use gsp_core::{Budget, Instance, Options, Outcome, SolveError, Solver};
use gsp_io::Solution;
use gsp_solvers::{DEFAULT_ALGORITHM, Registry};

use crate::input::InputArgs;
use crate::{Result, console, explain, progress};

/// Finds the cheapest links that meet the requirements
#[derive(clap::Args)]
pub(crate) struct Args {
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
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let began = Instant::now();
    let search = &args.search;
    let solver = Registry::standard().build(&search.algorithm, &search.settings)?;
    let input = args.input.read()?;
    let budget = search.budget(began.elapsed())?.or(&solver.default_budget());
    match search.solve(solver.as_ref(), input.instance(), &budget) {
        Ok(outcome) => {
            let solution = Solution::new(&input, &outcome, &search.algorithm, search.seed)
                .with_elapsed(began.elapsed());
            let summary = || format!("cost {}, {} links\n", outcome.cost, outcome.design.count());
            console::print(if args.json { solution.to_json() } else { summary() })?;
            Ok(ExitCode::SUCCESS)
        }
        Err(SolveError::Infeasible(violation)) => {
            if args.json {
                console::print(gsp_io::infeasible_json(&input, &violation))?;
            }
            console::tell(explain::shortfalls(input.instance(), &violation));
            Ok(ExitCode::FAILURE)
        }
        Err(error) => Err(error.into()),
    }
}

impl SearchArgs {
    /// The limits on the search, given that reading took `spent`.
    fn budget(&self, spent: Duration) -> Result<Budget> {
        let mut budget = Budget::new().with_interrupt(console::interrupt_on_ctrl_c()?);
        if let Some(limit) = self.time_limit {
            // Verifying and writing the design grow with the instance, as reading did.
            let left = limit.saturating_sub(spent);
            budget = budget.with_time(left - spent.min(left / 4));
        }
        if let Some(iterations) = self.iterations {
            budget = budget.with_iterations(iterations);
        }
        if let Some(gap) = self.gap {
            budget = budget.with_gap(gap);
        }
        Ok(budget)
    }

    fn solve(
        &self,
        solver: &dyn Solver,
        instance: &Instance,
        budget: &Budget,
    ) -> Result<Outcome, SolveError> {
        progress::watch(budget, |observer| {
            let mut options = Options::new()
                .with_budget(budget.clone())
                .with_seed(self.seed)
                .with_threads(self.threads.map_or(0, usize::from));
            if let Some(observer) = observer {
                options = options.with_observer(observer);
            }
            solver.solve(instance, &options)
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
