//! Experiments through the public interface.

mod config;
mod folder;
mod model;
mod running;
mod shards;
mod stored;

use std::path::Path;

use gsp_experiment::{Plan, Results, Runner, Shard, Store};
use gsp_solvers::Registry;

/// Two instances, two algorithms and three seeds.
const SMALL: &str = r#"
seeds = 3
iterations = 15
algorithms = ["ga", "vns"]
instances = [{ generate = "random", nodes = [12, 20] }]
"#;

/// The cheapest way for 1 and 3 to have two paths is the whole ring, at 10.5.
const RING: &str = include_str!("../fixtures/format-1/ring.stp");

fn plan(config: &str) -> Plan {
    Plan::parse(config, "test.toml", &Registry::standard()).unwrap()
}

fn run_shard(plan: &Plan, mut store: Store, shard: Shard, threads: usize) -> Results {
    let runner = Runner::new(plan, &Registry::standard()).unwrap();
    runner.run_all(&store.pending(shard), threads, &mut store, |_| {}).unwrap();
    store.finish().unwrap()
}

fn run(config: &str, folder: &Path) -> Results {
    let plan = plan(config);
    run_shard(&plan, Store::open(folder, &plan).unwrap(), Shard::WHOLE, 2)
}

fn run_afresh(config: &str) -> Results {
    run(config, tempfile::tempdir().unwrap().path())
}

/// Every run, with all of its result but the times.
fn findings(results: &Results) -> Vec<String> {
    let finding = |run: &gsp_experiment::StoredRun| {
        let result = &run.result;
        let trace = result.trace.iter().map(|at| (at.iterations, at.evaluations, at.cost));
        let found = (result.cost, &result.links, result.evaluations, Vec::from_iter(trace));
        format!("{}: {found:?}", results.manifest().describe(run.job))
    };
    results.runs().iter().map(finding).collect()
}
