//! `gsp experiment`, `gsp report` and `gsp generate`, as real processes.

use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

const RUNS: usize = 120;
const CONFIG: &str = r#"
seeds = 20
iterations = 40
algorithms = ["ga", "chc", "vns"]
instances = [{ generate = "geometric", nodes = [20, 30] }]
"#;

/// A folder to work in, with `CONFIG` as `test.toml`.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("test.toml", CONFIG);
        desk
    }

    fn write(&self, file: &str, text: &str) {
        fs::write(self.0.path().join(file), text).unwrap();
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.0.path().join(file)).unwrap_or_default()
    }

    fn start(&self, command: &mut Command) -> Child {
        command.current_dir(&self.0).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn start_gsp(&self, args: &str) -> Child {
        self.start(Command::new(env!("CARGO_BIN_EXE_gsp")).args(args.split(' ')))
    }

    /// Runs `gsp`, checks its exit status, and returns all that it printed.
    #[track_caller]
    fn gsp(&self, args: &str, status: i32) -> String {
        let (code, printed) = finish(self.start_gsp(args));
        assert_eq!(code, Some(status), "{printed}");
        printed
    }

    fn stored_runs(&self, folder: &str) -> usize {
        self.read(&format!("{folder}/runs.jsonl")).matches('\n').count()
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
        self.gsp("experiment test.toml --out unbroken --threads 2", 0);
        assert_eq!(table("unbroken").len(), RUNS + 1);
        assert_eq!(table(folder), table("unbroken"));
        assert!(self.read(&format!("{folder}/report.html")).contains("geometric-low"));
    }
}

fn finish(child: Child) -> (Option<i32>, String) {
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn a_killed_experiment_resumes_to_the_results_of_an_unbroken_one() {
    let desk = Desk::new();
    for runs in [5, 30] {
        let mut child = desk.start_gsp("experiment test.toml --threads 1");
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

    let printed = desk.gsp("experiment test.toml --threads 1", 0);
    assert!(printed.contains(&format!("holds {kept} runs; {} to do", RUNS - kept)), "{printed}");
    assert_eq!(desk.stored_runs("results/test"), RUNS);
    desk.assert_as_unbroken("results/test");
}

/// A limit on the size of files makes writes fail as a full disk does, in the middle of a line.
#[cfg(unix)]
#[test]
fn a_full_disk_ends_the_experiment_with_a_message_and_loses_nothing() {
    let desk = Desk::new();
    let script = r#"trap '' XFSZ; ulimit -f 40; exec "$0" experiment test.toml --out full"#;
    let limited = desk.start(Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_gsp")]));
    let (code, printed) = finish(limited);
    assert_eq!(code, Some(2), "{printed}");
    assert!(printed.contains("cannot write full/runs.jsonl"), "{printed}");
    assert!((1..RUNS).contains(&desk.stored_runs("full")));

    desk.gsp("experiment test.toml --out full", 0);
    assert_eq!(desk.stored_runs("full"), RUNS);
    desk.assert_as_unbroken("full");
}

#[test]
fn processes_on_one_folder_do_not_corrupt_it() {
    let desk = Desk::new();
    let children = [(); 3].map(|()| desk.start_gsp("experiment test.toml --out shared"));
    for (code, printed) in children.map(finish) {
        assert!(code == Some(0) || code == Some(2) && printed.contains("another process"));
    }
    assert_eq!(desk.stored_runs("shared"), RUNS);
    desk.assert_as_unbroken("shared");
}

#[test]
fn shards_merge_and_a_missing_one_is_named() {
    let desk = Desk::new();
    desk.gsp("experiment test.toml --shard 1/3", 0);
    desk.gsp("experiment test.toml --shard 3/3", 0);
    let printed = desk.gsp("report results/test", 1);
    assert!(printed.contains("40 runs missing:\n  ga on geometric-low-20-s1, seed 2"), "{printed}");

    desk.gsp("experiment test.toml --shard 2/3 --out late", 0);
    desk.gsp("report results/test late --out merged", 0);
    desk.assert_as_unbroken("merged");
    assert!(desk.gsp("experiment test.toml --shard 0/3", 2).contains("from 1 to N"));
}

#[test]
fn a_changed_instance_is_refused_until_updated() {
    let desk = Desk::new();
    desk.write("one.toml", "iterations = 5\nalgorithms = ['ga']\ninstances = ['a.stp']");
    desk.gsp("generate grid --nodes 16 --output a.stp", 0);
    desk.gsp("experiment one.toml", 0);
    desk.write("a.stp", &desk.read("a.stp").replace('\n', "\r\n"));
    assert!(desk.gsp("experiment one.toml", 0).starts_with("0 runs"));

    desk.gsp("generate grid --nodes 16 --seed 2 --output a.stp", 0);
    let refusal = desk.gsp("experiment one.toml", 2);
    assert!(refusal.contains("`a` has other contents") && refusal.contains("--update"));
    assert!(desk.gsp("experiment one.toml --update", 0).starts_with("1 run "));
}

#[test]
fn a_bad_config_is_refused_before_anything_is_written() {
    let desk = Desk::new();
    desk.write("test.toml", &CONFIG.replace("iterations", "iteration"));
    let refusal = desk.gsp("experiment test.toml", 2);
    assert!(refusal.contains("test.toml: line 3") && refusal.contains("`iterations`?"));
    assert!(!desk.0.path().join("results").exists());
}

#[test]
fn generated_instances_are_feasible_and_can_be_copied() {
    let desk = Desk::new();
    for kind in ["random --degree 3", "geometric --profile all-3", "grid --terminals 9"] {
        desk.write("base.stp", &desk.gsp(&format!("generate {kind} --nodes 30"), 0));
        desk.gsp("generate replicated base.stp --copies 3 -o copies.stp", 0);
        assert!(desk.read("copies.stp").contains("Nodes 90\n"));
        desk.gsp("info copies.stp --disjoint node", 0);
    }
    assert!(desk.gsp("generate random --nodes 2", 2).contains("nodes must be from 4"));
}

#[test]
fn the_shipped_configs_are_valid() {
    let configs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../configs");
    let desk = Desk::new();
    for config in fs::read_dir(configs).unwrap().map(|entry| entry.unwrap().path()) {
        let mut check = Command::new(env!("CARGO_BIN_EXE_gsp"));
        let (code, printed) =
            finish(desk.start(check.args(["experiment", "--check"]).arg(&config)));
        assert_eq!(code, Some(0), "{printed}");
        assert!(!config.ends_with("paper.toml") || printed.ends_with("\n3120 runs\n"));
    }
}
