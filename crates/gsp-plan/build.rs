//! Hands the crate the commit that it is built from, as `GSP_COMMIT`.

use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if let Some(commit) = commit() {
        println!("cargo::rustc-env=GSP_COMMIT={commit}");
    }
}

fn commit() -> Option<String> {
    // An unpacked copy may lie in someone else's repository, whose commit says nothing of it.
    git(&["ls-files", "--error-unmatch", "build.rs"])?;
    let crates = std::fs::read_dir("..").ok()?.flatten();
    let mut sources = Vec::from_iter(crates.map(|it| format!("{}/src", it.path().display())));
    sources.extend(["../../Cargo.toml", "../../Cargo.lock"].map(String::from));

    let branch = git(&["rev-parse", "--symbolic-full-name", "HEAD"])?;
    let heads = ["HEAD", "logs/HEAD", &branch].map(|it| git(&["rev-parse", "--git-path", it]));
    for path in sources.iter().chain(heads.iter().flatten()).filter(|it| Path::new(it).exists()) {
        println!("cargo::rerun-if-changed={path}");
    }

    let mut status = vec!["--no-optional-locks", "status", "--porcelain", "--"];
    status.extend(sources.iter().map(String::as_str));
    let mark = if git(&status)?.is_empty() { "" } else { "-dirty" };
    Some(git(&["rev-parse", "--short=12", "HEAD"])? + mark)
}

fn git(args: &[&str]) -> Option<String> {
    let output = Command::new("git").args(args).output().ok().filter(|it| it.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
