//! Folders that are broken off, damaged, shared or outgrown.

use std::fs;
use std::path::PathBuf;

use gsp_experiment::{Error, Plan, Results, Runner, Shard, Store};
use gsp_solvers::Registry;
use tempfile::tempdir;

use crate::{RING, SMALL, findings, plan, run, run_afresh, run_shard};

#[test]
fn a_journal_cut_anywhere_resumes_to_the_same_results() {
    let folder = tempdir().unwrap();
    let expected = findings(&run(SMALL, folder.path()));
    let path = folder.path().join("runs.jsonl");
    let whole = fs::read(&path).unwrap();
    let first_end = whole.iter().position(|&byte| byte == b'\n').unwrap();
    for length in [0, 1, first_end, first_end + 1, whole.len() / 2, whole.len() - 1] {
        fs::write(&path, &whole[..length]).unwrap();
        let kept = whole[..length].iter().filter(|&&byte| byte == b'\n').count();
        assert_eq!(Results::load(&[&folder]).unwrap().missing().len(), 12 - kept);
        assert_eq!(findings(&run(SMALL, folder.path())), expected);
        assert_eq!(fs::read_to_string(&path).unwrap().lines().count(), 12);
    }
}

#[test]
fn damage_costs_only_the_runs_that_it_hits() {
    let folder = tempdir().unwrap();
    let expected = findings(&run(SMALL, folder.path()));
    let path = folder.path().join("runs.jsonl");
    let mut bytes = fs::read(&path).unwrap();
    bytes[20..40].fill(0xFF);
    fs::write(&path, bytes).unwrap();
    fs::write(folder.path().join("runs.csv"), "instance,algo").unwrap();
    fs::write(folder.path().join("experiment.json"), "{").unwrap();

    let refusal = Store::open(&folder, &plan(SMALL)).unwrap_err().to_string();
    assert!(refusal.contains("delete this file"), "{refusal}");
    fs::remove_file(folder.path().join("experiment.json")).unwrap();
    assert_eq!(Store::open(&folder, &plan(SMALL)).unwrap().done(), 11);
    assert_eq!(findings(&run(SMALL, folder.path())), expected);
    assert_eq!(fs::read_to_string(folder.path().join("runs.csv")).unwrap().lines().count(), 13);
}

#[test]
fn additions_run_only_what_is_new() {
    let folder = tempdir().unwrap();
    run(SMALL, folder.path());
    let wider = SMALL.replace("seeds = 3", "seeds = 4 # more").replace("[12,", "[9, 12,");
    assert_eq!(Store::open(&folder, &plan(&wider)).unwrap().pending(Shard::WHOLE).len(), 12);
    assert_eq!(findings(&run(&wider, folder.path())), findings(&run_afresh(&wider)));
}

#[test]
fn a_change_is_refused_until_accepted_and_never_mixed_in() {
    let vns_tuned = r#"{ name = "vns", label = "vns", params.k_max = 1 }"#;
    for (old, new, words, kept) in [
        ("iterations = 15", "iterations = 16", "the algorithm `ga` has another budget", 0),
        (r#""vns""#, vns_tuned, "the algorithm `vns` has other parameters", 6),
        ("20]", "20], degree = 9", "the instance `random-low-12-s1` has other contents", 0),
        ("[12, 20]", "[12, 21]", "the instance `random-low-20-s1` is gone", 6),
        ("seeds = 3", "seeds = [1, 2]", "seed 3 is gone", 8),
    ] {
        let folder = tempdir().unwrap();
        let before = run(SMALL, folder.path());
        let config = SMALL.replace(old, new);
        let changed = plan(&config);
        let Err(Error::Changed { changes, .. }) = Store::open(&folder, &changed) else {
            panic!("`{new}` went unnoticed");
        };
        assert_eq!(changes[0], words);
        assert_eq!(Results::load(&[&folder]).unwrap().runs(), before.runs());

        let store = Store::update(&folder, &changed).unwrap();
        assert_eq!(store.done(), kept);
        let after = run_shard(&changed, store, Shard::WHOLE, 2);
        assert_eq!(findings(&after), findings(&run_afresh(&config)));
        let undone = Store::update(&folder, &plan(SMALL)).unwrap().finish().unwrap();
        assert_eq!(undone.runs(), before.runs());
    }
}

#[test]
fn the_used_config_runs_again_from_the_folder_even_after_a_move() {
    let parent = tempdir().unwrap();
    let (home, moved) = (parent.path().join("home"), parent.path().join("moved"));
    fs::create_dir_all(home.join("configs")).unwrap();
    fs::write(home.join("ring.stp"), RING).unwrap();
    fs::write(home.join("configs/first.toml"), "algorithms = 'ga'\ninstances = '../*.stp'")
        .unwrap();
    let store = |config: PathBuf, folder: PathBuf| {
        let plan = Plan::load(config, &Registry::standard()).unwrap();
        let manifest = Store::open(folder, &plan).unwrap().finish().unwrap().manifest().clone();
        (manifest.name, manifest.instances)
    };
    let first = store(home.join("configs/first.toml"), home.join("results/a"));
    fs::rename(home, &moved).unwrap();
    assert_eq!(store(moved.join("results/a/config.used.toml"), moved.join("b")), first);
    assert_eq!(store(moved.join("b/config.used.toml"), moved.join("b")), first);
}

#[test]
fn a_folder_has_one_store_at_a_time() {
    let (folder, plan) = (tempdir().unwrap(), plan(SMALL));
    let first = Store::open(&folder, &plan).unwrap();
    assert!(Store::open(&folder, &plan).unwrap_err().to_string().contains("another process"));
    drop(first);
    assert!(Store::open(&folder, &plan).is_ok());
}

#[test]
fn what_is_not_ours_is_left_alone() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("runs.csv"), "mine").unwrap();
    assert!(Store::open(&folder, &plan(SMALL)).is_err());
    assert_eq!(fs::read_to_string(folder.path().join("runs.csv")).unwrap(), "mine");
    let refusal = Results::load(&[folder.path().join("runs.csv")]).unwrap_err().to_string();
    assert!(refusal.contains("is a file; name a folder"), "{refusal}");

    fs::write(folder.path().join("experiment.json"), r#"{ "format": 4 }"#).unwrap();
    assert!(Store::update(&folder, &plan(SMALL)).unwrap_err().to_string().contains("newer gsp"));

    let (other, folder) = (plan(&SMALL.replace("15", "16")), tempdir().unwrap());
    let job = other.manifest().jobs().next().unwrap();
    let record = Runner::new(&other, &Registry::standard()).unwrap().run(job);
    assert!(Store::open(&folder, &plan(SMALL)).unwrap().append(&record).is_err());
}

#[test]
fn the_table_has_both_measures_and_keeps_names_as_text() {
    let folder = tempdir().unwrap();
    let (ring, cut) = (folder.path().join("ring.stp"), folder.path().join("cut.stp"));
    fs::write(&ring, RING).unwrap();
    fs::write(&cut, RING.replace("R 1 3 2", "R 1 3 4")).unwrap();
    let config = format!(
        "algorithms = [{{ name = 'vns', label = '=a,b', iterations = 200 }}]
        instances = [{{ path = {ring:?}, optimum = 5.5 }}, {{ path = {cut:?} }}]"
    );
    run(&config, folder.path());
    let table = fs::read_to_string(folder.path().join("runs.csv")).unwrap();
    let rows = Vec::from_iter(table.lines());
    assert!(rows[0].starts_with("instance,algorithm,seed,cost,optimum,efficiency,evaluations,"));
    assert!(rows[1].starts_with(r#"ring,"'=a,b",1,10.5,5.5,0.523810,"#), "{table}");
    assert!(rows[1].contains(",0.800000,"), "20 of a possible 25 are saved: {table}");
    assert!(rows[2].ends_with("1 and 3 can have 3 of the 4 disjoint paths that they need"));
}

#[test]
fn the_tables_measure_against_an_optimum_that_a_run_proved() {
    let folder = tempdir().unwrap();
    let ring = folder.path().join("ring.stp");
    fs::write(&ring, RING).unwrap();
    let config = format!("iterations = 50\nalgorithms = ['vns', 'auto']\ninstances = [{ring:?}]");
    let results = run(&config, folder.path());
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("runs.csv").contains("\nring,vns,1,10.5,10.5,1.000000,"));

    let (traces, vns) = (read("traces.csv"), &results.runs()[0].result);
    let rows = Vec::from_iter(traces.lines().filter(|row| row.starts_with("ring,vns,1,5,")));
    assert_eq!(rows.len(), vns.trace.len() + 1);
    let end = format!("{},{:.6},50,10.5,1.000000", vns.evaluations, vns.seconds);
    assert!(rows[rows.len() - 1].ends_with(&end), "{traces}");
}
