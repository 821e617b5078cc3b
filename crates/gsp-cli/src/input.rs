//! The arguments that say what to read, which all commands on an instance share.

use std::path::{Path, PathBuf};

use gsp_core::Disjoint;
use gsp_io::{DecimalMark, Input, Reader};

use crate::{Result, console};

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct InputArgs {
    /// Links or sites: CSV, TSV, xlsx, STP, GraphML, GML, node-link JSON, GeoJSON, SNDlib or TSPLIB
    #[arg(help_heading = None)]
    input: PathBuf,
    /// Require K disjoint paths between all terminals, in place of the input's requirements
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    #[arg(allow_negative_numbers = true)]
    paths: Option<u32>,
    /// The sites that need the paths [default: the input's terminals, else every site]
    #[arg(long, value_name = "A,B,C")]
    terminals: Vec<String>,
    /// Add the requirements in a table (from, to, paths) or a square matrix
    #[arg(long, value_name = "FILE")]
    requirements: Option<PathBuf>,
    /// Take coordinates and levels from a table of sites (name, lat, lon or x, y, paths)
    #[arg(long, value_name = "FILE")]
    sites: Option<PathBuf>,
    /// What a link costs [default: the evident column, else distance]
    #[arg(long, value_name = "COLUMN|distance|hops")]
    cost: Option<String>,
    /// What the paths of a pair may not share [default: the input's mode, else edge]
    #[arg(long, value_name = "MODE", ignore_case = true)]
    disjoint: Option<Mode>,
    /// Lower each requirement to what the candidate links allow, and list the shortfalls
    #[arg(long)]
    best_effort: bool,
    /// The decimal mark of tables, where a number such as 1,234 could be read in two ways
    #[arg(long, value_name = "MARK", ignore_case = true)]
    decimal: Option<Mark>,
    /// The code page of text that is not Unicode, such as windows-1250 [default: a guess]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Mode {
    Edge,
    Node,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Mark {
    Point,
    Comma,
}

impl InputArgs {
    /// The files that are read.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        [Some(&self.input), self.requirements.as_ref(), self.sites.as_ref()]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }

    /// Reads the instance, and tells the user what was assumed on the way.
    pub(crate) fn read(&self) -> Result<Input> {
        Ok(self.lower(self.read_as_stated()?))
    }

    /// Like [`read`](Self::read), but without `--best-effort`.
    pub(crate) fn read_as_stated(&self) -> Result<Input> {
        let input = self.reader().read(&self.input)?;
        input.notes().iter().for_each(|note| console::tell(format_args!("note: {note}")));
        input
            .warnings()
            .iter()
            .for_each(|warning| console::tell(format_args!("warning: {warning}")));
        Ok(input)
    }

    /// Applies `--best-effort`.
    pub(crate) fn lower(&self, input: Input) -> Input {
        if self.best_effort { input.best_effort() } else { input }
    }

    /// Refuses an input that is silent on requirements: its answer, no links, would only mislead.
    pub(crate) fn check_required(&self, input: &Input) -> Result<()> {
        if !input.states_requirements() {
            let cure = "say how many disjoint paths the sites need, as with --paths 2, \
                        or give pairs with --requirements FILE";
            return Err(
                format!("{}: there are no requirements; {cure}", self.input.display()).into()
            );
        }
        Ok(())
    }

    pub(crate) fn disjoint(&self) -> Option<Disjoint> {
        self.disjoint.map(|mode| match mode {
            Mode::Edge => Disjoint::Edge,
            Mode::Node => Disjoint::Node,
        })
    }

    pub(crate) fn reader(&self) -> Reader {
        let mut reader = Reader::new();
        if let Some(paths) = self.paths {
            reader.paths(paths);
        }
        if !self.terminals.is_empty() {
            reader.terminals(&self.terminals);
        }
        if let Some(path) = &self.requirements {
            reader.requirements(path);
        }
        if let Some(path) = &self.sites {
            reader.sites(path);
        }
        if let Some(cost) = &self.cost {
            reader.pricing(cost.as_str().into());
        }
        if let Some(disjoint) = self.disjoint() {
            reader.disjoint(disjoint);
        }
        if let Some(mark) = self.decimal {
            reader.decimal_mark(match mark {
                Mark::Point => DecimalMark::Point,
                Mark::Comma => DecimalMark::Comma,
            });
        }
        if let Some(label) = &self.encoding {
            reader.encoding(label);
        }
        reader
    }
}
