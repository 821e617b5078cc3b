//! `[[instances]]` with `path`: finding the files, and reading them as `gsp solve` would.

use std::path::{Path, PathBuf};

use glob::MatchOptions;
use gsp_core::Instance;
use gsp_io::Error;
use gsp_plan::config::{Many, Section, keys_of};
use gsp_plan::{InputOptions, Problem, Spelling};
use serde::Deserialize;

use super::draft::{Draft, Known, stem};
use crate::{Family, SizeUnit};

#[derive(Deserialize)]
struct FileKeys {
    path: Many<String>,
}

/// `path` and the input options.
pub(super) fn keys() -> Vec<&'static str> {
    let options = InputOptions::all().map(|(name, _)| name);
    keys_of::<FileKeys>().iter().copied().chain(options).collect()
}

pub(super) fn read(entry: &Section<'_>, notes: &mut Vec<String>) -> Result<Vec<Draft>, Error> {
    let options = options(entry)?;
    let mut drafts = Vec::new();
    for pattern in entry.read::<FileKeys>()?.path.items {
        let fault = |message: String| entry.source.fault(pattern.span(), message);
        for path in matches(&entry.source.folder, pattern.get_ref()).map_err(fault)? {
            let problem = Problem::read(&path, &options).map_err(|it| fault(it.to_string()))?;
            let input = problem.input();
            let lowered =
                input.lowered().map(|_| "some requirements were lowered to fit the links");
            let said =
                input.notes().iter().chain(input.warnings()).map(String::as_str).chain(lowered);
            notes.extend(said.map(|note| format!("{}: {note}", path.display())));
            if !input.states_requirements() {
                let cure = "say how many paths its sites need, as with paths = 2";
                return Err(fault(format!("{} has no requirements; {cure}", path.display())));
            }
            if !input.has_enough_links(problem.instance()) {
                let cure = "fix the candidates to compare on with gsp convert, as an .stp file";
                return Err(fault(format!(
                    "{} has too many pairs of sites; {cure}",
                    path.display()
                )));
            }
            problem.check_solvable().map_err(|error| fault(error.to_string()))?;
            let (name, instance) = (stem(&path), problem.instance().clone());
            let family = family_in_name(&name, &instance);
            drafts.push(Draft { name, instance, family, known: Known::default() });
        }
    }
    Ok(drafts)
}

fn options(entry: &Section<'_>) -> Result<InputOptions, Error> {
    if entry.get("paths").is_some_and(|it| it.get_ref().is_str() || it.get_ref().is_array()) {
        return Err(entry.fault_at("paths", "`paths` counts disjoint paths; files go under `path`"));
    }
    let mut options = InputOptions::new().with_spelling(Spelling::Keys);
    for (name, kind) in InputOptions::all() {
        let Some(value) = entry.option(name, kind)? else { continue };
        options = options.with(name, value).map_err(|error| entry.fault_at(name, error))?;
    }
    Ok(options)
}

/// The file that `text` names, or else the files that it matches, with numbers in order.
fn matches(folder: &Path, text: &str) -> Result<Vec<PathBuf>, String> {
    let literal = folder.join(text);
    if literal.is_dir() {
        let cure = Path::new(text).join("*.stp");
        return Err(format!("`{text}` is a folder; write {cure:?} for its files"));
    }
    if exists(&literal) {
        return Ok(vec![literal]);
    }
    let folder = glob::Pattern::escape(&folder.to_string_lossy());
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    let found = glob::glob_with(&Path::new(&folder).join(text).to_string_lossy(), options)
        .map_err(|error| format!("`{text}` is no valid pattern: {}", error.msg))?;
    let mut paths = found.collect::<Result<Vec<_>, _>>().map_err(|error| error.to_string())?;
    paths.retain(|path| !path.is_dir());
    if paths.is_empty() {
        let cure = "paths are relative to the config's folder";
        return Err(format!("no file matches {}; {cure}", literal.display()));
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
