//! Instances and outcomes for people to read.

mod answer;
mod availability;
mod delivery;
mod features;
mod loads;
mod streets;

use std::collections::BTreeMap;

pub(crate) use delivery::delivery;
pub(crate) use features::{prizes_won, value};
use gsp_core::{Cost, Design, Features, Instance};
use gsp_io::Input;
use gsp_map::Amounts;
pub(crate) use streets::{flaw_counts, flaws, totals};

use crate::explain;
use crate::words::{counted, line, printable};

/// The sizes, the source of the costs and the requirements.
pub(crate) fn instance(input: &Input) -> String {
    let instance = input.instance();
    let name = if instance.name().is_empty() {
        String::new()
    } else {
        format!("{}: ", printable(instance.name()))
    };
    let existing = match instance.existing().count() {
        0 => String::new(),
        count => format!(", {count} of them existing"),
    };
    let (nodes, links) =
        (counted(instance.node_count(), "node"), counted(instance.link_count(), "candidate link"));
    let lowered = if input.lowered().is_some() { ", after lowering" } else { "" };
    line("Instance", format_args!("{name}{nodes}, {links}{existing}"))
        + &line("Costs", input.cost_source())
        + &line("Requirements", requirements(instance) + lowered)
        + &features::stated(input)
}

fn requirements(instance: &Instance) -> String {
    let requirements = instance.requirements();
    let mut by_level = BTreeMap::new();
    for node in requirements.ranked() {
        *by_level.entry(requirements.level(node)).or_insert(0) += 1;
    }
    let paths = |count: u32| explain::paths(count, instance.disjoint());
    let levels = by_level.iter().rev().map(|(&level, &count)| match by_level.len() {
        _ if !requirements.sources().is_empty() => {
            format!("{} to a source for {}", paths(level), counted(count, "terminal"))
        }
        1 => format!("{} between {}", paths(level), counted(count, "terminal")),
        _ => format!("{} for {}", paths(level), counted(count, "terminal")),
    });
    let most = requirements.pairs().iter().map(|pair| pair.paths).max();
    let pairs = most.map(|most| {
        format!("up to {} for {}", paths(most), counted(requirements.pairs().len(), "pair"))
    });
    let parts: Vec<String> = levels.chain(pairs).collect();
    if parts.is_empty() { "none".to_owned() } else { parts.join(", ") }
}

/// How the parts of a `total` are rounded. Only loads need that: a price times a length may have
/// any number of decimals.
fn amounts(instance: &Instance, total: Cost) -> Option<Amounts> {
    instance.features().contains(Features::LOADS).then(|| Amounts::of([total, Cost::from_attos(1)]))
}

/// `cost`, which is part of `total`, for reading.
fn rounded(instance: &Instance, total: Cost, cost: Cost) -> Cost {
    amounts(instance, total).map_or(cost, |amounts| amounts.round(cost))
}

/// How many links `design` has.
pub(crate) fn design(instance: &Instance, design: &Design) -> String {
    match instance.existing().count() {
        0 => counted(design.count(), "link"),
        existing => {
            format!("{} and {existing} existing", counted(design.count() - existing, "new link"))
        }
    }
}
