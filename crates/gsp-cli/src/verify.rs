//! `gsp verify`.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::console::{self, Result};
use crate::input::InputArgs;

/// Checks that a design meets the requirements, and tells its cost
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gsp verify instance.stp design.json
  gsp verify links.csv today.csv --paths 2 --disjoint node

The options state the problem that the design is held to: repeat those that it was solved with.")]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// A JSON result, a GIS file, or a table of links with the columns from and to
    #[arg(help_heading = None)]
    design: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    console::print_verdict(&args.input.read()?.verify(&args.design)?)
}
