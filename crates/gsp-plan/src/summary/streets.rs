//! The summary's lines on links that follow streets.

use std::collections::BTreeMap;

use gsp_core::{Design, LinkId};
use gsp_io::{Flaw, Input, LinkKind};

use crate::trench::{Trench, trench_by_kind};
use crate::words::{length, line};

pub(super) fn is_drop(input: &Input, link: LinkId) -> bool {
    let route = input.geography().and_then(|geography| geography.route(link));
    route.is_some_and(|route| route.kind == LinkKind::Drop)
}

/// The length and the cost of each kind of link in `design`.
pub(crate) fn totals(input: &Input, design: &Design) -> String {
    if !input.follows_streets() {
        return String::new();
    }
    let row = |it: Trench| {
        let total = length(it.length, Some(input.instance().length_unit()));
        let cost = super::rounded(input.instance(), it.cost, it.cost);
        let label = match it.kind {
            Some(LinkKind::Existing) => return line("Existing", total),
            Some(LinkKind::Street) => "Streets",
            Some(LinkKind::Drop) => "Drops",
            _ => "Direct",
        };
        line(label, format_args!("{total}, cost {cost}"))
    };
    trench_by_kind(input, design).map(row).collect()
}

pub(crate) fn flaws(input: &Input, design: &Design) -> String {
    flaw_counts(input, design).map(|counts| line("Flaws", counts)).unwrap_or_default()
}

/// How many of the links in `design` have each flaw, if any has one.
pub(crate) fn flaw_counts(input: &Input, design: &Design) -> Option<String> {
    let mut counts: BTreeMap<Flaw, usize> = BTreeMap::new();
    for flaw in design.links().filter_map(|link| input.geography()?.route(link)?.flaw) {
        *counts.entry(flaw).or_default() += 1;
    }
    let counts = counts.into_iter().map(|(flaw, count)| format!("{}: {count}", flaw.name()));
    counts.reduce(|all, next| all + "; " + &next)
}
