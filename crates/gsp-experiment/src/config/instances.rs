//! `[[instances]]`: files, and what is known about them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use glob::MatchOptions;
use gsp_core::{Design, Disjoint, Instance};

use super::references::{Known, Optima};
use super::value::{Table, Value};
use super::{entries, generated};
use crate::manifest::digest;
use crate::{Error, Family, InstanceInfo, SizeUnit};

/// The keys of every entry.
const KEYS: &[&str] = &["generate", "name", "family", "disjoint"];
const FILE_KEYS: &[&str] = &["path"];
const OPTIMUM_KEYS: &[&str] = &["optimum", "best_known", "optima"];

/// An instance on its way into a plan.
pub(super) struct Draft {
    pub(super) name: String,
    pub(super) instance: Instance,
    pub(super) family: Option<Family>,
    pub(super) known: Known,
}

pub(super) fn read(
    root: &Table<'_>,
    warnings: &mut Vec<String>,
) -> Result<Vec<(InstanceInfo, Instance)>, Error> {
    let (mut instances, mut names) = (Vec::new(), HashSet::new());
    for entry in entries(root, "instances", "path")? {
        for mut draft in drafts(&entry, warnings)? {
            rename(&entry, &mut draft)?;
            if !names.insert(draft.name.clone()) {
                let cure = r#"drop the repeat, or rename an entry's, as in name = "{}-b""#;
                let message = format!("two instances are called `{}`; {cure}", draft.name);
                return Err(entry.fault(message));
            }
            instances.push(describe(draft));
        }
    }
    Ok(instances)
}

fn drafts(entry: &Table<'_>, warnings: &mut Vec<String>) -> Result<Vec<Draft>, Error> {
    let kind = entry.read("generate", |kind| kind.choice(generated::KINDS))?;
    let own_keys = match kind {
        None => FILE_KEYS,
        Some("replicated") => &[FILE_KEYS, &["copies"]].concat(),
        Some(_) => generated::KEYS,
    };
    entry.allow(&[own_keys, KEYS, OPTIMUM_KEYS].concat())?;
    let mode = entry.read("disjoint", |mode| mode.choice(&["edge", "node"]))?;
    let disjoint = mode.map(|mode| if mode == "node" { Disjoint::Node } else { Disjoint::Edge });
    let optima = Optima::read(entry)?;

    let mut drafts = match kind {
        None | Some("replicated") => files(entry, disjoint, warnings)?,
        Some(_) => generated::drawn(entry, disjoint.unwrap_or_default())?,
    };
    optima.assign(&mut drafts)?;
    if kind == Some("replicated") { generated::replicated(entry, &drafts) } else { Ok(drafts) }
}

fn files(
    entry: &Table<'_>,
    disjoint: Option<Disjoint>,
    _warnings: &mut Vec<String>,
) -> Result<Vec<Draft>, Error> {
    let mut drafts = Vec::new();
    for (pattern, paths) in entry.require("path")?.each(|item| Ok((item, matches(item)?)))? {
        for path in paths {
            let instance = gsp_io::read_instance(&path).map_err(|error| pattern.fault(error))?;
            let disjoint = disjoint.unwrap_or(instance.disjoint());
            let instance = instance.with_disjoint(disjoint);
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let family = family_in_name(&name, &instance);
            drafts.push(Draft { name, instance, family, known: Known::default() });
        }
    }
    Ok(drafts)
}

/// The file that `pattern` names, or else the files that it matches, with numbers in order.
fn matches(pattern: Value<'_>) -> Result<Vec<PathBuf>, Error> {
    let (literal, text) = (pattern.path()?, pattern.string()?);
    if literal.is_dir() {
        let cure = Path::new(text).join("*.stp");
        return Err(pattern.fault(format!("`{text}` is a folder; write {cure:?} for its files")));
    }
    if literal.exists() {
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

fn rename(entry: &Table<'_>, draft: &mut Draft) -> Result<(), Error> {
    if let Some(template) = entry.read("name", Value::name)? {
        draft.name = template.replace("{}", &draft.name);
        if let Some(family) = &mut draft.family {
            family.name = template.replace("{}", &family.name);
        }
    }
    if let Some(name) = entry.read("family", Value::name)? {
        let by_nodes = (draft.instance.node_count(), SizeUnit::Nodes);
        let (size, unit) = draft.family.take().map_or(by_nodes, |own| (own.size, own.unit));
        draft.family = Some(Family { name, size, unit });
    }
    Ok(())
}

fn describe(Draft { name, instance, family, known }: Draft) -> (InstanceInfo, Instance) {
    let disjoint = if instance.disjoint() == Disjoint::Node { "node" } else { "edge" };
    let info = InstanceInfo {
        name,
        hash: hash(&instance, disjoint),
        nodes: instance.node_count(),
        links: instance.link_count(),
        terminals: instance.requirements().terminals().len(),
        disjoint: disjoint.to_owned(),
        total_cost: instance.cost_of(&Design::full(instance.link_count())),
        optimum: known.optimum,
        best_known: known.best,
        family,
    };
    (info, instance)
}

/// Covers all that a solver can go by, and nothing of how the file was saved.
fn hash(instance: &Instance, disjoint: &str) -> String {
    let requirements = instance.requirements();
    let nodes = instance.nodes().map(|node| {
        let position = instance.position(node).map(|at| (at.x.to_bits(), at.y.to_bits()));
        (requirements.level(node), position)
    });
    let links = (instance.links())
        .map(|(_, link)| (link.from.index(), link.to.index(), link.cost().attos(), link.existing));
    let pairs = requirements.pairs().iter().map(|p| (p.from.index(), p.to.index(), p.paths));
    let terminals = requirements.terminals().iter().map(|node| node.index());
    let lists = (Vec::from_iter(nodes), Vec::from_iter(links), Vec::from_iter(pairs));
    digest(&(disjoint, lists, Vec::from_iter(terminals)))
}
