//! The checkout that the chores work on.

use std::path::{Path, PathBuf};
use std::process::Command;

/// A path from the top of the checkout.
pub(crate) fn path(relative: &str) -> PathBuf {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().expect("xtask is inside the workspace").join(relative)
}

/// The `gsp` command in release mode, built first if need be.
pub(crate) fn gsp() -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(["run", "--release", "--bin", "gsp", "--manifest-path"]);
    cargo.arg(path("Cargo.toml")).arg("--");
    cargo
}
