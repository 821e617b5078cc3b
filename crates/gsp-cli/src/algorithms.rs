//! `gsp algorithms`.

use std::fmt::Write;
use std::process::ExitCode;

use gsp_solvers::{DEFAULT_ALGORITHM, Registry};

use crate::console::{self, Result};

/// Lists the algorithms, or the parameters of one
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gsp algorithms
  gsp algorithms chc")]
pub(crate) struct Args {
    /// The algorithm whose parameters to list
    name: Option<String>,
}

pub(crate) fn run(args: &Args, registry: &Registry) -> Result<ExitCode> {
    let mut text = String::new();
    if let Some(name) = &args.name {
        let algorithm = registry.get(name)?;
        writeln!(text, "{name}: {}\n", algorithm.summary())?;
        for each in algorithm.parameters() {
            writeln!(text, "  --param {}={}\n      {}", each.key, each.default, each.help)?;
        }
        if algorithm.parameters().is_empty() {
            writeln!(text, "It has no parameters.")?;
        }
    } else {
        for algorithm in registry.algorithms() {
            let mark = if algorithm.name() == DEFAULT_ALGORITHM { " [default]" } else { "" };
            writeln!(text, "{:7} {}{mark}", algorithm.name(), algorithm.summary())?;
        }
        writeln!(
            text,
            "\n`gsp algorithms NAME` lists the parameters of one, with their defaults."
        )?;
    }
    console::print(text)?;
    Ok(ExitCode::SUCCESS)
}
