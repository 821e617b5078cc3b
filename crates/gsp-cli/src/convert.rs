//! `gsp convert`.

use std::path::PathBuf;
use std::process::ExitCode;

use gsp_core::Features;
use gsp_io::Format;
use gsp_plan::Output;
use gsp_plan::words::counted;

use crate::console::{self, Result};
use crate::input::InputArgs;

/// Writes an instance in another format; STP and GraphML lose nothing
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gsp convert plan.xlsx plan.stp
  gsp convert links.csv network.graphml --sites sites.csv --paths 2")]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// The file to write: .stp, .graphml, .csv, .json (node-link), .geojson, .gpkg or .dot
    #[arg(help_heading = None)]
    output: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let output = Output::for_instance(&args.output, &args.input.files())?;
    let problem = args.input.read()?;
    let instance = problem.instance();
    problem.save(&output)?;
    console::tell_concessions(&problem);
    if !output.is_lossless() {
        console::tell(
            "note: only .stp and .graphml keep all of the requirements, coordinates and names",
        );
    }
    let lost = Format::of(&output).map_or(Features::empty(), |format| format.loses(instance));
    if !lost.is_empty() {
        console::tell(format_args!(
            "warning: this format cannot hold {lost}, so the file states another problem"
        ));
    }
    let (nodes, links) =
        (counted(instance.node_count(), "node"), counted(instance.link_count(), "link"));
    console::tell(format_args!(
        "wrote {}: {nodes}, {links}; costs: {}",
        args.output.display(),
        problem.input().cost_source()
    ));
    Ok(ExitCode::SUCCESS)
}
