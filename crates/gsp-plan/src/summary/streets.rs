//! The summary's lines on links that follow streets.

use std::collections::BTreeMap;

use gsp_core::{Cost, Design, LinkId};
use gsp_io::{FlawKind, Geography, Input, LinkKind};

use super::line;
use crate::words::length;

pub(super) fn follows_streets(input: &Input) -> bool {
    input.geography().is_some_and(Geography::follows_streets)
}

pub(super) fn is_drop(input: &Input, link: LinkId) -> bool {
    let route = input.geography().and_then(|geography| geography.route(link));
    route.is_some_and(|route| route.kind == LinkKind::Drop)
}

/// The length and the cost of each kind of link in `design`.
pub(crate) fn totals(input: &Input, design: &Design) -> String {
    let Some(geography) = input.geography().filter(|it| it.follows_streets()) else {
        return String::new();
    };
    let mut totals: BTreeMap<LinkKind, (f64, Cost)> = BTreeMap::new();
    for id in design.links() {
        let link = input.instance().link(id);
        let kind = geography.route(id).map_or(LinkKind::Street, |route| route.kind);
        let total =
            totals.entry(if link.is_existing() { LinkKind::Existing } else { kind }).or_default();
        *total = (
            total.0 + input.instance().measured_length(id).unwrap_or_default(),
            total.1 + link.cost(),
        );
    }
    let row = |(kind, (total, cost))| {
        let total = length(total, Some(input.instance().length_unit()));
        match kind {
            LinkKind::Existing => line("Existing", total),
            LinkKind::Drop => line("Drops", format_args!("{total}, cost {cost}")),
            _ => line("Streets", format_args!("{total}, cost {cost}")),
        }
    };
    totals.into_iter().map(row).collect()
}

/// How often the lines were mended, or look as if they should be.
pub(crate) fn flaws(input: &Input) -> String {
    let mut counts: BTreeMap<FlawKind, usize> = BTreeMap::new();
    for flaw in input.geography().map_or(&[][..], Geography::flaws) {
        *counts.entry(flaw.kind).or_default() += 1;
    }
    let counts = counts.into_iter().map(|(kind, count)| format!("{}: {count}", kind.name()));
    let counts = counts.reduce(|all, next| all + "; " + &next);
    counts.map(|counts| line("Flaws", counts)).unwrap_or_default()
}
