//! The config and the folder that version 0.1.0 wrote, which every later version must open.

use std::fs;
use std::path::Path;

use gsp_experiment::{Plan, Results, Store};
use gsp_solvers::Registry;

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1");

#[test]
fn the_stored_folder_opens() {
    let results = Results::load(&[Path::new(FIXTURE).join("folder")]).unwrap();
    assert_eq!((results.runs().len(), results.failures().len()), (12, 4));
    assert!(results.missing().is_empty());
    let run = &results.runs_of(1, 0)[1];
    assert_eq!(results.manifest().describe(run.job), "vns on ringx2, seed 7");
    assert_eq!(run.result.cost.to_string(), "21");
    assert_eq!(run.result.links, [0, 1, 2, 3, 5, 6, 7, 8]);
    assert_eq!(results.optimum(1), Some(run.result.cost));
}

#[test]
fn the_stored_config_means_what_it_meant() {
    let fixture = Path::new(FIXTURE);
    let plan = Plan::load(fixture.join("config.toml"), &Registry::standard()).unwrap();
    let mut stored = Results::load(&[fixture.join("folder")]).unwrap().manifest().clone();
    let same_version = stored.version == plan.manifest().version;
    stored.version.clone_from(&plan.manifest().version);
    stored.machines.clear();
    assert_eq!(plan.manifest(), &stored);

    let copy = tempfile::tempdir().unwrap();
    for file in ["experiment.json", "runs.jsonl"] {
        fs::copy(fixture.join("folder").join(file), copy.path().join(file)).unwrap();
    }
    assert_eq!(Store::update(&copy, &plan).unwrap().done(), if same_version { 12 } else { 0 });
}
