//! The configs and the folders that version 0.1.0 wrote, which every later version must open.

use std::fs;
use std::path::Path;

use gsp_experiment::{Plan, Results, Shard, Store};
use gsp_solvers::Registry;

use crate::run_shard;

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
    let now = plan.manifest();
    (stored.version, stored.commit) = (now.version.clone(), now.commit.clone());
    for (was, now) in stored.algorithms.iter_mut().zip(&now.algorithms) {
        (was.resolved, was.code) = (now.resolved.clone(), now.code.clone());
    }
    stored.machines.clear();
    stored.format = plan.manifest().format;
    for (was, now) in stored.instances.iter_mut().zip(&plan.manifest().instances) {
        was.format_2_hash = Some(std::mem::replace(&mut was.hash, now.hash.clone()));
    }
    assert_eq!(plan.manifest(), &stored);

    let copy = tempfile::tempdir().unwrap();
    for file in ["experiment.json", "runs.jsonl"] {
        fs::copy(fixture.join("folder").join(file), copy.path().join(file)).unwrap();
    }
    assert_eq!(Store::open(&copy, &plan).unwrap().done(), 12);
}

#[test]
fn a_folder_that_was_left_half_finished_ends_as_it_would_have() {
    let fixture = Path::new(FIXTURE).with_file_name("half-finished");
    let copy = tempfile::tempdir().unwrap();
    for entry in fixture.join("folder").read_dir().unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), copy.path().join(entry.file_name())).unwrap();
    }
    let journal = || fs::read_to_string(copy.path().join("runs.jsonl")).unwrap();
    let before = journal();

    let plan = Plan::load(fixture.join("config.toml"), &Registry::standard()).unwrap();
    let store = Store::open(&copy, &plan).unwrap();
    assert_eq!(store.done(), 10);
    assert_eq!(store.other_code(), &[("gsp 0.1.0".to_owned(), 10)].into());
    let resumed = run_shard(&plan, store, Shard::WHOLE, 2);
    assert_eq!(resumed.other_code(), [("gsp 0.1.0", 10)].into());

    // The release's traces have only the best design of each iteration.
    let endings = |results: &Results| {
        let runs = results.runs().iter().map(|run| (run.job, run.result.clone()));
        Vec::from_iter(runs.map(|(job, it)| (job, it.cost, it.links, it.evaluations)))
    };
    let released = Results::load(&[fixture.join("finished")]).unwrap();
    assert_eq!(released.runs().len(), 24);
    assert_eq!(endings(&resumed), endings(&released));
    assert!(journal().starts_with(&before) && journal() != before);

    let store = Store::update(&copy, &plan).unwrap();
    assert_eq!(store.done(), 14);
    let updated = run_shard(&plan, store, Shard::WHOLE, 2);
    assert!(updated.other_code().is_empty() && updated.conflicts().is_empty());
    assert_eq!(endings(&updated), endings(&released));
}
