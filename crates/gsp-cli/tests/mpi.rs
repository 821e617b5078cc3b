//! `--mpi` under Open MPI's `mpirun`, on this machine's shared memory and loopback only.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

const LOCAL_ONLY: &str = "--mca btl self,vader --mca oob_tcp_if_include lo --oversubscribe";
/// Turns a hang into a failure.
const PATIENCE: &str = "--timeout 300";
const NOBODY: u32 = 65534;

const CONFIG: &str = r#"
    seeds = 3
    iterations = 30
    algorithms = ["ga", "chc", "vns", "lns"]
    instances = ["net.stp", { generate = "grid", nodes = 16 }]
"#;

/// A folder with `net.stp` and `study.toml` in `home`, where rank 0 works, and nothing in `away`,
/// where the others do.
struct Site {
    folder: TempDir,
    /// `mpirun` refuses root, so root's tests run as a user who can only write to the folder.
    is_root: bool,
}

impl Site {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        let site = Self { is_root: folder.path().metadata().unwrap().uid() == 0, folder };
        for name in ["", "home", "away"] {
            let path = site.folder.path().join(name);
            fs::create_dir_all(&path).unwrap();
            if site.is_root {
                chown(path, Some(NOBODY), Some(NOBODY)).unwrap();
            }
        }
        // By another process, lest a concurrent fork inherit the open file and make it busy.
        let mut install = Command::new("install");
        install.args([env!("CARGO_BIN_EXE_gsp"), "gsp"]).current_dir(&site.folder);
        assert!(install.status().unwrap().success());
        site.write("study.toml", CONFIG);
        site.gsp("generate geometric --nodes 40 --output net.stp");
        site
    }

    fn write(&self, file: &str, text: &str) {
        fs::write(self.folder.path().join("home").join(file), text).unwrap();
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.folder.path().join("home").join(file)).unwrap_or_default()
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder.path().join("home")).stdin(Stdio::null());
        command.env("HOME", self.folder.path()).env("TMPDIR", self.folder.path());
        if self.is_root {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    fn gsp(&self, args: &str) -> String {
        let program = self.folder.path().join("gsp");
        succeeded(self.command(program.to_str().unwrap()).args(args.split(' ')).output().unwrap())
    }

    /// Each rank leaves its process id in `pid.RANK`.
    fn mpirun(&self, ranks: usize, args: &str) -> Command {
        let script = format!(
            "rank=$OMPI_COMM_WORLD_RANK; echo $$ > pid.$rank; [ $rank = 0 ] || cd ../away; \
             exec ../gsp {args} --mpi"
        );
        let mut command = self.command("mpirun");
        command.args(format!("{LOCAL_ONLY} {PATIENCE} -n {ranks} sh -c").split(' ')).arg(script);
        command
    }

    fn on_ranks(&self, ranks: usize, args: &str) -> String {
        succeeded(self.mpirun(ranks, args).output().unwrap())
    }

    /// The rows of an experiment's table, without their times.
    fn runs(&self, folder: &str) -> Vec<String> {
        let table = self.read(&format!("{folder}/runs.csv"));
        let seconds = table.split([',', '\n']).position(|column| column == "seconds").unwrap();
        let timeless = |row: &str| {
            let mut cells: Vec<&str> = row.split(',').collect();
            cells.remove(seconds);
            cells.join(",")
        };
        table.lines().skip(1).map(timeless).collect()
    }
}

#[track_caller]
fn succeeded(output: Output) -> String {
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// One JSON result, without its time.
fn result(text: &str) -> Value {
    let mut result: Value = serde_json::from_str(text).unwrap();
    result["seconds"].take();
    result
}

#[test]
fn ranks_and_shards_give_the_local_results() {
    let site = Site::new();
    site.gsp("experiment study.toml --out local");
    let local = site.runs("local");
    assert_eq!(local.len(), 24);
    for (ranks, threads) in [(1, 1), (2, 2), (4, 1)] {
        site.on_ranks(ranks, &format!("experiment study.toml --out on{ranks} --threads {threads}"));
        assert_eq!(site.runs(&format!("on{ranks}")), local, "{ranks} ranks");
        assert!(site.read(&format!("on{ranks}/report.html")).contains("<html"));
    }
    assert!(site.on_ranks(4, "experiment study.toml --out on4").starts_with("0 runs"));

    for shard in 1..=3 {
        site.gsp(&format!("experiment study.toml --shard {shard}/3 --out part{shard}"));
    }
    site.gsp("report part1 part2 part3 --out merged");
    assert_eq!(site.runs("merged"), local);
}

#[test]
fn an_experiment_resumes_after_a_lost_rank() {
    let site = Site::new();
    site.write("long.toml", &CONFIG.replace("seeds = 3", "seeds = 40"));
    site.gsp("experiment long.toml --out local");
    let args = "experiment long.toml --out broken";
    let mut job = site.mpirun(3, args).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while site.read("broken/runs.jsonl").lines().count() < 5 {
        assert_eq!(job.try_wait().unwrap(), None, "the job has ended by itself");
        std::thread::sleep(Duration::from_millis(2));
    }
    let kill = format!("kill -KILL {}", site.read("pid.2"));
    assert!(site.command("sh").args(["-c", &kill]).status().unwrap().success());
    assert!(!job.wait().unwrap().success());

    let stored = site.read("broken/runs.jsonl");
    let whole_lines = &stored[..=stored.rfind('\n').unwrap()];
    let left = site.runs("local").len() - whole_lines.lines().count();
    assert!(site.on_ranks(3, args).starts_with(&format!("{left} run")));
    assert!(site.read("broken/runs.jsonl").starts_with(whole_lines));
    assert_eq!(site.runs("broken"), site.runs("local"));
}

#[test]
fn islands_give_the_local_result_on_any_number_of_ranks() {
    let site = Site::new();
    for algorithm in ["chc --disjoint node --best-effort", "ga-vns"] {
        let args = format!(
            "solve net.stp --json --iterations 70 --seed 5 --algorithm {algorithm} \
             --param islands=3 --param population=20 --param migration_interval=8"
        );
        let local = result(&site.gsp(&args));
        for ranks in [1, 2, 4] {
            assert_eq!(result(&site.on_ranks(ranks, &args)), local, "{algorithm} on {ranks}");
        }
    }
}

#[test]
fn searches_pool_their_findings() {
    let site = Site::new();
    let args = "solve net.stp --json --algorithm vns --iterations 40";
    let alone = |rank: u64| result(&site.gsp(&format!("{args} --seed {}", 1 + (rank << 32))));
    let alone: Vec<Value> = (0..4).map(alone).collect();
    let numbers = |key: &'static str| alone.iter().map(move |it| it[key].as_u64().unwrap());
    let together = result(&site.on_ranks(4, args));
    assert_eq!(together["cost"].as_u64(), numbers("cost").min());
    assert_eq!(together["evaluations"], numbers("evaluations").sum::<u64>());

    for algorithm in ["lns", "ga --param islands=3"] {
        let args = format!("solve net.stp -a {algorithm} --time-limit 0.5 --output design.json");
        site.on_ranks(3, &args);
        site.gsp("verify net.stp design.json");
    }
}

#[test]
fn every_rank_solves_the_same_extended_problem() {
    let site = Site::new();
    site.gsp(
        "generate geometric --nodes 14 --terminals 6 --degree 4 --risk-groups 4 --output ducts.stp",
    );
    site.gsp(
        "generate geometric --nodes 14 --terminals 6 --degree 4 --prizes 900 --output prizes.stp",
    );
    site.gsp("generate geometric --nodes 14 --profile tree --terminals 6 --sources 3 --cables 2 --output loads.stp");
    for input in [
        "loads.stp",
        "ducts.stp --sources 1,2,3 --distinct-sources --allow-spurs",
        "prizes.stp",
        "prizes.stp --sources 1 --budget 1500",
    ] {
        let local = result(&site.gsp(&format!("solve {input} --json")));
        let shared = result(&site.on_ranks(3, &format!("solve {input} --json")));
        let goal = |it: &Value| it.get("objective").unwrap_or(&it["cost"]).clone();
        assert_eq!((&local["status"], &shared["status"]), (&"optimal".into(), &"optimal".into()));
        assert_eq!(goal(&shared), goal(&local), "{input}");
    }
}

#[test]
fn ranks_pool_designs_by_their_objective() {
    let site = Site::new();
    site.gsp("generate geometric --nodes 300 --prizes 300 --output prizes.stp");
    let args = "solve prizes.stp --json --algorithm lns --iterations 1 --threads 1";
    let alone = |rank: u64| result(&site.gsp(&format!("{args} --seed {}", 1 + (rank << 32))));
    let best = (0..4).map(|rank| alone(rank)["objective"].as_u64().unwrap()).min();
    assert_eq!(result(&site.on_ranks(4, args))["objective"].as_u64(), best);
}

#[test]
fn bad_input_ends_every_rank_with_one_message() {
    let site = Site::new();
    site.write("bad.toml", &CONFIG.replace("seeds", "seedz"));
    site.gsp("generate geometric --nodes 20 --prizes 9 --output prizes.stp");
    site.write("thin.csv", "name,capacity,rate\nthin,0.5,1\n");
    for (args, status, message) in [
        ("solve net.stp --paths 1 --sources 1 --cables thin.csv -t 5 --json", 1, "\"infeasible\""),
        ("solve prizes.stp --algorithm vns", 2, "prizes"),
        ("solve prizes.stp --algorithm ga --param islands=3", 2, "prizes"),
        ("experiment bad.toml", 2, "error:"),
        ("experiment study.toml --out net.stp", 2, "error:"),
        ("solve missing.stp", 2, "error:"),
        ("solve net.stp --algorithm hcc", 2, "error:"),
        ("solve net.stp --seed many", 2, "error:"),
        ("solve net.stp --paths 99 --json", 1, "\"infeasible\""),
    ] {
        let output = site.mpirun(3, args).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(
            (output.status.code(), text.matches(message).count()),
            (Some(status), 1),
            "{text}"
        );
    }
}
