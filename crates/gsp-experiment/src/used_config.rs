//! `config.used.toml`: the config, fit to be run again from the experiment's folder.

use std::path::{Component, Path, PathBuf};

use toml::Value;
use toml::de::DeTable;

use crate::{Error, Plan};

const FILE: &str = "config.used.toml";

/// Writes the config with what it took from its own file spelt out: its folder, and its name.
pub(crate) fn write(plan: &Plan, folder: &Path) -> Result<(), Error> {
    let config = &plan.manifest.config;
    let keys = DeTable::parse(config).expect("a plan's config is valid").into_inner();
    let base = Value::from(way(folder, &plan.base).to_string_lossy().as_ref()).to_string();
    let mut text = config.clone();
    match keys.get("base") {
        Some(old) => text.replace_range(old.span(), &base),
        None => text.insert_str(0, &format!("base = {base}\n")),
    }
    if !keys.contains_key("name") {
        text.insert_str(0, &format!("name = {}\n", Value::from(plan.manifest.name.as_str())));
    }
    Ok(gsp_io::write_atomically(folder.join(FILE), text)?)
}

/// The path from one folder to another. It is relative if both lie in one tree below the root, so
/// that the tree can be moved.
fn way(from: &Path, to: &Path) -> PathBuf {
    let [from, to] = [from, to].map(|path| path.join(".").canonicalize().unwrap_or(path.into()));
    let is_named = |tree: &&Path| tree.parent().is_some();
    let Some(tree) = from.ancestors().filter(is_named).find(|tree| to.starts_with(tree)) else {
        return to;
    };
    let depth = tree.components().count();
    let up = from.components().skip(depth).map(|_| Component::ParentDir);
    up.chain(to.components().skip(depth)).collect()
}
