//! `gsp experiment`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use gsp_experiment::{Error, Job, Plan, Progress, Runner, Shard, Store};
use gsp_plan::words::{counted, printable};
use gsp_solvers::Registry;
use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use crate::cluster::{self, Cluster};
use crate::console::{self, Result};
use crate::{report, signals};

const EXAMPLES: &str = "\
Examples:
  gsp experiment quick.toml
  gsp experiment sweep.toml --out results/sweep --threads 8
  gsp experiment sweep.toml --shard 2/3

A config:
  seeds = 10
  time_limit = 0.5
  algorithms = [\"ga\", \"chc\"]
  instances = [\"networks/*.stp\", { generate = \"grid\", nodes = [100, 400] }]

Each run is stored as it ends, and the same command resumes a broken experiment.
The exit status is 1 if a run failed or cost less than its instance's given optimum.";

/// Runs the algorithms of a TOML config on its instances, and writes a report
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The experiment
    #[arg(value_name = "CONFIG.toml")]
    config: PathBuf,
    /// The folder for the results [default: results/CONFIG, or results/CONFIG-shards/I-of-N]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many runs go at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,
    /// Do only part I of N, counted from 1; `gsp report` merges the parts' folders
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Accept a changed config or instance; repeat the runs that it touches, and those of other code
    #[arg(long)]
    update: bool,
    /// Check the config and say what it would run, without running it
    #[arg(long)]
    check: bool,
    /// Hand the runs to the ranks of `mpirun`; --threads then counts on each, and defaults to 1
    #[arg(long)]
    mpi: bool,
}

pub(crate) fn run(args: &Args, registry: &Registry, cluster: Option<&Cluster>) -> Result<ExitCode> {
    let cluster = cluster::if_asked(args.mpi, cluster)?;
    let threads = args.threads.map_or(usize::from(args.mpi), usize::from);
    conduct(args, registry, |plan, jobs, store, report| match cluster {
        Some(cluster) => cluster.run_all(registry, plan, jobs, threads, store, report),
        None => {
            let runner = Runner::new(plan, registry)?.with_interrupt(signals::interrupt()?);
            Ok(runner.run_all(jobs, threads, store, report)?)
        }
    })
}

/// All of the command but the running: `work` does the jobs, stores them and reports its progress.
fn conduct(
    args: &Args,
    registry: &Registry,
    work: impl FnOnce(&Plan, &[Job], &mut Store, &mut dyn FnMut(&Progress<'_>)) -> Result<()>,
) -> Result<ExitCode> {
    let began = Instant::now();
    let plan = Plan::load(&args.config, registry)?;
    plan.notes().iter().for_each(|note| console::tell(format_args!("note: {}", printable(note))));
    if args.check {
        console::print(outline(&plan))?;
        return Ok(ExitCode::SUCCESS);
    }
    let folder = args.folder();
    let mut store = args.open(&folder, &plan)?;
    let jobs = store.pending(args.shard.unwrap_or(Shard::WHOLE));
    if store.done() > 0 {
        let stored = counted(store.done(), "run");
        console::tell(format_args!("{} holds {stored}; {} to do", folder.display(), jobs.len()));
    }
    for (code, &runs) in store.other_code() {
        let (runs, code) = (counted(runs, "run"), printable(code));
        console::tell(format_args!(
            "warning: kept {runs} made by other code, {code}; --update repeats such runs"
        ));
    }

    let bar = new_bar(jobs.len());
    work(&plan, &jobs, &mut store, &mut |progress| draw(&bar, progress))?;
    drop(bar);
    let results = store.finish()?;
    if signals::received() {
        let (stored, folder) = (counted(results.runs().len(), "run"), folder.display());
        console::tell(format_args!(
            "interrupted: {folder} holds {stored}; the same command goes on"
        ));
        return Ok(signals::pass_on());
    }
    let seconds = began.elapsed().as_secs_f64();
    console::print(format!("{} in {seconds:.1} s\n", counted(jobs.len(), "run")))?;
    match args.shard {
        None => report::publish(&results, &folder)?,
        Some(shard) => console::print(format!(
            "Shard {shard} is in {}; `gsp report` merges the shards' folders\n",
            folder.display()
        ))?,
    }
    Ok(if report::name_faults(&results) { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

impl Args {
    fn folder(&self) -> PathBuf {
        let mut name = self.config.file_stem().unwrap_or_default().to_owned();
        if let Some(shard) = self.shard {
            name.push(format!("-shards/{}", shard.to_string().replace('/', "-of-")));
        }
        self.out.clone().unwrap_or_else(|| Path::new("results").join(name))
    }

    fn open(&self, folder: &Path, plan: &Plan) -> Result<Store> {
        let store =
            if self.update { Store::update(folder, plan) } else { Store::open(folder, plan) };
        store.map_err(|error| match error {
            Error::Changed { .. } => {
                let cure =
                    "Add --update to repeat the runs that this touches, or choose another --out";
                format!("{error}.\n{cure}").into()
            }
            other => other.into(),
        })
    }
}

fn outline(plan: &Plan) -> String {
    let manifest = plan.manifest();
    let mut lines = vec![counted(manifest.instances.len(), "instance")];
    lines.extend(manifest.instances.iter().map(|instance| {
        let optimum = instance.optimum.map_or_else(String::new, |cost| format!(", optimum {cost}"));
        let (name, nodes, links) = (&instance.name, instance.nodes, instance.links);
        format!("  {name}: {nodes} nodes, {links} links, {}-disjoint{optimum}", instance.disjoint)
    }));
    lines.push(counted(manifest.algorithms.len(), "algorithm"));
    lines.extend(manifest.algorithms.iter().map(|algorithm| {
        let limits = [
            algorithm.iterations.map(|count| format!("{count} iterations")),
            algorithm.evaluations.map(|count| format!("{count} evaluations")),
            algorithm.time_limit.map(|seconds| format!("{seconds} s")),
        ];
        let limits = limits.into_iter().flatten().reduce(|all, last| all + " or " + &last);
        let budget = limits.as_deref().unwrap_or("its default budget");
        format!("  {}: {budget}", algorithm.label)
    }));
    lines.push(counted(manifest.seeds.len(), "seed"));
    lines.push(counted(manifest.jobs().count(), "run"));
    lines.iter().map(|line| printable(line) + "\n").collect()
}

/// Shows only if standard error is a terminal, and goes when it is dropped.
fn new_bar(runs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24} {pos}/{len} runs  {elapsed}  {wide_msg}");
    let bar = ProgressBar::new(runs as u64).with_finish(ProgressFinish::AndClear);
    bar.set_style(style.expect("the template is valid"));
    bar.enable_steady_tick(Duration::from_millis(250));
    bar
}

fn draw(bar: &ProgressBar, progress: &Progress<'_>) {
    let left = progress.time_left().map(|left| format!("about {} left", HumanDuration(left)));
    let failed = (progress.failed() > 0).then(|| format!("{} failed", progress.failed()));
    bar.set_position(progress.done() as u64);
    bar.set_message(Vec::from_iter(left.into_iter().chain(failed)).join("  "));
}
