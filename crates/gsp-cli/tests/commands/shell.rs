use std::process::Stdio;

use crate::{Desk, assert_says};

#[test]
fn help_and_completions_know_the_options() {
    let desk = Desk::new();
    assert_says(&desk.gsp(0, "solve --help").out, &["Examples:", "gsp algorithms"]);
    assert_says(&desk.gsp(0, "algorithms chc").out, &["--param population="]);
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_says(&desk.gsp(0, &format!("completions {shell}")).out, &["best-effort"]);
    }
}

#[test]
fn a_closed_pipe_is_quiet() {
    let desk = Desk::new();
    for args in
        ["solve links.csv --paths 2 --iterations 5 --json", "info links.csv", "completions bash"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = desk.command(args).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_ends_with_the_best_design_so_far() {
    let desk = Desk::new();
    let mut command = desk.command("solve links.csv --paths 2 -a vns --time-limit 600 --json");
    let child = command.stdout(Stdio::piped()).spawn().unwrap();
    let catches_ctrl_c = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        assert!(!status.contains("zombie"), "gsp has ended by itself");
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 0b10 != 0
    };
    while !catches_ctrl_c() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let kill = format!("kill -INT {}", child.id());
    std::process::Command::new("sh").args(["-c", &kill]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_says(&String::from_utf8_lossy(&output.stdout), &["\"interrupted\"", "\"index\": 0"]);
}

#[test]
#[cfg(not(feature = "mpi"))]
fn a_build_without_mpi_says_how_to_get_it() {
    for args in ["solve links.csv --paths 2 --mpi", "experiment quick.toml --mpi"] {
        assert_says(&Desk::new().gsp(2, args).err, &["--features mpi"]);
    }
}
