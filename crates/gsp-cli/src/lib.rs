//! The `gsp` command: arguments, progress and exit status. Each subcommand is a module.
//!
//! A program of your own gets the whole command, with the algorithms that it registers. Without the
//! default features that needs no C or C++ compiler.
//!
//! ```
//! let registry = gsp_solvers::Registry::standard();
//! let status = gsp_cli::main_with(&registry, &["mine".into(), "algorithms".into()]);
//! assert_eq!(status, std::process::ExitCode::SUCCESS);
//! ```

mod algorithms;
#[cfg_attr(not(feature = "mpi"), path = "no_cluster.rs")]
mod cluster;
mod completions;
mod console;
mod convert;
mod experiment;
mod flags;
mod generate;
mod help;
mod info;
mod input;
mod plan;
mod progress;
mod report;
mod search;
mod signals;
mod solve;
mod tradeoff;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use gsp_solvers::Registry;

use crate::cluster::Cluster;
use crate::console::{Result, fail};

/// Designs the cheapest network that survives failures.
#[derive(Parser)]
#[command(name = "gsp", version, long_version = LONG_VERSION, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// The Eclipse Public License asks a program to say where the source of what it links is.
#[cfg(feature = "exact")]
const LONG_VERSION: &str = concat!(
    env!("CARGO_PKG_VERSION"),
    "
Licence: MIT or Apache-2.0.
Includes COIN-OR CLP and CoinUtils, under the Eclipse Public License 2.0. Their source is at
https://github.com/coin-or/Clp and https://github.com/coin-or/CoinUtils, and as compiled here
in the crates clp-src and coinutils-src."
);
#[cfg(not(feature = "exact"))]
const LONG_VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "\nLicence: MIT or Apache-2.0.");

const EXAMPLES: &str = "\
Examples:
  gsp solve links.csv --paths 2 --output design.html
  gsp solve town.osm.pbf --streets town.osm.pbf --rate 60 --output design.gpkg
  gsp solve instance.stp --time-limit 60 --json > design.json
  gsp verify instance.stp design.json

Exit status:
  0  a design was found or verified
  1  the requirements cannot be met, or the design fails
  2  bad input or usage";

#[derive(Subcommand)]
enum Command {
    Solve(solve::Args),
    Plan(plan::Args),
    Tradeoff(tradeoff::Args),
    Verify(verify::Args),
    Info(info::Args),
    Convert(convert::Args),
    Generate(generate::Args),
    Experiment(experiment::Args),
    Report(report::Args),
    Algorithms(algorithms::Args),
    Completions(completions::Args),
}

/// Runs this process's command line, with the algorithms of `registry`. It takes over Ctrl-C and
/// SIGTERM, so a process calls it once and then exits.
pub fn main(registry: &Registry) -> ExitCode {
    main_with(registry, &Vec::from_iter(std::env::args_os()))
}

/// Like [`main`], but runs the command line `words`, of which the first names the program.
pub fn main_with(registry: &Registry, words: &[OsString]) -> ExitCode {
    cluster::around(registry, |cluster| match parse(words) {
        Ok(cli) => run(cli.command, registry, cluster).unwrap_or_else(fail),
        Err(usage) => {
            let _ = usage.print();
            ExitCode::from(usage.exit_code() as u8)
        }
    })
}

/// Unlike `try_parse_from`, adds no usage of the whole program to the fault of one option's value.
fn parse(words: &[OsString]) -> Result<Cli, clap::Error> {
    let matches = Cli::command().try_get_matches_from(words);
    Cli::from_arg_matches(&matches.map_err(|usage| help::brief_if_asked::<Cli>(usage, words))?)
}

fn run(command: Command, registry: &Registry, cluster: Option<&Cluster>) -> Result<ExitCode> {
    match command {
        Command::Solve(args) => solve::run(&args, registry, cluster),
        Command::Plan(args) => plan::run(&args, registry),
        Command::Tradeoff(args) => tradeoff::run(&args, registry),
        Command::Verify(args) => verify::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Experiment(args) => experiment::run(&args, registry, cluster),
        Command::Report(args) => report::run(&args),
        Command::Algorithms(args) => algorithms::run(&args, registry),
        Command::Completions(args) => completions::run(&args, Cli::command()),
    }
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/workbench.md")]
struct WorkbenchPage;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_examples_that_parse() {
        let root = Cli::command();
        for command in root.get_subcommands().chain([&root]) {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            let examples: Vec<&str> =
                help.lines().filter(|line| line.starts_with("  gsp ")).collect();
            assert!(!examples.is_empty(), "{} has no example", command.get_name());
            for example in examples {
                let words =
                    example.split_whitespace().take_while(|&word| !matches!(word, ">" | "#"));
                assert!(parse(&Vec::from_iter(words.map(OsString::from))).is_ok(), "{example}");
            }
        }
    }
}
