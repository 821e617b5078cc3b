//! `cargo xtask scoreboard`: our algorithms beside other tools, in one run with equal limits.

pub(crate) mod attempt;
mod contest;
mod peers;
mod tables;

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use gsp_core::{Cable, Cost, Disjoint, Instance};
use gsp_generate::{Generator, Topology};
use serde::Deserialize;

use crate::{Result, workspace};
use contest::{AUTO, Contest, OURS, Round};

/// A topology, a profile, and the largest prize if the sites are optional.
type Family = (Topology, &'static str, Option<usize>);

const FAMILIES: [Family; 9] = [
    (Topology::Geometric, "tree", None),
    // A site costs about 150 to connect, so some are worth it and some are not.
    (Topology::Geometric, "tree", Some(400)),
    (Topology::Geometric, "low", None),
    (Topology::Geometric, "high", None),
    (Topology::Geometric, "all-2", None),
    (Topology::Geometric, "pairs", None),
    (Topology::Grid, "low", None),
    (Topology::Random, "low", None),
    (Topology::Random, "matrix", None),
];
/// The sizes of wind farms, in which any two sites may be linked.
const TURBINES: [usize; 2] = [30, 100];
const TURBINES_A_CABLE: u32 = 8;
/// What follows this line of the page is kept.
const END_OF_RESULTS: &str = "<!-- cargo xtask scoreboard writes the page down to here. -->\n";

/// Runs auto, lns and chc beside the installed Python peers, and writes benchmarks.md, .csv and .svg
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Each solver's time on each instance
    #[arg(long, value_name = "SECONDS", default_value_t = 10.0)]
    time_limit: f64,
    /// Threads for our algorithms; the peers have one
    #[arg(long, value_name = "N", default_value_t = 1)]
    threads: usize,
    /// The seed of the generated instances
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The nodes of each family's instances
    #[arg(long, value_name = "N,N", value_delimiter = ',', default_value = "64,400")]
    sizes: Vec<usize>,
    /// The nodes of the instances that show growth
    #[arg(long, value_name = "N,N", value_delimiter = ',', num_args = 0..)]
    #[arg(default_value = "1000,10000,100000")]
    growth: Vec<usize>,
    /// In place of generated instances, those that the folder's reference.csv lists as file and best
    #[arg(long, value_name = "DIR", requires = "out", conflicts_with_all = ["sizes", "growth"])]
    folder: Option<PathBuf>,
    /// Ask for node-disjoint paths
    #[arg(long)]
    node_disjoint: bool,
    /// Solvers to leave out
    #[arg(long, value_name = "NAME,NAME", value_delimiter = ',', value_parser = optional_solvers())]
    skip: Vec<String>,
    /// Where to write [default: docs]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

fn optional_solvers() -> PossibleValuesParser {
    let ours = OURS.into_iter().filter(|&solver| solver != AUTO);
    PossibleValuesParser::new(ours.chain(peers::PEERS.map(|(peer, _)| peer)))
}

#[derive(Deserialize)]
struct Reference {
    file: String,
    best: Option<f64>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let out = args.out.clone().unwrap_or_else(|| workspace::path("docs"));
    std::fs::create_dir_all(&out)?;
    let contest = Contest::new(args.time_limit, args.threads, &args.skip);
    let (rounds, growth) = match &args.folder {
        Some(folder) => (args.play_folder(&contest, folder)?, Vec::new()),
        None => (
            [args.play_generated(&contest, &FAMILIES, &args.sizes)?, args.play_loads(&contest)?]
                .into_iter()
                .flatten()
                .collect(),
            args.play_generated(&contest, &[(Topology::Geometric, "low", None)], &args.growth)?,
        ),
    };
    let path = out.join("benchmarks.md");
    let old = if path.exists() { std::fs::read_to_string(&path)? } else { String::new() };
    let kept = old.split_once(END_OF_RESULTS).map_or(old.as_str(), |(_, kept)| kept);
    gsp_io::write_atomically(out.join("benchmarks.svg"), tables::plot(&rounds))?;
    gsp_io::write_atomically(out.join("benchmarks.csv"), tables::results(&rounds))?;
    gsp_io::write_atomically(&path, args.page(&contest, &rounds, &growth) + END_OF_RESULTS + kept)?;
    println!("{}\nWrote {}", tables::summary(&rounds), path.display());
    Ok(())
}

impl Args {
    fn play_generated(
        &self,
        contest: &Contest,
        families: &[Family],
        sizes: &[usize],
    ) -> Result<Vec<Round>> {
        let mut rounds = Vec::new();
        for &(topology, profile, prizes) in families {
            for &nodes in sizes {
                let generator = Generator::new(topology, nodes).with_profile(profile.parse()?);
                let generator = prizes.map_or(generator, |most| generator.with_prizes(most));
                let instance = self.in_mode(generator.with_seed(self.seed).generate()?);
                rounds.push(contest.play(instance.name(), &instance, None)?);
            }
        }
        Ok(rounds)
    }

    fn play_loads(&self, contest: &Contest) -> Result<Vec<Round>> {
        let mut instances = Vec::new();
        for (sources, &nodes) in
            [1, 8].into_iter().flat_map(|it| self.sizes.iter().map(move |size| (it, size)))
        {
            let generator =
                Generator::new(Topology::Geometric, nodes).with_profile("tree".parse()?);
            instances.push(
                generator.with_sources(sources).with_cables(3).with_seed(self.seed).generate()?,
            );
        }
        for turbines in TURBINES {
            let generator = Generator::new(Topology::Geometric, turbines + 1).with_degree(turbines);
            let farm =
                generator.with_profile("all-1".parse()?).with_sources(1).with_seed(self.seed);
            let mut builder = farm.generate()?.to_builder();
            builder.name = format!("wind-farm-{turbines}-s{}", self.seed);
            builder.rules.cables.push(Cable {
                name: String::new(),
                capacity: TURBINES_A_CABLE.into(),
                rate: Cost::ZERO,
            });
            instances.push(builder.build()?);
        }
        instances.iter().map(|instance| contest.play(instance.name(), instance, None)).collect()
    }

    fn play_folder(&self, contest: &Contest, folder: &Path) -> Result<Vec<Round>> {
        let path = folder.join("reference.csv");
        let text = gsp_io::Text::read(&path)?;
        let mut table = csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(text.as_bytes());
        let references: Vec<Reference> = (table.deserialize().collect::<Result<_, _>>())
            .map_err(|error| format!("{}: {error}; expected file,best", path.display()))?;
        let play = |Reference { file, best }: &Reference| {
            contest.play(file, &self.in_mode(gsp_io::read_instance(folder.join(file))?), *best)
        };
        references.iter().map(play).collect()
    }

    fn in_mode(&self, instance: Instance) -> Instance {
        if self.node_disjoint { instance.with_disjoint(Disjoint::Node) } else { instance }
    }

    fn page(&self, contest: &Contest, rounds: &[Round], growth: &[Round]) -> String {
        let packages = contest.packages.join(", ");
        let instances = match &self.folder {
            Some(folder) => format!("those of {}", folder.display()),
            None => format!("those of `gsp generate` with seed {}", self.seed),
        };
        let section = |title: &str, table: Option<String>| {
            table.map_or(String::new(), |table| format!("## {title}\n\n{table}\n"))
        };
        let page = format!(
            include_str!("page.md"),
            command = std::env::args().skip(1).collect::<Vec<String>>().join(" "),
            instances = instances,
            seconds = self.time_limit,
            threads = self.threads,
            packages = if packages.is_empty() { "none is installed" } else { &packages },
            hardware = gsp_experiment::Machine::current(),
            summary = tables::summary(rounds),
            losses = tables::losses(rounds.iter().chain(growth)),
            duels = tables::duels(rounds),
            drop_ins = section("The Python drop-ins beside NetworkX", tables::drop_ins(rounds)),
        );
        page + &section("Growth", (!growth.is_empty()).then(|| tables::growth(growth)))
    }
}
