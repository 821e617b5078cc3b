//! `gsp verify`.

use std::path::PathBuf;
use std::process::ExitCode;

use gsp_core::verify;

use crate::input::InputArgs;
use crate::{Result, console, explain, summary};

/// A stated cost has been through a float, and perhaps through another program's sum.
const COST_TOLERANCE: f64 = 1e-9;

/// Checks that a design meets the requirements, and tells its cost
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gsp verify instance.stp design.json
  gsp verify links.csv today.csv --paths 2 --disjoint node")]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// A JSON result, or a table of links with the columns from and to
    #[arg(help_heading = None)]
    design: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let input = args.input.read_as_stated()?;
    args.input.check_required(&input)?;
    let stored = args.input.reader().read_design(&input, &args.design)?;
    // A result that claims node-disjoint paths is held to that.
    let claimed = stored.disjoint.filter(|&mode| mode == gsp_core::Disjoint::Node);
    let disjoint = args.input.disjoint().or(claimed).unwrap_or(input.instance().disjoint());
    let input = args.input.lower(input.with_disjoint(disjoint));

    let instance = input.instance();
    let cost = instance.cost_of(&stored.design);
    let is_wrong = |stated: &f64| (stated - cost.to_f64()).abs() > COST_TOLERANCE * cost.to_f64();
    let verdict = match (verify(instance, &stored.design), stored.cost.filter(is_wrong)) {
        (Err(violation), _) => Err(format!(
            "the design does not meet the requirements\n\n{}",
            explain::shortfalls(instance, &violation)
        )),
        (Ok(()), Some(stated)) => {
            Err(format!("the result states a cost of {stated}, but its links cost {cost}\n"))
        }
        (Ok(()), None) => Ok(()),
    };
    let facts = summary::instance(&input)
        + &summary::line("Design", summary::design(instance, &stored.design))
        + &summary::line("Cost", cost);
    console::print(match &verdict {
        Ok(()) => format!("{facts}\nvalid: the design meets every requirement\n"),
        Err(fault) => format!("{facts}\ninvalid: {fault}"),
    })?;
    Ok(if verdict.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
