//! `gsp generate`.

use std::path::PathBuf;
use std::process::ExitCode;

use gsp_core::Instance;
use gsp_generate::{Generator, Profile, Topology, replicate};
use gsp_io::Format;
use gsp_plan::Output;

use crate::console::{self, Result};
use crate::input::InputArgs;

const EXAMPLES: &str = "\
Examples:
  gsp generate geometric --nodes 1000 --profile high --seed 7 --output towns.stp
  gsp generate grid --nodes 400 --profile tree --terminals 30 > grid.stp
  gsp generate replicated graph_4.stp --copies 13 --output graph_4x13.stp";

const PROFILES: &str = "\
The requirements:
  tree    a fifth of the nodes need one path
  low     a fifth of the nodes have level 1, 2 or 3 (60%, 30% and 10% of them)
  high    the same with level 2, 3 or 4
  all-K   every node has level K, as in all-2
  pairs   a tenth of the nodes form pairs that need 1, 2 or 3 paths
  matrix  among a fifth of the nodes, at most 100, each pair needs 0 to 4 paths";

/// Makes an instance whose requirements can be met, from a seed
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    kind: Kind,
    /// The file to write, as STP or as .graphml [default: STP on standard output]
    #[arg(short, long, value_name = "FILE", global = true, help_heading = None)]
    output: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Kind {
    /// Links between random pairs, costing 1 to 100
    Random {
        #[command(flatten)]
        draw: Draw,
        /// The mean number of links at a node [default: 8]
        #[arg(long, value_name = "N")]
        degree: Option<usize>,
    },
    /// Random points about 100 apart, linked to their nearest at the cost of the distance
    Geometric {
        #[command(flatten)]
        draw: Draw,
        /// The number of nearest neighbours [default: 7]
        #[arg(long, value_name = "N")]
        degree: Option<usize>,
    },
    /// A square lattice, with links costing 1 to 100
    Grid(Draw),
    /// Disjoint copies of an instance, whose optimum is that many times its own
    Replicated {
        /// The number of copies
        #[arg(long, value_name = "N")]
        copies: usize,
        #[command(flatten)]
        base: Box<InputArgs>,
    },
}

#[derive(clap::Args)]
struct Draw {
    /// The number of nodes
    #[arg(long, value_name = "N", default_value_t = 100)]
    nodes: usize,
    /// The requirements: tree, low, high, all-K, pairs or matrix
    #[arg(long, value_name = "NAME", default_value_t, long_help = PROFILES)]
    profile: Profile,
    /// The number of nodes with requirements [default: by the profile]
    #[arg(long, value_name = "N")]
    terminals: Option<usize>,
    /// Make the terminals optional, with prizes from 1 to MOST
    #[arg(long, value_name = "MOST")]
    prizes: Option<usize>,
    /// Add N risk groups, each of two or three links at one node
    #[arg(long, value_name = "N")]
    risk_groups: Option<usize>,
    /// Add N sources at random nodes; of several, each costs something to open
    #[arg(long, value_name = "N")]
    sources: Option<usize>,
    /// Add a catalogue of N cables, of which the largest holds every site
    #[arg(long, value_name = "N")]
    cables: Option<usize>,
    /// The same seed gives the same instance
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let Some(path) = &args.output else {
        console::print(gsp_io::stp::to_string(&args.kind.generate()?))?;
        return Ok(ExitCode::SUCCESS);
    };
    // The other formats would lose requirements.
    let format = match Format::of(path).unwrap_or(Format::Stp) {
        format @ (Format::Stp | Format::GraphMl) => format,
        _ => {
            let cure = "the extension tells the format; use .stp or .graphml";
            return Err(format!("{}: {cure}", path.display()).into());
        }
    };
    Output::check_writable(path, &args.kind.base().map(InputArgs::files).unwrap_or_default())?;
    gsp_io::write_atomically(path, format.to_bytes(&args.kind.generate()?.into())?)?;
    Ok(ExitCode::SUCCESS)
}

impl Kind {
    fn generate(&self) -> Result<Instance> {
        match self {
            Self::Random { draw, degree } => draw.generate(Topology::Random, *degree),
            Self::Geometric { draw, degree } => draw.generate(Topology::Geometric, *degree),
            Self::Grid(draw) => draw.generate(Topology::Grid, None),
            Self::Replicated { copies, base } => Ok(replicate(base.read()?.instance(), *copies)?),
        }
    }

    fn base(&self) -> Option<&InputArgs> {
        if let Self::Replicated { base, .. } = self { Some(base) } else { None }
    }
}

impl Draw {
    fn generate(&self, topology: Topology, degree: Option<usize>) -> Result<Instance> {
        let generator = Generator::new(topology, self.nodes).with_profile(self.profile);
        let generator = self.terminals.into_iter().fold(generator, Generator::with_terminals);
        let generator = degree.into_iter().fold(generator, Generator::with_degree);
        let generator = self.prizes.into_iter().fold(generator, Generator::with_prizes);
        let generator = self.risk_groups.into_iter().fold(generator, Generator::with_risk_groups);
        let generator = self.sources.into_iter().fold(generator, Generator::with_sources);
        let generator = self.cables.into_iter().fold(generator, Generator::with_cables);
        Ok(generator.with_seed(self.seed).generate()?)
    }
}
