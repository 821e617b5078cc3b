//! `gsp experiment`, `gsp report` and `gsp generate`.

use std::path::Path;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;
use std::{fs, io};

use crate::{Desk, assert_says};

const RUNS: usize = 120;
const CONFIG: &str = r#"
seeds = 20
iterations = 40
algorithms = ["ga", "chc", "vns"]
instances = [{ generate = "geometric", nodes = [20, 30] }]
"#;

impl Desk {
    /// A desk with [`CONFIG`] as `test.toml`.
    fn with_config() -> Self {
        let desk = Self::new();
        desk.write("test.toml", CONFIG);
        desk
    }

    fn start(&self, args: &str) -> Child {
        self.command(args).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn stored_runs(&self, folder: &str) -> usize {
        let journal = fs::read_to_string(self.0.path().join(folder).join("runs.jsonl"));
        journal.unwrap_or_default().matches('\n').count()
    }

    /// Checks `runs.csv`, but for its seconds, against that of an unbroken experiment.
    #[track_caller]
    fn assert_as_unbroken(&self, folder: &str) {
        let table = |folder: &str| -> Vec<String> {
            let without_seconds = |row: &str| {
                let mut cells = Vec::from_iter(row.split(','));
                cells.remove(7);
                cells.join(",")
            };
            self.read(&format!("{folder}/runs.csv")).lines().map(without_seconds).collect()
        };
        self.gsp(0, "experiment test.toml --out unbroken --threads 2");
        assert_eq!(table("unbroken").len(), RUNS + 1);
        assert_eq!(table(folder), table("unbroken"));
        assert!(self.read(&format!("{folder}/report.html")).contains("geometric-low"));
    }
}

fn status_and_messages(output: io::Result<Output>) -> (Option<i32>, String) {
    let output = output.unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_killed_experiment_resumes_to_the_results_of_an_unbroken_one() {
    let desk = Desk::with_config();
    for runs in [5, 30] {
        let mut child = desk.start("experiment test.toml --threads 1");
        while desk.stored_runs("results/test") < runs && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(1));
        }
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let kept = desk.stored_runs("results/test");
    assert!((30..RUNS).contains(&kept), "{kept} runs: the kill did not fall midway");
    let journal = desk.read("results/test/runs.jsonl");
    desk.write("results/test/runs.jsonl", &format!("{journal}{}", &journal[..100]));

    let printed = desk.gsp(0, "experiment test.toml --threads 1").err;
    assert_says(&printed, &[&format!("holds {kept} runs; {} to do", RUNS - kept)]);
    assert_eq!(desk.stored_runs("results/test"), RUNS);
    desk.assert_as_unbroken("results/test");
}

/// A limit on the size of files makes writes fail as a full disk does, in the middle of a line.
#[cfg(unix)]
#[test]
fn a_full_disk_ends_the_experiment_with_a_message_and_loses_nothing() {
    let desk = Desk::with_config();
    let script = r#"trap '' XFSZ; ulimit -f 40; exec "$0" experiment test.toml --out full"#;
    let mut limited = Command::new("sh");
    limited.args(["-c", script, env!("CARGO_BIN_EXE_gsp")]).current_dir(&desk.0);
    let (code, printed) = status_and_messages(limited.output());
    assert_eq!(code, Some(2), "{printed}");
    assert_says(&printed, &["cannot write full/runs.jsonl"]);
    assert!((1..RUNS).contains(&desk.stored_runs("full")));

    desk.gsp(0, "experiment test.toml --out full");
    assert_eq!(desk.stored_runs("full"), RUNS);
    desk.assert_as_unbroken("full");
}

#[test]
fn processes_on_one_folder_do_not_corrupt_it() {
    let desk = Desk::with_config();
    let children = [(); 3].map(|()| desk.start("experiment test.toml --out shared"));
    for (code, printed) in children.map(Child::wait_with_output).map(status_and_messages) {
        assert!(code == Some(0) || code == Some(2) && printed.contains("another process"));
    }
    assert_eq!(desk.stored_runs("shared"), RUNS);
    desk.assert_as_unbroken("shared");
}

#[test]
fn shards_merge_and_a_missing_one_is_named() {
    let desk = Desk::with_config();
    desk.gsp(0, "experiment test.toml --shard 1/3");
    desk.gsp(0, "experiment test.toml --shard 3/3");
    let printed = desk.gsp(1, "report results/test-shards").err;
    assert_says(&printed, &["40 runs missing:\n  ga on geometric-low-20-s1, seed 2"]);

    desk.gsp(0, "experiment test.toml --shard 2/3 --out late");
    desk.gsp(0, "report results/test-shards late --out merged");
    desk.assert_as_unbroken("merged");
    assert!(desk.gsp(2, "experiment test.toml --shard 0/3").err.contains("from 1 to N"));
}

#[test]
fn a_changed_instance_is_refused_until_updated() {
    let desk = Desk::with_config();
    desk.write("one.toml", "iterations = 5\nalgorithms = ['ga']\ninstances = ['a.stp']");
    desk.gsp(0, "generate grid --nodes 16 --output a.stp");
    desk.gsp(0, "experiment one.toml");
    desk.write("a.stp", &desk.read("a.stp").replace('\n', "\r\n"));
    assert!(desk.gsp(0, "experiment one.toml").out.starts_with("0 runs"));

    desk.gsp(0, "generate grid --nodes 16 --seed 2 --output a.stp");
    let refusal = desk.gsp(2, "experiment one.toml").err;
    assert_says(&refusal, &["`a` has other contents", "--update"]);
    assert!(desk.gsp(0, "experiment one.toml --update").out.starts_with("1 run "));
}

#[test]
fn a_bad_config_is_refused_before_anything_is_written() {
    let desk = Desk::with_config();
    desk.write("test.toml", &CONFIG.replace("iterations", "iteration"));
    let refusal = desk.gsp(2, "experiment test.toml").err;
    assert_says(&refusal, &["test.toml: line 3", "`iterations`?"]);
    assert!(!desk.0.path().join("results").exists());
}

#[test]
fn generated_instances_are_feasible_and_can_be_copied() {
    let desk = Desk::with_config();
    for kind in ["random --degree 3", "geometric --profile all-3", "grid --terminals 9"] {
        desk.write("base.stp", &desk.gsp(0, &format!("generate {kind} --nodes 30")).out);
        desk.gsp(0, "generate replicated base.stp --copies 3 -o copies.stp");
        assert!(desk.read("copies.stp").contains("Nodes 90\n"));
        desk.gsp(0, "info copies.stp --disjoint node");
    }
    assert!(desk.gsp(2, "generate random --nodes 2").err.contains("nodes must be from 4"));
}

#[test]
fn the_shipped_configs_are_valid() {
    let configs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../configs");
    let desk = Desk::with_config();
    for config in fs::read_dir(configs).unwrap().map(|entry| entry.unwrap().path()) {
        let check = desk.command("experiment --check").arg(&config).output().unwrap();
        assert!(check.status.success(), "{check:?}");
        assert!(!config.ends_with("paper.toml") || check.stdout.ends_with(b"\n3120 runs\n"));
    }
}
