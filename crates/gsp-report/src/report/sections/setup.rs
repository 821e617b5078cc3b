//! What was run and where, and which runs went wrong.

use gsp_experiment::{AlgorithmInfo, Job};
use gsp_markup::text::{amount, grouped};

use crate::report::document::{Block, Section};
use crate::report::scores::Scores;
use crate::table::{Cell, Table};

/// The warning at the top gives the number of all.
const MOST_LISTED_MISSING: usize = 100;

pub(super) fn troubles(scores: &Scores<'_>) -> Section {
    let results = scores.results;
    let row = |job: Job, what: &str| {
        let (instance, algorithm) = (scores.name(job.instance), scores.label(job.algorithm));
        [instance, algorithm, &job.seed.to_string(), what].map(Cell::text).to_vec()
    };
    let refuting = |cost| format!("Costs {cost}, less than the config's optimum");
    let failed =
        results.failures().iter().map(|it| row(it.job, &format!("Failed: {}", it.message)));
    let rows = failed
        .chain(results.conflicts().iter().map(|it| row(it.job, &it.message)))
        .chain(results.below_optimum().map(|run| row(run.job, &refuting(run.result.objective()))))
        .chain(results.missing().iter().take(MOST_LISTED_MISSING).map(|&job| row(job, "Missing")));
    let mut caption = "Runs that failed, disagree or are missing.".to_owned();
    if results.missing().len() > MOST_LISTED_MISSING {
        caption += &format!(" Only the first {MOST_LISTED_MISSING} missing ones are listed.");
    }
    let table = Table::new("troubles", caption, ["Instance", "Algorithm", "Seed", "Trouble"], rows);
    Section::new("Troubles", [Block::Table(table)])
}

pub(super) fn section(scores: &Scores<'_>) -> Section {
    let manifest = scores.manifest;
    let machines: Vec<String> = manifest.machines.iter().map(ToString::to_string).collect();
    let columns = ["Label", "Algorithm", "Parameters", "Budget", "Code"];
    let algorithms = manifest.algorithms.iter().map(algorithm);
    let blocks = [
        Block::Text(format!("Run on {}.", machines.join(" and on "))),
        Block::Table(Table::new(
            "algorithms",
            "The algorithms and their budgets.",
            columns,
            algorithms,
        )),
        Block::Folded(resolved(scores)),
        Block::Folded(instances(scores)),
        Block::Listing { title: "The config.", text: manifest.config.clone() },
    ];
    Section::new("Setup", blocks)
}

fn algorithm(info: &AlgorithmInfo) -> Vec<Cell> {
    let or_default =
        |parts: Vec<String>| if parts.is_empty() { "default".to_owned() } else { parts.join(", ") };
    let params = info.params.iter().map(|(key, value)| format!("{key}={value}"));
    let limits = [
        info.iterations.map(|count| format!("{} iterations", grouped(count))),
        info.evaluations.map(|count| format!("{} evaluations", grouped(count))),
        info.time_limit.map(|seconds| format!("{seconds} s")),
    ];
    let mut budget = or_default(limits.into_iter().flatten().collect());
    if info.stop_at_optimum {
        budget += ", or until optimal";
    }
    [&info.label, &info.name, &or_default(params.collect()), &budget, &info.code]
        .map(Cell::text)
        .to_vec()
}

fn resolved(scores: &Scores<'_>) -> Table {
    let rows = scores.manifest.algorithms.iter().flat_map(|info| {
        info.resolved.iter().map(|(key, value)| [&info.label, key, value].map(Cell::text).to_vec())
    });
    Table::new("resolved", "Every parameter, defaults included.", ["Label", "Key", "Value"], rows)
}

fn instances(scores: &Scores<'_>) -> Table {
    let row = |instance: usize| {
        let info = &scores.manifest.instances[instance];
        vec![
            Cell::text(&info.name),
            Cell::count(info.nodes),
            Cell::count(info.links),
            Cell::count(info.terminals),
            Cell::text(&info.disjoint),
            Cell::number(scores.results.optimum(instance), amount),
            Cell::number(scores.results.best_known(instance), amount),
        ]
    };
    let columns = ["Instance", "Nodes", "Links", "Terminals", "Disjoint", "Optimum", "Best known"];
    Table::new("instances", "The instances.", columns, scores.instances().map(row))
}
