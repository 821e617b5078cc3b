//! `[[instances]]`: their sources, names and hashes.

use std::collections::HashSet;

use gsp_core::{Cost, Design, Disjoint, Features, Instance};

use super::draft::Draft;
use super::references::Optima;
use super::value::{Table, Value};
use super::{files, generated};
use crate::hash;
use crate::{Error, Family, InstanceInfo, SizeUnit};

/// The keys of every entry.
const KEYS: &[&str] =
    &["generate", "name", "family", "disjoint", "optimum", "best_known", "optima"];

pub(super) fn read(
    root: &Table<'_>,
    notes: &mut Vec<String>,
) -> Result<Vec<(InstanceInfo, Instance)>, Error> {
    let (mut instances, mut names) = (Vec::new(), HashSet::new());
    for entry in root.entries("instances", "path")? {
        for mut draft in drafts(&entry, notes)? {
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

fn drafts(entry: &Table<'_>, notes: &mut Vec<String>) -> Result<Vec<Draft>, Error> {
    let kind = entry.read("generate", |kind| kind.choice(generated::KINDS))?;
    let own_keys = match kind {
        None => files::keys(),
        Some("replicated") => [files::keys(), vec!["copies"]].concat(),
        Some(_) => generated::KEYS.to_vec(),
    };
    entry.allow(&[&own_keys, KEYS].concat())?;
    let mode = entry.read("disjoint", |mode| mode.choice(&["edge", "node"]))?;
    let disjoint = mode.map(|mode| if mode == "node" { Disjoint::Node } else { Disjoint::Edge });
    let optima = Optima::read(entry)?;

    let mut drafts = match kind {
        None | Some("replicated") => files::read(entry, notes)?,
        Some(_) => generated::drawn(entry, disjoint.unwrap_or_default())?,
    };
    optima.assign(&mut drafts)?;
    if kind == Some("replicated") { generated::replicated(entry, &drafts) } else { Ok(drafts) }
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
    let has_objective = instance.features().intersects(Features::PRIZES | Features::BUDGET);
    let total_prizes: Cost = instance.prizes().iter().map(|prize| prize.1).sum();
    let info = InstanceInfo {
        name,
        hash: hash::of_instance(&instance),
        format_2_hash: hash::of_instance_in_format_2(&instance),
        nodes: instance.node_count(),
        links: instance.link_count(),
        terminals: instance.requirements().terminals().len(),
        disjoint: instance.disjoint().name().to_owned(),
        total_cost: instance.cost_of(&Design::full(instance.link_count())),
        budget: instance.budget(),
        total_prizes: has_objective.then_some(total_prizes),
        optimum: known.optimum,
        best_known: known.best,
        family,
    };
    (info, instance)
}
