//! How much of each kind of link a design has.

use std::collections::BTreeMap;

use gsp_core::{Cost, Design};
use gsp_io::{Input, LinkKind};

/// All links of one kind.
#[derive(Clone, Copy, Default)]
pub(crate) struct Trench {
    /// None for those that are not drawn.
    pub(crate) kind: Option<LinkKind>,
    pub(crate) length: f64,
    pub(crate) cost: Cost,
}

impl Trench {
    pub(crate) fn name(self) -> &'static str {
        self.kind.map_or("direct", LinkKind::name)
    }
}

pub(crate) fn trench_by_kind(input: &Input, design: &Design) -> impl Iterator<Item = Trench> {
    let mut totals = BTreeMap::new();
    for id in design.links() {
        let (instance, link) = (input.instance(), input.instance().link(id));
        let drawn = input.geography().and_then(|it| it.route(id)).map(|route| route.kind);
        let kind = if link.is_existing() { Some(LinkKind::Existing) } else { drawn };
        let total = totals.entry(kind).or_insert(Trench { kind, ..Trench::default() });
        total.length += instance.length(id);
        total.cost += link.cost();
    }
    totals.into_values()
}
