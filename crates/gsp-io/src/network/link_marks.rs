//! The columns `safe` and `risks` of a table of links.

use std::collections::{HashMap, HashSet};

use gsp_core::{Instance, InstanceBuilder, LinkId, RiskGroup};
use serde_json::Value;

use super::{Candidate, Network};
use crate::error::{Result, quoted};
use crate::table::{Role, Table, fold, is_missing};

/// The name of each group, and the places of its links in [`Links::Listed`](super::Links::Listed).
#[derive(Default)]
pub(crate) struct RiskGroups(Vec<(String, Vec<usize>)>);

impl RiskGroups {
    pub(super) fn of(instance: &Instance) -> Self {
        let mut groups = Self::default();
        for group in instance.risk_groups() {
            groups.push(group.name.clone(), group.links.iter().map(|link| link.index()).collect());
        }
        groups
    }

    pub(crate) fn push(&mut self, name: String, links: Vec<usize>) {
        self.0.push((name, links));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds the groups of another file, whose links start at the place `first`.
    pub(super) fn absorb(&mut self, other: Self, first: usize) {
        let places: HashMap<String, usize> =
            self.0.iter().map(|group| fold(&group.0)).zip(0..).collect();
        for (name, links) in other.0 {
            let links = links.into_iter().map(|link| first + link);
            match places.get(&fold(&name)) {
                Some(&place) => self.0[place].1.extend(links),
                None => self.push(name, links.collect()),
            }
        }
    }

    /// The groups after each link is replaced by its `parts`.
    pub(super) fn spread(self, parts: &[Vec<usize>]) -> Self {
        let spread = |links: Vec<usize>| {
            links.iter().flat_map(|&link| &parts[link]).copied().collect::<Vec<_>>()
        };
        let groups = self.0.into_iter().map(|(name, links)| (name, spread(links)));
        Self(groups.filter(|group| !group.1.is_empty()).collect())
    }

    /// A test of whether one group has all of some links.
    pub(super) fn covers(&self) -> impl Fn(&[usize]) -> bool + use<> {
        let mut groups: HashMap<usize, Vec<usize>> = HashMap::new();
        for (group, (_, links)) in self.0.iter().enumerate() {
            links.iter().for_each(|&link| groups.entry(link).or_default().push(group));
        }
        move |links| {
            let of = |link: &usize| groups.get(link).map_or(&[][..], Vec::as_slice);
            of(&links[0]).iter().any(|group| links.iter().all(|link| of(link).contains(group)))
        }
    }

    /// Follows the merging of each of `twins` into its first, after which the links `kept` remain.
    pub(super) fn merge(&mut self, twins: &[(usize, usize)], kept: &[usize]) {
        let mut places = vec![0; kept.len() + twins.len()];
        kept.iter().enumerate().for_each(|(place, &link)| places[link] = place);
        twins.iter().for_each(|&(first, second)| places[second] = places[first]);
        self.0.iter_mut().flat_map(|group| &mut group.1).for_each(|link| *link = places[*link]);
    }

    pub(super) fn add_to(self, builder: &mut InstanceBuilder) {
        for (name, links) in self.0 {
            builder.risk_groups.push(RiskGroup::new(name, links.into_iter().map(LinkId::new)));
        }
    }

    /// Adds the link of each row to the groups that its cell names.
    fn read(&mut self, table: &Table, column: usize, is_literal: bool) {
        let key = |name: &str| if is_literal { name.to_owned() } else { fold(name) };
        let mut places: HashMap<String, usize> =
            self.0.iter().map(|group| key(&group.0)).zip(0..).collect();
        for (link, row) in table.rows().enumerate() {
            for name in row.get_all(column).flat_map(risk_names) {
                let place = *places.entry(key(&name)).or_insert(self.0.len());
                if place == self.0.len() {
                    self.push(name, Vec::new());
                }
                self.0[place].1.push(link);
            }
        }
    }

    /// A name such as `Bridge, Duct` of which a part is also found elsewhere.
    fn misparted_name(&self) -> Option<&str> {
        let parts = |name: &str| -> HashSet<String> { name.split([',', '|']).map(fold).collect() };
        let mut uses: HashMap<String, usize> = HashMap::new();
        for part in self.0.iter().flat_map(|group| parts(&group.0)) {
            *uses.entry(part).or_default() += 1;
        }
        let lists = self.0.iter().map(|group| &*group.0).filter(|name| name.contains([',', '|']));
        lists.into_iter().find(|name| parts(name).iter().any(|part| uses[part] > 1))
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

impl Network {
    /// Marks `links`, one for each row of `table`, and returns the columns that were read.
    pub(super) fn mark_links(
        &mut self,
        table: &Table,
        links: &mut [Candidate],
        notes: &mut Vec<String>,
    ) -> Result<[Option<usize>; 2]> {
        let [safe, risks] = [Role::Safe, Role::Risks].map(|role| table.column(role));
        if safe.is_some() {
            for (link, row) in links.iter_mut().zip(table.rows()) {
                link.safe |= row.flag(safe)?;
            }
        }
        let Some(column) = risks else { return Ok([safe, None]) };
        self.risk_groups.read(table, column, self.literal);
        if self.literal || self.risk_groups.0.is_empty() {
            return Ok([safe, risks]);
        }
        notes.push(format!(
            "links that share a name in column {} fail together; if they do not, use {}",
            quoted(table.title(column)),
            Role::Risks.option("")
        ));
        self.warnings.extend(self.risk_groups.misparted_name().map(|name| {
            format!("{} was read as one risk group; part several names with ;", quoted(name))
        }));
        Ok([safe, risks])
    }
}
