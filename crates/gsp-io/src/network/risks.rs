//! Groups of links that fail together, and their names in a cell.

use std::collections::HashMap;

use gsp_core::{Instance, LinkId, RiskGroup};
use serde_json::Value;

use crate::table::{fold, is_missing};

/// The name of each group, and the places of its links.
#[derive(Default)]
pub(crate) struct RiskGroups(pub(crate) Vec<(String, Vec<usize>)>);

impl RiskGroups {
    pub(crate) fn of(instance: &Instance) -> Self {
        let places = |group: &RiskGroup| group.links.iter().map(|link| link.index()).collect();
        Self(instance.risk_groups().iter().map(|it| (it.name.clone(), places(it))).collect())
    }

    pub(crate) fn into_model(self) -> Vec<RiskGroup> {
        let group =
            |(name, links): (_, Vec<_>)| RiskGroup::new(name, links.into_iter().map(LinkId::new));
        self.0.into_iter().map(group).collect()
    }

    /// Adds `other`, whose links start at the place `first`. Groups of one `key` become one.
    pub(crate) fn absorb(&mut self, other: Self, first: usize, key: fn(&str) -> String) {
        let mut places = HashMap::<_, _>::from_iter(self.0.iter().map(|it| key(&it.0)).zip(0..));
        for (name, links) in other.0 {
            let place = *places.entry(key(&name)).or_insert(self.0.len());
            if place == self.0.len() {
                self.0.push((name, Vec::new()));
            }
            self.0[place].1.extend(links.into_iter().map(|link| first + link));
        }
    }

    /// Replaces each link by those that it has become, if any.
    pub(crate) fn renumber<I: IntoIterator<Item = usize>>(&mut self, new: impl Fn(usize) -> I) {
        for (_, links) in &mut self.0 {
            *links = links.iter().flat_map(|&link| new(link)).collect();
        }
    }
}

/// The names in a cell: parted by `;`, or a list as JSON or Python writes it.
pub(crate) fn risk_names(cell: &str) -> Vec<String> {
    let parse = |text: &str| serde_json::from_str::<Vec<Value>>(text).ok();
    let is_list = cell.trim_start().starts_with('[');
    if is_list && let Some(items) = parse(cell).or_else(|| parse(&cell.replace('\'', "\""))) {
        let name = |item: &Value| item.as_str().map_or_else(|| item.to_string(), str::to_owned);
        return items.iter().filter(|item| !item.is_null()).map(name).collect();
    }
    // In GML, NetworkX tells a list of one from a single value by this marker.
    let is_name = |name: &&str| {
        !is_missing(name) && !matches!(&*fold(name), "no" | "false" | "_networkx_list_start")
    };
    cell.split(';').map(str::trim).filter(is_name).map(str::to_owned).collect()
}
