//! `gsp info`.

use std::process::ExitCode;

use gsp_core::{Design, verify};

use crate::input::InputArgs;
use crate::{Result, console, explain};

/// Shows an instance's sizes and requirements, and whether they can be met
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputArgs,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let input = args.input.read()?;
    let instance = input.instance();
    console::print(format!("{} nodes, {} links\n", instance.node_count(), instance.link_count()))?;
    if let Err(violation) = verify(instance, &Design::full(instance.link_count())) {
        console::print(explain::shortfalls(instance, &violation))?;
        return Ok(ExitCode::FAILURE);
    }
    Ok(ExitCode::SUCCESS)
}
