//! `gsp convert`.

use std::path::PathBuf;
use std::process::ExitCode;

use gsp_io::Format;

use crate::console::{self, counted};
use crate::input::InputArgs;
use crate::{Result, explain, output};

/// Writes an instance in another format; STP and GraphML lose nothing
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gsp convert plan.xlsx plan.stp
  gsp convert links.csv network.graphml --sites sites.csv --paths 2")]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// The file to write: .stp, .graphml, .csv, .json (node-link), .geojson or .dot
    #[arg(help_heading = None)]
    output: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let path = &args.output;
    let format = Format::of(path).ok_or_else(|| {
        output::unknown_extension(path, ".stp, .graphml, .csv, .json, .geojson or .dot")
    })?;
    output::check_path(path, args.input.files())?;
    let input = args.input.read()?;
    let instance = input.instance();
    gsp_io::write_atomically(path, format.render(&input).map_err(|error| error.in_file(path))?)?;
    if let Some(lowered) = input.lowered() {
        console::tell(explain::lowered(instance, lowered).trim_end());
    }
    if !matches!(format, Format::Stp | Format::GraphMl) {
        console::tell(
            "note: only .stp and .graphml keep all of the requirements, coordinates and names",
        );
    }
    let (nodes, links) =
        (counted(instance.node_count(), "node"), counted(instance.link_count(), "link"));
    console::tell(format_args!(
        "wrote {}: {nodes}, {links}; costs: {}",
        path.display(),
        input.cost_source()
    ));
    Ok(ExitCode::SUCCESS)
}
