//! The workspace's chores, run as `cargo xtask CHORE`. Each is a module.

mod bench_suite;
mod scoreboard;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

/// The workspace's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Chore {
    BenchSuite(bench_suite::Args),
    Scoreboard(scoreboard::Args),
    #[command(hide = true)]
    Attempt(scoreboard::attempt::Args),
}

fn main() -> ExitCode {
    let outcome = match Chore::parse() {
        Chore::BenchSuite(args) => bench_suite::run(&args),
        Chore::Scoreboard(args) => scoreboard::run(&args),
        Chore::Attempt(args) => scoreboard::attempt::run(&args),
    };
    if let Err(error) = outcome {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
