//! `gsp info`.

use std::process::ExitCode;

use crate::console::{self, Result};
use crate::input::InputArgs;

/// Shows an instance's sizes and requirements, and whether they can be met
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gsp info instance.stp
  gsp info links.csv --paths 2 --disjoint node")]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputArgs,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    console::print_verdict(&args.input.read()?.inspect())
}
