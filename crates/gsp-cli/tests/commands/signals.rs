//! Real signals to real processes. `/proc` tells when to send them.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use libc::{SIG_DFL, SIG_IGN, SIGHUP, SIGINT, SIGTERM, sighandler_t};

use crate::{Desk, assert_says};

struct Process(Child);

impl Process {
    /// Starts gsp, and waits until it catches both signals.
    fn start(desk: &Desk, args: &str) -> Self {
        Self::start_with(SIG_DFL, desk, args)
    }

    /// Likewise with this action for SIGINT, whatever the tests have inherited.
    #[expect(unsafe_code, reason = "only the C library sets it")]
    fn start_with(on_interrupt: sighandler_t, desk: &Desk, args: &str) -> Self {
        let mut command = desk.command(args);
        // SAFETY: `signal` may be called between `fork` and `exec`, and neither action is a function.
        unsafe {
            command.pre_exec(move || {
                libc::signal(SIGINT, on_interrupt);
                libc::signal(SIGTERM, SIG_DFL);
                Ok(())
            })
        };
        let process = Self(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
        // The last that it sets.
        process.wait_until(|| process.catches(SIGTERM));
        process
    }

    fn proc(&self, file: &str) -> String {
        std::fs::read_to_string(format!("/proc/{}/{file}", self.0.id())).unwrap()
    }

    fn catches(&self, signal: i32) -> bool {
        let status = self.proc("status");
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() >> (signal - 1) & 1 == 1
    }

    /// The processor time used, in hundredths of a second.
    fn ticks(&self) -> u64 {
        self.proc("stat").split(' ').nth(13).unwrap().parse().unwrap()
    }

    fn wait_until(&self, is_ready: impl Fn() -> bool) {
        while !is_ready() {
            assert!(!self.proc("status").contains("zombie"), "gsp has ended by itself");
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn end_with(self, signals: &[i32]) -> Output {
        let kills = signals.iter().map(|signal| format!("kill -{signal} {};", self.0.id()));
        Command::new("sh").args(["-c", &kills.collect::<String>()]).status().unwrap();
        self.0.wait_with_output().unwrap()
    }
}

#[test]
fn a_signal_ends_with_the_best_design_so_far() {
    // `timeout` sends its signal twice.
    for signals in [&[SIGINT][..], &[SIGTERM], &[SIGTERM, SIGTERM]] {
        let desk = Desk::new();
        let gsp = Process::start(&desk, "solve links.csv --paths 2 -a vns -t 600 --json -o d.csv");
        assert!(!gsp.catches(SIGHUP), "that would undo nohup");
        // Before the search has begun there is no design to end with.
        gsp.wait_until(|| gsp.ticks() >= 20);
        let output = gsp.end_with(signals);
        assert!(output.status.success(), "{output:?}");
        assert_says(&String::from_utf8_lossy(&output.stdout), &["\"interrupted\"", "\"index\": 0"]);
        desk.gsp(0, "verify links.csv d.csv --paths 2");
    }
}

#[test]
fn an_ignored_interrupt_stays_ignored() {
    let desk = Desk::new();
    let gsp = Process::start_with(SIG_IGN, &desk, "solve links.csv --paths 2 -a vns -t 600");
    gsp.wait_until(|| gsp.ticks() >= 20);
    let catches_interrupt = gsp.catches(SIGINT);
    let output = gsp.end_with(&[SIGINT, SIGINT, SIGTERM]);
    assert!(output.status.success() && !catches_interrupt, "{output:?}");
}

#[test]
fn sigterm_during_an_lp_keeps_the_design_and_the_bound() {
    let desk = Desk::new();
    desk.gsp(0, "generate geometric --nodes 900 --profile all-2 -o hard.stp");
    let gsp = Process::start(&desk, "solve hard.stp -a exact --threads 1 -t 600 -o d.json");
    // By then CLP has about half of the time, and a proof is far off.
    gsp.wait_until(|| gsp.ticks() >= 300);
    let output = gsp.end_with(&[SIGTERM]);
    assert!(output.status.success(), "{output:?}");
    assert_says(&String::from_utf8_lossy(&output.stdout), &["lower bound", "interrupted"]);
    desk.gsp(0, "verify hard.stp d.json");
}

#[test]
fn a_signal_leaves_an_experiment_with_its_finished_runs_and_no_others() {
    for signal in [SIGINT, SIGTERM] {
        let desk = Desk::new();
        let config = "instances = [{ path = 'links.csv', paths = 2 }]
            algorithms = [{ name = 'vns', time_limit = 600 }, { name = 'sa', iterations = 1 }]";
        desk.write("test.toml", config);
        let gsp = Process::start(&desk, "experiment test.toml --threads 2 --out runs");
        gsp.wait_until(|| !desk.read("runs/runs.jsonl").is_empty());
        let output = gsp.end_with(&[signal]);
        assert_eq!(output.status.signal(), Some(signal), "{output:?}");
        assert_says(&String::from_utf8_lossy(&output.stderr), &["interrupted: runs holds 1 run;"]);
        assert_says(&desk.gsp(1, "report runs").err, &["1 run missing", "vns"]);
    }
}
