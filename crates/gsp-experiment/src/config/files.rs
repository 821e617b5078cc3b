//! `[[instances]]` with `path`: finding the files, and reading them as `gsp solve` would.

use std::path::{Path, PathBuf};

use glob::MatchOptions;
use gsp_core::Instance;
use gsp_plan::{InputOptions, Kind, Problem, Spelling};

use super::draft::{Draft, Known, stem};
use super::value::{Table, Value};
use crate::{Error, Family, SizeUnit};

/// `path` and the input options, but for `disjoint`, which every kind of entry has.
pub(super) fn keys() -> Vec<&'static str> {
    let options = InputOptions::all().map(|(name, _)| name).filter(|&name| name != "disjoint");
    ["path"].into_iter().chain(options).collect()
}

pub(super) fn read(entry: &Table<'_>, notes: &mut Vec<String>) -> Result<Vec<Draft>, Error> {
    let options = options(entry)?;
    let mut drafts = Vec::new();
    for (pattern, paths) in entry.require("path")?.each(|item| Ok((item, matches(item)?)))? {
        for path in paths {
            let problem = Problem::read(&path, &options).map_err(|error| pattern.fault(error))?;
            let input = problem.input();
            let lowered =
                input.lowered().map(|_| "some requirements were lowered to fit the links");
            let said =
                input.notes().iter().chain(input.warnings()).map(String::as_str).chain(lowered);
            notes.extend(said.map(|note| format!("{}: {note}", path.display())));
            if !input.states_requirements() {
                let cure = "say how many paths its sites need, as with paths = 2";
                return Err(
                    pattern.fault(format!("{} has no requirements; {cure}", path.display()))
                );
            }
            let (name, instance) = (stem(&path), problem.instance().clone());
            let family = family_in_name(&name, &instance);
            drafts.push(Draft { name, instance, family, known: Known::default() });
        }
    }
    Ok(drafts)
}

fn options(entry: &Table<'_>) -> Result<InputOptions, Error> {
    if let Some(value) = entry.get("paths").filter(|it| it.string().is_ok() || it.is_list()) {
        return Err(value.fault("`paths` counts disjoint paths; files go under `path`"));
    }
    let mut options = InputOptions::new().with_spelling(Spelling::Keys);
    for (name, kind) in InputOptions::all() {
        let Some(value) = entry.get(name) else { continue };
        // Sources are names, or a file beside the config.
        let is_file = name == "sources" && value.path().is_ok_and(|path| exists(&path));
        let kind = if is_file { Kind::File } else { kind };
        options = options.with(name, typed(value, kind)?).map_err(|error| value.fault(error))?;
    }
    Ok(options)
}

fn typed(value: Value<'_>, kind: Kind) -> Result<gsp_plan::Value, Error> {
    Ok(match kind {
        Kind::Switch => value.truth()?.into(),
        Kind::Count => value.whole(1..=u32::MAX.into())?.into(),
        Kind::Text if value.is_number() => value.parse::<String>()?.into(),
        Kind::Text => value.string()?.into(),
        Kind::Choice(words) => value.choice(words)?.into(),
        Kind::List if value.is_list() => value.each(Value::parse::<String>)?.into(),
        Kind::List => value.string()?.into(),
        Kind::File => value.path()?.into(),
    })
}

/// The file that `pattern` names, or else the files that it matches, with numbers in order.
fn matches(pattern: Value<'_>) -> Result<Vec<PathBuf>, Error> {
    let (literal, text) = (pattern.path()?, pattern.string()?);
    if literal.is_dir() {
        let cure = Path::new(text).join("*.stp");
        return Err(pattern.fault(format!("`{text}` is a folder; write {cure:?} for its files")));
    }
    if exists(&literal) {
        return Ok(vec![literal]);
    }
    let folder = glob::Pattern::escape(&pattern.folder().to_string_lossy());
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    let found = glob::glob_with(&Path::new(&folder).join(text).to_string_lossy(), options)
        .map_err(|error| pattern.fault(format!("`{text}` is no valid pattern: {}", error.msg)))?;
    let mut paths = found.collect::<Result<Vec<_>, _>>().map_err(|error| pattern.fault(error))?;
    paths.retain(|path| !path.is_dir());
    if paths.is_empty() {
        let cure = "paths are relative to the config's folder";
        return Err(pattern.fault(format!("no file matches {}; {cure}", literal.display())));
    }
    paths.sort_by_cached_key(|path| natural_order(&path.to_string_lossy()));
    Ok(paths)
}

/// Whether there is a file at `path`, which may also name a layer, as `town.gpkg:roads` does.
fn exists(path: &Path) -> bool {
    gsp_io::files_of(path).iter().all(|file| file.exists() && !file.is_dir())
}

/// A key that sorts `x2` before `x10`.
fn natural_order(text: &str) -> Vec<(usize, Vec<u8>)> {
    let pieces = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let rank = |piece: &[u8]| if piece[0].is_ascii_digit() { piece.len() } else { usize::MAX };
    pieces.map(|piece| (rank(piece), piece.to_vec())).collect()
}

/// Reads `graph_4x13` as 13 copies, and `geo-low-500` or `geo-low-500-s2` as 500 nodes, provided
/// that the instance bears it out.
fn family_in_name(name: &str, instance: &Instance) -> Option<Family> {
    let split = |name: &str, mark: char, unit: SizeUnit| {
        let (family, size) = name.rsplit_once(mark).filter(|(family, _)| !family.is_empty())?;
        Some(Family { name: family.to_owned(), size: size.parse().ok()?, unit })
    };
    let (nodes, links) = (instance.node_count(), instance.link_count());
    let seeded = name.rsplit_once("-s").filter(|(_, seed)| seed.parse::<u64>().is_ok());
    let by_nodes = split(seeded.map_or(name, |(rest, _)| rest), '-', SizeUnit::Nodes);
    let by_copies = split(name, 'x', SizeUnit::Copies)
        .filter(|family| nodes.is_multiple_of(family.size) && links.is_multiple_of(family.size));
    by_nodes.filter(|family| family.size == nodes).or(by_copies)
}
