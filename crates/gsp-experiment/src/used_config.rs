//! `config.used.toml`: the config, fit to be run again from the experiment's folder.

use std::path::Path;

use gsp_plan::config::way;
use toml::Value;
use toml::de::DeTable;

use crate::{Error, Plan};

const FILE: &str = "config.used.toml";

/// Writes the config with what it took from its own file spelt out: its folder, and its name.
pub(crate) fn write(plan: &Plan, folder: &Path) -> Result<(), Error> {
    let config = &plan.manifest.config;
    let keys = DeTable::parse(config).expect("a plan's config is valid").into_inner();
    let [from, to] =
        [folder, &plan.base].map(|it| it.join(".").canonicalize().unwrap_or(it.into()));
    let base = Value::from(way(&from, &to).to_string_lossy().as_ref()).to_string();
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
