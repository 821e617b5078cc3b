//! Shortfalls in words.

use gsp_core::{Instance, Violation};

use crate::console::{counted, printable};

pub(crate) fn shortfalls(instance: &Instance, violation: &Violation) -> String {
    let name = |node| printable(&instance.node_name(node));
    let lines = violation.shortfalls.iter().take(10).map(|each| {
        let (from, to) = (name(each.demand.from), name(each.demand.to));
        let needs = counted(each.demand.paths as usize, "path");
        format!("  {from} and {to} need {needs} and have {}\n", each.bottleneck.size())
    });
    lines.collect()
}
