//! Every `gsp` command that the README and the docs show works as typed, in a fresh checkout.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Desk;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// The arguments of the commands in a page's `sh` blocks, each with the folder that it runs in.
fn commands(page: &str) -> Vec<(String, String)> {
    let mut commands = Vec::new();
    for block in page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap()) {
        let mut folder = String::new();
        // Lines with a variable belong to a batch script.
        for line in block.replace("\\\n", " ").lines().filter(|line| !line.contains('$')) {
            let words = line.split(" #").next().unwrap().split_whitespace();
            match &Vec::from_iter(words)[..] {
                ["cd", to] => folder = (*to).to_owned(),
                ["gsp", rest @ ..] | ["cargo", "run", "--release", "--", rest @ ..] => {
                    commands.push((folder.clone(), rest.join(" ")));
                }
                _ => {}
            }
        }
    }
    commands
}

#[test]
fn the_documented_commands_succeed() {
    let docs = ["docs", "docs/internals"].map(|folder| fs::read_dir(root().join(folder)).unwrap());
    let docs = docs.into_iter().flatten().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut count = 0;
    for page in pages.chain([root().join("README.md")]) {
        let desk = Desk::new();
        for folder in ["data", "configs"] {
            copy(&root().join(folder), &desk.0.path().join(folder));
        }
        // Like the searches below, its runs need only begin.
        let quick = "configs/quick.toml";
        desk.write(quick, &format!("iterations = 5\n{}", desk.read(quick)));
        for (folder, mut command) in commands(&fs::read_to_string(page).unwrap()) {
            let searches = command.starts_with("solve") || command.starts_with("plan");
            if searches && !command.contains("--iterations") {
                command += " --iterations 20";
            }
            let output =
                desk.command(&command).current_dir(desk.0.path().join(folder)).output().unwrap();
            assert!(
                output.status.success(),
                "gsp {command}\n{}",
                String::from_utf8_lossy(&output.stderr)
            );
            count += 1;
        }
    }
    assert!(count > 15, "only {count} commands were found");
}
