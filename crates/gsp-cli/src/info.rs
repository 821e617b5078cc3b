//! `gsp info`.

use std::process::ExitCode;

use gsp_core::{Design, verify};

use crate::input::InputArgs;
use crate::{Result, console, explain, summary};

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
    let input = args.input.read()?;
    let instance = input.instance();
    let all = Design::full(instance.link_count());
    let placed = instance.nodes().filter(|&node| instance.position(node).is_some()).count();
    let facts = summary::instance(&input)
        + &summary::line("Terminals", instance.requirements().terminals().len())
        + &summary::line("Coordinates", format_args!("for {}", console::counted(placed, "node")))
        + &summary::line("All links", format_args!("cost {}", instance.cost_of(&all)));
    let (verdict, status) = match (verify(instance, &all), input.lowered()) {
        (Err(violation), _) => (explain::infeasible(instance, &violation), ExitCode::FAILURE),
        (Ok(()), Some(lowered)) => (explain::lowered(instance, lowered), ExitCode::SUCCESS),
        (Ok(()), None) if !input.states_requirements() => (
            "Nothing is required yet; give --paths K or --requirements FILE.\n".into(),
            ExitCode::SUCCESS,
        ),
        (Ok(()), None) => ("feasible: the requirements can be met\n".into(), ExitCode::SUCCESS),
    };
    console::print(format!("{facts}\n{verdict}"))?;
    Ok(status)
}
