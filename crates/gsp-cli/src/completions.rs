//! `gsp completions`.

use std::process::ExitCode;

use clap_complete::Shell;

use crate::console::{self, Result};

/// Prints the script that makes a shell complete gsp's arguments
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gsp completions bash > ~/.local/share/bash-completion/completions/gsp
  gsp completions fish > ~/.config/fish/completions/gsp.fish")]
pub(crate) struct Args {
    /// The shell to write the script for
    shell: Shell,
}

pub(crate) fn run(args: &Args, mut command: clap::Command) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "gsp", &mut script);
    console::print(script)?;
    Ok(ExitCode::SUCCESS)
}
