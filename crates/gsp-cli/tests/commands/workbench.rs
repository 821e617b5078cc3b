//! docs/workbench.md, followed to the letter in a folder outside the checkout.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use crate::assert_says;

const PAGE: &str = include_str!("../../../../docs/workbench.md");

#[test]
#[ignore = "builds a crate, and needs python3 with optuna and pandas"]
fn an_outside_crate_runs_an_experiment_and_is_tuned_by_optuna() {
    let (parent, root) =
        (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."));
    let (mine, target) =
        (parent.path().join("mine"), Path::new(env!("CARGO_TARGET_TMPDIR")).join("mine"));
    for folder in [&mine.join("src"), &target] {
        fs::create_dir_all(folder).unwrap();
    }
    symlink(&root, parent.path().join("gsp")).unwrap();
    symlink(&target, mine.join("target")).unwrap();
    fs::copy(root.join("Cargo.lock"), mine.join("Cargo.lock")).unwrap();
    // The first line of a block is a comment that names its file.
    for block in PAGE.split("```").skip(1).step_by(2) {
        let text = block.split_once('\n').unwrap().1;
        let name = text.split_whitespace().nth(1).unwrap();
        fs::write(mine.join(name), text).unwrap();
    }
    let run = |line: &str| {
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(&mine).env_remove("CARGO_TARGET_DIR");
        // Optimising would take far longer than the runs do.
        command.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0");
        let output = command.envs([("CC", "false"), ("CXX", "false")]).output().unwrap();
        assert!(output.status.success(), "{line}\n{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };

    let experiment = PAGE.split('`').find(|words| words.starts_with("cargo run")).unwrap();
    assert_says(&run(experiment), &["The report on 320 runs"]);
    let report = fs::read_to_string(mine.join("results/mine/report.html")).unwrap();
    assert_says(&report, &["refill ranks first", "ga[mutation_operator=drop]", " in program "]);
    assert_says(&run("python3 study.py"), &["{'links': ", "graph_4x4", "refill"]);
}
