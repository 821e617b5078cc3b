//! Splitting an experiment, and putting it together again.

use std::fs;
use std::path::{Path, PathBuf};

use gsp_experiment::{Results, Store};
use tempfile::tempdir;

use crate::{SMALL, findings, plan, run_afresh, run_shard};

fn shard(config: &str, parent: &Path, name: &str, part: &str) -> PathBuf {
    let (plan, folder) = (plan(config), parent.join(name));
    run_shard(&plan, Store::open(&folder, &plan).unwrap(), part.parse().unwrap(), 1);
    folder
}

#[test]
fn shards_add_up_to_the_whole() {
    let parent = tempdir().unwrap();
    let folders =
        ["1", "2", "3", "4", "5"].map(|i| shard(SMALL, parent.path(), i, &format!("{i}/5")));
    let sizes = folders.each_ref().map(|folder| Results::load(&[folder]).unwrap().runs().len());
    assert_eq!(sizes, [3, 3, 2, 2, 2]);
    let whole = findings(&run_afresh(SMALL));
    assert_eq!(findings(&Results::load(&folders).unwrap()), whole);
    assert_eq!(findings(&Results::load(&[&parent]).unwrap()), whole);

    let partial = Results::load(&folders[..4]).unwrap();
    let missing = partial.missing().iter().map(|&job| partial.manifest().describe(job));
    let expected = ["vns on random-low-12-s1, seed 2", "vns on random-low-20-s1, seed 1"];
    assert_eq!(Vec::from_iter(missing), expected);
}

#[test]
fn a_shard_of_another_config_is_named_and_left_out() {
    let parent = tempdir().unwrap();
    shard(SMALL, parent.path(), "a", "1/2");
    shard(
        &SMALL.replace(r#""vns""#, "{ name = 'vns', iterations = 9 }"),
        parent.path(),
        "b",
        "2/2",
    );
    let merged = Results::load(&[&parent]).unwrap();
    assert_eq!((merged.runs().len(), merged.conflicts().len(), merged.missing().len()), (8, 4, 0));
    assert!(merged.conflicts().iter().all(|conflict| conflict.job.algorithm == 1));
}

#[test]
fn a_repeated_run_conflicts_only_if_it_differs() {
    let parent = tempdir().unwrap();
    let folders = ["a", "b"].map(|name| shard(SMALL, parent.path(), name, "1/1"));
    assert!(Results::load(&folders).unwrap().conflicts().is_empty());

    let journal = folders[1].join("runs.jsonl");
    let text = fs::read_to_string(&journal).unwrap();
    fs::write(&journal, text.replacen(r#""cost":""#, r#""cost":"9"#, 1)).unwrap();
    let merged = Results::load(&folders).unwrap();
    assert_eq!(merged.conflicts().len(), 1);
    assert_eq!(merged.runs(), Results::load(&folders[..1]).unwrap().runs());
}

#[test]
fn neighbouring_experiments_are_not_taken_for_shards() {
    let parent = tempdir().unwrap();
    shard(SMALL, parent.path(), "a", "1/2");
    shard(&format!("name = 'other'{SMALL}"), parent.path(), "b", "2/2");
    let refusal = Results::load(&[&parent]).unwrap_err().to_string();
    assert!(refusal.contains(r#"different experiments, {"other", "test"}"#), "{refusal}");
}
