//! The arguments that say how to search, which `solve` and `tradeoff` share.

use std::time::Duration;

use gsp_plan::{Budget, Search};
use gsp_solvers::{DEFAULT_ALGORITHM, Registry};

use crate::console::Result;

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchArgs {
    /// End the whole command, reading included, within this time
    #[arg(short, long, value_name = "SECONDS", value_parser = parse_seconds)]
    #[arg(allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Stop once the design is proven to be this near the best
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent)]
    #[arg(allow_negative_numbers = true)]
    gap: Option<f64>,
    /// The algorithm; `gsp algorithms` lists them
    #[arg(short, long, value_name = "NAME", default_value = DEFAULT_ALGORITHM)]
    pub(crate) algorithm: String,
    /// Set a parameter; `gsp algorithms NAME` lists them
    #[arg(long = "param", value_name = "KEY=VALUE", value_parser = parse_setting)]
    pub(crate) settings: Vec<(String, String)>,
    /// Stop after this many iterations, in the algorithm's own unit
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Stop after examining this many candidates, in any algorithm
    #[arg(long, value_name = "N")]
    evaluations: Option<u64>,
    /// The same seed and --iterations give the same design
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    pub(crate) threads: Option<u16>,
}

impl SearchArgs {
    /// The search without its limits.
    pub(crate) fn build(&self, registry: &Registry) -> Result<Search> {
        let search = Search::by(registry, &self.algorithm, &self.settings)?;
        Ok(search.with_seed(self.seed).with_threads(self.threads.map_or(0, usize::from)))
    }

    pub(crate) fn budget(&self) -> Budget {
        let budget = self.time_limit.into_iter().fold(Budget::new(), Budget::with_time);
        let budget = self.iterations.into_iter().fold(budget, Budget::with_iterations);
        let budget = self.evaluations.into_iter().fold(budget, Budget::with_evaluations);
        self.gap.into_iter().fold(budget, Budget::with_gap)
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
