//! Holds the workspace to what a released commit promised to Rust programs.

use std::fs;
use std::path::Path;
use std::process::Command;

use toml::Table;

use crate::{Result, workspace};

const RELEASED: &str = "3e674d0";

/// Check that programs written against a release still compile.
///
/// Builds the release's own gsp command against today's crates, then runs cargo-semver-checks
/// (`cargo install --locked cargo-semver-checks`) on every released library. The mpi feature needs
/// an MPI library and libclang.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The released commit
    #[arg(long, default_value = RELEASED)]
    against: String,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let folder = workspace::path("target/compatibility");
    let release = folder.join(&args.against);
    if !release.exists() {
        let unfinished = folder.join("clone");
        _ = fs::remove_dir_all(&unfinished);
        succeed(
            Command::new("git")
                .args(["clone", "--quiet", "--no-checkout"])
                .args([&workspace::path(""), &unfinished]),
        )?;
        succeed(
            Command::new("git")
                .args(["checkout", "--quiet", "--detach", &args.against])
                .current_dir(&unfinished),
        )?;
        fs::rename(unfinished, &release)?;
    }
    check_released_command(&release, &folder.join("command"))?;
    check_libraries(&release)?;
    println!("No break against {}.", args.against);
    Ok(())
}

/// Makes a workspace of the released gsp-cli alone, whose gsp crates are today's.
fn check_released_command(release: &Path, folder: &Path) -> Result<()> {
    let mut root = manifest(release)?;
    let settings = root["workspace"].as_table_mut().ok_or("the release has no workspace")?;
    settings.remove("members");
    let dependencies = settings["dependencies"].as_table_mut().into_iter().flatten();
    for path in dependencies.filter_map(|(_, dependency)| dependency.get_mut("path")) {
        *path = absolute(path);
    }
    let mut today = manifest(&workspace::path(""))?;
    let patches = today["patch"]["crates-io"].as_table_mut().into_iter().flatten();
    patches.filter_map(|(_, patch)| patch.get_mut("path")).for_each(|path| *path = absolute(path));
    root.insert("patch".into(), today["patch"].clone());

    let command = release.join("crates/gsp-cli");
    root.extend(manifest(&command)?);
    root.remove("test");
    root["bin"][0]["path"] = command.join("src/main.rs").display().to_string().into();
    fs::create_dir_all(folder)?;
    fs::write(folder.join("Cargo.toml"), root.to_string())?;
    fs::copy(workspace::path("Cargo.lock"), folder.join("Cargo.lock"))?;
    let mut check = workspace::cargo();
    check.args(["check", "--all-features", "--target-dir"]).arg(workspace::path("target"));
    succeed(check.current_dir(folder))
}

/// Compares the libraries' descriptions by rustdoc, which cargo-semver-checks would otherwise build
/// for each crate apart, with all of its dependencies.
fn check_libraries(release: &Path) -> Result<()> {
    let mut names = Vec::new();
    for entry in fs::read_dir(release.join("crates"))? {
        let folder = entry?.path();
        let package = &manifest(&folder)?["package"];
        if folder.join("src/lib.rs").exists() && package.get("publish").is_none() {
            names.extend(package["name"].as_str().map(str::to_owned));
        }
    }
    let (old, new) = (release.join("target"), workspace::path("target/compatibility/today"));
    describe(release, &names, &old)?;
    describe(&workspace::path(""), &names, &new)?;
    for name in names {
        let file = format!("doc/{}.json", name.replace('-', "_"));
        let mut check = workspace::cargo();
        check.args(["semver-checks", "--release-type", "minor"]);
        check.arg("--baseline-rustdoc").arg(old.join(&file));
        succeed(check.arg("--current-rustdoc").arg(new.join(&file)))?;
    }
    Ok(())
}

/// Has rustdoc write its JSON, which only `RUSTC_BOOTSTRAP` unlocks on a stable toolchain.
fn describe(root: &Path, names: &[String], target: &Path) -> Result<()> {
    let mut doc = workspace::cargo();
    doc.args(["doc", "--quiet", "--no-deps", "--lib", "--all-features", "--target-dir"])
        .arg(target);
    doc.args(names.iter().flat_map(|name| ["--package", name]));
    // Spares the release the whole of CLP, as it does today's crates.
    let patch = workspace::path("patches/coin-build-tools").display().to_string();
    doc.args(["--config", &format!("patch.crates-io.coin-build-tools.path={patch:?}")]);
    let flags = "-Zunstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow";
    succeed(doc.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", flags).current_dir(root))
}

fn manifest(folder: &Path) -> Result<Table> {
    Ok(fs::read_to_string(folder.join("Cargo.toml"))?.parse()?)
}

fn absolute(path: &toml::Value) -> toml::Value {
    workspace::path(path.as_str().unwrap_or_default()).display().to_string().into()
}

fn succeed(command: &mut Command) -> Result<()> {
    match command.status()?.success() {
        true => Ok(()),
        false => Err(format!("{command:?} failed").into()),
    }
}
