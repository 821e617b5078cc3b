//! `cargo xtask scoreboard`: our algorithms beside other tools, in one run with equal limits.

pub(crate) mod attempt;
mod contest;
mod tables;

use std::path::{Path, PathBuf};

use gsp_core::{Disjoint, Instance};
use gsp_generate::{Generator, Topology};
use serde::Deserialize;

use crate::{Result, workspace};
use contest::{Contest, Round};

const FAMILIES: [(Topology, &str); 8] = [
    (Topology::Geometric, "tree"),
    (Topology::Geometric, "low"),
    (Topology::Geometric, "high"),
    (Topology::Geometric, "all-2"),
    (Topology::Geometric, "pairs"),
    (Topology::Grid, "low"),
    (Topology::Random, "low"),
    (Topology::Random, "matrix"),
];
/// What follows this line of the page is kept.
const END_OF_RESULTS: &str = "<!-- cargo xtask scoreboard writes the page down to here. -->\n";

/// Runs auto, lns and chc beside HiGHS and NetworkX, and writes benchmarks.md and benchmarks.svg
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
    /// Where to write [default: docs]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(Deserialize)]
struct Reference {
    file: String,
    best: Option<f64>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let out = args.out.clone().unwrap_or_else(|| workspace::path("docs"));
    std::fs::create_dir_all(&out)?;
    let contest = Contest::new(args.time_limit, args.threads);
    let (rounds, growth) = match &args.folder {
        Some(folder) => (args.play_folder(&contest, folder)?, Vec::new()),
        None => (
            args.play_generated(&contest, &FAMILIES, &args.sizes)?,
            args.play_generated(&contest, &[(Topology::Geometric, "low")], &args.growth)?,
        ),
    };
    let path = out.join("benchmarks.md");
    let old = if path.exists() { std::fs::read_to_string(&path)? } else { String::new() };
    let kept = old.split_once(END_OF_RESULTS).map_or(old.as_str(), |(_, kept)| kept);
    gsp_io::write_atomically(out.join("benchmarks.svg"), tables::plot(&rounds))?;
    gsp_io::write_atomically(&path, args.page(&contest, &rounds, &growth) + END_OF_RESULTS + kept)?;
    println!("{}\nWrote {}", tables::summary(&rounds), path.display());
    Ok(())
}

impl Args {
    fn play_generated(
        &self,
        contest: &Contest,
        families: &[(Topology, &str)],
        sizes: &[usize],
    ) -> Result<Vec<Round>> {
        let mut rounds = Vec::new();
        for &(topology, profile) in families {
            for &nodes in sizes {
                let generator = Generator::new(topology, nodes).with_profile(profile.parse()?);
                let instance = self.in_mode(generator.with_seed(self.seed).generate()?);
                rounds.push(contest.play(instance.name(), &instance, None)?);
            }
        }
        Ok(rounds)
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
        let versions = contest.peers.iter().map(|(peer, version)| format!("{} {version}", peer[0]));
        let peers = versions.reduce(|a, b| format!("{a}, {b}"));
        let instances = match &self.folder {
            Some(folder) => folder.display().to_string(),
            None => format!("`gsp generate` with seed {}", self.seed),
        };
        let mut page = format!(
            include_str!("page.md"),
            command = std::env::args().skip(1).collect::<Vec<String>>().join(" "),
            instances = instances,
            seconds = self.time_limit,
            threads = self.threads,
            peers = peers.as_deref().unwrap_or("none installed"),
            hardware = gsp_experiment::Machine::current(),
            summary = tables::summary(rounds),
            losses = tables::losses(rounds.iter().chain(growth)),
            costs = tables::costs(rounds),
            races = tables::races(rounds),
        );
        if !growth.is_empty() {
            page += &format!("## Growth\n\n{}\n", tables::growth(growth));
        }
        page
    }
}
