//! How much of each kind of link a design has.

use std::collections::BTreeMap;

use gsp_core::{Cost, Design};
use gsp_io::{Input, LinkKind};

/// The name, the length and the cost of each kind. A link that is not drawn is `direct`.
pub(crate) fn trench_by_kind(input: &Input, design: &Design) -> Vec<(&'static str, f64, Cost)> {
    let mut totals: BTreeMap<Option<LinkKind>, (f64, Cost)> = BTreeMap::new();
    for id in design.links() {
        let (instance, link) = (input.instance(), input.instance().link(id));
        let drawn = input.geography().and_then(|it| it.route(id)).map(|route| route.kind);
        let total = totals
            .entry(if link.is_existing() { Some(LinkKind::Existing) } else { drawn })
            .or_default();
        *total = (total.0 + instance.length(id), total.1 + link.cost());
    }
    let row = |(kind, (length, cost)): (Option<LinkKind>, _)| {
        (kind.map_or("direct", LinkKind::name), length, cost)
    };
    totals.into_iter().map(row).collect()
}
