//! A command as a plan.

use std::fs;
use std::path::{Path, PathBuf};

use gsp_formats::extension;

use super::read;
use crate::config::way;
use crate::output::{Form, folder_of};
use crate::value::{Settings, Value};
use crate::{Error, Output, Problem, SearchOptions};

impl Problem {
    /// Writes a [`Plan`](crate::Plan) that reads this problem again, solves it with `search` and
    /// writes `outputs`. It never replaces a file that holds more than such a plan does.
    pub fn save_plan(
        &self,
        path: impl AsRef<Path>,
        search: &SearchOptions,
        outputs: &[PathBuf],
    ) -> Result<(), Error> {
        let (path, mut settings) = (path.as_ref(), self.provenance.options.clone());
        settings.extend(search.given.clone());
        let inputs = Vec::from_iter(self.files.iter().chain(search.start()).cloned());
        let is_file = |it: &PathBuf| {
            gsp_io::files_of(it)[0].is_file() && !self.options.provided.contains_key(it)
        };
        if !settings.contains_key("input") || !inputs.iter().all(is_file) {
            return Err(Error::about(
                path,
                "a plan can name only files; save each input as one first",
            ));
        }
        check(path, &inputs)?;
        Ok(gsp_io::write_atomically(path, text(path, &settings, outputs)?)?)
    }
}

fn text(path: &Path, settings: &Settings, outputs: &[PathBuf]) -> Result<String, Error> {
    let folder = real_path(path)?.parent().expect("a file has a folder").to_owned();
    let file = |path: &Path| match way(&folder, &real_path(path)?).to_str() {
        Some(text) => Ok(quoted(text)),
        None => Err(Error::about(path, "a plan cannot spell this; rename it")),
    };
    let mut lines = Vec::new();
    for (key, value) in read::options().filter_map(|(key, _)| Some((key, settings.get(key)?))) {
        let value = match value {
            Value::Switch(on) => on.to_string(),
            Value::Text(text) if is_number(text) => text.clone(),
            Value::Text(text) => quoted(text),
            Value::List(texts) => list(texts.iter().map(|text| quoted(text)).collect()),
            Value::File(path) => file(path)?,
        };
        lines.push(format!("{key} = {value}\n"));
    }
    let is_page = |path: &&PathBuf| matches!(Form::for_design(path), Ok(Form::Html));
    let (maps, others): (Vec<_>, Vec<_>) = outputs.iter().partition(is_page);
    for (key, paths) in
        [("output", others), ("map", maps)].into_iter().filter(|it| !it.1.is_empty())
    {
        let paths = paths.into_iter().map(|path| file(path)).collect::<Result<_, _>>()?;
        lines.push(format!("{key} = {}\n", list(paths)));
    }
    Ok(lines.concat())
}

fn check(path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    if extension(path) != "toml" {
        return Err(Error::about(path, "a plan is a TOML file; end its name in .toml"));
    }
    Output::check_writable(path, inputs)?;
    let is_ours = |line: &str| {
        let keys = read::options().map(|option| option.0).chain(["output", "map"]);
        let is_option =
            line.split_once(" = ").is_some_and(|it| keys.into_iter().any(|key| key == it.0));
        line.is_empty() || is_option && !line.contains(" #")
    };
    if path.exists() && !fs::read_to_string(path).is_ok_and(|text| text.lines().all(is_ours)) {
        let fault = "it has stages, scenarios or remarks that would be lost; choose another name";
        return Err(Error::about(path, fault));
    }
    Ok(())
}

/// `path` from the root, with no links among its folders.
fn real_path(path: &Path) -> Result<PathBuf, Error> {
    let folder = folder_of(path);
    let folder = fs::canonicalize(folder).map_err(|error| Error::about(folder, error))?;
    Ok(folder.join(path.file_name().unwrap_or_default()))
}

/// Whether TOML reads `text` as a number that gives `text` back.
fn is_number(text: &str) -> bool {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    whole.parse::<i64>().is_ok_and(|number| number.to_string() == whole)
        && !fraction.is_empty()
        && fraction.bytes().all(|digit| digit.is_ascii_digit())
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

fn list(items: Vec<String>) -> String {
    format!("[{}]", items.join(", "))
}
